"""Backward induction, to find the optimal levels or to cost given ones.

Only the stock levels from `low` to `high` are kept. No level lies below `low`, so all lower stocks
are raised alike and share the value of row 0. Arrays are indexed by [stock − low, K].
"""

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats
from sparelab.models.contract.period import (
    TIE,
    demand,
    level_bounds,
    only_part,
    period_costs,
    slices,
)
from sparelab.models.contract.policy import Levels, Policy
from sparelab.models.contract.problem import Problem

_OPERATIONS_PER_STATE = 10


def optimal_levels(problem: Problem) -> Levels:
    """S*_t(K), indexed by [period, K], the first period first."""
    levels = np.zeros((problem.periods, problem.allowed_long_downs + 1), dtype=np.int64)
    values_after_ordering(problem, levels, *level_bounds(problem), optimise=True)
    return levels


def optimal_costs(problem: Problem) -> Floats:
    """The least cost from the opening stock, for each allowance up to the problem's."""
    (low, high), on_hand = level_bounds(problem), only_part(problem).on_hand
    levels = np.zeros((problem.periods, problem.allowed_long_downs + 1), dtype=np.int64)
    values = values_after_ordering(problem, levels, low, max(high, on_hand), optimise=True)
    return values[np.maximum(levels[0], on_hand) - low, np.arange(levels.shape[1])]


def total_cost(problem: Problem, policy: Policy) -> float:
    """The expected cost of `policy` over the whole contract."""
    levels = policy.table(problem).copy()
    low, high = stock_range(problem, policy)
    values = values_after_ordering(problem, levels, low, high, optimise=False)
    return float(values[max(only_part(problem).on_hand, levels[0, -1]) - low, -1])


def stock_range(problem: Problem, policy: Policy) -> tuple[int, int]:
    """The least and the most that the shelf can hold after ordering."""
    return int(policy.base_stock.min()), max(
        int(policy.base_stock.max()), only_part(problem).on_hand
    )


def values_after_ordering(
    problem: Problem, levels: Levels, low: int, high: int, *, optimise: bool
) -> Floats:
    """Ṽ_T(K, S) under `levels`; with `optimise`, they are overwritten by the best ones."""
    failures = demand(problem)
    costs = period_costs(problem, low, high)
    before, after = np.zeros((2, *costs.shape))  # V and Ṽ
    for periods in reversed([*slices(len(levels), pass_operations(problem, len(costs)))]):
        rows = levels[periods]
        _backward(failures.chance, failures.beyond, costs, rows, low, optimise, before, after)
    return after


def pass_operations(problem: Problem, rows: int) -> float:
    """The multiply-adds of one period, over that many stock levels."""
    allowances, outcomes = problem.allowed_long_downs + 1, len(demand(problem).chance)
    per_state = min(rows / 2, outcomes) + _OPERATIONS_PER_STATE
    return allowances * (rows * per_state + min(allowances / 2, outcomes))


@kernel
def _backward(
    pmf: Floats,
    tail: Floats,
    costs: Floats,
    levels: Levels,
    low: int,
    optimise: bool,
    before: Floats,
    after: Floats,
) -> None:
    rows, allowances = costs.shape
    short = np.zeros(allowances)
    for period in range(len(levels) - 1, -1, -1):
        expect(pmf, tail, costs, low, before, short, after)
        if optimise:
            for k in range(allowances):
                row = 0  # Ṽ is convex in S, so the search ends where it stops falling
                while row + 1 < rows and after[row + 1, k] < after[row, k] * (1 - TIE):
                    row += 1
                levels[period, k] = low + row
        for row in range(rows):
            for k in range(allowances):
                before[row, k] = after[max(row, levels[period, k] - low), k]


@kernel(no_cpython_wrapper=True)
def expect(
    pmf: Floats, tail: Floats, costs: Floats, low: int, before: Floats, short: Floats, after: Floats
) -> None:
    """Fill `after` with Ṽ_t, from V_{t−1} in `before`.

    `short[K]` is the part of the expectation in which demand exceeds the stock S. One part less
    on the shelf is one long down more, so it is summed for the top row only, and then shifted:
    short_{S−1}(K) = P(X = S) V((K − 1)⁺, 0) + short_S((K − 1)⁺).
    """
    rows, allowances = costs.shape
    last = len(pmf) - 1  # pmf and tail are zero from here on
    empty = before[0]
    high = low + rows - 1
    for k in range(allowances):
        short[k] = tail[min(high + k, last)] * empty[0]
    for missed in range(1, min(allowances, last - high)):
        add_multiple(short[missed:], pmf[high + missed], empty)

    for row in range(rows - 1, -1, -1):
        stock = min(low + row, last)
        to_row_zero = pmf[min(row, last)] + (tail[min(row, last)] - tail[stock])
        for k in range(allowances):
            after[row, k] = costs[row, k] + short[k] + to_row_zero * empty[k]
        for used in range(min(row, last)):
            add_multiple(after[row], pmf[used], before[row - used])
        for k in range(allowances - 1, 0, -1):
            short[k] = pmf[stock] * empty[k - 1] + short[k - 1]
        short[0] += pmf[stock] * empty[0]


@kernel(inline="always")
def add_multiple(total: Floats, weight: float, values: Floats) -> None:
    for k in range(len(total)):
        total[k] += weight * values[k]
