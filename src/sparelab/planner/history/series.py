"""The demand of each part in each period, from either layout of a history."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from sparelab.planner.history.periods import choose_period, period_number
from sparelab.tables import dates
from sparelab.tables.cells import Cell, as_label, is_blank, name_key
from sparelab.tables.messages import Fault, Messages, counted, some
from sparelab.tables.numbers import Numbers, spell
from sparelab.tables.table import Reading, Table

Key = tuple[str, ...]

_NOT_RECORDED = frozenset({"", "na", "n/a", "#n/a", "nan", "null"})
_NUMBERED_PERIOD = re.compile(
    r"(p|t|m|w|q|d|x|fy|wk|cw|kw|period|month|week|quarter|year|day|demand|qty|sales)\d+"
)
_NOT_A_PERIOD = re.compile(r"total|sum|average|avg|mean|price|cost|stock|lead|hand")
_LARGEST_QUANTITY = 1e15


@dataclass
class Series:
    """One part's recorded demand by period, with `zeros` more periods that had none."""

    first_row: int
    demand: dict[int, float] = field(default_factory=dict)
    zeros: int = 0
    faults: list[Fault] = field(default_factory=list)


class _Quantities:
    """Reads quantities, each spelling in a column once."""

    def __init__(self, table: Table, columns: list[int], reading: Reading) -> None:
        self._table = table
        self._numbers = Numbers(table, columns, reading.decimal)
        self._seen: dict[int, dict[str, float | None]] = {column: {} for column in columns}

    def read(self, index: int, column: int, series: Series) -> float | None:
        """The quantity, or None if it is not recorded. A bad one becomes a fault of `series`."""
        cell, seen = self._table.rows[index][column], self._seen[column]
        if isinstance(cell, str) and cell in seen:
            return seen[cell]
        value = None
        if as_label(cell).casefold() not in _NOT_RECORDED:
            try:
                value = self._numbers.read(index, column)
                if value < 0:
                    raise ValueError("demand cannot be negative; net returns off or drop them")
                if value > _LARGEST_QUANTITY:
                    raise ValueError("too large a number")
            except ValueError as error:
                series.faults.append(self._table.fault(index, str(error), column))
                return None
        if isinstance(cell, str):
            seen[cell] = value
        return value


def keyed_rows(
    table: Table, keys: list[int], found: dict[Key, Series]
) -> Iterator[tuple[int, Key, Series]]:
    """Each usable row with its key and series, which is added to `found` when first seen."""
    for index in table.data_rows():
        row = table.rows[index]
        key = tuple([as_label(row[column]) for column in keys])
        series = found.get(key) or found.setdefault(key, Series(table.numbers[index]))
        if index in table.overlong:
            series.faults.append(table.overlong_fault(index))
        elif not all(key):
            series.faults.append(table.fault(index, "is blank", keys[key.index("")]))
        else:
            yield index, key, series


def from_columns(
    table: Table, keys: list[int], reading: Reading, messages: Messages
) -> dict[Key, Series]:
    """A history with a row for each part and a column for each period."""
    columns = _period_columns(table, keys, messages)
    quantities = _Quantities(table, columns, reading)
    found: dict[Key, Series] = {}
    for index, _, series in keyed_rows(table, keys, found):
        if series.first_row != table.numbers[index]:
            cause = (
                f"also in row {series.first_row}; add the rows up, "
                "or keep them apart with `sparelab fit --by COLUMN`"
            )
            series.faults.append(table.fault(index, cause, keys[0]))
            continue
        for column in columns:
            quantity = quantities.read(index, column, series)
            if quantity is not None:
                series.demand[column] = quantity
    return found


def _period_columns(table: Table, keys: list[int], messages: Messages) -> list[int]:
    others = [column for column in range(len(table.headings)) if column not in keys]
    periods = [column for column in others if _names_period(table.headings[column])]
    numeric = [c for c in others if c not in periods and _holds_numbers(table, c)]
    if not periods:
        periods = [c for c in numeric if not _NOT_A_PERIOD.search(name_key(table.headings[c]))]
        if len(periods) < 2:
            raise ValueError(
                f"{table.file} is no history: it needs the columns part, date and quantity, "
                "or part and a column for each period"
            )
        named = some(repr(as_label(table.headings[column])) for column in periods)
        messages.warnings.append(f"{table.file}: no heading is a date; {named} count as periods")
    if left := [repr(as_label(table.headings[c])) for c in numeric if c not in periods]:
        messages.warnings.append(f"{table.file}: not periods, and so left out: {some(left)}")
    return periods


def _names_period(heading: Cell) -> bool:
    return bool(
        dates.readings(heading)
        or dates.is_month_name(heading)
        or _NUMBERED_PERIOD.fullmatch(name_key(heading))
    )


def _holds_numbers(table: Table, column: int) -> bool:
    filled = [row[column] for row in table.rows[:1000] if not is_blank(row[column])]
    numbers = sum(not isinstance(cell, str) or bool(spell(cell).readings) for cell in filled)
    return not is_blank(table.headings[column]) and 2 * numbers > len(filled)


def from_records(
    table: Table,
    keys: list[int],
    columns: tuple[int, int],
    reading: Reading,
    messages: Messages,
    *,
    period: str | None,
    gaps: str | None,
) -> dict[Key, Series]:
    """A history of dates and quantities, which are the two `columns`, added up by `period`."""
    when, how_many = columns
    try:
        cells = (table.rows[index][when] for index in table.data_rows())
        moments = dates.read_dates(cells, reading.dates)
        known = {cell: moment for cell, moment in moments.items() if not isinstance(moment, str)}
        period = choose_period(set(known.values()), period)
    except ValueError as error:
        raise ValueError(f"{table.file}, column {table.headings[when]}: {error}") from None
    numbers = {cell: period_number(moment.day, period) for cell, moment in known.items()}

    quantities = _Quantities(table, [how_many], reading)
    found: dict[Key, Series] = {}
    unrecorded: dict[Key, set[int]] = defaultdict(set)
    for index, key, series in keyed_rows(table, keys, found):
        cell = table.rows[index][when]
        quantity = quantities.read(index, how_many, series)
        if cell not in numbers:
            cause = "is blank" if is_blank(cell) else str(moments[cell])
            series.faults.append(table.fault(index, cause, when))
        elif quantity is None:
            unrecorded[key].add(numbers[cell])
        else:
            series.demand[numbers[cell]] = series.demand.get(numbers[cell], 0) + quantity
    if not numbers:
        return found

    span = max(numbers.values()) - min(numbers.values()) + 1
    note = f"{table.file}: demand is per {period}, over {counted(span, period)}"
    if period != "period":
        days = [moment.day for moment in known.values()]
        note += f" ({min(days)} to {max(days)}); --period chooses another"
    messages.notes.append(note)
    for key, series in found.items():
        # One unknown quantity leaves the period's total unknown.
        for number in unrecorded[key]:
            series.demand.pop(number, None)
        series.zeros = span - len(series.demand) - len(unrecorded[key])
    _settle_gaps(table.file, [each for each in found.values() if not each.faults], gaps, messages)
    return found


def _settle_gaps(file: str, found: list[Series], gaps: str | None, messages: Messages) -> None:
    """A log of sales has no row for a quiet month. A file that writes out its zeros would."""
    missing = sum(series.zeros for series in found)
    if gaps is None and missing:
        written = sum(value == 0 for series in found for value in series.demand.values())
        gaps = "unknown" if written > missing else "zero"
        meaning, other = ("no demand", "unknown") if gaps == "zero" else ("not recorded", "zero")
        messages.warnings.append(
            f"{file}: a period in which a part has no row ({missing:,} in all) is read as "
            f"{meaning}; say --gaps {gaps} if that is right, and --gaps {other} if not"
        )
    if gaps == "unknown":
        for series in found:
            series.zeros = 0
