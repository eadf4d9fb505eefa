"""The size of a solve, and its limits, known before any work is done."""

import math
from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sparelab.core.distributions import Floats
from sparelab.core.errors import refuse_above
from sparelab.models.end_of_life.flexibility import Flexibility
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.ranges import (
    MAX_STOCK,
    REDUCE,
    REDUCE_UNCERTAIN,
    busiest_period,
    demand_range,
    highest_stock,
    most_in_period,
    most_seen,
)
from sparelab.models.end_of_life.shapes import Shape, shaped_rates

MAX_PERIODS = 10_000
MAX_STATES_AT_ONCE = 100_000_000
MAX_ROWS = 10_000_000
MAX_UNCERTAIN_DEMAND = 5_000
MAX_PRODUCTS = 1_000_000_000_000
MAX_STEPS = 2_000_000

FIRST_TRIES = 8  # a search for the switching time first cuts the horizon into so many parts

# What deciding in one state costs, counted in multiplications.
_PRODUCTS_TO_DECIDE = 20


class _Work(NamedTuple):
    steps: float  # periods, times layers
    products: float


def check(
    problem: Problem,
    policy: str = "optimal",
    *,
    as_published: bool = False,
    assumed_shape: Shape | None = None,
) -> None:
    """Raise what `solve` would for the size of the problem, or for an option that does not fit."""
    planned, flexibility = (
        as_planned(problem, policy, assumed_shape),
        flexibility_of(problem, policy),
    )
    layers, levels = flexibility.layers(len(problem.demand_rates)), highest_stock(planned) + 1
    uncertain = bool(planned.demand_uncertainty)
    _check_memory(planned, layers, levels, counts_demand=uncertain)
    if planned is not problem:
        check_evaluation(problem, layers, levels, counts_demand=bool(problem.demand_uncertainty))
    reduce = REDUCE_UNCERTAIN if uncertain else REDUCE
    if flexibility.stopping == "S":
        reduce += "; a fixed stopping time (S) takes far more work than D"
    products = _work(planned, flexibility).products
    refuse_above(products, MAX_PRODUCTS, of="multiplications", reduce=reduce)


def check_evaluation(problem: Problem, layers: int, levels: int, *, counts_demand: bool) -> None:
    """Refuse a forward pass over `layers` tables of so many stock `levels`."""
    highest_stock(problem)
    _check_memory(problem, layers, levels, counts_demand=counts_demand)
    products = _one_pass(problem, layers, levels, counts_demand=counts_demand).sum()
    refuse_above(products, MAX_PRODUCTS, of="multiplications", reduce=REDUCE)


def seconds(problem: Problem, policy: str = "optimal", **options: object) -> float:
    """Rough CPU time, without any sharing."""
    planned = as_planned(problem, policy)
    work = _work(planned, flexibility_of(problem, policy))
    time = 1e-5 * work.steps + (2e-10 if planned.demand_uncertainty else 1e-10) * work.products
    return time if planned is problem else time + seconds(problem.replace(flexibility="T/0/F")) / 2


def family(problem: Problem, policy: str = "optimal", **options: object) -> Hashable:
    """Instances with one key share their period costs; under uncertainty, their recursion."""
    if problem.demand_uncertainty:
        return problem.model_copy(update={"on_hand": 0}), policy
    return (
        problem.demand_rates,
        problem.holding_cost,
        problem.shortage_penalty,
        problem.outside_cost,
        problem.outside_cost_decline,
        problem.discount_rate,
    )


def as_planned(problem: Problem, policy: str, assumed_shape: Shape | None = None) -> Problem:
    """The problem that the planner believes in."""
    if assumed_shape is not None:
        periods, total = len(problem.demand_rates), math.fsum(problem.demand_rates)
        problem = problem.replace(demand_rates=shaped_rates(assumed_shape, periods, total))
    if policy == "trust_forecast" and problem.demand_uncertainty:
        problem = problem.replace(demand_uncertainty=0)
    return problem


def flexibility_of(problem: Problem, policy: str) -> Flexibility:
    """The decisions that a policy uses. The last-time buy is T/1/Z, if an order is allowed."""
    allowed = Flexibility.parse(problem.flexibility)
    if policy == "last_time_buy":
        return Flexibility("T", int(allowed.max_orders != 0), "Z")
    return allowed


def must_search(problem: Problem, flexibility: Flexibility) -> bool:
    """Whether a recursion for every switching time is too much."""
    if flexibility.stopping != "S" or flexibility.orders_only_at_zero:
        return False
    work = _for_every_time(problem, flexibility)
    return work.steps > MAX_STEPS or work.products > MAX_PRODUCTS


def _check_memory(problem: Problem, layers: int, levels: int, *, counts_demand: bool) -> None:
    periods = len(problem.demand_rates)
    reduce = REDUCE_UNCERTAIN if problem.demand_uncertainty else REDUCE
    refuse_above(periods, MAX_PERIODS, of="periods", reduce="the length of demand_rates")
    refuse_above(levels - 1, MAX_STOCK, of="stock levels", reduce=reduce)
    rows = most_seen(problem) + 1.0 if counts_demand else np.ones(periods + 1)
    refuse_above(layers * rows[-1] * levels, MAX_STATES_AT_ONCE, of="states at once", reduce=reduce)
    refuse_above(layers * rows[:-1].sum(), MAX_ROWS, of="rows of decisions", reduce=reduce)
    if problem.demand_uncertainty:
        most = busiest_period(problem)
        refuse_above(most, MAX_UNCERTAIN_DEMAND, of="demands in one period", reduce=reduce)


def _one_pass(problem: Problem, layers: int, levels: int, *, counts_demand: bool) -> Floats:
    """The multiplications in each period."""
    products = _products_per_state(problem.demand_rates)
    if not counts_demand:
        return layers * levels * products
    rows = most_seen(problem)[:-1] + 1.0
    states = rows * np.maximum(levels - rows / 2, levels / 2)
    if not problem.demand_uncertainty:
        return layers * states * products
    # The range of a period's demand is widest in the last row, and under half as wide in most.
    counts = most_in_period(problem) + 1.0
    return layers * states * (counts / 3 + _PRODUCTS_TO_DECIDE) + rows * counts * (counts / 5 + 100)


@lru_cache(maxsize=8)
def _products_per_state(demand_rates: tuple[float, ...]) -> Floats:
    fewest, most = demand_range(demand_rates)
    return most - fewest + 1.0 + _PRODUCTS_TO_DECIDE


def _recursion(problem: Problem, flexibility: Flexibility) -> Floats:
    layers, levels = flexibility.layers(len(problem.demand_rates)), highest_stock(problem) + 1
    return _one_pass(problem, layers, levels, counts_demand=bool(problem.demand_uncertainty))


def _for_every_time(problem: Problem, flexibility: Flexibility) -> _Work:
    periods = len(problem.demand_rates)
    steps = flexibility.layers(periods) * periods * (periods + 3) / 2
    products = _recursion(problem, flexibility).cumsum()
    return _Work(steps, float(products.sum() + products[-1]))


def _work(problem: Problem, flexibility: Flexibility) -> _Work:
    periods = len(problem.demand_rates)
    once = _Work(periods, float(_recursion(problem, flexibility).sum()))
    if flexibility.stopping != "S":
        return once
    if flexibility.orders_only_at_zero:
        # The forward pass multiplies the range of the demand so far by that of one period.
        fewest, most = demand_range(np.cumsum(problem.demand_rates))
        forward = float((most - fewest) @ (most_in_period(problem) + 1.0))
        return _Work(8 * periods, 2 * once.products + forward)
    if must_search(problem, flexibility):
        passes = FIRST_TRIES / 2 + 2 * math.log2(max(periods / FIRST_TRIES, 1)) + 2
        return _Work(passes * once.steps, passes * once.products)
    return _for_every_time(problem, flexibility)
