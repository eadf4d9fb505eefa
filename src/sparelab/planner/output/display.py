"""Results as people read them, for the terminal and the report."""

import re
from dataclasses import dataclass

from sparelab.tables.cells import Cell, as_text
from sparelab.tables.writing import Output

_CONTROL = re.compile(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


@dataclass(frozen=True)
class View:
    """Some columns of a table as text. `is_number` says which to align on the right."""

    headings: list[str]
    rows: list[list[str]]
    is_number: list[bool]


def view(output: Output, columns: list[int]) -> View:
    """Those of `columns` that are not empty, with their numbers rounded for the eye."""
    filled = [at for at in columns if any(row[at] != "" for row in output.rows)]
    numbers = [
        at not in output.labels and any(type(row[at]) in (int, float) for row in output.rows)
        for at in filled
    ]
    rows = [[_text(output, at, row[at]) for at in filled] for row in output.rows]
    return View([printable(as_text(output.headings[at])) for at in filled], rows, numbers)


def _text(output: Output, column: int, cell: Cell) -> str:
    if column in output.labels:
        return printable(as_text(cell))
    return percent(cell) if column in output.shares and isinstance(cell, float) else shown(cell)


def percent(share: float) -> str:
    """Such as "95.0 %". What is nearly all, or nearly nothing, gets the digits that show it."""
    if 0.99995 <= share < 1:
        return "> 99.99 %"
    if 0 < abs(share) < 0.0005:
        return f"{100 * share:.1g} %"
    return f"{100 * share:.{2 if 0.9995 <= share < 1 else 1}f} %"


def money(amount: float, currency: str = "") -> str:
    """A total, without the cents of a large one."""
    digits = f"{abs(amount):,.0f}" if abs(amount) >= 10_000 else shown(float(abs(amount)))
    return f"{'−' if amount < 0 else ''}{currency}{digits}"


def printable(text: str) -> str:
    """`text` on one line, without the control codes that a terminal would obey."""
    return _CONTROL.sub(lambda code: " " if code[0].isspace() else "", text)


def shown(cell: Cell) -> str:
    """A cell, with its number rounded for the eye."""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:,.2f}" if abs(cell) >= 0.1 or not cell else f"{cell:.2g}"
    return printable(as_text(cell))
