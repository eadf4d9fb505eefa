"""The optimal decisions of a shop with three or more parts, and a search for its stock."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import combinations, product

import numpy as np

from sparelab.core.errors import refuse_above
from sparelab.models.repair.columns import Columns
from sparelab.models.repair.first_stock import distant_stocks, first_stock
from sparelab.models.repair.many_parts import evaluation
from sparelab.models.repair.many_parts.iteration import Bracket, narrow
from sparelab.models.repair.many_parts.states import ShopStates
from sparelab.models.repair.policy import Policy
from sparelab.models.repair.problem import Problem, Stock, capacities, count_states, holding_cost
from sparelab.models.repair.solution import Solution

MAX_SEARCHED_STATES = 40_000_000  # summed over the stock vectors that a search is expected to try


def optimum(problem: Problem, stock: Stock | None, *, emergencies: bool) -> Solution:
    """The best policy with this stock, or with the stock that `_search` finds."""
    if stock is None:
        best, finished = _search(problem, emergencies)
    else:
        best, finished = _improve(problem, stock, emergencies), True
    policy = Policy(best.states.stock, best.states.table())
    if not best.settled:
        spread, least = (best.upper - best.lower) / 2, best.lower if finished else 0.0
        return Solution(
            best.lower + spread,
            policy,
            standard_error=spread,
            confidence_interval=(best.lower, best.upper),
            lower_bound=least,
        )
    return Solution.of_optimum(best.cost, policy, best.error_bound, best.cost if finished else 0.0)


def check_optimum(problem: Problem, stock: Stock | None) -> None:
    """Refuse a shop whose optimum is out of reach."""
    evaluation.check_size(capacities(problem, rough_stock(problem) if stock is None else stock))
    if stock is None:
        refuse_above(
            _searched_states(problem, optimum=True),
            MAX_SEARCHED_STATES,
            of="states in the search for the best stock",
            reduce='the parts or the machines, give the stock, or use policy "practical"',
        )


def within_reach(problem: Problem, stock: Stock | None) -> bool:
    """Whether to evaluate a heuristic exactly; with no `stock`, all along its search."""
    if stock is not None:
        return evaluation.fits(capacities(problem, stock))
    few = len(problem.parts) <= evaluation.MAX_PARTS
    return few and _searched_states(problem, optimum=False) <= MAX_SEARCHED_STATES


def seconds(problem: Problem, stock: Stock | None, *, optimum: bool) -> float:
    """Rough CPU time."""
    if stock is None:
        return 0.01 + (3e-7 if optimum else 4e-7) * _searched_states(problem, optimum=optimum)
    return (2.5 if optimum else 1) * evaluation.seconds(capacities(problem, stock))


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


def _improve(
    problem: Problem, stock: Stock, emergencies: bool, rival: Bracket | None = None
) -> Bracket:
    """Policy iteration. With a `rival`, start from it, and give up once it is proved cheaper."""
    states = ShopStates(problem, stock, capacities(problem, stock))
    return narrow(
        states,
        holding_cost(problem, stock),
        states.carry_over(rival.states, rival.values) if rival else np.zeros(len(states)),
        reduction=0.05,
        improve=partial(states.improve, emergencies=emergencies),
        to_beat=rival.lower if rival else math.inf,
    )


def _search(problem: Problem, emergencies: bool) -> tuple[Bracket, bool]:
    """Descend until no change of one spare, in one part or in two at once, lowers the cost.

    The cost is not convex in the stock, so this does not rule out a better stock further away.
    Also says whether it finished: it may come to a stock that is out of reach.
    """
    rough, start = rough_stock(problem), first_stock(Columns.of(problem))

    def within_budget(stock: Stock) -> bool:
        """`check_optimum` has judged the search by the rough stock."""
        modest = count_states(problem, stock) <= 3 * count_states(problem, rough)
        return modest and evaluation.fits(capacities(problem, stock))

    best = _improve(problem, start if within_budget(start) else rough, emergencies)
    tried, undecided = {best.states.stock}, set()

    def moves_to(stock: Stock) -> bool:
        nonlocal best
        if stock in tried or min(stock) < 0 or holding_cost(problem, stock) >= best.lower:
            return False
        tried.add(stock)
        if not evaluation.fits(capacities(problem, stock)):
            undecided.add(stock)
            return False
        found = _improve(problem, stock, emergencies, best)
        if found.upper < best.lower:
            best = found
        elif not found.settled and found.lower <= best.lower:
            undecided.add(stock)
        return best is found

    def moves_by(step: Stock, times: int = 1) -> bool:
        return moves_to(tuple(a + times * b for a, b in zip(best.states.stock, step, strict=True)))

    jumps = (stock for stock in distant_stocks(problem) if within_budget(stock))
    moves_to((0,) * len(problem.parts))
    while (step := next(filter(moves_by, _steps(problem)), None)) or any(map(moves_to, jumps)):
        times = 1
        while step and moves_by(step, times):
            times += (times + 1) // 2
    return best, all(math.dist(stock, best.states.stock) > 1.5 for stock in undecided)


def _steps(problem: Problem) -> Iterator[Stock]:
    """One spare more or less of one part that fails, and then of two."""
    failing = [index for index, part in enumerate(problem.parts) if part.load]
    for count in (1, 2):
        for changed, signs in product(combinations(failing, count), product((-1, 1), repeat=count)):
            change = dict(zip(changed, signs, strict=True))
            yield tuple(change.get(index, 0) for index in range(len(problem.parts)))
