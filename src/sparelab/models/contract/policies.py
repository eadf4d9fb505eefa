"""The optimal policy and the paper's three heuristics, and ours for many parts.

Ties go to the lower level.
"""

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
    only_part,
    period_costs,
)
from sparelab.models.contract.policy import Levels, Policy
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.recursion import optimal_levels, total_cost
from sparelab.models.contract.shared.bound import priced_policy
from sparelab.models.contract.shared.coordination import coordinated_policy
from sparelab.models.contract.shared.ladder import ladder_of
from sparelab.models.contract.shared.optimum import optimal_policy
from sparelab.models.contract.shared.policy import SharedPolicy
from sparelab.models.contract.shared.reach import best_method

Rule = Callable[[Problem], Policy]


def optimal(problem: Problem) -> Policy:
    """A level for each period and each number of long downs still allowed.

    For more parts than can be solved exactly, this is the best heuristic within reach.
    """
    if len(problem.covered) == 1:
        return Policy(optimal_levels(problem))
    method = best_method(problem)
    return optimal_policy(problem) if method == "optimal" else POLICIES[method](problem)


def coordinated(problem: Problem) -> Policy:
    """Ours: each part's best level given the others', by period and by the allowance left."""
    return _plain_for_one_part(problem, coordinated_policy(problem))


def priced(problem: Problem) -> Policy:
    """Ours: each part a newsvendor, at one price for a long down. It suits large allowances."""
    return _plain_for_one_part(problem, priced_policy(problem))


def steady_state(problem: Problem) -> Policy:
    """Heuristic 1: the cheapest constant level that averages at most K/T long downs a period.

    The penalty plays no part in the choice. Many parts add stock by its cost per long down avoided.
    """
    target = problem.allowed_long_downs / problem.periods
    if target == 0:  # any lower level can fall short, however rarely
        levels = [[problem.systems * (part.failure_probability > 0) for part in problem.covered]]
    elif len(problem.covered) == 1:
        lowest_feasible = int((demand(problem).short <= target * (1 + TIE)).argmax())
        levels = [[max(lowest_feasible, level_bounds(problem)[0])]]
    else:
        ladder = ladder_of(problem, to_the_top=True)
        levels = ladder.levels([(ladder.long_downs <= target * (1 + TIE)).argmax()]).tolist()
    return Policy(levels[0][0]) if len(problem.covered) == 1 else SharedPolicy(levels)


def steady_state_on_mean_demand(problem: Problem) -> Policy:
    """Heuristic 1 as the paper's tables have it: demand is its mean Np, and the level is >= 1."""
    part = only_part(problem)
    mean = problem.systems * part.failure_probability
    target = problem.allowed_long_downs / problem.periods
    lowest_feasible = max(1, math.ceil(mean * (1 - TIE) - target))
    levels = np.arange(lowest_feasible, max(lowest_feasible, math.ceil(mean)) + 1)
    costs = np.maximum(part.holding_cost * (levels - mean), part.emergency_cost * (mean - levels))
    return Policy(levels[_lowest_minimiser(costs)])


def best_constant(problem: Problem) -> Policy:
    """Heuristic 2: the constant level with the lowest cost over the contract."""
    require_one_part(problem, "best_constant")

    @cache
    def cost(level: int) -> float:
        return total_cost(problem, Policy(level))

    # The cost is convex in the level from the opening stock upwards; below it, try each level.
    low, high = level_bounds(problem)
    start = min(max(low, only_part(problem).on_hand), high)
    steps = bisect_left(range(start, high), True, key=lambda s: cost(s + 1) >= cost(s) * (1 - TIE))
    levels = [*range(low, start), start + steps]
    return Policy(levels[_lowest_minimiser(np.array([cost(level) for level in levels]))])


def myopic(problem: Problem) -> Policy:
    """Heuristic 3: for each number of long downs still allowed, the best level for one period."""
    require_one_part(problem, "myopic")
    low, high = level_bounds(problem)
    return Policy(low + _lowest_minimiser(period_costs(problem, low, high)))


def require_one_part(problem: Problem, policy: str) -> None:
    """Refuse many parts for a policy that has no form for them."""
    if len(problem.covered) > 1:
        raise ValueError(
            f"the policy {policy} is for one part; with parts, use optimal, coordinated, priced "
            "or steady_state"
        )


def _plain_for_one_part(problem: Problem, policy: SharedPolicy) -> Policy:
    return Policy(policy.table(problem)) if len(problem.covered) == 1 else policy


def _lowest_minimiser(costs: Floats) -> Levels:
    return (costs <= costs.min(axis=0) * (1 + TIE)).argmax(axis=0)


# Each takes a `Problem` and returns a `Policy`. One more entry adds a policy.
POLICIES: Mapping[str, Rule] = MappingProxyType(
    {
        "optimal": optimal,
        "steady_state": steady_state,
        "best_constant": best_constant,
        "myopic": myopic,
        "coordinated": coordinated,
        "priced": priced,
    }
)

# The policies whose printed results come from another rule than the text's.
AS_PUBLISHED: Mapping[str, Rule] = MappingProxyType({"steady_state": steady_state_on_mean_demand})
