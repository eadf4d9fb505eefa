"""The exact cost and service of any policy."""

import math
from collections.abc import Callable

from sparelab.core.policies import require_policy
from sparelab.core.simulation import fill_rate
from sparelab.models.repair.many_parts import evaluation as many_parts
from sparelab.models.repair.many_parts.iteration import TOLERANCE
from sparelab.models.repair.policy import Policy
from sparelab.models.repair.problem import Problem, holding_cost
from sparelab.models.repair.two_parts import chain
from sparelab.models.repair.two_parts import evaluation as two_parts

_OVERLOADED_SLOWNESS = 10  # an overloaded shop of many parts has traps, which slow the iteration


def evaluate(problem: Problem, policy: Policy) -> float:
    """The long-run cost of `policy` per unit time, holding included."""
    _require_fit(problem, policy)
    return costs(problem)(policy)


def measures(problem: Problem, policy: Policy) -> dict[str, float]:
    """The long-run service of `policy`, exactly, under the keys that `simulate` gives it."""
    _require_fit(problem, policy)
    service = two_parts.service if len(problem.parts) <= 2 else many_parts.service
    down, on_shelf, emergencies, delays, repairs = service(problem, policy).tolist()
    return {
        "fill_rate": fill_rate(max(repairs - delays, 0.0), repairs + emergencies),
        "average_stock": on_shelf,
        "backorders": down,
        "emergencies": emergencies,
        "delays": delays,
    }


def costs(problem: Problem) -> Callable[[Policy], float]:
    """`evaluate` for a search, whose policies need no checking."""
    if len(problem.parts) > 2:
        return lambda policy: many_parts.evaluate(problem, policy)
    running_cost = two_parts.running_costs(problem)
    return lambda policy: running_cost(policy) + holding_cost(problem, policy.stock)


def error_bound(problem: Problem, cost: float) -> float:
    """How far a `cost` from `evaluate` can lie from the true one, rounding aside."""
    return TOLERANCE * cost if len(problem.parts) > 2 else 0.0


def seconds(problem: Problem, policy: Policy) -> float:
    """The rough CPU time of `evaluate`; infinite if it would refuse."""
    most = policy.rule.most_broken(problem, policy.stock)
    if len(most) > 2:
        slowness = _OVERLOADED_SLOWNESS if problem.load > 1 else 1
        return slowness * many_parts.seconds(most) if many_parts.fits(most) else math.inf
    return chain.seconds(most) if chain.fits(most) else math.inf


def _require_fit(problem: Problem, policy: Policy) -> None:
    require_policy(policy, Policy)
    policy.check(problem)
    check_size = chain.check_size if len(problem.parts) <= 2 else many_parts.check_size
    check_size(policy.rule.most_broken(problem, policy.stock))
