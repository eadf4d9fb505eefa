"""A heuristic's stock and cost by simulation, for shops beyond exact reach.

Every candidate stock replays one recorded run of failures, so that costs differ because of the
stock and hardly by chance. The winner still looks too good on the run that chose it; the cost that
is reported comes from fresh random numbers.
"""

from collections.abc import Sequence
from functools import cache, partial
from itertools import permutations

import numpy as np

from sparelab.core.errors import refuse_above
from sparelab.models.repair.heuristics.rules import Heuristic
from sparelab.models.repair.many_parts.optimum import rough_stock
from sparelab.models.repair.problem import Problem, Stock, holding_cost
from sparelab.models.repair.simulation import simulator
from sparelab.models.repair.simulation.events import Shop, draw_hits, running_cost
from sparelab.models.repair.solution import Solution
from sparelab.models.repair.stock_search import Cost, is_lower, local_search, with_level

MAX_PARTS = 200
MAX_ENUMERATED_PARTS = 3

# Failures in the recorded runs: a short one to come close, and a long one to finish.
SHORT_RUN, LONG_RUN = 100_000, 1_000_000
_REPORTED_RUN = 500_000  # per replication


def solve(problem: Problem, heuristic: Heuristic, stock: Stock | None, *, seed: int) -> Solution:
    """The heuristic's policy, with the stock searched unless given, and a confidence interval."""
    check(problem, stock)
    if seed < 0:
        raise ValueError(f"seed must be 0 or more, not {seed}")
    policy = heuristic.policy(_search(problem, heuristic, seed) if stock is None else stock)
    horizon = _horizon(problem, policy.stock)
    simulation = simulator.simulate(problem, policy, seed=seed, horizon=horizon)
    return Solution(
        simulation.mean,
        policy,
        standard_error=simulation.standard_error,
        confidence_interval=simulation.confidence_interval(),
    )


def check(problem: Problem, stock: Stock | None) -> None:
    """Refuse a shop that is too large even to simulate."""
    refuse_above(len(problem.parts), MAX_PARTS, of="parts", reduce="the parts in one shop")
    stock = rough_stock(problem) if stock is None else stock
    simulator.plan_run(problem, stock, simulator.REPLICATIONS, horizon=_horizon(problem, stock))


def seconds(problem: Problem, stock: Stock | None) -> float:
    """Rough CPU time."""
    parts = len(problem.parts)
    searched = 0 if stock is not None else parts * (40 * SHORT_RUN + 20 * LONG_RUN)
    return (searched + 2 * simulator.REPLICATIONS * _REPORTED_RUN) * (30 + 2 * parts) * 1e-9


def descend(cost: Cost, start: Stock, parts: Sequence[int]) -> Stock:
    """A stock that no single spare more or less of `parts` improves, as in the local search.

    That search tries every part before each move, and so needs a round per spare. This one takes
    each saving as it finds it. As it may then stock the wrong parts, it also tries exchanges.
    """
    cost, stock = cache(cost), start
    while True:
        settled = _settle(cost, stock, parts)
        stock = _exchange(cost, settled, parts)
        if stock == settled:
            return stock


def _moved(stock: Stock, part: int, change: int) -> Stock:
    return with_level(stock, part, max(stock[part] + change, 0))


def _settle(cost: Cost, stock: Stock, parts: Sequence[int]) -> Stock:
    """Change one part at a time, by a step that doubles while it pays."""
    steps = dict.fromkeys(parts, 1)
    settled = False
    while not settled:
        settled = True
        for part, step in steps.items():
            for change in (step, -step):
                if is_lower(cost(_moved(stock, part, change)), cost(stock)):
                    stock, settled = _moved(stock, part, change), False
                    steps[part] = 2 * change if change == step else change
                    break
            else:
                settled &= abs(step) == 1
                steps[part] = int(step / 4) or step // abs(step)
    return stock


def _exchange(cost: Cost, stock: Stock, parts: Sequence[int]) -> Stock:
    """Trade a spare of one part for one of another, for the pairs that lose least separately."""
    promise = {
        (more, less): cost(_moved(stock, more, 1)) + cost(_moved(stock, less, -1))
        for more, less in permutations(parts, 2)
        if stock[less]
    }
    for more, less in sorted(promise, key=promise.__getitem__)[: 2 * len(parts)]:
        stock = min(stock, _moved(_moved(stock, more, 1), less, -1), key=cost)
    return stock


def _search(problem: Problem, heuristic: Heuristic, seed: int) -> Stock:
    failing = [index for index, part in enumerate(problem.parts) if part.load]
    if not failing:
        return heuristic.start
    rough_cost = _recorded_cost(problem, heuristic, SHORT_RUN, seed)
    if not (isinstance(heuristic.search, partial) and heuristic.search.func is local_search):
        return heuristic.search(rough_cost)
    start = min(heuristic.start, rough_stock(problem), key=rough_cost)
    close = descend(rough_cost, start, failing)
    return descend(_recorded_cost(problem, heuristic, LONG_RUN, seed), close, failing)


def _recorded_cost(problem: Problem, heuristic: Heuristic, failures: int, seed: int) -> Cost:
    """The cost of a stock on one fixed run, whose random numbers `simulate` never uses."""
    random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(failures,)))
    duration = failures / simulator.hit_rate(problem)
    settling = simulator.settling_time(problem, rough_stock(problem))
    warm_up = draw_hits(problem, min(3 * settling, duration), random)
    measured = draw_hits(problem, duration, random)

    def cost(stock: Stock) -> float:
        shop = Shop(problem, heuristic.policy(stock))
        shop.run(warm_up)
        return holding_cost(problem, stock) + running_cost(problem, shop.run(measured)) / duration

    return cost


def _horizon(problem: Problem, stock: Stock) -> float:
    long_enough = _REPORTED_RUN / max(simulator.hit_rate(problem), 1e-100)
    return max(long_enough, 5 * simulator.settling_time(problem, stock))
