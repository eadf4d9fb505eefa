"""Each part's demand by period, as either layout of a history gives it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from sparelab.planner.history.periods import Calendar
from sparelab.tables.cells import Cell, as_label
from sparelab.tables.messages import Fault
from sparelab.tables.numbers import Numbers, is_dash
from sparelab.tables.table import Table

Key = tuple[str, ...]
Gaps = Literal["zero", "unknown"]

_NOT_RECORDED = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "<na>"})
_LARGEST_QUANTITY = 1e15
# What is left of 0.3 - 0.1 - 0.2.
_DIGITS = 9


@dataclass(slots=True)
class Series:
    """One part's issues less its returns, by place on the calendar.

    The file says of the periods in `unrecorded` that they are unknown. It says nothing of those in
    neither: they are its gaps. `rows` has the indices of the part's rows, oldest first.
    """

    rows: list[int] = field(default_factory=list)
    net: dict[int, float] = field(default_factory=dict)
    unrecorded: set[int] = field(default_factory=set)
    faults: list[Fault] = field(default_factory=list)

    def demand(self, window: range) -> tuple[dict[int, float], float]:
        """The demand in the periods of `window`, and the returns that no issue in it explains.

        A period's surplus of returns is taken off the latest issues before it.
        """
        demand = {at: net for at, net in self.net.items() if at in window}
        surplus = 0.0
        if demand and min(demand.values()) < 0:
            for at in sorted(demand, reverse=True):
                net = round(demand[at] - surplus, _DIGITS)
                demand[at], surplus = max(0.0, net), max(0.0, -net)
        return {at: value for at, value in demand.items() if at not in self.unrecorded}, surplus


@dataclass
class Recorded:
    """A whole history. `gaps` says what a period is of which the file says nothing."""

    calendar: Calendar
    series: dict[Key, Series]
    gaps: Gaps
    used: set[int]
    units: dict[Key, str] = field(default_factory=dict)


class Quantities:
    """Reads quantities, each spelling in a column once."""

    def __init__(self, table: Table, columns: Sequence[int], decimal: str | None) -> None:
        self._table = table
        self._numbers = Numbers(table, columns, decimal)
        self._seen: dict[int, dict[str, float | None]] = {column: {} for column in columns}

    def read(self, index: int, column: int, series: Series) -> float | None:
        """The quantity, or None if it is not recorded. A bad one becomes a fault of `series`."""
        table, seen = self._table, self._seen[column]
        cell = table.rows[index][column]
        if isinstance(cell, str) and cell in seen and not table.spanned:
            return seen[cell]
        try:
            value = self._value(cell, column)
            if value and table.spanned and (table.numbers[index], column) in table.spanned:
                raise ValueError("is merged with the cell above; give each row its own quantity")
        except ValueError as error:
            series.faults.append(table.fault(index, str(error), column))
            return None
        if isinstance(cell, str):
            seen[cell] = value
        return value

    def _value(self, cell: Cell, column: int) -> float | None:
        if isinstance(cell, str) and as_label(cell).casefold() in _NOT_RECORDED:
            return None
        value = 0.0 if is_dash(cell) else self._numbers.read_cell(cell, column)
        if not abs(value) <= _LARGEST_QUANTITY:
            raise ValueError("too large a number")
        return value


def keyed_rows(
    table: Table, keys: Sequence[int], found: dict[Key, Series]
) -> Iterator[tuple[int, Key, Series]]:
    """Each usable row with its key and series, which is added to `found` when first seen."""
    labels = [map(lru_cache(None, typed=True)(as_label), table.cells(column)) for column in keys]
    for index, key in zip(table.data_rows(), zip(*labels, strict=True), strict=True):
        series = found.get(key) or found.setdefault(key, Series())
        series.rows.append(index)
        if index in table.overlong:
            series.faults.append(table.overlong_fault(index))
        elif not all(key):
            series.faults.append(table.fault(index, "is blank", keys[key.index("")]))
        else:
            yield index, key, series


def named(keys: Iterable[Key]) -> list[str]:
    """Keys as messages name them."""
    return [" at ".join(key) for key in keys]
