"""Switching times: stopping at a moment that is fixed in advance."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import pdtr

from sparelab.core.distributions import Floats
from sparelab.models.end_of_life.flexibility import Flexibility
from sparelab.models.end_of_life.kernels import TIE, order_where_better
from sparelab.models.end_of_life.periods import Demand, outside_costs, periods_of
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.recursion import backward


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


def costs_without_orders(problem: Problem, top: int) -> Iterator[Floats]:
    """The paper's C(x, τ) for x = 0, ..., `top`, for τ = 0, ..., T in turn.

    Without orders the stock at time τ is (x − N_τ)⁺, so one forward pass serves every τ.
    """
    scrap, outside = problem.scrap_cost * np.arange(top + 1, dtype=float), outside_costs(problem)
    yield scrap + outside[0]
    running, left, so_far = np.zeros(top + 1), scrap, Demand.poisson(0)
    totals = np.cumsum(problem.demand_rates)
    for k, period in enumerate(periods_of(problem)):
        running += math.exp(-problem.discount_rate * k) * so_far.expect(period.cost(top))
        so_far, left = Demand.poisson(totals[k]), period.demand.expect(left)
        yield running + math.exp(-problem.discount_rate * (k + 1)) * (left + outside[k + 1])


def _costs_by_switching_time(problem: Problem, top: int) -> Iterator[Floats]:
    flexibility = Flexibility.parse(problem.flexibility)
    if flexibility.orders_only_at_zero:
        orders = np.zeros(top + 1, dtype=np.int32)
        for time, cost in enumerate(costs_without_orders(problem, top)):
            if time and flexibility.max_orders:
                order_where_better(cost, orders, cost, problem.unit_cost, problem.setup_cost)
            yield cost
    else:
        periods = periods_of(problem)
        for time in range(len(periods) + 1):
            yield backward(problem, flexibility, periods[:time], top)[0]


def switching_bounds(problem: Problem) -> tuple[float, float]:
    """Times between which it is best to switch, if `on_hand` is never added to.

    These are Propositions 3.6 and 3.5, in which the switch may come between reviews. They need
    `scrap_cost` ≥ 0, `holding_cost` ≥ `discount_rate`·`scrap_cost`, and rates that never rise.
    """
    rates, stock = np.array(problem.demand_rates), problem.on_hand
    net_holding = problem.holding_cost - problem.discount_rate * problem.scrap_cost
    if problem.scrap_cost < 0 or net_holding < 0:
        raise ValueError("the bounds need 0 ≤ scrap_cost ≤ holding_cost / discount_rate")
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
