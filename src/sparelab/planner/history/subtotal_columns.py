"""Whether a heading unlike the periods beside it is their subtotal, or a period itself."""

from collections.abc import Iterator
from itertools import accumulate
from math import isclose

from sparelab.planner.history.period_headings import Heading, PeriodColumns
from sparelab.planner.history.periods import covers
from sparelab.planner.history.series import Quantities, Series
from sparelab.tables.cells import as_label
from sparelab.tables.numbers import holds_numbers
from sparelab.tables.table import Table

_ROWS_SUMMED = 50
_MONTHS_AND_A_TOTAL = 13


def check_subtotals(
    table: Table, headings: list[Heading], columns: PeriodColumns, decimal: str | None
) -> None:
    """Refuse a column that is no subtotal. Also refuse a 13th period that sums twelve."""
    periods = list(columns.moments)
    if not columns.subtotals and len(periods) != _MONTHS_AND_A_TOTAL:
        return
    sums = _Sums(table, [*periods, *columns.subtotals], decimal)
    for column, heading in columns.subtotals.items():
        if holds_numbers(table, column) and not _is_subtotal(heading, headings, columns, sums):
            raise ValueError(
                f"the headings mix steps: {table.label(column)} is no period like "
                f"{table.label(periods[0])}, and no subtotal of such periods. "
                "Rename or remove the column, or split it into those periods"
            )
    numbered = as_label(headings[-1].cell).isdigit() and as_label(headings[-1].cell).endswith("13")
    thirteenth = numbered and len(periods) == _MONTHS_AND_A_TOTAL
    if thirteenth and sums.runs(periods[-1], periods[-2::-1]) == {_MONTHS_AND_A_TOTAL - 1}:
        raise ValueError(
            f"{table.label(periods[-1])} is the sum of the twelve periods before it; "
            "call it Total if it is one, or write the periods as weeks such as 2024-W13"
        )


def _is_subtotal(
    heading: Heading, headings: list[Heading], columns: PeriodColumns, sums: "_Sums"
) -> bool:
    """Its date says so, or else its numbers do."""
    label = heading.undated
    if heading.moment:
        within = sum(covers(heading.moment, each) for each in columns.moments.values())
        if within != 1:
            return within > 1
    elif label and label.span == "quarter" and columns.step == "month":
        months = [
            own.number if (own := each.undated) else columns.moments[each.column].day.month
            for each in headings
            if each.column in columns.moments
        ]
        if sum((month + 2) // 3 == label.number for month in months) > 1:
            return True
    shortest = 2 if label and label.span in (None, columns.step) else 1
    return any(
        max(sums.runs(heading.column, side), default=0) >= shortest
        for side in _sides(heading, columns)
    )


def _sides(heading: Heading, columns: PeriodColumns) -> Iterator[list[int]]:
    """The periods to the left and to the right, nearest first, unless its like stands between."""
    at = heading.column
    for step in (-1, 1):
        neighbour = columns.subtotals.get(at + step)
        if neighbour is None or _style(neighbour) != _style(heading):
            yield sorted((c for c in columns.moments if (c - at) * step > 0), reverse=step < 0)


def _style(heading: Heading) -> str | None:
    label = heading.undated
    return label.style if label else heading.moment.span if heading.moment else None


class _Sums:
    def __init__(self, table: Table, columns: list[int], decimal: str | None) -> None:
        quantities = Quantities(table, columns, decimal)
        self._rows = [
            {column: quantities.read(index, column, Series()) or 0.0 for column in columns}
            for index in table.data_rows()[:_ROWS_SUMMED]
        ]

    def runs(self, total: int, side: list[int]) -> set[int]:
        """How many of the first columns of `side` add up to `total` in every row."""
        lengths = set(range(1, len(side) + 1))
        for row in self._rows:
            running = enumerate(accumulate(row[column] for column in side), start=1)
            lengths &= {length for length, value in running if isclose(value, row[total])}
        return lengths
