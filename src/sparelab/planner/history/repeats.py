"""Rows of a log that repeat a part's period. They are added up, which may count demand twice."""

from collections.abc import Collection, Mapping, Sequence

from sparelab.planner.history.periods import Timeline
from sparelab.planner.history.stamps import year_in
from sparelab.tables.cells import as_label
from sparelab.tables.messages import Messages, counted, some
from sparelab.tables.table import Table


def warn_of_repeats(
    table: Table,
    parts: Collection[Sequence[int]],
    moments: Mapping[int, object],
    timeline: Timeline,
    others: Sequence[int],
    messages: Messages,
) -> None:
    """Point out copied rows, and what else sets apart the rows of one part and period."""
    pairs = []
    for each in parts:
        first: dict[object, int] = {}
        dated = filter(moments.__contains__, each)
        pairs += [(at, row) for row in dated if (at := first.setdefault(moments[row], row)) != row]
    rows = table.rows
    differing = [c for c in others if any(rows[at][c] != rows[later][c] for at, later in pairs)]
    if any(moment.span == "period" for moment in timeline.places):
        for column in differing:
            if all(year_in(cell) and len(as_label(cell)) > 2 for cell in set(table.cells(column))):
                raise ValueError(
                    f"{table.file}: the periods repeat, and {table.label(column)} seems to hold "
                    f'their years; if so, say --column "year={as_label(table.headings[column])}"'
                )
    # Where each period has one date, a row is a period's total and not a single movement.
    by_period = len(set(timeline.places.values())) == len(timeline.places)
    copies = [later for at, later in pairs if rows[at] == rows[later]]
    if pairs and by_period:
        advice = "check that none is a copy"
        if differing:
            advice = f"they differ in {table.listed(differing)}: --where keeps some of them"
        messages.warnings.append(
            f"{table.file}: {counted(len(pairs), 'row')} with the part and date of an earlier one "
            f"(row {some(table.numbers[later] for _, later in pairs)}) added to it; {advice}"
        )
    elif copies:
        messages.warnings.append(
            f"{table.file}: {counted(len(copies), 'row')} equal to an earlier one in every cell "
            f"(row {some(table.numbers[at] for at in copies)}) added to it; remove any copies"
        )
    for column in table.candidates("location")[:1]:
        if column in others and any(len({rows[at][column] for at in each}) > 1 for each in parts):
            heading = as_label(table.headings[column])
            messages.understood.append(
                f"{table.file}: a part's demand is added up over {heading!r}; "
                f'--where "{heading}=VALUE" keeps one'
            )
