"""Section 3: the shape of the optimal policy, and the final order for a fixed switching time."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from sparelab.models import end_of_life
from sparelab.models.end_of_life import STOP, Policy, Problem
from sparelab.models.end_of_life.ranges import highest_stock
from sparelab.models.end_of_life.switching import costs_without_orders
from sparelab.papers.grids import need


def final_orders(problem: Problem) -> pd.DataFrame:
    """By switching time τ: the order-up-to level S(τ), its cost from no stock, and Λ(τ)."""
    _need_the_papers_model(problem)
    top = highest_stock(problem)
    costs = np.array(list(costs_without_orders(problem, top)))
    costs += np.multiply(problem.unit_cost, np.arange(top + 1))
    demand = np.cumsum([0, *problem.demand_rates])
    return pd.DataFrame(
        {"level": costs.argmin(axis=1), "cost": costs.min(axis=1), "demand": demand}
    )


def proposition_3_7(problem: Problem) -> list[bool]:
    """For each two reviews τ1 < τ2 that meet its conditions with ε = 1: is S(τ2) ≤ S(τ2 + 1)?"""
    orders, rates, found = final_orders(problem), problem.demand_rates, []
    level, demand = orders["level"].tolist(), orders["demand"].tolist()
    for first, second in combinations(range(len(rates)), 2):
        if 0 < level[second] <= level[first] <= demand[second]:
            # Over the period, the share is least at its start and the price at its end.
            price = problem.outside_cost * math.exp(-problem.outside_cost_decline * (second + 1))
            if problem.holding_cost <= (1 - level[first] / demand[second]) * rates[second] * price:
                found.append(level[second] <= level[second + 1])
    return found


def interlocking(policy: Policy) -> list[int]:
    """The periods in which the policy stops at no stock, yet orders at some stock."""
    periods = range(len(policy.runs.counts))
    return [k for k in periods if policy.runs.may_order[k, 0] and policy.decide(k, 0) == STOP]


def zigzags(problem: Problem, policy: Policy) -> Iterator[pd.DataFrame]:
    """Where the order from no stock rises though demand does not: the period before, and that one.

    Each has the order, the demand that is left, and how many orders are expected from then on.
    """
    _need_the_papers_model(problem)
    rates = problem.demand_rates
    for k, later in pairwise(range(len(rates))):
        if 0 < policy.decide(k, 0) < policy.decide(later, 0) and rates[later] <= rates[k]:
            yield pd.DataFrame(_from_period(problem, period) for period in (k, later))


def _from_period(problem: Problem, period: int) -> dict[str, float]:
    price = problem.outside_cost * math.exp(-problem.outside_cost_decline * period)
    rest = problem.replace(
        demand_rates=problem.demand_rates[period:], outside_cost=price, on_hand=0
    )
    best = end_of_life.solve(rest)
    orders = end_of_life.measures(rest, best.policy)["orders"]
    left = sum(rest.demand_rates)
    return {"period": period, "order": best.order_quantity, "left": left, "orders": orders}


def _need_the_papers_model(problem: Problem) -> None:
    varies = isinstance(problem.unit_cost, tuple) or isinstance(problem.setup_cost, tuple)
    need(not (varies or problem.demand_uncertainty), "this needs known rates and steady prices")
