"""The value of one cell, and the spellings of a column's name."""

import re
import unicodedata
from datetime import date, datetime, time

# Text files give only text, and "" for a blank. Workbooks and results have types.
Cell = str | int | float | bool | date
Row = tuple[Cell, ...]

_INVISIBLE = re.compile("[\x00\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]\s*$")
_PERCENT_UNIT = re.compile(r"(%|\b(percent|pct))([\s)\]]*$|\s*(/|per\b|p\.?a\b))", re.IGNORECASE)


class Percentage(float):
    """A workbook's number that shows as a percentage: 0.05 for 5%."""


def as_text(cell: Cell) -> str:
    """The cell as it is written to a text file."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return "true" if cell else "false"
    if isinstance(cell, Percentage):
        return f"{100 * cell:.15g}%"
    if isinstance(cell, float):
        return repr(float(cell)).removesuffix(".0")
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    return str(cell)


def as_label(cell: Cell) -> str:
    """The cell as a name to match on: as typed, but for what a reader cannot see."""
    text = as_text(cell)
    if text.isascii() and "\x00" not in text:
        return text.strip()
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ").strip()


def loosely(label: str) -> str:
    """What `North`, `north` and `North.` have in common."""
    return " ".join(unicodedata.normalize("NFKC", label).casefold().rstrip(".").split())


def is_blank(cell: Cell) -> bool:
    """Whether the cell looks empty."""
    return isinstance(cell, str) and not (cell[:1].isalnum() or as_label(cell))


def name_key(name: Cell) -> str:
    """What `holding_cost`, `Holding Cost` and `HoldingCost (EUR)` have in common."""
    text = _UNIT.sub("", unicodedata.normalize("NFKC", as_text(name)[:200]))
    return "".join(filter(str.isalnum, text.casefold()))


def says_percent(heading: Cell) -> bool:
    """Whether a heading or a unit, such as `Failure probability (%)`, announces percentages."""
    return bool(_PERCENT_UNIT.search(as_text(heading)[:200]))
