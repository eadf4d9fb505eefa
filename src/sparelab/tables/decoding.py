"""Bytes to text, whichever way the file was saved."""

import codecs
import re
from contextlib import suppress

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ALPHABETS = ["cp1251", "cp1250", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"]
_OTHER_SCRIPTS = ["cp874", "cp932", "gb18030", "cp949", "cp950"]
# The words that the languages of each Latin code page can spell. The first page wins a tie.
_LANGUAGES = {
    "cp1252": (
        "[a-zäöüßé]+",  # German, Finnish
        "(?!è|.*è[aeiou]|.*œ[^iu])[a-zàâæçéèêëîïôœùûüÿ]+(?<![a-z]{2}ù)(?<![æê])",  # French
        "[a-záéíóúñü]+[ºª]?",  # Spanish
        "[a-záàâãçéêíóôõú]+",  # Portuguese
        "[a-z]*[àèéìòù]",  # Italian
        "(?!.*[a-z]ø[aei])(?!ø[aei])[a-zæøåäöé]+(?<![a-z]{2}æ)",  # Scandinavian
        "(?=.*[áíóúæé])(?!.+þ)(?!ð)[a-záðéíóúýþæö]+",  # Icelandic
        "[a-z]{0,2}m[²³]|[£¢¥µ][a-z]+",
    ),
    "cp1254": ("[a-zçğıöşüâîû]+",),
    "cp1250": (
        "[a-ząćęłńóśźż]+",
        "[a-záčďéěíňóřšťúůýž]+",
        "[a-záäčďéíĺľňóôŕšťúýž]+",
        "[a-záéíóöőúüű]+",
        "[a-zčćđšž]+",
        "[a-zăâîşţ]+",
    ),
    "cp1257": ("[a-ząčęėįšųūž]+", "[a-zāčēģīķļņšūž]+"),
}
# Letters, and the bytes that are no punctuation in any of those pages.
_WORD = re.compile(
    rb"[A-Za-z\x8a\x8c-\x8f\x9a\x9c-\x9f\xa1-\xa3\xa5\xaa\xaf\xb3\xb9\xba\xbc\xbe-\xd6"
    rb"\xd8-\xf6\xf8-\xfe]{2,}"
)
_SAMPLE_BYTES = 2**20
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the encoding if that had to be guessed."""
    known = encoding or _declared(data)
    try:
        return data.decode(known or "utf-8").removeprefix("\ufeff"), None
    except LookupError:
        raise ValueError(f"--encoding {encoding} is unknown; try utf-8 or cp1252") from None
    except UnicodeError as error:
        if encoding or known not in (None, "utf-8"):
            raise ValueError(f"it is not {known} text ({error}); check --encoding") from None
    if known or _mostly_utf8(data):
        text = data.decode("utf-8-sig", "surrogateescape")
        return _STRAY_BYTE.sub(_as_western, text), "UTF-8 with a few cp1252 letters"
    page = _code_page(data)
    try:
        return data.decode(page), page
    except UnicodeError:
        raise ValueError("its encoding is unclear; name it with --encoding") from None


def _declared(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each Latin letter.
    start = data[:400]
    for encoding, halves in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if halves.count(0) > 0.7 * len(halves):
            return encoding
    return None


def _mostly_utf8(data: bytes) -> bool:
    text = data[:_SAMPLE_BYTES].decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return beyond_ascii - strays > 2 * strays


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _code_page(data: bytes) -> str:
    """Western text has accents here and there; other scripts have whole words of high bytes."""
    runs = re.findall(rb"[\x80-\xff]+", data)[:10_000]
    in_words = sum(len(run) for run in runs if len(run) > 2 and b"\xa0" not in run)
    unassigned = re.search(rb"[\x81\x8d\x8f\x90\x9d]", data)
    page, share = _latin_page(data)
    if page and (share > 0.8 or (not unassigned and in_words < 0.3 * sum(map(len, runs)))):
        return page

    from charset_normalizer import from_bytes

    # Digits and English headings would drown the few words that tell the pages apart.
    fields = re.split(rb'[,;\t\r\n"]', data[:_SAMPLE_BYTES].rpartition(b"\n")[0] or data)
    words = b" ".join(field for field in fields if not field.isascii())
    # An alphabet keeps its letters in the top quarter of the bytes; the other scripts do not.
    high = b"".join(runs)
    alphabetic = sum(byte >= 0xC0 for byte in high) > 0.9 * len(high)
    pages = _ALPHABETS if alphabetic else _ALPHABETS + _OTHER_SCRIPTS
    for match in from_bytes(words, cp_isolation=pages):
        # Chinese passes for Korean, but then with characters that Korean lists hardly use.
        if match.encoding != "cp949" or not re.search("[\u4e00-\u9fff]", str(match)):
            return match.encoding
    return "cp1251" if alphabetic else "cp1252"


def _latin_page(data: bytes) -> tuple[str | None, float]:
    """The page whose languages can spell the most of the words with accents, and that share."""
    words = [word for word in dict.fromkeys(_WORD.findall(data)) if not word.isascii()][:2000]
    spelt = {}
    for page, languages in _LANGUAGES.items():
        with suppress(UnicodeError):
            data.decode(page)
            texts = (word.decode(page).replace("İ", "i").lower() for word in words)
            spelling = re.compile(f"(?=.*[a-z])(?:{'|'.join(languages)})")
            spelt[page] = sum(bool(spelling.fullmatch(text)) for text in texts)
    best = max(spelt, key=spelt.__getitem__, default=None)
    return best, spelt[best] / len(words) if best and words else 0.0
