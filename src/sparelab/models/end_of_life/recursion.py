"""The backward recursion, for every flexibility."""

import math

import numpy as np

from sparelab.core.distributions import Floats
from sparelab.models.end_of_life.flexibility import Flexibility
from sparelab.models.end_of_life.kernels import BLOCK, STOP, Ints, decide, go_on, slices
from sparelab.models.end_of_life.learning import outlooks
from sparelab.models.end_of_life.periods import Periods, outside_costs
from sparelab.models.end_of_life.problem import Problem, order_costs
from sparelab.models.end_of_life.ranges import busiest_period


def backward(
    problem: Problem, flexibility: Flexibility, periods: Periods, end: int, top: int
) -> tuple[Floats, list[Ints]]:
    """V(0, x) for x = 0, ..., `top`, and each period's decisions, for `Runs.joined`.

    Everything stops at `end`, which may come before the horizon. In a tie, stopping goes before
    continuing, and continuing before ordering, as in the paper.
    """
    horizon, outside, outlook = len(problem.demand_rates), outside_costs(problem), outlooks(problem)
    may_order, may_stop = flexibility.may_order(horizon).T.copy(), flexibility.stopping == "D"
    layers, rows, margin = may_order.shape[1], len(outlook(end)), busiest_period(problem)
    discount, blocks = math.exp(-problem.discount_rate), top // BLOCK + 1

    values = np.empty((layers, rows, margin + top + 1))
    scrap = problem.scrap_cost * np.arange(-margin, top + 1).clip(0)
    for seen, factor in enumerate(outlook(end)):
        values[:, seen, : len(scrap) - seen] = scrap[: len(scrap) - seen] + outside[end] * factor
    decisions = [np.tile(np.array([0, STOP], np.int32), layers)] * horizon
    for k in reversed(range(end)):
        period, most_seen = periods(k), rows - 1
        rows, counts = period.chances.shape
        for first, last in slices(layers * rows * blocks, BLOCK * counts):
            go_on(values, margin, most_seen, *period, discount, blocks, first, last)
        costs = *order_costs(problem, k), problem.scrap_cost, outside[k] * outlook(k)
        decisions[k] = decide(values, margin, may_order[k], may_stop, *costs)
    return values[0, 0, margin:].copy(), decisions
