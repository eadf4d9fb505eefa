"""Matching a table's headings to a model's columns, and accounting for those that match none."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from difflib import SequenceMatcher

from sparelab.planner.lists.columns import Column, field_infos
from sparelab.planner.lists.entries import PartsList, per_member_name
from sparelab.planner.lists.layouts import Layout
from sparelab.planner.lists.timing import hides_unit, stated_unit, unit_column
from sparelab.tables.cells import as_label, name_key
from sparelab.tables.headings import bare_key
from sparelab.tables.messages import Messages, counted, some
from sparelab.tables.table import Table
from sparelab.tables.units import states_a_scale

_ALIKE = 0.8
# Headings that often mean a column, but too loosely to be read as it.
_HINTS = {
    "lead_time": re.compile(
        r"p?lt|pdt|plifz|wbz|.*lead.*|.*(del(iv(ery)?)?|replen(ishment)?|procurement|supply)"
        r"(time|days|weeks|delay)|.*(lieferzeit|beschaffungszeit|levertijd|d[eé]lai).*"
    ),
    "price": re.compile(r"cost|value|unitvalue|rate|map"),
    "on_hand": re.compile(r"stock|inventory|balance|available|stockqty|quantity|qty"),
}


def match_columns(
    layout: Layout, table: Table, columns: Mapping[str, Column], messages: Messages
) -> PartsList:
    """A list without entries yet, which knows each column's place and unit of time."""
    parts = PartsList(layout, table, dict(columns), {})
    for name, column in columns.items():
        with parts.leniently(name, messages):
            if (at := table.find(name)) is not None:
                parts.places[name] = at
                if column.is_numeric and (unit := stated_unit(table, name, at)):
                    parts.units[name] = unit
    numeric = {name: at for name, at in parts.places.items() if columns[name].is_numeric}
    _add_per_member_columns(parts, messages)
    if scaled := [at for at in numeric.values() if states_a_scale(table.caption(at))]:
        messages.warnings.append(
            f"{table.file}: the numbers under {table.listed(scaled)} are read as they stand, for "
            "one part and in plain money; rescale them if the heading means otherwise"
        )
    unclear = [at for n, at in numeric.items() if n not in parts.units and hides_unit(table, n, at)]
    if unclear:
        messages.warnings.append(
            f"{table.file}: the unit in {table.listed(unclear)} is not understood, so the numbers "
            "count in periods; write a unit of time as (days) or (per year)"
        )
    return parts


def _add_per_member_columns(parts: PartsList, messages: Messages) -> None:
    """Recognise headings such as `transshipment_cost_from_north`."""
    grouping, table = parts.layout.grouping, parts.table
    if not (grouping and grouping.per_member in parts.columns):
        return
    if grouping.member_label not in parts.places:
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


def spare_columns(parts: PartsList) -> list[int]:
    """The columns that are neither read nor an earlier run's results."""
    table, results = parts.table, {name_key(name) for name in parts.layout.results}
    used = {*parts.places.values(), *(unit_column(table, n, at) for n, at in parts.places.items())}
    return [
        at
        for at, heading in enumerate(table.headings)
        if at not in used and name_key(heading) not in results
        if name_key(heading) or any(map(as_label, table.cells(at)))
    ]


def check_columns(
    parts: PartsList, history: PartsList | None, supplied: Collection[str], messages: Messages
) -> None:
    """Refuse a list without a required column, and say what is assumed for an optional one."""
    table = parts.table
    spare = [
        (each.table.file, as_label(each.table.headings[at]))
        for each in (parts, history)
        if each
        for at in spare_columns(each)
    ]
    defaults = {name: info.default for name, info in field_infos(parts.layout).items()}
    missing, assumed = [], []
    for name, column in parts.columns.items():
        if name in parts.places or (column.required and name in supplied):
            continue
        if column.unless in (*parts.places, *supplied):
            continue
        alike = [(file, heading) for file, heading in spare if _resembles(heading, name)]
        default = None if name in supplied else defaults.get(name)
        if column.required:
            missing.append(f"{name} (is it {alike[0][1]!r}?)" if alike else name)
        elif alike and name not in table.chosen:
            _warn_of_likely(parts, name, default, alike, messages)
        elif default is not None:
            assumed.append(f"{name} is {default}")
    if missing:
        unknown = any(name.startswith(parts.layout.demand.column) for name in missing)
        hint = "A file of past demand goes after --history. " * unknown
        found = some(filter(None, map(as_label, table.headings)), 12)
        raise ValueError(
            f"{table.file} lacks the column{'s' * (len(missing) > 1)} {', '.join(missing)}. "
            "Add each, name its heading with --column NAME=HEADING, or supply it with "
            f"--set COLUMN=VALUE. {hint}Its headings are: {found}"
        )
    for name in parts.places.keys() - supplied:
        blanks = sum(not parts.is_typed(entry, name) for entry in parts.entries)
        if blanks and not parts.columns[name].required and defaults.get(name) is not None:
            assumed.append(f"{name} is {defaults[name]} in {counted(blanks, 'blank row')}")
    if assumed:
        messages.understood.append(f"assumed, as nothing gives it: {', '.join(sorted(assumed))}")


def _warn_of_likely(
    parts: PartsList, name: str, default: object, alike: list[tuple[str, str]], messages: Messages
) -> None:
    file, first = alike[0]
    others = f", nor is {some(repr(heading) for _, heading in alike[1:])}" if alike[1:] else ""
    assumed = "" if default is None else f"{name} is assumed to be {default}"
    messages.warnings.append(
        f"{file}: column {first!r} is not used{others}; if it means {name}, say "
        f'--column "{name}={first}"' + (f". Until then {assumed}" if assumed else "")
    )
    for entry in parts.entries if assumed else ():
        entry.warnings.append(f"{assumed}, though the file has {first!r}")


def _resembles(heading: str, name: str) -> bool:
    typed, proper = name_key(heading), name_key(name)
    if name in _HINTS and _HINTS[name].fullmatch(bare_key(heading, timed=True)):
        return True
    if name in _HINTS and _HINTS[name].fullmatch(typed):
        return True
    if proper in typed and name not in ("part", "stock"):
        return True
    if len(typed) >= 4 and (proper.startswith(typed) or proper.endswith(typed)):
        return True
    return SequenceMatcher(None, typed, proper).ratio() >= _ALIKE


def account_for_list(parts: PartsList, messages: Messages, *, rows: bool) -> None:
    """Say which heading stands for what, and which columns only pass through to the output."""
    table, spare = parts.table, spare_columns(parts)
    said = [table.account_of_rows()] if rows else []
    read = [at for name, at in parts.places.items() if name not in parts.layout.labels]
    if read and not rows:
        said.append(f"read as a parts list: {table.listed(sorted(read))}")
    said += [
        f"{table.label(at)} is {name}"
        for name, at in parts.places.items()
        if name_key(table.headings[at]) != name_key(name)
    ]
    if spare:
        said.append(f"kept, but not used: {table.listed(spare)}")
    if said:
        messages.understood.append(f"{table.file}: {'; '.join(said)}")
    if hidden := [table.numbers[at] for at in table.data_rows() if at in table.hidden]:
        messages.warnings.append(
            f"{table.file}: all rows are used, also {counted(len(hidden), 'row')} hidden or "
            f"filtered out (row {some(hidden)}); to leave those out, copy the others to a new sheet"
        )
