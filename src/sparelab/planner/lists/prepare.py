"""From a parts list and a history to problems that are ready to solve."""

from collections.abc import Collection, Mapping

from sparelab.planner.history.fitting import Fits, fit_history
from sparelab.planner.lists.columns import Column, columns_of
from sparelab.planner.lists.demand import fill_demand
from sparelab.planner.lists.doubts import warn_of_doubts
from sparelab.planner.lists.entries import PartsList
from sparelab.planner.lists.help import column_names
from sparelab.planner.lists.history_columns import borrow, table_of_parts
from sparelab.planner.lists.layouts import Layout
from sparelab.planner.lists.matching import account_for_list, check_columns, match_columns
from sparelab.planner.lists.timing import Clock, choose_period
from sparelab.planner.lists.values import apply_settings, read_entries, read_settings
from sparelab.planner.output.results import is_earlier_output
from sparelab.planner.request import Request
from sparelab.tables.limits import MAX_PARTS_ROWS
from sparelab.tables.messages import Messages
from sparelab.tables.reading import check_choices, read_table
from sparelab.tables.table import Table


def read_parts(
    layout: Layout, request: Request, messages: Messages, derived: Collection[str] = ()
) -> PartsList:
    """Each row's values, per period. Without a source, the list is the history's parts.

    The caller will fill the `derived` columns, so the list may lack them.
    """
    source, history, reading = request.source, request.history, request.reading
    columns = columns_of(layout)
    names = column_names(layout)
    if history and layout.demand.column not in columns:
        raise ValueError(f"{layout.title} has no {layout.demand.column} for --history to fill")
    table = fits = None
    if source is not None:
        table = read_table(source, names, MAX_PARTS_ROWS, reading, messages, also=["description"])
    if history:
        place = layout.place
        fits = fit_history(history, reading, messages, by_if_present=place, list_names=names)
    parts, beside = _match(layout, table, fits, columns, messages)
    check_choices(reading, [each for each in (table, fits.table if fits else None) if each])

    known = (fits and fits.calendar.period) or reading.period
    for name in [name for name in parts.units if columns[name].lenient]:
        with parts.leniently(name, messages):
            choose_period(known, parts.units, layout.demand.column, parts.table.file, Messages())
    units = {**(beside.units if beside else {}), **parts.units}
    clock = Clock(choose_period(known, units, layout.demand.column, parts.table.file, messages))
    given = read_settings(request.settings, columns, reading.decimal, clock)
    if history and layout.demand.column in given:
        raise ValueError(f"--set and --history both give {layout.demand.column}; drop one")
    for each in filter(None, (parts, beside)):
        each.fits, each.period = fits, clock.period
    read_entries(parts, reading.decimal, clock, messages)
    account_for_list(parts, messages, rows=table is not None)
    apply_settings(parts, given, messages)
    supplied = {*given, *derived}
    if fits:
        supplied.add(layout.demand.column)
    if beside:
        supplied |= borrow(parts, beside, reading.decimal, clock, messages)
    check_columns(parts, beside, supplied, messages)
    clock.tell(messages)
    if fits:
        fill_demand(parts, fits, messages)
    return parts


def _match(
    layout: Layout,
    table: Table | None,
    fits: Fits | None,
    columns: Mapping[str, Column],
    messages: Messages,
) -> tuple[PartsList, PartsList | None]:
    """The list, and the history's own columns if they stand beside a list."""
    if fits is None:
        if table is None:
            raise ValueError(f"name a parts list; `sparelab example {layout.model}` prints one")
        return match_columns(layout, table, columns, messages), None
    if table is None:
        own, kept = table_of_parts(fits, columns, messages)
        fits.account_for_columns(kept, messages)
        return match_columns(layout, own, columns, messages), None
    parts = match_columns(layout, table, columns, messages)
    # A blank decision asks for one, and a blank demand for the history's.
    fixed = (*layout.decisions, *layout.labels, layout.demand.column)
    wanted = {
        name: column
        for name, column in columns.items()
        if name in fits.key_names or (name not in fixed and parts.lacks(name))
    }
    own, _ = table_of_parts(fits, wanted, messages)
    places = {name: fits.table.twins(name) for name in columns}
    if doubled := [name for name in columns if places[name] and name not in (*wanted, *fixed)]:
        messages.understood.append(f"{fits.file} also has {', '.join(doubled)}; the list's is used")
    fits.account_for_columns([at for name in (*wanted, *doubled) for at in places[name]], messages)
    return parts, match_columns(layout, own, wanted, messages)


def finish(parts: PartsList, messages: Messages) -> None:
    """Once every value is in place, warn of doubtful rows and report the bad ones."""
    warn_of_doubts(parts, messages)
    for name in parts.layout.chosen(parts.places) if is_earlier_output(parts) else ():
        if any(parts.is_typed(entry, name) for entry in parts.entries):
            messages.warnings.append(
                f"{name} comes from an earlier run and now counts as fixed; "
                "clear the column to optimise it again"
            )
    messages.faults += [fault for entry in parts.entries for fault in entry.faults]
