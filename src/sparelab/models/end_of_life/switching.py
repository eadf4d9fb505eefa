"""Switching times: stopping at a moment that is fixed in advance."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import pdtr

from sparelab.core.distributions import Floats, negative_binomial_pmf
from sparelab.models.end_of_life.flexibility import Flexibility
from sparelab.models.end_of_life.kernels import TIE, after_demand, order_where_better, slices
from sparelab.models.end_of_life.periods import outside_costs, periods_of
from sparelab.models.end_of_life.problem import Problem, order_costs
from sparelab.models.end_of_life.ranges import demand_range, most_seen
from sparelab.models.end_of_life.recursion import backward
from sparelab.models.end_of_life.workload import FIRST_TRIES


@lru_cache(maxsize=1)
def best_switching_times(problem: Problem, top: int) -> NDArray[np.int64]:
    """The earliest best period to stop in, for each starting stock 0, ..., `top`."""
    costs = _costs_by_switching_time(problem, top)
    least, times = next(costs), np.zeros(top + 1, dtype=np.int64)
    for time, cost in enumerate(costs, start=1):
        better = cost < least - TIE * np.abs(least)
        least, times[better] = np.where(better, cost, least), time
    times.flags.writeable = False
    return times


def searched_switching_time(problem: Problem, top: int) -> int:
    """A good period to stop in: the best of a coarse grid, and then of ever closer neighbours."""
    flexibility, periods = Flexibility.parse(problem.flexibility), periods_of(problem)
    horizon = len(problem.demand_rates)

    @cache
    def cost(time: int) -> float:
        return backward(problem, flexibility, periods, time, top)[0][problem.on_hand]

    step = math.ceil(horizon / FIRST_TRIES)
    best = min([*range(0, horizon, step), horizon], key=cost)
    while step > 1:
        step = math.ceil(step / 2)
        best = min(max(best - step, 0), best, min(best + step, horizon), key=cost)
    return best


def costs_without_orders(problem: Problem, top: int) -> Iterator[Floats]:
    """The paper's C(x, τ) for x = 0, ..., `top`, for τ = 0, ..., T in turn.

    Without orders the stock at time τ is (x − N_τ)⁺, so one forward pass serves every τ.
    """
    outside, periods = outside_costs(problem), periods_of(problem)
    running, nothing = np.zeros(top + 1), np.zeros((1, 1))
    for k, (fewest, chances) in enumerate(_demand_so_far(problem)):
        worth = math.exp(-problem.discount_rate * k)
        scrap = after_demand(fewest, chances, nothing, problem.scrap_cost, top)
        yield running + worth * (scrap + outside[k])
        if k < len(problem.demand_rates):
            _, head, slope = periods(k)
            for first, last in slices(len(chances), head.shape[1]):
                rows = head[first:last] if len(head) > 1 else head
                running += worth * after_demand(
                    fewest + first, chances[first:last], rows, slope, top
                )


def _demand_so_far(problem: Problem) -> Iterator[tuple[int, Floats]]:
    """For k = 0, ..., T: the fewest demands before period k, and the chances from there up."""
    means, spread = np.append(0, np.cumsum(problem.demand_rates)), problem.demand_uncertainty
    fewest = [0] * len(means) if spread else demand_range(means)[0].tolist()
    for mean, low, high in zip(means.tolist(), fewest, most_seen(problem).tolist(), strict=True):
        yield low, _chances(mean, mean + (spread * mean) ** 2, low, high)


@lru_cache(maxsize=128)  # an experiment varies the costs far more often than the rates
def _chances(mean: float, variance: float, fewest: int, most: int) -> Floats:
    chances = negative_binomial_pmf(np.arange(fewest, most + 1), mean, variance)
    return chances / chances.sum()


def _costs_by_switching_time(problem: Problem, top: int) -> Iterator[Floats]:
    flexibility = Flexibility.parse(problem.flexibility)
    if flexibility.orders_only_at_zero:
        targets = np.zeros(top + 1, dtype=np.int32)
        for time, cost in enumerate(costs_without_orders(problem, top)):
            if time and flexibility.max_orders:
                order_where_better(cost, targets, cost, *order_costs(problem, 0))
            yield cost
    else:
        periods = periods_of(problem)
        for time in range(len(problem.demand_rates) + 1):
            yield backward(problem, flexibility, periods, time, top)[0]


def switching_bounds(problem: Problem) -> tuple[float, float]:
    """Times between which it is best to switch, if `on_hand` is never added to.

    These are Propositions 3.6 and 3.5, in which the switch may come between reviews. They need
    `scrap_cost` ≥ 0, `holding_cost` ≥ `discount_rate`·`scrap_cost`, and rates that never rise.
    """
    rates, stock = np.array(problem.demand_rates), problem.on_hand
    net_holding = problem.holding_cost - problem.discount_rate * problem.scrap_cost
    if problem.scrap_cost < 0 or net_holding < 0:
        raise ValueError("the bounds need 0 ≤ scrap_cost ≤ holding_cost / discount_rate")
    if problem.demand_uncertainty:
        raise ValueError("the bounds need known rates, with no demand_uncertainty")
    if np.any(np.diff(rates) > 0):
        raise ValueError("the bounds need demand_rates that never rise")
    totals = np.append(0, rates.cumsum())

    def worth_of_stock(time: float) -> float:
        mean = np.interp(time, np.arange(len(totals)), totals)
        in_stock = float(pdtr(stock - 1, mean)) if stock else 0.0
        outside = problem.outside_cost * math.exp(-problem.outside_cost_decline * time)
        return in_stock * (problem.shortage_penalty + outside + problem.scrap_cost)

    penalty, busy_until = problem.shortage_penalty, int(np.sum(rates >= 1))
    lower = _first_time(lambda t: worth_of_stock(t) < stock * net_holding + penalty, busy_until)
    upper = _first_time(lambda t: worth_of_stock(t) <= penalty, len(rates))
    # They cross only where the cost is flat in between, so that every such time is best.
    return min(lower, upper), upper


def _first_time(holds: Callable[[float], bool], end: int) -> float:
    """The first time at which `holds` turns true for good, to 1e-9; `end` if it never does."""
    ticks = 10**9
    return bisect_left(range(end * ticks), True, key=lambda tick: holds(tick / ticks)) / ticks
