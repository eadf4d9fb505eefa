"""The optimal policy and the paper's three heuristics. Ties go to the lower level."""

import math
from bisect import bisect_left
from collections.abc import Callable, Mapping
from functools import cache
from types import MappingProxyType

import numpy as np

from sparelab.core.distributions import Floats
from sparelab.models.contract.period import (
    TIE,
    demand,
    level_bounds,
    newsvendor_level,
    period_costs,
)
from sparelab.models.contract.policy import Levels, Policy
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.recursion import optimal_levels, total_cost

Rule = Callable[[Problem], Policy]


def optimal(problem: Problem) -> Policy:
    """A level for each period and each number of long downs still allowed."""
    return Policy(optimal_levels(problem))


def steady_state(problem: Problem) -> Policy:
    """Heuristic 1: the cheapest constant level that averages at most K/T long downs a period.

    The penalty plays no part in the choice.
    """
    target = problem.allowed_long_downs / problem.periods
    if target == 0 and problem.failure_probability > 0:
        return Policy(problem.systems)  # any lower level can fall short, however rarely
    lowest_feasible = int((demand(problem).short <= target * (1 + TIE)).argmax())
    return Policy(max(lowest_feasible, newsvendor_level(problem, problem.emergency_cost)))


def steady_state_on_mean_demand(problem: Problem) -> Policy:
    """Heuristic 1 as the paper's tables have it: demand is its mean Np, and the level is >= 1."""
    mean = problem.systems * problem.failure_probability
    target = problem.allowed_long_downs / problem.periods
    lowest_feasible = max(1, math.ceil(mean * (1 - TIE) - target))
    levels = np.arange(lowest_feasible, max(lowest_feasible, math.ceil(mean)) + 1)
    costs = np.maximum(
        problem.holding_cost * (levels - mean), problem.emergency_cost * (mean - levels)
    )
    return Policy(levels[_lowest_minimiser(costs)])


def best_constant(problem: Problem) -> Policy:
    """Heuristic 2: the constant level with the lowest cost over the contract."""

    @cache
    def cost(level: int) -> float:
        return total_cost(problem, Policy(level))

    # The cost is convex in the level from the opening stock upwards; below it, try each level.
    low, high = level_bounds(problem)
    start = min(max(low, problem.on_hand), high)
    steps = bisect_left(range(start, high), True, key=lambda s: cost(s + 1) >= cost(s) * (1 - TIE))
    levels = [*range(low, start), start + steps]
    return Policy(levels[_lowest_minimiser(np.array([cost(level) for level in levels]))])


def myopic(problem: Problem) -> Policy:
    """Heuristic 3: for each number of long downs still allowed, the best level for one period."""
    low, high = level_bounds(problem)
    return Policy(low + _lowest_minimiser(period_costs(problem, low, high)))


def _lowest_minimiser(costs: Floats) -> Levels:
    return (costs <= costs.min(axis=0) * (1 + TIE)).argmax(axis=0)


# Each takes a `Problem` and returns a `Policy`. One more entry adds a policy.
POLICIES: Mapping[str, Rule] = MappingProxyType(
    {
        "optimal": optimal,
        "steady_state": steady_state,
        "best_constant": best_constant,
        "myopic": myopic,
    }
)

# The policies whose printed results come from another rule than the text's.
AS_PUBLISHED: Mapping[str, Rule] = MappingProxyType({"steady_state": steady_state_on_mean_demand})
