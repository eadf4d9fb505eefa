"""What a sheet shows beyond the bare values that calamine reads.

Without it, the part 00417 would be 417, a cost of 20% would be 0.2, a cell with an error or an
uncalculated formula would be blank, and nobody would hear of the rows that a filter hides.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from sparelab.tables.cells import Percentage

Place = tuple[int, int]


@dataclass
class Formatting:
    """Places are a row and a column, from 0. `texts` stand in for values that are missing."""

    number_formats: dict[Place, str] = field(default_factory=dict)
    texts: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)

    def apply(self, rows: list[list[Any]]) -> set[Place]:
        """Give the cells of `rows` the values that they show; return those filled from above."""
        for (row, column), shown in self.number_formats.items():
            value: Any = rows[row][column] if row < len(rows) and column < len(rows[row]) else ""
            if type(value) not in (int, float):
                continue
            if "%" in shown:
                rows[row][column] = Percentage(value)
            elif value >= 0 and value % 1 == 0:
                rows[row][column] = str(int(value)).zfill(len(shown))
        for (row, column), text in self.texts.items():
            _put(rows, row, column, text)
        # A cell merged downwards counts for each row that it spans.
        spanned = set()
        for (top, column), (bottom, right) in self.merged:
            if column == right and top < len(rows) and column < len(rows[top]):
                for row in range(top + 1, min(bottom + 1, len(rows))):
                    _put(rows, row, column, rows[top][column])
                    spanned.add((row, column))
        return spanned


# For each sheet by name, how to read its formatting.
Formattings = dict[str, Callable[[], Formatting]]


def changes_the_value(number_format: str) -> bool:
    """Whether a format shows a percentage, or pads with zeros."""
    unquoted = re.sub(r'"[^"]*"|\\.|_.', "", number_format)
    return "%" in unquoted or bool(re.fullmatch("00+", number_format))


def _put(rows: list[list[Any]], row: int, column: int, value: Any) -> None:
    rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = value
