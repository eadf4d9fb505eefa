"""The mean and variance of each part's demand per period."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import fsum
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from sparelab.planner.history.series import Key, Series, from_columns, from_records, keyed_rows
from sparelab.tables.cells import Cell, as_label, is_blank, loosely
from sparelab.tables.limits import MAX_HISTORY_ROWS
from sparelab.tables.messages import Fault, Messages, some
from sparelab.tables.numbers import Numbers
from sparelab.tables.table import Reading, Source, Table, read_table
from sparelab.tables.writing import Output

if TYPE_CHECKING:
    import numpy as np

_RESULTS = ("mean", "variance", "periods_observed")


@dataclass(frozen=True)
class History:
    """A history file, and the options that say how to add up its dated rows."""

    source: Source
    sheet: str | None = None
    gaps: Literal["zero", "unknown"] | None = None
    where: Sequence[str] = ()
    issues: Literal["positive", "negative"] | None = None
    holdout: int = 0

    @property
    def path(self) -> Path | None:
        """The file, unless the history is a DataFrame."""
        return self.source if isinstance(self.source, Path) else None


@dataclass(frozen=True)
class Calendar:
    """Consecutive periods. `period` is their length, such as "month", if that is known."""

    period: str | None = None
    labels: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Fit:
    """A mean needs one recorded period, a variance two, and both a history without faults."""

    row: int
    mean: float | None = None
    variance: float | None = None
    periods_observed: int | None = None
    faults: tuple[Fault, ...] = ()


@dataclass(frozen=True)
class Fits:
    """The fit for each key: a part, or a part at a place."""

    key_names: tuple[str, ...]
    by_key: dict[Key, Fit]
    file: str
    calendar: Calendar
    series: dict[Key, Series]

    def demand(self, keys: Sequence[Key]) -> "np.ndarray":
        """A row for each key and a column for each period. NaN is a period not recorded."""
        import numpy as np

        if not self.calendar.labels:
            raise ValueError(f"{self.file} has fitted rates, and the history itself is needed")
        demand = np.full((len(keys), len(self.calendar.labels)), np.nan)
        for row, key in zip(demand, keys, strict=True):
            if (series := self.series.get(key)) and not series.faults:
                row[:] = 0 if series.zeros else np.nan
                row[list(series.demand)] = list(series.demand.values())
        return demand

    def output(self) -> Output:
        """The table that `sparelab fit` writes. It has an `error` column if any part needs one."""
        faulty = any(fit.faults for fit in self.by_key.values())
        rows: list[list[Cell]] = []
        for key, fit in self.by_key.items():
            numbers = (fit.mean, fit.variance, fit.periods_observed)
            rows.append([*key, *("" if number is None else number for number in numbers)])
            if faulty:
                rows[-1].append("; ".join(f"row {f.row}, {f.in_row}" for f in fit.faults[:20]))
        headings = [*self.key_names, *_RESULTS, *(["error"] if faulty else [])]
        return Output(headings, rows, labels=frozenset(range(len(self.key_names))))


def fit_history(
    history: History,
    reading: Reading,
    messages: Messages,
    *,
    by: str | None = None,
    by_if_present: str | None = None,
) -> Fits:
    """Fit each part, or each part and value of the column `by`. A file of fits is read as it is."""
    names = ["part", "date", "quantity", *_RESULTS]
    reading = replace(reading, sheet=history.sheet)
    table = read_table(history.source, names, MAX_HISTORY_ROWS, reading, messages)
    if by_if_present and table.find(by_if_present) is not None:
        by = by_if_present
    key_names = ("part", by) if by else ("part",)
    keys = [_required(table, name) for name in key_names]

    when, how_many = table.find("date"), table.find("quantity")
    if when is not None and how_many is not None:
        period, gaps = reading.period, history.gaps
        columns = (when, how_many)
        found = from_records(table, keys, columns, reading, messages, period=period, gaps=gaps)
    elif reading.period or history.gaps:
        raise ValueError(
            f"--period and --gaps apply to rows of part, date and quantity, "
            f"and {table.file} has a row for each part"
        )
    elif table.find("periods_observed") is not None:
        return Fits(key_names, _earlier_fits(table, keys, reading), table.file, Calendar(), {})
    else:
        if when is not None and len(table.headings) == len(keys) + 2:
            _required(table, "quantity")
        found = from_columns(table, keys, reading, messages)
    _warn_of_lookalikes(table.file, found, messages)
    used = {number for series in found.values() for number in series.demand} or {0}
    numbers = range(min(used), max(used) + 1)
    for series in found.values():
        series.demand = {number - numbers[0]: value for number, value in series.demand.items()}
    calendar = Calendar(reading.period or "month", tuple(map(str, numbers)))
    fits = {key: _fit(series) for key, series in found.items()}
    return Fits(key_names, fits, table.file, calendar, found)


def likeness(key: Key) -> Key:
    """What is left of a key after careless typing, or a spreadsheet that drops leading zeros."""
    return tuple(loosely(label).lstrip("0") for label in key)


def _warn_of_lookalikes(file: str, keys: Iterable[Key], messages: Messages) -> None:
    first: dict[Key, Key] = {}
    pairs = [
        f"{' at '.join(twin)!r} and {' at '.join(key)!r}"
        for key in keys
        if (twin := first.setdefault(likeness(key), key)) != key
    ]
    if pairs:
        messages.warnings.append(f"{file}: alike, but fitted apart: {some(pairs)}")


def _required(table: Table, name: str) -> int:
    column = table.find(name)
    if column is None:
        headings = some(map(as_label, table.headings), 8)
        raise ValueError(f"{table.file} has no column {name!r}; its headings are {headings}")
    return column


def _fit(series: Series) -> Fit:
    if series.faults:
        return Fit(series.first_row, faults=tuple(series.faults))
    values = series.demand.values()
    count = len(values) + series.zeros
    if not count:
        return Fit(series.first_row, periods_observed=0)
    total = fsum(values)
    if count == 1:
        return Fit(series.first_row, total, None, count)
    # Deviations times the count are whole for whole quantities, so nothing is rounded early.
    squares = fsum([*((count * value - total) ** 2 for value in values), series.zeros * total**2])
    return Fit(series.first_row, total / count, squares / (count**2 * (count - 1)), count)


def _earlier_fits(table: Table, keys: list[int], reading: Reading) -> dict[Key, Fit]:
    columns = [_required(table, name) for name in _RESULTS]
    numbers = Numbers(table, columns, reading.decimal)
    found: dict[Key, Series] = {}
    fits: dict[Key, Fit] = {}
    for index, key, series in keyed_rows(table, keys, found):
        if key in fits:
            series.faults.append(table.fault(index, "is listed twice", keys[0]))
        values: dict[int, float] = {}
        for column in columns:
            try:
                if not is_blank(table.rows[index][column]):
                    values[column] = numbers.read(index, column)
                    if values[column] < 0:
                        raise ValueError("cannot be negative")
            except ValueError as error:
                series.faults.append(table.fault(index, str(error), column))
        mean, variance, count = map(values.get, columns)
        fits[key] = Fit(series.first_row, mean, variance, int(count or 0))
    return {key: _fit(series) if series.faults else fits[key] for key, series in found.items()}
