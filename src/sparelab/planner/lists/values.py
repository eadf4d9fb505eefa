"""Reading the cells of a parts list, and the values of `--set`."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from sparelab.core.names import unknown
from sparelab.core.spreadsheet import is_plain_number
from sparelab.planner.lists.columns import Column
from sparelab.planner.lists.entries import Entry, PartsList
from sparelab.planner.lists.timing import Clock, is_timed, unit_column
from sparelab.tables.cells import Cell, as_label, is_blank, name_key
from sparelab.tables.headings import Choice
from sparelab.tables.messages import Messages, counted, some
from sparelab.tables.numbers import Numbers, currency_in, is_dash, read_number
from sparelab.tables.units import unit_in_heading

_SAME_MONEY = {"EUR": "€", "EURO": "€", "EUROS": "€", "USD": "$", "US$": "$", "GBP": "£"}


def read_settings(
    texts: Iterable[str], columns: Mapping[str, Column], decimal: str | None, clock: Clock
) -> dict[str, Any]:
    """Read each `column=value`. A wrong one would spoil every row, so it stops the run."""
    settings: dict[str, Any] = {}

    def number(cell: Cell, *, whole: bool) -> float:
        return read_number(cell, decimal or (None if "," in str(cell) else "point"), whole=whole)

    for text in texts:
        heading, _, typed = (piece.strip() for piece in text.partition("="))
        name = Choice(text, heading, typed).among(columns)
        try:
            if not typed:
                raise ValueError("it needs the form column=value")
            if name is None:
                raise ValueError(unknown("column", heading, columns))
            if name in settings:
                raise ValueError(f"{name} is set twice")
            unit = None if unit_in_heading(name).unit else unit_in_heading(heading).unit
            if unit:
                clock.check(name, unit, "it")
            settings[name], _ = clock.read(columns[name], typed, unit, number)
            columns[name].check(settings[name])
        except ValueError as error:
            raise ValueError(f"--set {text}: {error}") from None
    return settings


def apply_settings(parts: PartsList, settings: Mapping[str, Any], messages: Messages) -> None:
    """Fill the blanks of each column that is set."""
    for name, value in settings.items():
        blank = [entry for entry in parts.entries if not parts.is_typed(entry, name)]
        for entry in blank:
            parts.supply(entry, name, value)
        if kept := sum(entry.values.get(name) != value for entry in parts.entries):
            messages.warnings.append(
                f"--set {name} fills blanks only; the file wins in {counted(kept, 'row')}, "
                f"unless --column {name}= leaves its column out"
            )


def read_entries(parts: PartsList, decimal: str | None, clock: Clock, messages: Messages) -> None:
    """Read every cell that the model needs. A bad cell is a fault of its row."""
    table = parts.table
    for name, unit in list(parts.units.items()):
        with parts.leniently(name, messages):
            clock.check(name, unit, table.file)
    numeric = {name: at for name, at in parts.places.items() if parts.columns[name].is_numeric}
    numbers = Numbers(table, numeric.values(), decimal)
    money = [at for name, at in numeric.items() if re.search("price|cost|penalty", name)]
    signs = numbers.currencies | {sign for at in money if (sign := currency_in(table.caption(at)))}
    for at in table.candidates("currency")[:1] if money else ():
        signs |= {as_label(cell).upper() for cell in set(table.cells(at))} - {""}
    parts.currency = min(signs, default="")
    if len({_SAME_MONEY.get(sign.upper(), sign.upper()) for sign in signs}) > 1:
        messages.warnings.append(
            f"{table.file} mixes currencies ({some(sorted(signs))}); none is converted"
        )
    if dashed := [at for at in numeric.values() if any(map(is_dash, set(table.cells(at))))]:
        messages.warnings.append(f"{table.file}: a dash is read as 0 under {table.listed(dashed)}")

    parts.entries = [Entry(index, list(table.rows[index])) for index in table.data_rows()]
    for entry in parts.entries:
        if entry.index in table.overlong:
            entry.faults.append(table.overlong_fault(entry.index))
    for name in parts.places:
        _read_column(parts, name, numbers, clock)


def _read_column(parts: PartsList, name: str, numbers: Numbers, clock: Clock) -> None:
    column, at, table = parts.columns[name], parts.places[name], parts.table
    beside = unit_column(table, name, at) if is_timed(name) else None

    def number(cell: Cell, *, whole: bool) -> float:
        return numbers.read_cell(cell, at, whole=whole)

    for entry in parts.entries:
        cell = entry.cells[at]
        if is_blank(cell) or (entry.index in table.overlong and name not in parts.layout.labels):
            continue
        try:
            if at in numbers.in_percent:
                column.refuse_percentage()
            unit = parts.units.get(name)
            if beside is not None and not is_blank(entry.cells[beside]):
                unit = _unit_named(as_label(entry.cells[beside]))
            value, is_plain = clock.read(column, cell, unit, number)
        except ValueError as error:
            parts.blame(entry, str(error), name)
            continue
        entry.values[name] = value
        # The output has decimal points throughout, so it shows "1.234,50 €" as it was read.
        if isinstance(cell, str) and type(value) in (int, float) and at not in numbers.in_percent:
            as_typed = not is_plain or (is_plain_number(cell) and float(cell) == value)
            entry.cells[at] = cell if as_typed else value


def _unit_named(text: str) -> str | None:
    unit = unit_in_heading(text, duration=True).unit
    if unit is None and name_key(text) not in ("period", "periods"):
        raise ValueError(f"its unit {text!r} is no length of time, such as days or weeks")
    return unit
