"""The backward recursion, for every flexibility."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sparelab.core.distributions import Floats

from .flexibility import Flexibility
from .periods import Period, outside_costs
from .policy import STOP
from .problem import Problem

# Costs this close, relatively, are equal: rounding must not decide between actions.
TIE = 1e-13


def backward(
    problem: Problem, flexibility: Flexibility, periods: Sequence[Period], top: int
) -> tuple[Floats, NDArray[np.int32]]:
    """V(0, x) for x = 0, ..., `top`, and the table of a `Policy`.

    Everything stops after `periods`, which may end before the horizon. In a tie, stopping goes
    before continuing, and continuing before ordering, as in the paper.
    """
    may_order = flexibility.may_order(len(problem.demand_rates))
    layers = len(may_order)
    levels = np.arange(top + 1.0)
    purchase, scrap = problem.unit_cost * levels, problem.scrap_cost * levels
    outside, discount = outside_costs(problem), math.exp(-problem.discount_rate)

    orders = np.zeros((*may_order.shape, top + 1), dtype=np.int32)
    orders[:, len(periods) :] = STOP
    values = [scrap + outside[len(periods)]] * layers
    for k in reversed(range(len(periods))):
        running = periods[k].cost(levels)
        values = [running + discount * periods[k].demand.expect(value) for value in values]
        stopping = scrap + outside[k]
        # Upwards through the layers, so that an order leads to a value that is still G.
        for placed, value in enumerate(values):
            if may_order[placed, k]:
                after = values[min(placed + 1, layers - 1)]
                ordering, quantity = best_orders(after, purchase, problem.setup_cost)
                better = beats(ordering, value)
                np.copyto(value, ordering, where=better)
                np.copyto(orders[placed, k], quantity, where=better)
            if flexibility.stopping == "D":
                stop = ~beats(value, stopping)
                np.copyto(value, stopping, where=stop)
                np.copyto(orders[placed, k], STOP, where=stop)
    return values[0], orders


def best_orders(after: Floats, purchase: Floats, setup: float) -> tuple[Floats, NDArray[np.int32]]:
    """For each x, the least K + c·m + after[x + m] over m ≥ 1, and the smallest such m.

    A running minimum from the top finds them all in one pass, and assumes no (s, S) form.
    """
    levels = np.arange(len(after), dtype=np.int32)
    total = (after + purchase)[:0:-1]
    least = np.minimum.accumulate(total)
    target = np.minimum.accumulate(np.where(total == least, levels[:0:-1], len(after)))
    cost, quantity = np.full(len(after), np.inf), np.zeros_like(levels)
    cost[:-1] = least[::-1] - purchase[:-1] + setup
    quantity[:-1] = target[::-1] - levels[:-1]
    return cost, quantity


def beats(cost: Floats, other: Floats) -> NDArray[np.bool_]:
    return cost < other - TIE * np.abs(other)
