"""A history's other columns, such as lead time and price, as a parts list."""

from collections.abc import Collection
from dataclasses import replace

from sparelab.planner.history.fitting import Fits
from sparelab.planner.history.series import Key, named
from sparelab.planner.lists.doubts import warn_of_days_as_periods
from sparelab.planner.lists.entries import PartsList
from sparelab.planner.lists.timing import Clock
from sparelab.planner.lists.values import read_entries
from sparelab.tables.cells import Cell, Row, is_blank
from sparelab.tables.messages import Messages, counted, some
from sparelab.tables.table import Table


def table_of_parts(
    fits: Fits, names: Collection[str], messages: Messages
) -> tuple[Table, list[int]]:
    """A row for each part, and the history's columns that it has after the keys.

    Those are the ones with one value for each part, and any of `names`: there the latest counts.
    """
    table = fits.table
    rows = {key: series.rows for key, series in fits.recorded.series.items() if all(key)}
    wanted = {at for name in names for at in table.twins(name)}
    keys = {table.find(name) for name in fits.key_names}
    cells: dict[int, list[Cell]] = {}
    for column in range(len(table.headings)):
        if column in keys or (column in fits.recorded.used and column not in wanted):
            continue
        values = {key: _values(table, column, indices) for key, indices in rows.items()}
        changing = [key for key, each in values.items() if len(each) > 1]
        if changing and column in wanted:
            messages.warnings.append(
                f"{table.file}: {table.label(column)} changes between the rows of "
                f"{counted(len(changing), 'part')}, and the latest counts: {some(named(changing))}"
            )
        if column in wanted or (any(values.values()) and not changing):
            cells[column] = [each[0] if each else "" for each in values.values()]

    def narrowed(tier: Row, start: Key) -> Row:
        return (*start, *(tier[column] for column in cells))

    place = {column: at for at, column in enumerate(cells, start=len(fits.key_names))}
    chosen = {name: None if at is None else place.get(at) for name, at in table.chosen.items()}
    parts = Table(
        table.file,
        narrowed(table.headings, fits.key_names),
        [(*key, *row) for key, *row in zip(rows, *cells.values(), strict=True)],
        [table.numbers[indices[-1]] for indices in rows.values()],
        table.separator,
        below=[narrowed(tier, ("",) * len(fits.key_names)) for tier in table.below],
        names=table.names,
        chosen=chosen | {name: at for at, name in enumerate(fits.key_names)},
        renamed={place[at]: name for at, name in table.renamed.items() if at in place},
    )
    return parts, list(cells)


def _values(table: Table, column: int, rows: list[int]) -> list[Cell]:
    """A part's different values, the latest first. A row with shifted cells has none."""
    cells = dict.fromkeys(table.rows[at][column] for at in rows[::-1] if at not in table.overlong)
    return [cell for cell in cells if not is_blank(cell)]


def borrow(
    parts: PartsList, history: PartsList, decimal: str | None, clock: Clock, messages: Messages
) -> set[str]:
    """Fill the list's remaining blanks from the history's columns. Return those that it used."""
    read_entries(history, decimal, clock, messages)
    parts.currency = parts.currency or history.currency
    theirs = {history.key(entry): entry for entry in history.entries}
    used = set()
    for name, column in history.places.items():
        for entry in parts.entries:
            other = theirs.get(parts.key(entry))
            if not other or name in entry.values or parts.is_typed(entry, name):
                continue
            if name in other.values:
                parts.supply(entry, name, other.values[name])
            elif history.is_typed(other, name):
                heading = history.table.fault(other.index, "", column).column
                cause = next(fault for fault in other.faults if fault.column == heading)
                bad = f"cannot be read from {cause.file}, row {cause.row}: {cause.cause}"
                fault = parts.table.fault(entry.index, bad)
                entry.faults.append(replace(fault, column=name, value=cause.value))
            else:
                continue
            used.add(name)
    if "lead_time" in used:
        warn_of_days_as_periods(history, messages)
    file, unused = history.table.file, history.places.keys() - used - set(parts.layout.labels)
    if used:
        listed = some(f"{n} from {history.table.label(history.places[n])}" for n in sorted(used))
        messages.understood.append(f"{file} gives what the list does not: {listed}")
    if unused:
        messages.understood.append(
            f"{file} also has {some(sorted(unused))}, which fills no blank of the list"
        )
    return used
