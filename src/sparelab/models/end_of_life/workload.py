"""The size of a solve, and its limits, known before any work is done."""

import math
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparelab.core.errors import refuse_above
from sparelab.models.end_of_life.flexibility import Flexibility
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.shapes import Shape, shaped_rates

MAX_PERIODS = 10_000
MAX_STOCK = 2_000_000
MAX_STATES = 50_000_000
MAX_STEPS = 2_000_000
MAX_PRODUCTS = 500_000_000_000

_LOG_TAIL = math.log(1e20)
_REDUCE = "the periods, the demand or on_hand (count in packs), or the orders in flexibility"


class _Work(NamedTuple):
    steps: float  # passes over all stock levels
    levels: float
    products: float


def demand_range(mean: ArrayLike) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Counts that a Poisson demand stays between, but for 1e-20 a side (Bernstein's bound)."""
    mean = np.asarray(mean, dtype=float)
    spread = np.sqrt(2 * _LOG_TAIL * mean)
    most = mean + _LOG_TAIL / 3 + np.hypot(spread, _LOG_TAIL / 3)
    return np.maximum(mean - spread, 0).astype(np.int64), np.ceil(most).astype(np.int64)


def highest_stock(problem: Problem) -> int:
    """No order goes beyond what all demand can use up, so stock never exceeds this."""
    total = math.fsum(problem.demand_rates)
    refuse_above(max(total, problem.on_hand), MAX_STOCK, of="stock levels", reduce=_REDUCE)
    return max(int(demand_range(total)[1]), problem.on_hand)


def check(
    problem: Problem,
    policy: str = "optimal",
    *,
    as_published: bool = False,
    assumed_shape: Shape | None = None,
) -> None:
    """Raise what `solve` would for the size of the problem, or for an option that does not fit."""
    if assumed_shape is not None:
        shaped_rates(assumed_shape, len(problem.demand_rates), 1.0)
    flexibility = flexibility_of(problem, policy)
    check_table(problem, flexibility.layers(len(problem.demand_rates)), highest_stock(problem))
    if flexibility.stopping == "S":
        work = _work(problem, flexibility)
        reduce = f"{_REDUCE}; a fixed stopping time (S) takes far more work than D"
        refuse_above(work.steps, MAX_STEPS, of="steps of the recursion", reduce=reduce)
        refuse_above(work.products, MAX_PRODUCTS, of="multiplications", reduce=reduce)


def check_table(problem: Problem, layers: int, top: int) -> None:
    """Refuse one pass over `layers` tables of periods by stock levels 0 to `top`."""
    periods = len(problem.demand_rates)
    refuse_above(periods, MAX_PERIODS, of="periods", reduce="the length of demand_rates")
    refuse_above(top, MAX_STOCK, of="stock levels", reduce=_REDUCE)
    refuse_above(layers * periods * (top + 1), MAX_STATES, of="states", reduce=_REDUCE)
    products = layers * (top + 1) * _widths(problem.demand_rates).sum()
    refuse_above(products, MAX_PRODUCTS, of="multiplications", reduce=_REDUCE)


def seconds(problem: Problem, policy: str = "optimal", **options: object) -> float:
    """Rough CPU time, without any sharing."""
    work = _work(problem, flexibility_of(problem, policy))
    return work.steps * (5e-6 + 5e-9 * work.levels) + 2e-10 * work.products


def family(problem: Problem, policy: str = "optimal", **options: object) -> Hashable:
    """Instances with one key share their period costs."""
    return (
        problem.demand_rates,
        problem.holding_cost,
        problem.shortage_penalty,
        problem.outside_cost,
        problem.outside_cost_decline,
        problem.discount_rate,
    )


def flexibility_of(problem: Problem, policy: str) -> Flexibility:
    """The decisions that a policy uses. The last-time buy is T/1/Z, if an order is allowed."""
    allowed = Flexibility.parse(problem.flexibility)
    if policy == "last_time_buy":
        return Flexibility("T", int(allowed.max_orders != 0), "Z")
    return allowed


def _widths(means: ArrayLike) -> NDArray[np.float64]:
    fewest, most = demand_range(means)
    return most - fewest + 1.0


def _work(problem: Problem, flexibility: Flexibility) -> _Work:
    periods, levels = len(problem.demand_rates), highest_stock(problem) + 1
    layers, widths = flexibility.layers(periods), _widths(problem.demand_rates)
    steps, terms = float(layers * periods), layers * widths.sum()
    if flexibility.stopping == "S" and flexibility.orders_only_at_zero:
        steps += periods
        terms += 2 * _widths(np.cumsum(problem.demand_rates)).sum()
    elif flexibility.stopping == "S":
        steps += layers * periods * (periods + 1) / 2
        terms += layers * widths.cumsum().sum()
    return _Work(steps, levels, float(terms * levels))
