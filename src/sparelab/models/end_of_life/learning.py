"""Periods whose rates are Θ·λ_k, for one unknown gamma factor Θ of mean 1 and shape a.

After n demands, where the rates so far add up to Λ, the factor is gamma with shape a + n and mean
(a + n)/(a + Λ). So n says all that the past can, and the next period's demand is negative binomial.

Given that a period has m demands, they come at the times U_1 < ... < U_m of m uniform draws,
whatever Θ is. So one table of costs by m and by stock serves every n. It needs only

    E exp(−r·U_j) = M(j, m + 1, −r)          the discount of demand j
    ∫_0^1 exp(−r·u)·P(i demands by u) du = M(i + 1, m + 2, −r)/(m + 1)

where M is Kummer's function.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import hyp1f1

from sparelab.core.compiled import kernel
from sparelab.core.distributions import NEGLIGIBLE, Floats
from sparelab.models.end_of_life.kernels import slices
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.ranges import gamma_shape, most_in_period, most_seen


def outlooks(problem: Problem) -> Callable[[int], Floats]:
    """A function from k to E[Θ | n demands before period k], by n. Known rates have one row."""
    if not problem.demand_uncertainty:
        certain = np.ones(1)
        return lambda k: certain
    shape, seen = gamma_shape(problem), most_seen(problem)
    so_far = np.append(0, np.cumsum(problem.demand_rates))
    return lambda k: (shape + np.arange(seen[k] + 1)) / (shape + so_far[k])


def learnt_periods(problem: Problem) -> Callable[[int], tuple[Floats, Floats]]:
    """A function from k to the chances of m demands and to C(k, y), both by demands seen."""
    most, outlook = most_in_period(problem), outlooks(problem)
    steady, outside = _costs_by_demands(problem, int(most.max()))

    def period(k: int) -> tuple[Floats, Floats]:
        size, means = most[k] + 1, problem.demand_rates[k] * outlook(k)
        chances = _negative_binomials(means, gamma_shape(problem), size)
        price = problem.outside_cost * math.exp(-problem.outside_cost_decline * k)
        costs = steady[:size, :size] + price * outside[:size, :size]
        parts = slices(len(chances), costs.size)
        return chances, np.vstack([chances[first:last] @ costs for first, last in parts])

    return period


def _costs_by_demands(problem: Problem, most: int) -> tuple[Floats, Floats]:
    """By [demands, stock]: the cost of holding and penalties, and that of an outside price of 1."""
    steady, outside = np.zeros((2, most + 1, most + 1))
    discount, both = problem.discount_rate, problem.discount_rate + problem.outside_cost_decline
    for worth in _discounts(most + 1, discount):
        m = len(worth)
        time = np.pad(worth / m, (0, most + 1 - m))  # with 0, 1, ... of m − 1 demands seen
        steady[m - 1, 1:] = problem.holding_cost * time.cumsum().cumsum()[:-1]
        if m <= most:
            steady[m, :m] += problem.shortage_penalty * worth[::-1].cumsum()[::-1]
    for worth in _discounts(most, both):
        outside[len(worth), : len(worth)] = worth[::-1].cumsum()[::-1]
    return steady, outside


def _discounts(most: int, rate: float) -> Iterator[Floats]:
    """E exp(−rate·U_j) for j = 1, ..., m, for m = `most` down to 1.

    Of m draws, drop one at random: the j-th of the rest was the j-th or the next.
    """
    ranks = np.arange(1.0, most + 1)
    worth: Floats = hyp1f1(ranks, most + 1, -rate).astype(float)
    for m in range(most, 0, -1):
        yield worth
        worth = worth[:-1] * (1 - ranks[: m - 1] / m) + worth[1:] * (ranks[: m - 1] / m)


@kernel
def _negative_binomials(means: Floats, shape: float, size: int) -> Floats:
    """Row n has mean `means[n]` and shape `shape` + n. It is built outwards from its mode."""
    chances = np.zeros((len(means), size))
    for n, mean in enumerate(means):
        row, learnt = chances[n], shape + n
        odds = mean / (learnt + mean)
        mode = min(int(max(mean - mean / learnt, 0.0)), size - 1)
        row[mode] = total = 1.0
        for m in range(mode + 1, size):
            row[m] = row[m - 1] * (learnt + (m - 1)) * odds / m
            total += row[m]
            if row[m] < NEGLIGIBLE * total * (1 - odds):
                break
        for m in range(mode, 0, -1):
            row[m - 1] = row[m] * m / ((learnt + (m - 1)) * odds)
            total += row[m - 1]
            if row[m - 1] < NEGLIGIBLE * total:
                break
        for m in range(size):
            row[m] /= total
    return chances
