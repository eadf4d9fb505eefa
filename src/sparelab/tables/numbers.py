"""Numbers as people type them: 1,234.5 and 1.234,5 and €12 and 5%.

Most spellings have one reading. `1,234` and `1.234` have two, and the other numbers in the
column, or else in the file, show which is meant. If they do not, the user has to say.
"""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from sparelab.tables.cells import Cell, Percentage, as_label, is_blank, says_percent
from sparelab.tables.table import Table

_CURRENCY = (
    r"(?:US|CA|AU|NZ|HK|[ACRS])?\$|[¢-¥₠-₿฿元円원]|kr\.?|zł|Kč|Ft|S?Fr\.?|Rs\.?|lei|руб\.?|euros?"
    r"|EUR|USD|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|RON|TRY|TL|BRL|MXN"
    r"|ZAR|KRW|SGD|HKD|AED|RUB"
)
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<inner_sign>-?)"
    r"(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?)(?P<exponent>e[-+]?\d{1,3})?"
    rf" ?(?:(?P<after>{_CURRENCY})|(?P<percent>%)|pcs?\.?|ea|units?)?",
    re.IGNORECASE | re.ASCII,
)
# Most cells. Three digits after a point are not among them, as those may be thousands.
_PLAIN = re.compile(r"\d{1,20}(?:\.(?!\d{3}$)\d{1,20})?", re.ASCII)
_DASH = re.compile(rf"(?:{_CURRENCY})? ?[-–—−] ?(?:{_CURRENCY})?")
_LOOKALIKES = str.maketrans("−–’", "--'")
_MARKS = {"point": (".", ", '"), "comma": (",", ". '")}
_LONGEST = 100
_SAMPLE = 1000


@dataclass(frozen=True, slots=True)
class Spelling:
    """The value of a text under each decimal mark that fits it."""

    readings: dict[str, float]
    is_percent: bool = False
    currency: str = ""


@lru_cache(maxsize=2**16)
def spell(text: str) -> Spelling:
    """The readings of `text`: none if it is no number."""
    if _PLAIN.fullmatch(text):
        return Spelling(dict.fromkeys(["point"] if "." in text else _MARKS, float(text)))
    text = unicodedata.normalize("NFKC", as_label(text)).translate(_LOOKALIKES)
    text = " ".join(text.split())
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    elif text.endswith("-") and not text.endswith((",-", ".-")):
        text = f"-{text[:-1]}"
    match = _NUMBER.fullmatch(re.sub(r"[.,]-$", "", text)) if len(text) <= _LONGEST else None
    if not match or (match["sign"] and match["inner_sign"]):
        return Spelling({})
    sign = match["sign"] or match["inner_sign"]
    power = int((match["exponent"] or "e0")[1:]) - (2 if match["percent"] else 0)
    readings = {}
    for name, (mark, groupers) in _MARKS.items():
        whole, _, fraction = match["digits"].partition(mark)
        digits = _ungrouped(whole, "" if match["exponent"] or match["percent"] else groupers)
        if digits is not None and (digits + fraction).isdigit():
            readings[name] = float(f"{sign}{digits}.{fraction}e{power}")
    return Spelling(readings, bool(match["percent"]), match["before"] or match["after"] or "")


def _ungrouped(whole: str, groupers: str) -> str | None:
    if not whole or whole.isdigit():
        return whole
    for grouper in groupers:
        g = re.escape(grouper)
        # In threes, or in India's twos and a last three.
        if re.fullmatch(rf"[1-9]\d{{0,2}}({g}\d{{3}})+|[1-9]\d?({g}\d\d)+{g}\d{{3}}", whole):
            return whole.replace(grouper, "")
    return None


def read_number(
    cell: Cell, mark: str | None, *, forced: bool = False, whole: bool = False
) -> float:
    """The number in `cell`, or a `ValueError` with the cause.

    `mark` settles a spelling with two readings. If it is `forced`, the other mark is a mistake.
    """
    if isinstance(cell, bool):
        raise ValueError("a number is needed, not true or false")
    if isinstance(cell, date):
        raise ValueError("a number is needed, and the spreadsheet has made this a date")
    if not isinstance(cell, str):
        return float(cell)
    readings = spell(cell).readings
    if not readings:
        raise ValueError(_why_no_number(cell.strip()))
    if forced and mark not in readings:
        raise ValueError(f"not a number with a decimal {mark}, which --decimal asks for")
    values = {readings[mark]} if mark in readings else set(readings.values())
    if whole and len(values) > 1:
        values = {value for value in values if value.is_integer()}
    if len(values) > 1:
        raise ValueError(
            f"could be {readings['point']:g} or {readings['comma']:g}; "
            "say which with --decimal point or --decimal comma"
        )
    if not math.isfinite(value := values.pop()):
        raise ValueError("too large a number")
    return value


def _why_no_number(text: str) -> str:
    if text.startswith("="):
        return "a formula without a saved value; open the file in a spreadsheet and save it"
    if text.startswith("#"):
        return "a spreadsheet error, where a number is needed"
    return "not a number"


class Numbers:
    """Reads the numeric `columns` of a table, each with the decimal mark that its cells show."""

    def __init__(self, table: Table, columns: Iterable[int], decimal: str | None) -> None:
        self._table, self._forced = table, decimal is not None
        self.currencies: set[str] = set()
        rows = table.rows
        if table.asides or table.overlong:
            rows = [rows[index] for index in table.data_rows() if index not in table.overlong]
        shown = {column: self._marks_shown({row[column] for row in rows}) for column in columns}
        in_file = set().union(*shown.values())
        self._marks = {
            column: decimal or _only(marks or in_file) for column, marks in shown.items()
        }
        # Where commas separate the cells and none is a decimal mark, a point is what it seems.
        self._plain_points = table.separator == "," and "comma" not in in_file
        self.in_percent = {
            column
            for column in shown
            if any(says_percent(tier[column]) for tier in (table.headings, *table.below))
        }

    def read(self, index: int, column: int, *, whole: bool = False) -> float:
        """The number in one cell, or a `ValueError` with the cause."""
        return self.read_cell(self._table.rows[index][column], column, whole=whole)

    def read_cell(self, cell: Cell, column: int, *, whole: bool = False) -> float:
        """The same for a value that stands in `column`."""
        mark = self._marks[column]
        if mark is None and self._plain_points and isinstance(cell, str) and "," not in cell:
            mark = "point"
        value = read_number(cell, mark, forced=self._forced, whole=whole)
        if column in self.in_percent and not is_percent(cell):
            return float(f"{value / 100:.15g}")
        return value

    def _marks_shown(self, cells: set[Cell]) -> set[str]:
        spellings = [spell(cell) for cell in cells if isinstance(cell, str)]
        self.currencies |= {spelling.currency for spelling in spellings if spelling.currency}
        return {mark for each in spellings if len(each.readings) == 1 for mark in each.readings}


def is_percent(cell: Cell) -> bool:
    """Whether the cell itself shows a percent sign."""
    return spell(cell).is_percent if isinstance(cell, str) else isinstance(cell, Percentage)


def currency_in(heading: str) -> str:
    """The currency in a heading such as `PRICE (£)` or `cost [EUR/week]`, or ""."""
    found = re.search(rf"(?<![^\W_])(?:{_CURRENCY})(?![^\W_])|[$€£]", heading[:200])
    return found[0] if found else ""


def is_dash(cell: Cell) -> bool:
    """Whether the cell is an accountant's zero: `-` or `$ -`."""
    if not isinstance(cell, str) or cell[-1:].isdigit():
        return False
    return bool(_DASH.fullmatch(" ".join(as_label(cell).split())))


def _is_number(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(spell(cell).readings) or is_dash(cell)
    return not isinstance(cell, bool | date)


def holds_numbers(table: Table, column: int) -> bool:
    """Whether most of a column's first cells that are filled are numbers."""
    rows = (row for at, row in enumerate(table.rows[:_SAMPLE]) if at not in table.asides)
    filled = [row[column] for row in rows if not is_blank(row[column])]
    return 2 * sum(map(_is_number, filled)) > len(filled)


def _only(marks: set[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None
