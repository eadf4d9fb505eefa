"""Which rows of a history count: `--where`, and the rows that a spreadsheet hides."""

import operator
import re
from collections.abc import Callable, Iterable
from contextlib import suppress

from sparelab.planner.history.periods import period_number
from sparelab.tables import dates
from sparelab.tables.cells import Cell, as_label, loosely
from sparelab.tables.headings import places_of
from sparelab.tables.messages import Messages, counted, some
from sparelab.tables.numbers import Numbers, read_number
from sparelab.tables.table import Reading, Table

_CONDITION = re.compile(r"(?P<heading>.+?)\s*(?P<sign>!=|<=|>=|=|<|>)\s*(?P<values>.*)", re.DOTALL)
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def select_rows(
    table: Table, conditions: Iterable[str], reading: Reading, messages: Messages
) -> set[int]:
    """Set aside the rows that fail a condition, and return the columns that were asked about."""
    columns, failing = set(), set()
    for text in conditions:
        try:
            column, passing = _passing(table, text, reading, messages)
        except ValueError as error:
            raise ValueError(f"--where {text}: {error}") from None
        columns.add(column)
        failing |= {at for at in table.data_rows() if table.rows[at][column] not in passing}
    table.asides |= dict.fromkeys(failing, "by --where")
    if columns and len(table.asides) == len(table.rows):
        raise ValueError(f"no row of {table.file} meets every --where")
    _warn_of_hidden_rows(table, messages)
    return columns


def values_in(table: Table, column: int) -> list[str]:
    """The different values of a column, as messages name them."""
    return list(dict.fromkeys(map(as_label, dict.fromkeys(table.cells(column)))))


def _passing(table: Table, text: str, reading: Reading, to: Messages) -> tuple[int, set[Cell]]:
    condition = _CONDITION.fullmatch(text.strip())
    if not condition:
        raise ValueError("it needs the form HEADING=VALUE,VALUE; or !=, <, <=, > or >=")
    heading, sign, typed = condition["heading"].strip('"'), condition["sign"], condition["values"]
    places = places_of(heading, table.headings) or table.candidates(heading)[:1]
    if len(places) != 1:
        found = table.listed(range(len(table.headings)))
        cause = "more than one such heading; give its place, as #3" if places else "no such heading"
        raise ValueError(f"{table.file} has {cause}. Its headings are {found}")
    column, cells = places[0], set(table.cells(places[0]))
    if sign in _ORDERS:
        return column, _compared(table, column, _ORDERS[sign], typed, reading)

    present = {_plain(cell) for cell in cells}
    values = [typed] if _plain(typed) in present else typed.split(",")
    if absent := [repr(value.strip()) for value in values if _plain(value) not in present]:
        cause = f"no row has {some(absent)}; the values are {some(values_in(table, column), 12)}"
        if len(absent) == len(values) and sign == "=":
            raise ValueError(cause)
        to.warnings.append(f"--where {text}: {cause}")
    wanted = set(map(_plain, values))
    return column, {cell for cell in cells if (_plain(cell) in wanted) == (sign == "=")}


def _plain(cell: Cell) -> str:
    """A code that passed through a spreadsheet loses its zeros in front, or gains one behind."""
    text = loosely(as_label(cell))
    code = re.fullmatch(r"0*(\d+)(\.0)?", text)
    return code[1] if code else text


def _compared(
    table: Table, column: int, holds: Callable[..., bool], typed: str, reading: Reading
) -> set[Cell]:
    """A cell that cannot be read passes, so that its row is reported and not lost."""
    cells = set(table.cells(column))
    try:
        limit = read_number(typed, reading.decimal or "point")
    except ValueError:
        start = dates.readings(typed).get("any")
        if start is None:
            raise ValueError("it needs a number, or a date such as 2024-01-31") from None
        return {
            cell
            for cell, moment in dates.read_dates(cells, reading.dates).items()
            if isinstance(moment, str)
            or holds(*(period_number(each.day, start.span) for each in (moment, start)))
        }
    numbers, failing, read = Numbers(table, [column], reading.decimal), set(), 0
    for cell in cells:
        with suppress(ValueError):
            if not holds(numbers.read_cell(cell, column), limit):
                failing.add(cell)
            read += 1
    if not read:
        raise ValueError("the column has no numbers; give a date as 2024-01 or 2024-01-31")
    return cells - failing


def _warn_of_hidden_rows(table: Table, messages: Messages) -> None:
    rows = table.data_rows()
    hidden = [index for index in rows if index in table.hidden]
    if not hidden:
        return
    option = '--where "HEADING=VALUES"'
    for column, heading in enumerate(table.headings):
        shown = {as_label(table.rows[at][column]): 0 for at in rows if at not in table.hidden}
        apart = all(as_label(table.rows[at][column]) not in shown for at in hidden)
        if apart and 0 < len(shown) <= 5 and as_label(heading):
            option = f'--where "{as_label(heading)}={",".join(shown)}"'
            break
    messages.warnings.append(
        f"{table.file}: all rows are used, also {counted(len(hidden), 'row')} hidden or filtered "
        f"out (row {some(table.numbers[index] for index in hidden)}); to keep only some, "
        f"say {option}"
    )
