"""The named policies. Each is the best plan within some flexibility, for some belief."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

from sparelab.core.distributions import Floats
from sparelab.models.end_of_life.flexibility import Flexibility
from sparelab.models.end_of_life.periods import periods_of
from sparelab.models.end_of_life.policy import Policy
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.ranges import highest_stock
from sparelab.models.end_of_life.recursion import backward
from sparelab.models.end_of_life.runs import Runs
from sparelab.models.end_of_life.switching import best_switching_times, searched_switching_time
from sparelab.models.end_of_life.workload import as_planned, check, flexibility_of, must_search


def optimal(problem: Problem) -> Policy:
    """The best policy that `problem.flexibility` allows."""
    return _named(problem, "optimal")


def last_time_buy(problem: Problem) -> Policy:
    """The classical rule: the best single order now, and hold the stock to the end."""
    return _named(problem, "last_time_buy")


def trust_forecast(problem: Problem) -> Policy:
    """The policy that would be best if the rates were certain, as they are in the paper."""
    return _named(problem, "trust_forecast")


# Each takes a `Problem` and returns a `Policy`. One more entry adds a policy.
POLICIES: Mapping[str, Callable[[Problem], Policy]] = MappingProxyType(
    {"optimal": optimal, "last_time_buy": last_time_buy, "trust_forecast": trust_forecast}
)

# These come from the recursion, which gives their cost too, so `solve` need not evaluate them.
FROM_RECURSION = ("optimal", "last_time_buy", "trust_forecast")


class Plan(NamedTuple):
    policy: Policy
    cost: float | None = None
    switching_time: int | None = None
    exact: bool = True


def best_plan(problem: Problem, name: str, *, as_published: bool = False) -> Plan:
    """The best policy within the flexibility that `name` uses."""
    flexibility, top = flexibility_of(problem, name), highest_stock(problem)
    # One recursion serves every starting stock, so the memos leave it out of their keys.
    shared, switch = problem.model_copy(update={"on_hand": 0}), None
    if searched := must_search(problem, flexibility):
        switch = searched_switching_time(problem, top)
    elif flexibility.stopping == "S":
        switch = int(best_switching_times(shared, top)[problem.on_hand])
    costs, policy = _for_every_stock(shared, flexibility, top, switch, as_published)
    return Plan(policy, float(costs[problem.on_hand]), switch, exact=not searched)


def _named(problem: Problem, name: str) -> Policy:
    check(problem, name)
    return best_plan(as_planned(problem, name), name).policy


@lru_cache(maxsize=2)
def _for_every_stock(
    problem: Problem, flexibility: Flexibility, top: int, switch: int | None, as_published: bool
) -> tuple[Floats, Policy]:
    horizon, periods = len(problem.demand_rates), periods_of(problem, as_published=as_published)
    costs, pairs = backward(
        problem, flexibility, periods, horizon if switch is None else switch, top
    )
    return costs, Policy(runs=Runs.joined(flexibility.layers(horizon), top + 1, pairs))
