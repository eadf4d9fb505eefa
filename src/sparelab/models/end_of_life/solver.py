"""The named policies, and `solve`."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from types import MappingProxyType

from sparelab.core.distributions import Floats
from sparelab.core.names import look_up
from sparelab.models.end_of_life.evaluation import evaluate
from sparelab.models.end_of_life.flexibility import Flexibility
from sparelab.models.end_of_life.periods import periods_of
from sparelab.models.end_of_life.policy import Policy, Solution
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.recursion import backward
from sparelab.models.end_of_life.shapes import Shape, shaped_rates
from sparelab.models.end_of_life.switching import best_switching_times
from sparelab.models.end_of_life.workload import check, classical, highest_stock


def optimal(problem: Problem, *, as_published: bool = False) -> Solution:
    """The best policy that `problem.flexibility` allows."""
    flexibility, top = Flexibility.parse(problem.flexibility), highest_stock(problem)
    shared, switch = _for_any_stock(problem), None
    if flexibility.stopping == "S":
        switch = int(best_switching_times(shared, top)[problem.on_hand])
    costs, policy = _plan(shared, flexibility, top, switch, as_published)
    return Solution.of(problem, policy, costs[problem.on_hand], switch)


def last_time_buy(problem: Problem, *, as_published: bool = False) -> Solution:
    """The classical rule: the best single order now, and hold the stock to the end."""
    shared, top = _for_any_stock(problem), highest_stock(problem)
    costs, policy = _plan(shared, classical(problem), top, None, as_published)
    return Solution.of(problem, policy, costs[problem.on_hand])


POLICIES: Mapping[str, Callable[..., Solution]] = MappingProxyType(
    {"optimal": optimal, "last_time_buy": last_time_buy}
)


def solve(
    problem: Problem,
    policy: str = "optimal",
    *,
    as_published: bool = False,
    assumed_shape: Shape | None = None,
) -> Solution:
    """The named policy for `problem`, and its expected discounted cost.

    `as_published` charges the never-stop models (T/·/·) each period's cost at one unit less stock,
    which gives the paper's tables. `assumed_shape` plans for the same total demand in that shape,
    and reports what the plan costs under the true `demand_rates`.
    """
    find = look_up("policy", policy, POLICIES)
    check(problem, policy, assumed_shape=assumed_shape)
    if assumed_shape is None:
        return find(problem, as_published=as_published)
    rates = shaped_rates(assumed_shape, len(problem.demand_rates), math.fsum(problem.demand_rates))
    plan = find(problem.replace(demand_rates=rates), as_published=as_published)
    cost = evaluate(problem, plan.policy, as_published=as_published)
    return Solution.of(problem, plan.policy, cost, plan.switching_time)


def _for_any_stock(problem: Problem) -> Problem:
    """One recursion serves every starting stock, so the memos leave it out of their keys."""
    return problem.model_copy(update={"on_hand": 0})


@lru_cache(maxsize=2)
def _plan(
    problem: Problem, flexibility: Flexibility, top: int, switch: int | None, as_published: bool
) -> tuple[Floats, Policy]:
    periods = periods_of(problem, as_published=as_published)[:switch]
    costs, orders = backward(problem, flexibility, periods, top)
    costs.flags.writeable = False
    return costs, Policy(orders)
