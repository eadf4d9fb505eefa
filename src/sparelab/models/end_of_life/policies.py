"""The named policies. Each is the best plan within some flexibility."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from types import MappingProxyType

from sparelab.core.distributions import Floats
from sparelab.models.end_of_life.flexibility import Flexibility
from sparelab.models.end_of_life.periods import periods_of
from sparelab.models.end_of_life.policy import Policy
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.recursion import backward
from sparelab.models.end_of_life.switching import best_switching_times
from sparelab.models.end_of_life.workload import check, flexibility_of, highest_stock


def optimal(problem: Problem) -> Policy:
    """The best policy that `problem.flexibility` allows."""
    check(problem, "optimal")
    return best_plan(problem, "optimal")[0]


def last_time_buy(problem: Problem) -> Policy:
    """The classical rule: the best single order now, and hold the stock to the end."""
    check(problem, "last_time_buy")
    return best_plan(problem, "last_time_buy")[0]


# Each takes a `Problem` and returns a `Policy`. One more entry adds a policy.
POLICIES: Mapping[str, Callable[[Problem], Policy]] = MappingProxyType(
    {"optimal": optimal, "last_time_buy": last_time_buy}
)

# These come from the recursion, which gives their cost too, so `solve` need not evaluate them.
FROM_RECURSION = ("optimal", "last_time_buy")


def best_plan(
    problem: Problem, name: str, *, as_published: bool = False
) -> tuple[Policy, float, int | None]:
    """The best policy within the flexibility that `name` uses, its cost and its switching time."""
    flexibility, top = flexibility_of(problem, name), highest_stock(problem)
    # One recursion serves every starting stock, so the memos leave it out of their keys.
    shared, switch = problem.model_copy(update={"on_hand": 0}), None
    if flexibility.stopping == "S":
        switch = int(best_switching_times(shared, top)[problem.on_hand])
    costs, policy = _for_every_stock(shared, flexibility, top, switch, as_published)
    return policy, float(costs[problem.on_hand]), switch


@lru_cache(maxsize=2)
def _for_every_stock(
    problem: Problem, flexibility: Flexibility, top: int, switch: int | None, as_published: bool
) -> tuple[Floats, Policy]:
    periods = periods_of(problem, as_published=as_published)[:switch]
    costs, orders = backward(problem, flexibility, periods, top)
    costs.flags.writeable = False
    return costs, Policy(orders)
