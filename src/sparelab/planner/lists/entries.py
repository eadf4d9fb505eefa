"""A parts list as values: its columns matched to the model's, and each of its cells read."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from functools import partial
from typing import Any

from sparelab.core.names import unknown
from sparelab.core.spreadsheet import is_plain_number
from sparelab.planner.history.fitting import Fits
from sparelab.planner.lists.columns import Column
from sparelab.planner.lists.layouts import Layout
from sparelab.tables.cells import Cell, as_label, is_blank, name_key
from sparelab.tables.messages import Fault, Messages, counted, some
from sparelab.tables.numbers import Numbers, read_number
from sparelab.tables.table import Table
from sparelab.tables.units import periods_in

_ALIKE = 0.8


@dataclass(slots=True)
class Entry:
    """One row. `values` has what could be read, and `supplied` what the file did not give."""

    index: int
    cells: list[Cell]
    values: dict[str, Any] = field(default_factory=dict)
    supplied: dict[str, Cell] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass
class PartsList:
    """The data rows of a table, and the `places` in it of the model's `columns`."""

    layout: Layout
    table: Table
    columns: dict[str, Column]
    places: dict[str, int]
    from_history: bool
    entries: list[Entry] = field(default_factory=list)
    fits: Fits | None = None
    period: str | None = None

    def periods_per_year(self, needed_for: str) -> float:
        """How many periods a year has, or a `ValueError` that says how to settle the period."""
        if self.period is None:
            raise ValueError(f"{needed_for} needs the length of a period; name it with --period")
        return periods_in("year", self.period)

    def key(self, entry: Entry) -> tuple[str, ...]:
        """The row's key in `fits`."""
        return (
            tuple(entry.values.get(name, "") for name in self.fits.key_names) if self.fits else ()
        )

    def is_typed(self, entry: Entry, name: str) -> bool:
        """Whether the file has anything in this cell, readable or not."""
        return name in self.places and not is_blank(entry.cells[self.places[name]])

    def blame(self, entry: Entry, cause: str, name: str | None = None) -> None:
        """Record a fault of a row, or of its value for the column `name`."""
        if name in entry.supplied or name not in self.places:
            value = as_label(entry.supplied.get(name or "", ""))
            fault = replace(self.table.fault(entry.index, cause), column=name or "", value=value)
        else:
            fault = self.table.fault(entry.index, cause, self.places[name])
        entry.faults.append(fault)


@dataclass(frozen=True)
class Setting:
    """The value of one `--set`, and how the output shows it."""

    value: Any
    cell: Cell


def read_settings(
    texts: Iterable[str], columns: Mapping[str, Column], decimal: str | None
) -> dict[str, Setting]:
    """Read each `column=value`. A wrong one would spoil every row, so it stops the run."""
    by_key = {name_key(name): column for name, column in columns.items()}
    settings: dict[str, Setting] = {}
    for text in texts:
        name, _, typed = (piece.strip() for piece in text.partition("="))
        column = by_key.get(name_key(name))
        try:
            if not typed:
                raise ValueError("it needs the form column=value")
            if column is None:
                raise ValueError(unknown("column", name, columns))
            if column.name in settings:
                raise ValueError(f"{column.name} is set twice")
            mark = decimal or (None if "," in typed else "point")
            value = column.read(typed, partial(read_number, typed, mark, whole=column.is_whole))
            column.check(value)
        except ValueError as error:
            raise ValueError(f"--set {text}: {error}") from None
        settings[column.name] = Setting(value, typed if isinstance(value, tuple) else value)
    return settings


def read_entries(
    layout: Layout,
    table: Table,
    columns: Mapping[str, Column],
    settings: Mapping[str, Setting],
    *,
    from_history: bool,
    derived: Collection[str],
    decimal: str | None,
    messages: Messages,
) -> PartsList:
    """Read every cell that the model needs. A bad cell is a fault of its row."""
    places = {name: at for name in columns if (at := table.find(name)) is not None}
    parts = PartsList(layout, table, dict(columns), places, from_history)
    _add_per_member_columns(parts, messages)
    supplied = {*settings, *derived, *([layout.demand.column] if from_history else [])}
    _check_headings(parts, supplied, messages)

    numeric = [at for name, at in places.items() if parts.columns[name].is_numeric]
    numbers = Numbers(table, numeric, decimal)
    if len(numbers.currencies) > 1:
        signs = some(sorted(numbers.currencies))
        messages.warnings.append(f"{table.file} mixes currencies ({signs}); none is converted")
    parts.entries = [_entry(parts, index, numbers) for index in table.data_rows()]

    for name, setting in settings.items():
        blank = [entry for entry in parts.entries if not parts.is_typed(entry, name)]
        for entry in blank:
            entry.values[name], entry.supplied[name] = setting.value, setting.cell
        if kept := len(parts.entries) - len(blank):
            messages.warnings.append(
                f"--set {name} fills blanks only; the file wins in {counted(kept, 'row')}"
            )
    return parts


def _entry(parts: PartsList, index: int, numbers: Numbers) -> Entry:
    entry = Entry(index, list(parts.table.rows[index]))
    overlong = index in parts.table.overlong
    if overlong:
        entry.faults.append(parts.table.overlong_fault(index))
    for name, at in parts.places.items():
        column, cell = parts.columns[name], entry.cells[at]
        if is_blank(cell) or (overlong and name not in parts.layout.labels):
            continue
        try:
            if at in numbers.in_percent:
                column.refuse_percentage()
            value = column.read(cell, partial(numbers.read, index, at, whole=column.is_whole))
        except ValueError as error:
            parts.blame(entry, str(error), name)
            continue
        entry.values[name] = value
        # The output has decimal points throughout, so it shows "1.234,50 €" as it was read.
        if isinstance(cell, str) and type(value) in (int, float) and at not in numbers.in_percent:
            as_typed = is_plain_number(cell) and float(cell) == value
            entry.cells[at] = cell if as_typed else value
    return entry


def _add_per_member_columns(parts: PartsList, messages: Messages) -> None:
    """Recognise headings such as `transshipment_cost_from_north`."""
    grouping, table = parts.layout.grouping, parts.table
    if not (grouping and grouping.per_member and grouping.member_label in parts.places):
        return
    base, prefix = parts.columns[grouping.per_member], name_key(f"{grouping.per_member}_from")
    members = {name_key(row[parts.places[grouping.member_label]]) for row in table.rows}
    for heading in table.headings:
        key = name_key(heading)
        if key.startswith(prefix) and key.removeprefix(prefix) not in members:
            messages.warnings.append(
                f"{table.file}: column {heading!r} names no {grouping.member_label} and is not used"
            )
        elif key.startswith(prefix) and (at := table.find(key)) is not None:
            name = per_member_name(base.name, key.removeprefix(prefix))
            parts.columns[name] = replace(base, name=name, required=False, listed="never")
            parts.places[name] = at


def per_member_name(field: str, member: str) -> str:
    """The column that gives `field` for one other member of the group."""
    return f"{field}_from_{name_key(member)}"


def _check_headings(parts: PartsList, supplied: set[str], messages: Messages) -> None:
    """Refuse a list without a required column, and point out what may be a misspelt one."""
    table, used = parts.table, set(parts.places.values())
    results = {name_key(name) for name in parts.layout.results}
    spare = [
        as_label(heading)
        for at, heading in enumerate(table.headings)
        if at not in used and name_key(heading) and name_key(heading) not in results
    ]
    missing = []
    for name, column in parts.columns.items():
        if name in parts.places:
            continue
        alike = [heading for heading in spare if _resembles(heading, name)]
        if column.required and name not in supplied:
            missing.append(f"{name} (is it {alike[0]!r}?)" if alike else name)
        elif alike and not column.required:
            messages.warnings.append(
                f"{table.file}: column {alike[0]!r} is not used; if it means {name}, rename it"
            )
    if missing:
        found = some(filter(None, map(as_label, table.headings)), 12)
        raise ValueError(
            f"{table.file} lacks the column{'s' * (len(missing) > 1)} {', '.join(missing)}. "
            f"Add each, or supply it with --set COLUMN=VALUE. Its headings are: {found}"
        )


def _resembles(heading: str, name: str) -> bool:
    typed, proper = name_key(heading), name_key(name)
    if proper in typed and name not in ("part", "stock"):
        return True
    if len(typed) >= 4 and (proper.startswith(typed) or proper.endswith(typed)):
        return True
    return SequenceMatcher(None, typed, proper).ratio() >= _ALIKE
