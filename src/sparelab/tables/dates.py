"""Dates and names of periods in their usual spellings."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from sparelab.tables.cells import Cell, as_label

# How each month's name starts in English, German, Dutch, French, Spanish and Italian.
_MONTHS = (
    "jan|ene|gen",
    "feb|fev",
    "mar|mrz|mrt|maa",
    "apr|avr|abr",
    "may|mai|mei|mag|maj",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "sep|set",
    "oct|okt|ott",
    "nov",
    "dec|dez|dic",
)
_ENDINGS = (
    "|uary|uar|uari|v|vier|ero|naio|ruary|ruar|ruari|r|rier|rero|braio|ch|z|s|rt|zo|il|ile|o|gio"
    "|e|i|io|gno|y|let|lio|ust|ustus|t|sto|tember|tembre|tiembre|ober|obre|ubre|ember|embre|iembre"
)
_MONTH_NAMES = {
    start + ending: number
    for number, starts in enumerate(_MONTHS, start=1)
    for start in starts.split("|")
    for ending in _ENDINGS.split("|")
}
# Polish, Czech, Turkish and Portuguese, only beside a year: `LED` or `Pro` alone is no month.
_MONTHS_WITH_YEAR = (
    "sty styczen stycznia led leden oca ocak janeiro",
    "lut luty lutego uno unor sub subat fevereiro",
    "marzec marca bre brezen marco",
    "kwi kwiecien kwietnia dub duben nis nisan",
    "maja kve kveten",
    "cze czerwiec czerwca cvn cerven haz haziran junho",
    "lip lipiec lipca cvc cervenec tem temmuz julho",
    "sie sierpien sierpnia srp srpen agu agustos augusti",
    "wrz wrzesien wrzesnia zar zari eyl eylul setembro",
    "paz pazdziernik pazdziernika rij rijen eki ekim outubro",
    "lis listopad listopada kas kasim kasm novembro",
    "gru grudzien grudnia pro prosinec ara aralik aralk dezembro",
)
_DATED_MONTH_NAMES = _MONTH_NAMES | {
    name: number
    for number, names in enumerate(_MONTHS_WITH_YEAR, start=1)
    for name in names.split()
}
_TIME = re.compile(r"[t ]\s*\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m)?\s*(z|utc|[-+]\d\d:?\d\d)?$")
_NOISE = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(st|nd|rd|th)\b")
_PREFIXES = {
    **dict.fromkeys(("", "p", "t", "x", "period", "demand", "qty", "sales")),
    **dict.fromkeys(("d", "day"), "day"),
    **dict.fromkeys(("w", "wk", "cw", "kw", "week"), "week"),
    **dict.fromkeys(("m", "month"), "month"),
    **dict.fromkeys(("q", "qtr", "quarter"), "quarter"),
    **dict.fromkeys(("fy", "year"), "year"),
}
_YEAR_AND_NUMBER = re.compile(r"((?:19|20)\d\d)[-./ _]?(\d\d)|(\d\d?)[-./ _]((?:19|20)\d\d)")
_SPREADSHEET_EPOCH = date(1899, 12, 30)


class Moment(NamedTuple):
    """A day, or the first day of the week, month, quarter or year that a label names.

    Periods that are merely numbered have the `span` "period", and a `day` that only orders them.
    """

    day: date
    span: str = "day"


@dataclass(frozen=True, slots=True)
class Undated:
    """A period's number, its length if the label says so, and the `style` of the label."""

    number: int
    span: str | None
    style: str


def readings(cell: Cell) -> dict[str, Moment]:
    """What `cell` could mean, by order of day, month and year; under "any" if that is plain."""
    if isinstance(cell, date):
        return {"any": Moment(date(cell.year, cell.month, cell.day))}
    text = unicodedata.normalize("NFKD", as_label(cell)[:60]).casefold()
    text = _NOISE.sub("", _TIME.sub("", text)).encode("ascii", "replace").decode()
    # Accents are now "?" after their letter; so are the 年, 月 and 日 between numbers.
    text = re.sub(r"(?<=[a-z])\?", "", text).strip()
    if not re.fullmatch(r"[a-z\d ,./'?_-]+", text) or text.startswith("-"):
        return {}
    if re.fullmatch(r"\d{5}\.\d+", text):
        text = text[:5]
    words, numbers = re.findall(r"[a-z]+", text), re.findall(r"\d+", text)
    if not words and len(numbers) == 3 and len(numbers[0]) <= 2:
        return _by_order(numbers, dotted="." in text)
    try:
        moment = (
            _named(words, numbers, number_first=text[0].isdigit()) if words else _numeric(numbers)
        )
    except (ValueError, OverflowError):
        return {}
    return {"any": moment} if moment else {}


def undated(cell: Cell) -> Undated | None:
    """The place of a period without a year, such as `März`, `Week 3`, `Q1`, `P12` or `7`."""
    text = unicodedata.normalize("NFKD", as_label(cell)[:60]).encode("ascii", "ignore").decode()
    text = text.casefold().rstrip(".")
    if text in _MONTH_NAMES:
        return Undated(_MONTH_NAMES[text], "month", "name")
    match = re.fullmatch(r"([a-z]*)([ ._#-]*)(\d{1,4})", text)
    if not match or match[1] not in _PREFIXES or (not match[1] and len(text) > 3):
        return None
    # M-3 and t-3 count back from today.
    sign = -1 if match[1] in ("m", "t") and "-" in match[2] else 1
    return Undated(sign * int(match[3]), _PREFIXES[match[1]], match[1])


def week_start(year: int, week: int) -> date:
    """The Monday of an ISO week. Where a year has no week 53, that is the next year's first."""
    if not 1 <= week <= 53:
        raise ValueError(f"{week} is no week")
    return date.fromisocalendar(year, 1, 1) + timedelta(weeks=week - 1)


def week_code(cell: Cell) -> tuple[int, int] | None:
    """The year and the number in a cell such as `202413` or `13.2024`, if that can be a week."""
    match = _YEAR_AND_NUMBER.fullmatch(as_label(cell))
    year, number = (int(match[1] or match[4]), int(match[2] or match[3])) if match else (0, 0)
    return (year, number) if 1 <= number <= 53 else None


def week_codes(
    cells: Iterable[Cell], warnings: list[str], *, named: bool = False, asked: bool = False
) -> dict[Cell, Moment]:
    """Each `week_code` as a week, if the codes show weeks, or a heading `named` them so.

    That the user `asked` for weeks settles a doubt, but does not turn 2024-03 into one.
    """
    codes = {cell: code for cell in cells if (code := week_code(cell))}
    years, numbers = ({code[at] for code in codes.values()} for at in (0, 1))
    beyond = sum(number > 12 for number in numbers)
    compact = all(as_label(cell).isdigit() for cell in codes)
    if not (codes and (beyond or named or (asked and compact and len(years) == 1))):
        return {}
    if not named and beyond <= 4 and len(numbers) > beyond and len(years) == 1:
        warnings.append(f"{as_label(next(iter(codes)))!r} and its like are read as weeks")
    weeks = {cell: Moment(week_start(*code), "week") for cell, code in codes.items()}
    days = {week.day for week in weeks.values()}
    gapless = (max(days) - min(days)).days == 7 * (len(days) - 1)
    # Months and a few others may be a ledger's closing periods, totals or a slip of the finger.
    if not (named or asked or gapless) and 4 * beyond <= len(numbers) and beyond <= 4:
        example = next(as_label(cell) for cell, code in codes.items() if code[1] > 12)
        raise ValueError(
            f"{example!r} is no month, though the others look like months; correct or remove it, "
            "or say --period week if all are weeks"
        )
    return weeks


def read_dates(cells: Iterable[Cell], order: str | None) -> dict[Cell, Moment | str]:
    """The moment of each of `cells`, or why it has none. One order holds for all of them."""
    options = {cell: readings(cell) for cell in dict.fromkeys(cells)}
    if order is None:
        order = _order_shown(options)
    return {cell: _chosen(found, order) for cell, found in options.items()}


def _order_shown(options: dict[Cell, dict[str, Moment]]) -> str:
    # Year-first with two digits is rare, and would cast doubt on every 31/01/24.
    usual = {
        cell: {order: found[order] for order in ("dmy", "mdy") if order in found}
        for cell, found in options.items()
    }
    shown = {next(iter(found)): cell for cell, found in usual.items() if len(found) == 1}
    doubtful = [cell for cell, found in usual.items() if len(set(found.values())) > 1]
    advice = "say which with --dates dmy or --dates mdy"
    if len(shown) > 1:
        raise ValueError(
            f"{shown['dmy']!r} has the day first and {shown['mdy']!r} the month; {advice}"
        )
    if doubtful and not shown:
        days = " or ".join(f"{each.day:%d %B %Y}" for each in usual[doubtful[0]].values())
        raise ValueError(f"{doubtful[0]!r} could be {days}; {advice}")
    return next(iter(shown), "dmy")


def in_order(found: dict[str, Moment], order: str) -> Moment | None:
    """The one of a cell's `readings` that holds under an order of day, month and year."""
    return found.get("any") or found.get(order) or found.get(f"dotted {order}")


def _chosen(found: dict[str, Moment], order: str) -> Moment | str:
    moment = in_order(found, order)
    return moment or (f"not a date in the order {order}; see --dates" if found else "not a date")


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 70 else 1900)
    if not 1900 <= int(digits) <= 2200:
        raise ValueError(f"{digits} is no year")
    return int(digits)


def _by_order(numbers: list[str], *, dotted: bool) -> dict[str, Moment]:
    found = {}
    for order in ("dmy", "mdy", "ymd"):
        part = dict(zip(order, numbers, strict=True))
        with suppress(ValueError, OverflowError):
            found[order] = Moment(date(_year(part["y"]), int(part["m"]), int(part["d"])))
    if dotted and "dmy" in found and "mdy" in found:
        # Those who write dots put the day first, so only --dates mdy reads it otherwise.
        found["dotted mdy"] = found.pop("mdy")
    return found


def _numeric(numbers: list[str]) -> Moment | None:
    if len(numbers) == 1:
        digits = numbers[0]
        if len(digits) == 5:
            return Moment(_SPREADSHEET_EPOCH + timedelta(int(digits)))
        if len(digits) < 4:
            return Moment(date.fromordinal(int(digits) + 1), "period")
        if len(digits) == 4:
            return Moment(date(_year(digits), 1, 1), "year")
        numbers = [piece for piece in (digits[:4], digits[4:6], digits[6:]) if piece]
    if len(numbers) == 2:
        year, month = numbers if len(numbers[0]) == 4 else reversed(numbers)
        return Moment(date(_year(year), int(month), 1), "month")
    if len(numbers) == 3:
        return Moment(date(_year(numbers[0]), int(numbers[1]), int(numbers[2])))
    return None


def _named(words: list[str], numbers: list[str], *, number_first: bool) -> Moment | None:
    if len(words) != 1 or len(numbers) not in (1, 2):
        return None
    word, month = words[0], _DATED_MONTH_NAMES.get(words[0])
    if len(numbers) == 1:
        return Moment(date(_year(numbers[0]), month, 1), "month") if month else None
    year, other = numbers if len(numbers[0]) == 4 else reversed(numbers)
    if month:
        return Moment(date(_year(year), month, int(other)))
    if number_first and len(numbers[0]) == 2 and len(year) <= 2:
        year, other = numbers  # 24W05 and 24Q1
    if word in ("w", "wk", "week", "cw", "kw"):
        return Moment(week_start(_year(year), int(other)), "week")
    if word in ("q", "qtr", "quarter"):
        return Moment(date(_year(year), 3 * int(other) - 2, 1), "quarter")
    if word == "m":
        return Moment(date(_year(year), int(other), 1), "month")
    return None
