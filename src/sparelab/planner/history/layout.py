"""Telling a history's layout, and which of its columns is which."""

import re
from collections.abc import Collection

from sparelab.planner.history.grid import Grid
from sparelab.planner.history.log import Log
from sparelab.planner.history.period_headings import Heading, find_headings
from sparelab.planner.history.series import Recorded
from sparelab.planner.history.source import History
from sparelab.planner.history.stamps import date_column, holds_dates
from sparelab.tables.asides import set_aside
from sparelab.tables.cells import as_label, is_blank, name_key
from sparelab.tables.messages import Fault, Messages
from sparelab.tables.numbers import holds_numbers, spell
from sparelab.tables.table import Reading, Table
from sparelab.tables.units import states_a_scale, unit_in_heading

MINOR_NAMES = ("year", "receipts", "returns", "unit_of_measure")

_NOT_A_PERIOD = re.compile(
    r"total|sum|average|avg|mean|price|cost|stock|lead|hand|amount|value|type|code|number|weight"
)
_MANY_COLUMNS = 12


def with_part_column(table: Table, messages: Messages) -> Table:
    """The table with a known column of parts, if its periods leave no doubt which that is."""
    if table.find("part") is not None:
        return table
    columns = range(len(table.headings))
    periods = {each.column for each in find_headings(table, columns)}
    firsts = [as_label(row[0]) for row in table.rows if not is_blank(row[0])]
    distinct = len(set(firsts)) == len(firsts) > len(table.rows) / 2 - 1
    # An export's first column may merely count the rows.
    counts = is_blank(table.headings[0]) and firsts[:3] == ["0", "1", "2"][: len(firsts)]
    dated = holds_dates(table, 0)
    if len(periods) > 1 and 0 not in periods and distinct and not (counts or dated):
        table.chosen["part"] = 0
        set_aside(table, 0)
        messages.warnings.append(
            f"{table.file}: no heading says part, so the first column, {table.label(0)}, is "
            "taken for it; --column part=HEADING chooses another"
        )
        return table
    across = len(firsts) > 2 and distinct and table.find("quantity") is None
    if across and dated and all(holds_numbers(table, at) for at in columns[1:]):
        messages.warnings.append(
            f"{table.file}: no heading says part, so each column after {table.label(0)} is taken "
            "for one; if a column names the parts, say --column part=HEADING"
        )
        return _Turned.of(table)
    return table


class _Turned(Table):
    """A table that had a row for each period and a column for each part, turned round."""

    original: Table

    @classmethod
    def of(cls, table: Table) -> "_Turned":
        headings, *rows = zip(("part", *table.headings[1:]), *table.rows, strict=True)
        numbers = [table.heading_number] * len(rows)
        turned = cls(table.file, headings, rows, numbers, table.separator, names=table.names)
        turned.original = table
        set_aside(turned, 0)
        return turned

    def fault(self, index: int, cause: str, column: int | None = None) -> Fault:
        if not column:
            return super().fault(index, cause, column)
        return self.original.fault(column - 1, cause, index + 1)


def required(table: Table, name: str) -> int:
    """The column `name`, or a refusal that says how to name it."""
    column = table.find(name)
    if column is None:
        raise ValueError(
            f"{table.file} has no column {name!r}; say which it is with --column {name}=HEADING. "
            f"Its headings are {table.listed(range(len(table.headings)))}"
        )
    return column


def read_layout(
    table: Table,
    keys: list[int],
    selected: Collection[int],
    history: History,
    reading: Reading,
    messages: Messages,
) -> Recorded:
    """Read the table as dated rows, or as a column for each period, whichever it has."""
    others = [column for column in range(len(table.headings)) if column not in keys]
    headings = find_headings(table, others)
    quantities = [at for at in table.candidates("quantity") if at in others]
    when = date_column(table) if quantities else None
    _warn_of_rivals(table, "part", messages)
    if when is not None and not _is_grid(table, keys, headings):
        quantity = required(table, "quantity")
        _warn_of_rivals(table, "quantity", messages)
        recorded = Log(table, keys, (when, quantity), history, reading, messages).read(selected)
        _check_quantity_heading(table, quantity, recorded.calendar.period, messages)
        return recorded
    if len(headings) < 3 and all(each.undated for each in headings):
        numeric = [column for column in others if holds_numbers(table, column)]
        # One `mar` among Polish months, or one `Q1` among other things, makes no calendar.
        if 3 * len(headings) < len(numeric) or not headings:
            headings = _unnamed_periods(table, keys, numeric, messages)
    return Grid(table, keys, history, reading, messages).read(headings)


def _is_grid(table: Table, keys: list[int], headings: list[Heading]) -> bool:
    """A table of periods may also have a quantity in stock, and the date of a last movement."""
    if "date" in table.chosen or len(headings) < 2:
        return False
    parts = list(zip(*map(table.cells, keys), strict=True))
    named = sum(not label or bool(label.span) for label in (each.undated for each in headings))
    return named > 2 or len(set(parts)) == len(parts)


def _unnamed_periods(
    table: Table, keys: list[int], numeric: list[int], messages: Messages
) -> list[Heading]:
    """Columns of numbers as periods, unless anything suggests a log with unknown headings."""
    known = {at for name in (*table.names, "price") for at in table.candidates(name)}
    periods = [
        column
        for column in numeric
        if column not in known
        and not is_blank(table.headings[column])
        and not _NOT_A_PERIOD.search(name_key(table.headings[column]))
    ]
    others = [column for column in range(len(table.headings)) if column not in keys]
    dated = [column for column in others if holds_dates(table, column)]
    parts = list(zip(*map(table.cells, keys), strict=True))
    has = {name: bool(table.candidates(name)) for name in ("date", "quantity")}
    repeated = len(set(parts)) < len(parts)
    if dated or any(has.values()) or repeated or not _are_alike(table, periods):
        lacking = [name for name in has if not has[name]] or ["date"]
        guess = {"date": f'"{as_label(table.headings[dated[0]])}"'} if dated else {}
        options = " ".join(f"--column {name}={guess.get(name, 'HEADING')}" for name in lacking)
        raise ValueError(
            f"{table.file} has no column {' or '.join(map(repr, lacking))}, and no periods as "
            f"headings. A history needs part, date and quantity, or part and a column for each "
            f"period; say which is which with {options}. "
            f"Its headings are {table.listed(range(len(table.headings)))}"
        )
    messages.warnings.append(
        f"{table.file}: no heading is a date; {table.listed(periods)} count as periods. For dated "
        "rows, name their columns with --column date=HEADING --column quantity=HEADING"
    )
    return [Heading(column, number) for number, column in enumerate(periods, start=1)]


def _are_alike(table: Table, columns: list[int]) -> bool:
    """Periods hold numbers of one size. A code, a date, a quantity and an amount do not."""
    sizes = [
        [abs(v) for cell in set(table.cells(at)) for v in spell(as_label(cell)).readings.values()]
        for at in columns
    ]
    floor = max((min(each, default=0) for each in sizes), default=0)
    ceiling = min((max(each) for each in sizes if any(each)), default=0)
    return len(columns) >= _MANY_COLUMNS or (len(columns) > 1 and floor <= 10 * ceiling)


def _warn_of_rivals(table: Table, name: str, messages: Messages) -> None:
    """Beside a column under its own name, only one of issues may be the one that is meant."""
    first, *rivals = table.candidates(name) or [0]
    if name == "quantity":
        rivals = [column for column in rivals if holds_numbers(table, column)]
    differing = [column for column in rivals if _differs(table, name, first, column)]
    if name_key(table.headings[first]) == name:
        differing = [at for at in differing if re.search("out|issue", name_key(table.headings[at]))]
    if differing:
        messages.warnings.append(
            f"{table.file}: the {name} is read from {table.label(first)}, not from "
            f"{table.listed(differing)}; --column {name}=HEADING chooses"
        )


def _differs(table: Table, name: str, first: int, rival: int) -> bool:
    """A second name for the same parts changes nothing."""
    ours, theirs = table.cells(first), table.cells(rival)
    if name == "part":
        return not len(set(ours)) == len(set(theirs)) == len(set(zip(ours, theirs, strict=True)))
    return ours != theirs


def _check_quantity_heading(
    table: Table, column: int, period: str | None, messages: Messages
) -> None:
    unit = unit_in_heading(table.caption(column)).unit
    if (unit and period and unit != period) or states_a_scale(table.caption(column)):
        messages.warnings.append(
            f"{table.file}: the numbers under {table.label(column)} are added up as they stand, "
            "and not converted"
        )
