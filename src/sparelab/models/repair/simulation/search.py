"""A rule's stock and cost in a shop of any size: exact where that is quick, and else simulated.

The search has random numbers of its own, so the stock does not depend on the caller's seed. The
winner looks too good on the run that chose it; the reported cost comes from a fresh, longer run.
Every run has a set number of events, so that `check` and `seconds` know the work beforehand.
"""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sparelab.core.errors import ConvergenceError, RareEventsWarning, TooLargeError, refuse_above
from sparelab.models.repair import evaluation
from sparelab.models.repair.columns import Columns
from sparelab.models.repair.first_stock import distant_stocks, first_stock
from sparelab.models.repair.heuristics.rules import Heuristic
from sparelab.models.repair.policy import Policy
from sparelab.models.repair.problem import Problem, Stock
from sparelab.models.repair.simulation.descent import FEW_PARTS, Descent, stock_directions
from sparelab.models.repair.simulation.estimate import Estimate, estimate
from sparelab.models.repair.solution import Solution
from sparelab.models.repair.stock_search import with_level

MAX_PARTS = 200  # the paper's rules compare every pair of parts
MAX_ENUMERATED_PARTS = 3
MAX_SPARES = 1_000_000

# Events in one run of a search, and in all of them together.
SHORTEST_RUN, LONGEST_RUN, WHOLE_SEARCH = 400_000, 2_000_000, 30_000_000
# The longest exact evaluation, in estimated seconds, that is preferred to a run.
EXACT_IN_SEARCH, EXACT_AT_THE_END = 0.03, 1.0
_RESTARTED_PARTS, _OUTSOURCED_PARTS = 3, 100  # among more, one part matters too little
_REPORTED_RUNS = 8  # the length of the reported run, in runs of the search


def solve(problem: Problem, heuristic: Heuristic, stock: Stock | None, *, seed: int) -> Solution:
    """One of the paper's heuristics, with the stock searched unless given."""
    if stock is None and heuristic.family:
        stock = _best_of_family(problem, heuristic.policy, heuristic.family)
    elif stock is None:
        stock = best_stock(problem, heuristic.policy, heuristic.start)
    return solution(problem, heuristic.policy(stock), seed)


def solution(problem: Problem, policy: Policy, seed: int, least: float | None = None) -> Solution:
    """`policy` with its cost, known to be at `least` so much. It warns of a doubtful interval."""
    events = _REPORTED_RUNS * _run_length(Columns.of(problem))
    found = _cost(problem, policy, EXACT_AT_THE_END, events, np.random.SeedSequence(seed))
    if found.shortages is None:
        error_bound = evaluation.error_bound(problem, found.cost)
        return Solution(found.cost, policy, error_bound=error_bound, lower_bound=least)
    if least is not None and found.cost < least:
        missed = found.cost + 4 * found.standard_error < least
        found = replace(found, cost=least, seen_enough=found.seen_enough and not missed)
    if found.warning:
        warnings.warn(found.warning, RareEventsWarning, stacklevel=2)
    return Solution(
        found.cost,
        policy,
        standard_error=found.standard_error,
        confidence_interval=found.confidence_interval(),
        lower_bound=least,
        warning=found.warning,
    )


def best_stock(
    problem: Problem, rule: Callable[[Stock], Policy], *rivals: Stock, even_handed: bool = False
) -> Stock:
    """From the first stock or a rival, move all stocks together, and then one way at a time.

    An `even_handed` rule treats equal parts alike, so a run's evidence on them is pooled.
    """
    parts = Columns.of(problem)
    kind = parts.kind if even_handed else np.arange(len(problem.parts))
    first = first_stock(parts)
    search = _descent(problem, rule, first)
    for stock in (*rivals, *_outsourcing(problem, parts, first)):
        search.moves_to(stock)
    search.restock(parts, kind)
    search.descend(stock_directions(parts, kind, search.best))
    if 1 < len(kind) <= _RESTARTED_PARTS:
        # A part can be worth much stock or next to none, with a ridge in between.
        for part, level in enumerate(first):
            found = search.winner
            search.restart(with_level(found, part, 0 if 2 * found[part] > level else 4 * level))
            search.descend(list(np.delete(np.eye(len(first)), part, axis=0)))
            if search.winner != found:
                search.descend(stock_directions(parts, kind, search.best))
    return search.winner


def check(problem: Problem, stock: Stock | None, most_parts: int = MAX_PARTS) -> None:
    """Refuse a shop that is too large even to simulate."""
    advice = "the parts in one shop" + ', or use policy "practical"' * (most_parts == MAX_PARTS)
    refuse_above(len(problem.parts), most_parts, of="parts", reduce=advice)
    refuse_above(
        sum(first_stock(Columns.of(problem)) if stock is None else stock),
        MAX_SPARES,
        of="spares",
        reduce="the other costs against holding_cost" if stock is None else "the stock",
    )


def seconds(problem: Problem, stock: Stock | None, exact: float = math.inf) -> float:
    """Rough CPU time, where an `exact` evaluation takes that many seconds."""
    parts, events = len(problem.parts), _run_length(Columns.of(problem))
    run = events * (60 + 0.6 * parts) * 1e-9
    trials = 0 if stock is not None else (10 + parts) * parts if parts <= FEW_PARTS else 12
    simulated = run * min(trials, WHOLE_SEARCH / events)
    search = trials * (exact + 0.001) if exact <= EXACT_IN_SEARCH else simulated
    return search + (exact if exact <= EXACT_AT_THE_END else _REPORTED_RUNS * run)


def _outsourcing(problem: Problem, parts: Columns, first: Stock) -> list[Stock]:
    """The few stocks at which sending all of one part away promises to pay for itself."""
    if len(first) > _OUTSOURCED_PARTS:
        return []
    stocks = list(distant_stocks(problem))
    costs = np.dot(stocks, parts.holding_cost) + parts.demand * parts.emergency_cost
    return [stocks[i] for i in costs.argsort()[:3] if costs[i] < parts.holding_cost @ first]


def _best_of_family(
    problem: Problem, rule: Callable[[Stock], Policy], family: Callable[[int, int], Stock]
) -> Stock:
    first = first_stock(Columns.of(problem))
    search = _descent(problem, lambda levels: rule(family(*levels)), (min(first), max(first)))
    search.descend(list(np.eye(2)))
    return family(*search.winner)


def _descent(problem: Problem, rule: Callable[[Stock], Policy], start: Stock) -> Descent:
    events = _run_length(Columns.of(problem))
    of_no_seed = np.random.SeedSequence(0, spawn_key=(1,))

    def judge(stock: Stock) -> Estimate:
        if sum(stock) > 4 * MAX_SPARES:
            return Estimate(math.inf)
        return _cost(problem, rule(stock), EXACT_IN_SEARCH, events, of_no_seed)

    return Descent(judge, start, runs=WHOLE_SEARCH // events)


def _cost(
    problem: Problem, policy: Policy, exact: float, events: int, seed: np.random.SeedSequence
) -> Estimate:
    if evaluation.seconds(problem, policy) <= exact:
        with suppress(ConvergenceError, TooLargeError):
            return Estimate(evaluation.evaluate(problem, policy))
    return estimate(problem, policy, events, np.random.default_rng(seed))


def _run_length(parts: Columns) -> int:
    """Events enough to see each part fail often, and the queue come and go."""
    load = max(parts.load.sum(), 1e-100)
    settling = 8 * parts.demand.sum() * parts.mean_job / load / max((1 - load) ** 2, 1e-12)
    return int(min(max(800 * settling, 4000 * len(parts.load), SHORTEST_RUN), LONGEST_RUN))
