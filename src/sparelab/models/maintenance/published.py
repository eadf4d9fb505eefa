"""The two numerical conventions of Section 9.1, which `as_published` selects."""

import math
from collections.abc import Callable

import numpy as np

from sparelab.core.distributions import poisson_pmf
from sparelab.core.errors import ConvergenceError
from sparelab.models.maintenance.demand import largest_demand
from sparelab.models.maintenance.evaluation import evaluate
from sparelab.models.maintenance.policy import Policy
from sparelab.models.maintenance.problem import Problem

CUT_AT_RATES = 10
PRECISION = 1e-4
MAX_HORIZON = 1000


def with_cut_demand(problem: Problem) -> Problem:
    """The problem with Poisson demand cut at 10λ, rounded up, and renormalised."""
    largest = min(math.ceil(CUT_AT_RATES * problem.unplanned_rate), largest_demand(problem))
    chances = poisson_pmf(np.arange(largest + 1), problem.unplanned_rate)
    return problem.replace(unplanned_distribution=(chances / chances.sum()).tolist())


def stopped_early(problem: Problem, rule: Callable[[Problem], Policy]) -> Problem:
    """The problem over the first horizon at which `rule`'s cost per period moves under 0.01 %."""
    previous = math.nan
    for periods in range(1, MAX_HORIZON + 1):
        finite = problem.replace(periods=periods)
        cost = evaluate(finite, rule(finite))
        if cost == previous or abs(cost - previous) < PRECISION * previous:
            return finite
        previous = cost
    raise ConvergenceError(f"the cost per period still moved after {MAX_HORIZON} periods")
