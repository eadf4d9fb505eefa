"""The mean and variance of each part's demand per period."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import fsum
from typing import TYPE_CHECKING

from sparelab.planner.history.layout import MINOR_NAMES, read_layout, required, with_part_column
from sparelab.planner.history.periods import Calendar
from sparelab.planner.history.selection import select_rows
from sparelab.planner.history.series import Key, Recorded, Series, keyed_rows, named
from sparelab.planner.history.source import History
from sparelab.tables.cells import Cell, is_blank, loosely
from sparelab.tables.limits import MAX_HISTORY_ROWS
from sparelab.tables.messages import Fault, Messages, counted, some
from sparelab.tables.numbers import Numbers, holds_numbers
from sparelab.tables.reading import check_choices, read_table
from sparelab.tables.table import Reading, Table
from sparelab.tables.writing import Output

if TYPE_CHECKING:
    import numpy as np

__all__ = ["Fit", "Fits", "History", "fit_history"]

_RESULTS = ("mean", "variance", "periods_observed")


@dataclass(frozen=True, slots=True)
class Fit:
    """A mean needs one recorded period, a variance two, and both a history without faults.

    `surplus` is what was returned without an earlier issue to set it against.
    """

    mean: float | None = None
    variance: float | None = None
    periods_observed: int | None = None
    faults: tuple[Fault, ...] = ()
    surplus: float = 0.0


@dataclass(frozen=True)
class Fits:
    """The fit for each key, a part or a part at a place, over the periods of `calendar`."""

    key_names: tuple[str, ...]
    by_key: dict[Key, Fit]
    calendar: Calendar
    recorded: Recorded
    table: Table

    @property
    def file(self) -> str:
        """The history's name in messages."""
        return self.table.file

    @cached_property
    def by_code(self) -> dict[Key, Key]:
        """Odoo calls the part `A` of a list `[A] Seal`."""
        codes = {key: re.match(r"\[(.+?)\] ", key[0]) for key in self.by_key}
        counts = Counter((code[1], *key[1:]) for key, code in codes.items() if code)
        short = {(code[1], *key[1:]): key for key, code in codes.items() if code}
        return {code: key for code, key in short.items() if counts[code] == 1}

    def demand(self, keys: Sequence[Key]) -> "np.ndarray":
        """A row for each key and a column for each fitted period. NaN is not recorded."""
        return self._array(keys, range(len(self.calendar.labels)))

    def held_out(self, keys: Sequence[Key]) -> "np.ndarray":
        """The same for the periods that `History.holdout` kept from the fit."""
        return self._array(
            keys, range(*(len(c.labels) for c in (self.calendar, self.recorded.calendar)))
        )

    def _array(self, keys: Sequence[Key], window: range) -> "np.ndarray":
        import numpy as np

        if not self.calendar.labels:
            raise ValueError(f"{self.file} has fitted rates, and the history itself is needed")
        array = np.full((len(keys), len(window)), 0.0 if self.recorded.gaps == "zero" else np.nan)
        for row, key in zip(array, keys, strict=True):
            series = self.recorded.series.get(key)
            if series is None or series.faults:
                row[:] = 0.0 if series is None and key in self.by_key else np.nan
                continue
            demand, _ = series.demand(window)
            row[[at - window.start for at in demand]] = list(demand.values())
            row[[at - window.start for at in series.unrecorded if at in window]] = np.nan
        return array

    def add_quiet(self, key: Key) -> Fit:
        """Take in a part that the history does not name, as one without demand."""
        return self.by_key.setdefault(key, _fit(Series(), range(len(self.calendar.labels)), "zero"))

    def account_for_columns(self, used: Collection[int], messages: Messages) -> None:
        """Say which columns nothing was read from, given those `used` beside the demand's."""
        table = self.table
        spare = [
            column
            for column in range(len(table.headings))
            if column not in self.recorded.used and column not in used
            if table.caption(column).strip() or any(not is_blank(c) for c in table.cells(column))
        ]
        if spare:
            spare.sort(key=lambda column: not holds_numbers(table, column))
            messages.understood.append(f"{self.file}: columns left out: {table.listed(spare)}")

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
    list_names: Collection[str] = (),
) -> Fits:
    """Fit each part, or each part and value of the column `by`. A file of fits is read as it is.

    A caller with `list_names` will read such columns too, and then account for the rest.
    """
    names = ["part", "date", "quantity", *_RESULTS]
    also = [*MINOR_NAMES, *filter(None, [by]), *list_names]
    reading = replace(reading, sheet=history.sheet)
    table = read_table(history.source, names, MAX_HISTORY_ROWS, reading, messages, also=also)
    if not list_names:
        check_choices(reading, [table])
    table = with_part_column(table, messages)
    if by_if_present and table.find(by_if_present) is not None:
        by = by_if_present
    key_names = ("part", by) if by else ("part",)
    keys = [required(table, name) for name in key_names]
    selected = select_rows(table, history.where, reading, messages)

    if table.find("periods_observed") is not None and not table.candidates("date"):
        fits = _earlier_fits(table, key_names, history, reading, messages)
    else:
        recorded = read_layout(table, keys, selected, history, reading, messages)
        calendar = _before_holdout(recorded.calendar, history.holdout, table.file, messages)
        window = range(len(calendar.labels))
        by_key = {key: _fit(each, window, recorded.gaps) for key, each in recorded.series.items()}
        fits = Fits(key_names, by_key, calendar, recorded, table)
    fits.recorded.used |= selected
    parts = counted(sum(all(key) for key in fits.by_key), "part")
    messages.understood.append(f"{table.file}: {parts} in {table.account_of_rows()}")
    _warn_of_lookalikes(table.file, fits.by_key, messages)
    if returned := [key for key, fit in fits.by_key.items() if fit.surplus]:
        messages.warnings.append(
            f"{table.file}: more is returned than was issued before, and the surplus is left out, "
            f"for {counted(len(returned), 'part')}: {some(named(returned))}"
        )
    if not list_names:
        fits.account_for_columns((), messages)
    return fits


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


def _before_holdout(calendar: Calendar, holdout: int, file: str, messages: Messages) -> Calendar:
    if not holdout:
        return calendar
    if not 0 < holdout < len(calendar.labels):
        periods = counted(len(calendar.labels), "period")
        raise ValueError(f"--holdout {holdout} must leave some of the {periods} of {file} to fit")
    messages.understood.append(f"{file}: held out from {calendar.labels[-holdout]} on")
    return replace(calendar, labels=calendar.labels[:-holdout])


def _fit(series: Series, window: range, gaps: str) -> Fit:
    if series.faults:
        return Fit(faults=tuple(series.faults))
    demand, surplus = series.demand(window)
    values, unrecorded = demand.values(), sum(at in window for at in series.unrecorded)
    count = len(window) - unrecorded if gaps == "zero" else len(values)
    if not count:
        return Fit(periods_observed=0)
    total, zeros = fsum(values), count - len(values)
    if count == 1:
        return Fit(total, None, count, surplus=surplus)
    # Deviations times the count are whole for whole quantities, so nothing is rounded early.
    squares = fsum([*((count * value - total) ** 2 for value in values), zeros * total**2])
    return Fit(total / count, squares / (count**2 * (count - 1)), count, surplus=surplus)


def _earlier_fits(
    table: Table, key_names: tuple[str, ...], history: History, reading: Reading, to: Messages
) -> Fits:
    if history.gaps or history.issues or history.holdout:
        raise ValueError(
            f"{table.file} has fitted rates; --gaps, --issues and --holdout need the history itself"
        )
    keys, columns = ([required(table, name) for name in each] for each in (key_names, _RESULTS))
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
        fits[key] = Fit(mean, variance, int(count or 0))
    to.understood.append(f"{table.file} has rates that were fitted earlier")
    by_key = {
        key: Fit(faults=tuple(s.faults)) if s.faults else fits[key] for key, s in found.items()
    }
    used = {*keys, *columns, *table.candidates("error")}
    return Fits(key_names, by_key, Calendar(), Recorded(Calendar(), found, "unknown", used), table)
