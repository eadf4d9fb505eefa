"""The period that a run counts in, and the conversion of stated units of time to it."""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from sparelab.planner.lists.columns import Column
from sparelab.tables.cells import Cell, as_label, is_blank, name_key
from sparelab.tables.headings import is_duration, is_rate
from sparelab.tables.messages import Messages, counted, some
from sparelab.tables.numbers import is_dash
from sparelab.tables.table import Table
from sparelab.tables.units import periods_in, plural, unit_in_cell, unit_in_heading

_A_MOMENT = re.compile(r"(?i)\b(end|start|beginning|last|this|next|to date|as of|since)\b")
_NO_TIME = re.compile(
    r"(?i)(/|per )?\s*\b(unit time|time|periods?|units?|parts?|pieces?|pcs?|ea)\b"
)
_ADVICE = "say how long a period is with --period day, week, month, quarter or year"
_DIGITS = 9


def is_timed(name: str) -> bool:
    """Whether a column can be converted from one unit of time to another."""
    return is_rate(name) or is_duration(name)


def stated_unit(table: Table, name: str, column: int) -> str | None:
    """The unit of time over a column. `On hand (end of month)` states none."""
    caption = table.caption(column)
    if unit_in_heading(name).unit or (not is_timed(name) and _A_MOMENT.search(caption)):
        return None
    return unit_in_heading(caption, duration=is_duration(name)).unit


def hides_unit(table: Table, name: str, column: int) -> bool:
    """Whether a heading without a known unit of time seems to have another in its brackets."""
    bracket = re.search(r"[(\[](.*)[)\]]", table.caption(column))
    text = _NO_TIME.sub("", bracket[1]) if bracket and is_timed(name) else ""
    if is_duration(name):
        return len(name_key(text)) > 1
    return bool(re.search(r"(/|\bper |\bpro |\d )\s*[^\W\d]", text))


def unit_column(table: Table, name: str, column: int) -> int | None:
    """A column that gives each row's unit of time for `name`: named for it, or next to it."""
    if not is_timed(name):
        return None
    keys = [name_key(heading) for heading in table.headings]
    own = {each + word for each in (name_key(name), keys[column]) for word in ("unit", "uom")}
    for at, key in enumerate(keys):
        if key in own or key.removesuffix("s") in own:
            return at
    if column + 1 < len(keys):
        cells = [cell for cell in set(table.cells(column + 1)) if not is_blank(cell)]
        stated = (unit_in_heading(as_label(cell), duration=True) for cell in cells)
        if cells and all(each.unit and not each.rest.strip() for each in stated):
            return column + 1
    return None


def choose_period(
    known: str | None, units: Mapping[str, str], demand: str, file: str, messages: Messages
) -> str | None:
    """The `known` period; else the one that the stated `units` leave no serious doubt about."""
    if known or not units:
        period = f"one {known}" if known else "whatever time the list's rates and costs count in"
        messages.understood.append(f"a period is {period}")
        return known
    named = some(f"{name} {_phrase(name, unit)}" for name, unit in units.items())
    period = units.get(demand) or next(iter(units.values()))
    if demand in units:
        # Demand per year beside a lead time in days does not mean one order a year.
        plain = period != "year" or all(u == period for n, u in units.items() if is_duration(n))
    elif len(units) > 1:
        plain = len(set(units.values())) == 1
    else:
        # Lead times are given in days, and costs per year, whatever the demand is counted in.
        plain = period == "month" or (period in ("week", "quarter") and "lead_time" not in units)
    if not plain:
        raise ValueError(
            f"{file} gives {named}, but not the period of its other numbers; {_ADVICE}"
        )
    sure = demand in units and (period == "month" or len(set(units.values())) == 1)
    (messages.understood if sure else messages.warnings).append(
        f"{file} gives {named}, so a period is taken to be one {period}, also for the numbers "
        "without a unit; --period chooses another"
    )
    return period


def _phrase(name: str, unit: str) -> str:
    return f"in {plural(unit)}" if is_duration(name) else f"per {unit}"


@dataclass
class Clock:
    """Reads cells as values per `period`, and remembers what it converted."""

    period: str | None
    examples: dict[tuple[str, str], str] = field(default_factory=dict)
    rounded: Counter[str] = field(default_factory=Counter)

    def check(self, name: str, unit: str, file: str) -> None:
        """Refuse a heading whose unit cannot be converted."""
        if name.startswith("total_"):
            raise ValueError(f"{file} gives {name} for a {unit}; it is the sum over all periods")
        if unit != self.period and not is_timed(name):
            raise ValueError(
                f"{file} gives {name} for a {unit}, which cannot be converted to a {self.period}; "
                f"say --period {unit}, or correct the numbers and drop the unit from the heading"
            )

    def read(
        self, column: Column, cell: Cell, unit: str | None, number: Callable[..., float]
    ) -> tuple[Any, bool]:
        """The value of a filled cell, and whether it is the plain number that stands there.

        The cell's own unit comes before `unit`. `number(cell, whole=...)` reads one number.
        """
        name = column.name
        if column.is_numeric and isinstance(cell, str):
            if is_dash(cell):
                cell = 0
            elif is_timed(name) and (stated := unit_in_cell(as_label(cell))).unit:
                if self.period is None:
                    raise ValueError(f"is {_phrase(name, stated.unit)}; {_ADVICE}")
                return self._converted(column, stated.rest, stated.unit, number), False
        if column.is_numeric and (name == "lead_time" or unit not in (None, self.period)):
            value = self._converted(column, cell, unit, number)
            return value, unit in (None, self.period) and value == number(cell, whole=False)
        return column.read(cell, partial(number, cell, whole=column.is_whole)), True

    def _converted(
        self, column: Column, cell: Cell, unit: str | None, number: Callable[..., float]
    ) -> Any:
        loose = replace(column, types=frozenset({float}))
        typed = loose.read(cell, partial(number, cell, whole=False))
        if isinstance(typed, tuple):
            return tuple(self._in_periods(column, each, unit) for each in typed)
        return self._in_periods(column, typed, unit)

    def _in_periods(self, column: Column, typed: float, unit: str | None) -> float:
        name, value = column.name, typed
        if unit and unit != self.period:
            if self.period is None:
                raise ValueError(f"is {_phrase(name, unit)}; {_ADVICE}")
            ratio = periods_in(unit, self.period)
            value = float(f"{typed * ratio if is_duration(name) else typed / ratio:.15g}")
        if column.is_whole:
            value = self._whole(name, round(value, _DIGITS))
        if unit and unit != self.period and typed:
            self.examples.setdefault((name, unit), f"{typed:g} becomes {value:.4g}")
        return value

    def _whole(self, name: str, value: float) -> int:
        if value.is_integer():
            return int(value)
        if not is_duration(name):
            raise ValueError(f"must be a whole number per period, and is {value:.4g}")
        self.rounded[name] += 1
        # An order that arrives within a period serves only from the next.
        if name == "lead_time" and value > 0:
            return math.ceil(value)
        return round(value) if value > 0 else math.floor(value)

    def tell(self, messages: Messages) -> None:
        """Say what was converted and rounded."""
        for (name, unit), example in self.examples.items():
            to = _phrase(name, self.period or "period").removeprefix("in ")
            messages.notes.append(f"{name} {_phrase(name, unit)} is converted to {to}: {example}")
        for name, count in self.rounded.items():
            how = "rounded up" if name == "lead_time" else "rounded"
            whole = plural(self.period or "period")
            messages.notes.append(f"{name} is {how} to whole {whole} in {counted(count, 'cell')}")
