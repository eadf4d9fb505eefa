"""Exact costs for a shop of three or more parts.

For any relative values h, let r = c + Q h be the residual of a policy with cost rates c and
generator Q. The policy's average cost is the stationary mean of r, so it lies between min r and
max r. If the policy is the best one against h, every other has a larger residual in each state,
and min r bounds the optimum as well. The linear equations therefore need only rough solutions:
the iteration ends when that bracket is narrow, and the bracket is the error bound.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from sparelab.core.errors import ConvergenceError, refuse_above
from sparelab.models.repair.many_parts.chain import Chain, Floats
from sparelab.models.repair.many_parts.states import ShopStates
from sparelab.models.repair.policy import Policy
from sparelab.models.repair.problem import Problem, Stock, count_states, holding_cost
from sparelab.models.repair.solution import Solution
from sparelab.models.repair.tabulate import tabulate

MAX_PARTS = 30
MAX_TRANSITIONS = 6_000_000  # states times parts
MAX_SEARCHED_STATES = 40_000_000  # summed over the stock vectors that a search is expected to try
TOLERANCE = 1e-10  # the width of the bracket, relative to the cost

_MAX_ITERATIONS = 100
_QUICK_ELIMINATION, _SLOW_ELIMINATION = 5e7, 1e11  # multiplications
_LARGEST_BAND = 5e7
_ROUNDING = 8 * float(np.finfo(float).eps)


def optimum(problem: Problem, stock: Stock | None, *, emergencies: bool) -> Solution:
    """The best policy with this stock, or with the stock that `_search` finds."""
    check_optimum(problem, stock)
    best = _search(problem, emergencies) if stock is None else _improve(problem, stock, emergencies)
    decisions = best.states.best_decisions(best.values, emergencies=emergencies)
    policy = Policy(best.states.stock, best.states.table_of(*decisions))
    return Solution(best.cost, policy, error_bound=best.error_bound)


def evaluate(problem: Problem, policy: Policy) -> float:
    """The long-run cost of `policy`, to within `TOLERANCE`."""
    _check_size(problem, policy.stock)
    states = ShopStates(problem, policy.stock)
    chain = states.chain(*states.decisions_in(tabulate(problem, policy)))
    elimination = len(states) * chain.bandwidth() ** 2
    if elimination > _QUICK_ELIMINATION:
        try:
            return _iterate(problem, states, lambda _: chain, np.zeros(len(states)), 1e-3).cost
        except ConvergenceError:
            if elimination > _SLOW_ELIMINATION or len(states) * chain.bandwidth() > _LARGEST_BAND:
                raise
    return holding_cost(problem, policy.stock) + chain.cost_by_elimination()


def check_optimum(problem: Problem, stock: Stock | None) -> None:
    """Refuse a shop whose optimum is out of reach."""
    _check_size(problem, rough_stock(problem) if stock is None else stock)
    if stock is None:
        refuse_above(
            _searched_states(problem, optimum=True),
            MAX_SEARCHED_STATES,
            of="states in the search for the best stock",
            reduce='the parts or the machines, give the stock, or use policy "proposed"',
        )


def within_reach(problem: Problem, stock: Stock | None) -> bool:
    """Whether to evaluate a heuristic exactly; with no `stock`, all along its search."""
    if len(problem.parts) > MAX_PARTS:
        return False
    if stock is None:
        return _searched_states(problem, optimum=False) <= MAX_SEARCHED_STATES
    return count_states(problem, stock) <= MAX_TRANSITIONS // len(stock)


def seconds(problem: Problem, stock: Stock | None, *, optimum: bool) -> float:
    """Rough CPU time."""
    if stock is None:
        return 0.1 + (3e-6 if optimum else 1e-6) * _searched_states(problem, optimum=optimum)
    return 0.01 + (2.5e-7 if optimum else 1e-7) * count_states(problem, stock) ** (4 / 3)


def rough_stock(problem: Problem) -> Stock:
    """Newsvendor levels for a first-come first-served shop, where each queue is geometric."""
    machines = sum(part.installed for part in problem.parts)
    # A machine that is down cannot fail, which leaves about this much slack even at full load.
    slack = max(1 - problem.load, 1 / (1 + math.sqrt(machines)))
    levels = []
    for part in problem.parts:
        level = 0.0
        if part.load and part.holding_cost:
            decay = math.log1p(slack * max(problem.load, 1) / part.load)
            level = math.log(max(min(part.backorder_cost / part.holding_cost, 1e30), 1)) / decay
        levels.append(int(level))
    return tuple(levels)


def _searched_states(problem: Problem, *, optimum: bool) -> int:
    stock, parts = rough_stock(problem), len(problem.parts)
    tried = sum(stock) + 4 * parts**2 if optimum else (sum(stock) + 2) * parts
    return tried * count_states(problem, stock)


def _check_size(problem: Problem, stock: Stock) -> None:
    instead = 'or simulate: policy "proposed" does so by itself'
    refuse_above(len(stock), MAX_PARTS, of="parts", reduce=f"the parts, {instead}")
    refuse_above(
        count_states(problem, stock),
        MAX_TRANSITIONS // len(stock),
        of=f"states with {len(stock)} parts",
        reduce=f"the parts, the machines or the stock, {instead}",
    )


@dataclass(frozen=True)
class _Bracket:
    """Relative values, and what they prove about the cost, holding included."""

    states: ShopStates
    values: Floats
    lower: float
    cost: float
    upper: float

    @property
    def error_bound(self) -> float:
        return max(self.upper - self.cost, self.cost - self.lower)


def _iterate(
    problem: Problem,
    states: ShopStates,
    chain_for: Callable[[Floats], Chain],
    values: Floats,
    reduction: float,
    to_beat: float = math.inf,
) -> _Bracket:
    """Narrow the bracket until it is within the tolerance or lies above `to_beat`."""
    holding = holding_cost(problem, states.stock)
    for iteration in range(_MAX_ITERATIONS):
        chain = chain_for(values)
        residual = chain.cost_rate + chain.drift(values)
        lower, upper = holding + float(residual.min()), holding + float(residual.max())
        rounding = _ROUNDING * chain.magnitude(values)
        if rounding > 1e-6 * (holding + chain.cost_rate.max()) > 0:
            break
        if upper - lower <= TOLERANCE * upper + 2 * rounding or lower - rounding > to_beat:
            cost = holding + max(float(residual[0]), 0.0)
            return _Bracket(states, values, lower - rounding, cost, upper + rounding)
        # Rough solutions can make the decisions cycle; accurate ones cannot.
        values = chain.refine(values, reduction if iteration < 40 else 1e-6)
    raise ConvergenceError(
        f"with stock {states.stock}, the cost is only known to lie between {lower - rounding:.9g} "
        f"and {upper + rounding:.9g}: the load is extreme, or the rates lie too far apart"
    )


def _improve(
    problem: Problem, stock: Stock, emergencies: bool, rival: _Bracket | None = None
) -> _Bracket:
    """Policy iteration. With a `rival`, start from it, and give up once it is proved cheaper."""
    _check_size(problem, stock)
    states = ShopStates(problem, stock)
    return _iterate(
        problem,
        states,
        lambda values: states.chain(*states.best_decisions(values, emergencies=emergencies)),
        states.carry_over(rival.states, rival.values) if rival else np.zeros(len(states)),
        reduction=0.05,
        to_beat=rival.upper if rival else math.inf,
    )


def _search(problem: Problem, emergencies: bool) -> _Bracket:
    """Descend until no change of one spare, in one part or in two at once, lowers the cost.

    The cost is not convex in the stock, so this does not rule out a better stock further away.
    """
    best = _improve(problem, rough_stock(problem), emergencies)
    tried = {best.states.stock}

    def moves_to(stock: Stock) -> bool:
        nonlocal best
        if stock in tried or min(stock) < 0 or holding_cost(problem, stock) >= best.lower:
            return False
        tried.add(stock)
        found = _improve(problem, stock, emergencies, best)
        if found.upper < best.lower:
            best = found
        return best is found

    def moves_by(step: Stock) -> bool:
        return moves_to(tuple(a + b for a, b in zip(best.states.stock, step, strict=True)))

    moves_to((0,) * len(problem.parts))
    while step := next(filter(moves_by, _steps(problem)), None):
        while moves_by(step):
            pass
    return best


def _steps(problem: Problem) -> Iterator[Stock]:
    """One spare more or less of one part that fails, and then of two."""
    failing = [index for index, part in enumerate(problem.parts) if part.load]
    for count in (1, 2):
        for changed, signs in product(combinations(failing, count), product((-1, 1), repeat=count)):
            change = dict(zip(changed, signs, strict=True))
            yield tuple(change.get(index, 0) for index in range(len(problem.parts)))
