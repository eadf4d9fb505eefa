"""The optimal policy, the four heuristics of Section 9, and the rule that ignores lumpiness."""

from collections.abc import Callable, Mapping
from types import MappingProxyType

import numpy as np

from sparelab.core.demand import Demand
from sparelab.models.maintenance.demand import demand_of, planned_of
from sparelab.models.maintenance.myopic import myopic_levels
from sparelab.models.maintenance.policy import By, Policy
from sparelab.models.maintenance.problem import Problem


def optimal(problem: Problem) -> Policy:
    """The smallest optimal safety stocks. Unless delays accumulate, they are myopic (Theorem 4)."""
    if not problem.delays_accumulate:
        return ub_myopic(problem)
    from sparelab.models.maintenance.optimum import optimal_policy  # numba is slow to import

    return optimal_policy(problem)


def lb_myopic(problem: Problem) -> Policy:
    """Corollary 9's lower bound: each delayed job is taken to save Ch in the next period."""
    # At Cp = Ch the rule weighs the far upper tail against the far lower one.
    return _myopic(problem, demand_of(problem, deep=True), credit=problem.holding_cost)


def ub_myopic(problem: Problem) -> Policy:
    """Corollary 9's upper bound: the best for this period alone, with the delayed jobs counted."""
    return _myopic(problem, demand_of(problem), credit=0.0)


def no_delay(problem: Problem) -> Policy:
    """The level that would be optimal without delays. Jobs still wait as `delays` allows."""
    return Policy(myopic_levels(problem, demand_of(problem), np.zeros(1, dtype=np.int64)))


def one_delay(problem: Problem) -> Policy:
    """The level that would be optimal with one delay. Jobs still wait as `delays` allows."""
    demand, planned = demand_of(problem), planned_of(problem)
    buffers = np.arange(planned.jobs.max() + 1) if planned.is_random else planned.jobs
    return Policy(myopic_levels(problem, demand, buffers), "planned")


def assume_poisson(problem: Problem) -> Policy:
    """The policy that would be optimal for Poisson demand of the same mean. Not the paper's."""
    return optimal(problem.replace(unplanned_variance=None, unplanned_distribution=None))


def _myopic(problem: Problem, demand: Demand, *, credit: float) -> Policy:
    planned, accumulate = planned_of(problem), problem.delays_accumulate
    by: By
    if planned.is_random:
        by = "both" if accumulate else "planned"
        jobs = np.arange((demand.largest if accumulate else planned.jobs.max()) + 1)
    else:
        by = "delayed"
        jobs = planned.jobs + np.arange(demand.largest + 1 if accumulate else 1)
    buffers = jobs * problem.planned_jobs_yield
    return Policy(myopic_levels(problem, demand, buffers, credit=credit), by)


# Each takes a `Problem` and returns a `Policy`. One more entry adds a policy.
POLICIES: Mapping[str, Callable[[Problem], Policy]] = MappingProxyType(
    {
        "optimal": optimal,
        "lb_myopic": lb_myopic,
        "ub_myopic": ub_myopic,
        "no_delay": no_delay,
        "one_delay": one_delay,
        "assume_poisson": assume_poisson,
    }
)
