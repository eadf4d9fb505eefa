"""`solve` and `evaluate`: the named policies, each sent to the method that suits its size."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, partial
from types import MappingProxyType

from sparelab.core.errors import ConvergenceError, TooLargeError
from sparelab.core.names import look_up
from sparelab.core.simulation import require_count
from sparelab.models.repair import workload
from sparelab.models.repair.evaluation import costs, error_bound, evaluate
from sparelab.models.repair.heuristics.rules import HEURISTICS, Heuristic
from sparelab.models.repair.many_parts import optimum as many_parts
from sparelab.models.repair.policy import Policy
from sparelab.models.repair.practical import plan
from sparelab.models.repair.problem import Problem, Stock, as_stock
from sparelab.models.repair.simulation import search as simulated_search
from sparelab.models.repair.solution import Solution
from sparelab.models.repair.two_parts.optimum import optimum


def _optimal(
    problem: Problem, stock: Stock | None, as_published: bool, seed: int, *, emergencies: bool
) -> Solution:
    method = optimum if len(problem.parts) <= 2 else many_parts.optimum
    return method(problem, stock, emergencies=emergencies)


def _heuristic(
    make: Callable[[Problem, bool], Heuristic],
    problem: Problem,
    stock: Stock | None,
    as_published: bool,
    seed: int,
) -> Solution:
    heuristic = make(problem, as_published)
    if workload.within_reach(problem, stock):
        with suppress(TooLargeError, ConvergenceError):  # a search can climb out of exact reach
            return _exactly(problem, heuristic, stock)
    return simulated_search.solve(problem, heuristic, stock, seed=seed)


def _exactly(problem: Problem, heuristic: Heuristic, stock: Stock | None) -> Solution:
    cost_of = costs(problem)
    cost = cache(lambda levels: cost_of(heuristic.policy(levels)))
    if stock is None:
        stock = heuristic.search(cost)
    return Solution(
        cost(stock), heuristic.policy(stock), error_bound=error_bound(problem, cost(stock))
    )


def _practical(problem: Problem, stock: Stock | None, as_published: bool, seed: int) -> Solution:
    return plan.solve(problem, stock, seed=seed)


_METHODS: dict[str, Callable[[Problem, Stock | None, bool, int], Solution]] = {
    "optimal": partial(_optimal, emergencies=True),
    "no_emergency": partial(_optimal, emergencies=False),
    **{name: partial(_heuristic, make) for name, make in HEURISTICS.items()},
    "practical": _practical,
}


def _solved(name: str) -> Callable[[Problem], Policy]:
    return lambda problem: solve(problem, name).policy


# Each maps a problem to a policy. One without an entry in _METHODS is evaluated as it comes.
POLICIES: Mapping[str, Callable[[Problem], Policy]] = MappingProxyType(
    {
        "optimal": _solved("optimal"),
        "no_emergency": _solved("no_emergency"),
        "proposed": _solved("proposed"),
        "proposed_enumerated": _solved("proposed_enumerated"),
        "pp1": _solved("pp1"),
        "pp2": _solved("pp2"),
        "practical": _solved("practical"),
    }
)


def check(
    problem: Problem,
    policy: str = "optimal",
    *,
    stock: Stock | None = None,
    as_published: bool = False,
    seed: int = 0,
) -> None:
    """Raise what `solve` would for the size, the policy or an option."""
    look_up("policy", policy, POLICIES)
    require_count("seed", seed)
    workload.require_solvable(problem, policy, stock)


def solve(
    problem: Problem,
    policy: str = "optimal",
    *,
    stock: tuple[int, ...] | None = None,
    as_published: bool = False,
    seed: int = 0,
) -> Solution:
    """The named policy and its cost, at `stock` or else at the stock that the policy chooses.

    `as_published` gives the heuristics the conventions that reproduce the paper's tables; it does
    not change an optimum or "practical". `seed` matters only for the cost of a shop too large to
    evaluate exactly, and never for its stock.
    """
    build = look_up("policy", policy, POLICIES)
    check(problem, policy, stock=stock, as_published=as_published, seed=seed)
    levels = None if stock is None else as_stock(stock)
    if policy in _METHODS:
        return _METHODS[policy](problem, levels, as_published, seed)
    chosen = build(problem) if levels is None else Policy(levels, build(problem).rule)
    cost = evaluate(problem, chosen)
    return Solution(cost, chosen, error_bound=error_bound(problem, cost))
