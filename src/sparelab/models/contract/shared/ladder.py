"""Every part's next unit of stock, in the order of the price per long down at which it pays.

If a long down costs c_e + λ, each part is a newsvendor. As λ rises from 0 to c_p, the levels climb
one *rung* at a time, from the lowest that can be optimal to the highest.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from sparelab.core.demand import Demand
from sparelab.core.distributions import Floats
from sparelab.models.contract.period import demand, level_bounds
from sparelab.models.contract.policy import Levels
from sparelab.models.contract.problem import Problem


@dataclass(frozen=True, eq=False)
class Ladder:
    """`cost` and `long_downs` are one period's, with 0, 1, 2, ... rungs climbed."""

    failures: list[Demand]  # by part
    low: Levels  # by part
    high: Levels  # by part
    part: Levels  # by rung
    price: Floats  # by rung, rising
    cost: Floats  # holding and emergencies
    long_downs: Floats

    def levels(self, climbed: ArrayLike) -> Levels:
        """Each part's level, in a row for each number of rungs `climbed`."""
        rungs = np.asarray(climbed).tolist()
        raised = [np.bincount(self.part[:n], minlength=len(self.low)) for n in rungs]
        return self.low + np.array(raised, dtype=np.int64)


@lru_cache(maxsize=2)
def ladder_of(problem: Problem, *, to_the_top: bool = False) -> Ladder:
    """The problem's ladder. `to_the_top` goes on past c_p, until no part can fall short."""
    failures, bounds, prices, extra_costs, avoided = [], [], [], [], []
    first_cost = last_long_downs = 0.0
    for part in problem.covered:
        alone = problem.alone(part)
        table, (low, high) = demand(alone), level_bounds(alone)
        high = table.largest - 1 if to_the_top else high
        idle, needed = table.at_most[low:high], table.beyond[low:high]
        extra_cost = np.maximum(part.holding_cost * idle - part.emergency_cost * needed, 0)
        with np.errstate(over="ignore"):  # the top rungs' prices may be infinite
            prices.append(np.maximum.accumulate(extra_cost / needed))
        failures.append(table)
        bounds.append((low, high))
        extra_costs.append(extra_cost)
        avoided.append(needed)
        first_cost += (
            part.holding_cost * table.left_over[low] + part.emergency_cost * table.short[low]
        )
        last_long_downs += table.short[high]
    lows, highs = np.array(bounds).T.copy()
    price = np.concatenate(prices)
    order = price.argsort(kind="stable")
    return Ladder(
        failures,
        lows,
        highs,
        np.repeat(np.arange(len(lows)), highs - lows)[order],
        price[order],
        np.append(first_cost, np.concatenate(extra_costs)[order]).cumsum(),
        np.append(np.concatenate(avoided)[order], last_long_downs)[::-1].cumsum()[::-1].copy(),
    )
