"""Lengths of time, and how headings and cells state them.

A unit is a name such as "month", or a multiple such as "4 weeks".
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_DAYS = {
    "hour": 1 / 24,
    "day": 1,
    "working day": 7 / 5,
    "week": 7,
    "month": 365.25 / 12,
    "quarter": 365.25 / 4,
    "year": 365.25,
}
_WORDS = {
    "hour": "hrs?|hours?|hourly|stunden?",
    "working day": "(?:work(?:ing)?|business|week) ?days?|wd|(?:arbeits|werk)tage?n?|werkdagen",
    "day": "(?:calendar )?days?|daily|(?:kalender)?tage?n?|jours?|dag(?:en)?|d[ií]as?|giorni|dni",
    "week": "wks?|weeks?|weekly|wochen?|weken|semaines?|semanas?|settiman[ae]",
    "2 weeks": "fortnights?|fortnightly",
    "month": "mos?|mo?nths?|mths?|monthly|monate?n?|maand(?:en)?|mois|mes(?:es|[ei])?|pcm",
    "quarter": "qtrs?|quarters?|quarterly|quartale?",
    "year": r"yrs?|years?|yearly|annual(?:ly|i[sz]ed)?|annum|p\.a\.?|pa|jahre?n?|jaar|años?",
}
# Alone in a heading, a letter is as likely to be the paper's symbol.
_LETTERS = {"h": "hour", "d": "day", "w": "week", "m": "month", "y": "year", "a": "year"}
_WORD = "|".join(_WORDS.values())
_IN_HEADING = re.compile(
    rf"(?:(?:\b(?:per|pro|par|every)\b|/) ?(?:(?P<count>[1-9]\d*) ?)?|\bin |(?<!\d )\b)"
    rf"(?P<word>{_WORD})(?!\w)|/ ?(?P<letter>[hdwmya])\b"
)
_AFTER_AMOUNT = re.compile(
    rf"(?P<amount>.*?\d.*?) ?(?:(?:per |pro |a |/ ?)(?:(?P<count>[1-9]\d*) ?)?)?"
    rf"(?<![^\W\d])(?:(?P<word>{_WORD})|(?P<letter>[hdwmy]))(?:\(s\)|\.)?",
    re.IGNORECASE,
)
_SCALE = re.compile(
    r"(?:\bper|/|\bx|×) ?10{2,}\b|(?<!\d)000s?\b|\b(?:thousands?|millions?|tsd|mio)\b"
    r"|\b[ktm] ?(?:[€$£]|(?:eur|usd|gbp)\b)|[€$£] ?[km]\b"
)


class Stated(NamedTuple):
    """What is left of a text without its unit of time, and that unit."""

    rest: str
    unit: str | None = None


def periods_in(unit: str, period: str) -> float:
    """How many of `period` make one `unit`: 12 for a year and a month."""
    return _days(unit) / _days(period)


def plural(unit: str) -> str:
    """Such as "months", or "periods of 4 weeks"."""
    return f"periods of {unit}" if unit[0].isdigit() else f"{unit}s"


def unit_in_heading(heading: str, *, duration: bool = False) -> Stated:
    """The unit in `Lead Time (days)`, `leadTimeWeeks`, `Annual cost` or `cost [€/yr]`."""
    text = _as_words(heading)
    if duration and (letter := re.search(r"(?:^|[ (\[])([dwm])[)\]]?$", text)):
        return Stated(text[: letter.start()], _LETTERS[letter[1]])
    found = list(_IN_HEADING.finditer(text))
    return Stated(_IN_HEADING.sub(" ", text), _unit(found[-1]) if found else None)


@lru_cache(maxsize=2**12)
def unit_in_cell(text: str) -> Stated:
    """The unit in `6 weeks`, `44d` or `€12 per year`."""
    may_have_one = len(text) <= 60 and not text[-1:].isdigit()
    match = _AFTER_AMOUNT.fullmatch(text) if may_have_one else None
    return Stated(match["amount"], _unit(match)) if match else Stated(text)


def states_a_scale(heading: str) -> bool:
    """Whether a heading such as `Price per 100` or `Cost (k€)` counts in multiples."""
    return bool(_SCALE.search(_as_words(heading)))


def _as_words(heading: str) -> str:
    text = unicodedata.normalize("NFKC", heading[:200]).replace("_", " ")
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold().split())


def _unit(match: re.Match[str]) -> str:
    if match["letter"]:
        name = _LETTERS[match["letter"].casefold()]
    else:
        word = match["word"]
        name = next(n for n, words in _WORDS.items() if re.fullmatch(words, word, re.IGNORECASE))
    count = int(match["count"] or 1)
    return name if count == 1 else f"{count} {name}s"


def _days(unit: str) -> float:
    count, _, name = unit.partition(" ")
    return int(count) * _days(name.removesuffix("s")) if count.isdigit() else _DAYS[unit]
