"""The exact cost of any policy."""

from functools import lru_cache

from sparelab.core.policies import require_policy
from sparelab.models.repair.many_parts import exact as many_parts
from sparelab.models.repair.policy import Policy, Priorities
from sparelab.models.repair.problem import Problem, holding_cost
from sparelab.models.repair.tabulate import tabulate
from sparelab.models.repair.two_parts.chain import Decisions, Shop, averages, check_size, prices
from sparelab.models.repair.two_parts.elimination import Floats


def evaluate(problem: Problem, policy: Policy) -> float:
    """The long-run cost of `policy` per unit time, holding included."""
    require_policy(policy, Policy)
    if len(problem.parts) > 2:
        policy.check(problem)
        return many_parts.evaluate(problem, policy)
    if isinstance(policy.rule, Priorities):
        rates = _remembered_averages(_without_costs(problem), policy)
    else:
        rates = _averages(problem, policy)
    return float(rates @ prices(problem)) + holding_cost(problem, policy.stock)


def _averages(problem: Problem, policy: Policy) -> Floats:
    policy.check(problem)
    check_size(problem, policy.stock)
    decisions = Decisions.of(tabulate(problem, policy), policy.stock)
    return averages(Shop.of(problem, policy.stock), decisions)


# The cost is linear in the prices, so shops that differ only in those share a policy's averages.
_remembered_averages = lru_cache(maxsize=4096)(_averages)


@lru_cache(maxsize=16)
def _without_costs(problem: Problem) -> Problem:
    free = {"holding_cost": 0, "backorder_cost": 0, "emergency_cost": 0}
    return Problem(parts=tuple(part.replace(**free) for part in problem.parts))
