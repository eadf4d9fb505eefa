"""A parts list as values: a row's entry for each of the model's columns."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from sparelab.planner.history.fitting import Fits
from sparelab.planner.lists.columns import Column
from sparelab.planner.lists.layouts import Layout
from sparelab.tables.cells import Cell, as_label, as_text, is_blank, name_key
from sparelab.tables.headings import is_duration, is_rate
from sparelab.tables.messages import Fault, Messages
from sparelab.tables.table import Table
from sparelab.tables.units import periods_in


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
    """The data rows of a table, and the `places` in it of the model's `columns`.

    Values are per `period`, whatever `units` of time the headings state. `currency` is the sign
    that the amounts of money show, if any.
    """

    layout: Layout
    table: Table
    columns: dict[str, Column]
    places: dict[str, int]
    units: dict[str, str] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    fits: Fits | None = None
    period: str | None = None
    currency: str = ""

    def periods_per_year(self, needed_for: str) -> float:
        """How many periods a year has, or a `ValueError` that says how to settle the period."""
        if self.period is None:
            raise ValueError(f"{needed_for} needs the length of a period; name it with --period")
        return periods_in("year", self.period)

    def key(self, entry: Entry) -> tuple[str, ...]:
        """The row's key in `fits`."""
        if self.fits is None:
            return ()
        key = tuple(entry.values.get(name, "") for name in self.fits.key_names)
        return key if key in self.fits.by_key else self.fits.by_code.get(key, key)

    def is_typed(self, entry: Entry, name: str) -> bool:
        """Whether the file has anything in this cell, readable or not."""
        return name in self.places and not is_blank(entry.cells[self.places[name]])

    def lacks(self, name: str) -> bool:
        """Whether the file is without this column, or leaves it blank somewhere."""
        return name not in self.places or any(map(is_blank, self.table.cells(self.places[name])))

    @contextmanager
    def leniently(self, name: str, messages: Messages) -> Iterator[None]:
        """What would refuse the whole file only leaves the column out, if that is `lenient`."""
        try:
            yield
        except ValueError as error:
            if not self.columns[name].lenient:
                raise
            self.places.pop(name, None)
            self.units.pop(name, None)
            messages.warnings.append(f"{name} is not used: {error}")

    def supply(self, entry: Entry, name: str, value: Any) -> None:
        """Fill a blank with a value per period. The output shows it in its heading's unit."""
        shown, unit = value, self.units.get(name)
        if unit and self.period and unit != self.period and not isinstance(value, tuple):
            if is_rate(name):
                shown = value * periods_in(unit, self.period)
            elif is_duration(name):
                shown = value * periods_in(self.period, unit)
        entry.values[name] = value
        entry.supplied[name] = "|".join(map(as_text, value)) if isinstance(value, tuple) else shown

    def fault(self, entry: Entry, cause: str, name: str | None = None) -> Fault:
        """A fault of a row, or of its value for the column `name`."""
        if name in entry.supplied or name not in self.places:
            value = as_label(entry.supplied.get(name or "", ""))
            return replace(self.table.fault(entry.index, cause), column=name or "", value=value)
        return self.table.fault(entry.index, cause, self.places[name])

    def blame(self, entry: Entry, cause: str, name: str | None = None) -> None:
        """Record that `fault`."""
        entry.faults.append(self.fault(entry, cause, name))


def per_member_name(field: str, member: str) -> str:
    """The column that gives `field` for one other member of the group."""
    return f"{field}_from_{name_key(member)}"
