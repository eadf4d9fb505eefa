"""The levels that meet a list's target best."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats
from sparelab.planner.targets.assortment import Assortment, Counts, Forecast
from sparelab.planner.targets.knapsack import Options, best_choice
from sparelab.planner.targets.service import NEGLIGIBLE, curves, reach

# A list with more levels than this is planned on a selection of them, and bounded on all.
_ALL_LEVELS_UP_TO = 3_000_000
_ODDS_APART = 1.1  # between two selected levels, in the odds that a unit is served
_ROUGHLY_NEGLIGIBLE = 1e-3
_ROUNDING = 1e-12  # three parts at 0.10 are within a budget of 0.30


@dataclass(frozen=True)
class Allocation:
    """`gap` is the most by which it can be worse than the best, as a share; 0 if it is the best."""

    levels: Counts
    gap: float


class Allocator:
    """The choices for one list and forecast. No part falls below the fill rate `floor`.

    A `rough` one is quicker, and good for its frontier up to about 99.5 %.
    """

    def __init__(
        self, parts: Assortment, forecast: Forecast, floor: float = 0.0, *, rough: bool = False
    ) -> None:
        self.parts, self.forecast = parts, forecast
        self.demand = float(parts.criticality @ forecast.mean)
        self._selects = rough or reach(parts, forecast).sum() > _ALL_LEVELS_UP_TO
        is_free = (parts.price == 0) & (parts.criticality > 0)
        levels, served = [], []
        for part, curve in enumerate(
            curves(parts, forecast, _ROUGHLY_NEGLIGIBLE if rough else NEGLIGIBLE)
        ):
            mean, last = forecast.mean[part], len(curve) - 1
            lowest = last if is_free[part] else min(curve.searchsorted(floor * mean), last)
            if self._selects:
                levels.append(_selection(curve, mean, lowest))
            else:
                levels.append(np.arange(lowest, last + 1))
            served.append(curve[levels[-1]])
        sizes = [len(each) for each in levels]
        self._levels = np.concatenate(levels)
        self._options = Options(
            starts=np.cumsum([0, *sizes]),
            weight=self._levels * np.repeat(parts.price, sizes),
            gain=np.concatenate(served) * np.repeat(parts.criticality, sizes),
        )
        self.lowest = self._levels[self._options.starts[:-1]]

    def to_fill_rate(self, fill_rate: float) -> Allocation:
        """The least stock value that reaches `fill_rate`."""
        if self.frontier[1][0] >= fill_rate:
            return Allocation(self.lowest, 0.0)
        # Seen from the highest levels, it is a knapsack too: save the most, for service to spare.
        up, needed = self._options, fill_rate * self.demand * (1 + _ROUNDING)
        down = Options(len(up.gain) - up.starts[::-1], -up.gain[::-1], -up.weight[::-1])
        choice, doubt = best_choice(down, -needed)
        levels = self._levels[::-1][choice[::-1]]
        value = self.parts.value(levels)
        if self._selects:
            rate, surplus = self._relaxed(int(self.frontier[1].searchsorted(fill_rate)) - 1)
            doubt = value - (needed - surplus) / rate
        return Allocation(levels, doubt / value if doubt > 0 else 0.0)

    def within_budget(self, budget: float) -> Allocation:
        """The highest fill rate within a stock value, which `affords` must accept."""
        choice, doubt = best_choice(self._options, budget * (1 + _ROUNDING))
        served = self._options.gain[choice].sum()
        if self._selects and budget < self.frontier[0][-1]:
            step = int(self.frontier[0].searchsorted(budget, side="right")) - 1
            rate, surplus = self._relaxed(max(step, 0))
            doubt = surplus + rate * budget - served
        return Allocation(self._levels[choice], doubt / (served + doubt) if doubt > 0 else 0.0)

    def affords(self, budget: float) -> bool:
        """Whether the `lowest` levels are within `budget`."""
        return self.parts.value(self.lowest) <= budget * (1 + _ROUNDING / 2)

    @cached_property
    def frontier(self) -> tuple[Floats, Floats]:
        """The stock values and fill rates of the plans that buy in order of service per money."""
        options, firsts = self._options, self._options.starts[:-1]
        values = np.append(options.weight[firsts].sum(), options.steps.weight).cumsum()
        served = np.append(options.gain[firsts].sum(), options.steps.gain).cumsum()
        return values, served / self.demand if self.demand else np.ones(1)

    def on_frontier(self, fill_rate: float) -> tuple[Counts, Floats]:
        """The first of those plans that reaches `fill_rate`, and each part's weighted service."""
        choice = self._options.after(slice(self.frontier[1].searchsorted(fill_rate)))
        return self._levels[choice], self._options.gain[choice]

    def _relaxed(self, step: int) -> tuple[float, float]:
        """A step's service per money, and the most that any plan serves beyond rate · value."""
        parts, steps = self.parts, self._options.steps
        rate, surplus = float(steps.gain[step] / steps.weight[step]), 0.0
        for part, curve in enumerate(curves(parts, self.forecast)):
            cost = rate * parts.price[part] * np.arange(len(curve))
            surplus += (parts.criticality[part] * curve - cost)[self.lowest[part] :].max()
        return rate, float(surplus)


@kernel
def _selection(curve: Floats, mean: float, lowest: int) -> Counts:
    """`lowest`, the last level, and those between at which the odds have risen by a step."""
    levels, count, next_odds = np.full(len(curve) - lowest, lowest), 1, 0.01
    for level in range(lowest + 1, len(curve)):
        missed = mean - curve[level]
        if curve[level] >= next_odds * missed or level == len(curve) - 1:
            levels[count], count = level, count + 1
            next_odds = _ODDS_APART * curve[level] / missed if missed > 0 else math.inf
    return levels[:count].copy()
