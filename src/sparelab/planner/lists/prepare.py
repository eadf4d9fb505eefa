"""From a parts list and a history to problems that are ready to solve."""

from collections.abc import Collection, Mapping, Sequence

from sparelab.planner.history.fitting import Fits, History, fit_history
from sparelab.planner.lists.cases import Case, build_cases
from sparelab.planner.lists.columns import Column, columns_of
from sparelab.planner.lists.demand import fill_demand
from sparelab.planner.lists.entries import PartsList, read_entries, read_settings
from sparelab.planner.lists.help import column_names
from sparelab.planner.lists.layouts import Layout
from sparelab.planner.output.results import is_earlier_output
from sparelab.tables.limits import MAX_PARTS_ROWS
from sparelab.tables.messages import Messages
from sparelab.tables.table import Reading, Source, Table, read_table


def prepare(
    layout: Layout,
    source: "Source | None",
    messages: Messages,
    *,
    settings: Sequence[str] = (),
    history: History | None = None,
    reading: Reading,
) -> tuple[PartsList, list[Case]]:
    """Read and check everything."""
    parts = read_parts(
        layout, source, messages, settings=settings, history=history, reading=reading
    )
    cases = build_cases(parts, messages)
    finish(parts, messages)
    return parts, cases


def read_parts(
    layout: Layout,
    source: "Source | None",
    messages: Messages,
    *,
    settings: Sequence[str] = (),
    history: History | None = None,
    reading: Reading,
    columns: Mapping[str, Column] | None = None,
    derived: Collection[str] = (),
) -> PartsList:
    """Each row's values, per period. Without a `source`, the list is the `history`'s parts.

    `columns` replaces the model's own. The caller will fill the `derived` ones, so the list may
    lack them.
    """
    # The files come first, so that one past a limit is refused without waiting for the model.
    names = [*column_names(layout), *(columns or ())]
    table = None
    if source is not None:
        table = read_table(source, names, MAX_PARTS_ROWS, reading, messages)
    fits = fit_history(history, reading, messages, by_if_present=layout.place) if history else None
    if fits and table is None:
        table = _table_of(fits)
    if table is None:
        raise ValueError(f"name a parts list; `sparelab example {layout.model}` prints one")

    columns = columns or columns_of(layout)
    given = read_settings(settings, columns, reading.decimal)
    if history and layout.demand.column not in columns:
        raise ValueError(f"{layout.model} has no {layout.demand.column} for --history to fill")
    if history and layout.demand.column in given:
        raise ValueError(f"--set and --history both give {layout.demand.column}; drop one")
    parts = read_entries(
        layout,
        table,
        columns,
        given,
        from_history=history is not None,
        derived=derived,
        decimal=reading.decimal,
        messages=messages,
    )
    parts.fits, parts.period = fits, (fits and fits.calendar.period) or reading.period
    if fits:
        fill_demand(parts, fits, fits.file, messages)
    return parts


def finish(parts: PartsList, messages: Messages) -> None:
    """Once every value is in place, warn of doubtful rows and report the bad ones."""
    _warn_of_earlier_decisions(parts, messages)
    messages.faults += [fault for entry in parts.entries for fault in entry.faults]


def _table_of(fits: Fits) -> Table:
    keys = [key for key in fits.by_key if all(key)]
    return Table(fits.file, fits.key_names, [*keys], [fits.by_key[key].row for key in keys])


def _warn_of_earlier_decisions(parts: PartsList, messages: Messages) -> None:
    for name in parts.layout.decisions:
        if is_earlier_output(parts) and any(parts.is_typed(e, name) for e in parts.entries):
            messages.warnings.append(
                f"{name} comes from an earlier run and now counts as fixed; "
                "clear the column to optimise it again"
            )
