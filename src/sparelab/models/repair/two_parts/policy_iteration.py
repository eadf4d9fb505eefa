"""The optimal decisions of a shop with one or two parts, at a given stock."""

from dataclasses import dataclass

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.errors import ConvergenceError
from sparelab.models.repair.problem import Problem, Stock
from sparelab.models.repair.two_parts.chain import (
    Decisions,
    Shop,
    check_size,
    prices,
    relative_values,
)
from sparelab.models.repair.two_parts.elimination import Flags, Floats, Integers

MAX_ITERATIONS = 500
SWEEPS = 3
TIE = 1e-12  # a decision changes only for a gain above this share of the values compared


@dataclass(frozen=True, eq=False)
class Optimised:
    """The best decisions at `stock`. No policy costs less than `floor`; holding is left out."""

    stock: Stock
    shop: Shop
    decisions: Decisions
    gain: float
    floor: float
    values: Floats


def optimise(
    problem: Problem,
    stock: Stock,
    *,
    emergencies: bool,
    near: tuple[Stock, Decisions] | None = None,
    gap: float = 0.0,
) -> Optimised:
    """Policy iteration, which starts from the decisions at a `near` stock if there is one.

    A `gap` ends it once the floor is within that share of the cost, for use as a bound only.
    """
    check_size(problem, stock)
    shop, price = Shop.of(problem, stock), prices(problem)
    decisions = _first_guess(shop, stock) if near is None else _shifted(*near, shop, stock)
    # The first number broken at which each part may get an emergency repair.
    empty_from = np.array((*stock, 0)[:2] if emergencies else decisions.first.shape[1:])
    for step in range(MAX_ITERATIONS):
        gain, values = relative_values(shop, decisions, price)
        changes, floor = _improve(*shop, *decisions, price, empty_from, values, gain, False)
        if not changes or (gap > 0 and gain - floor < gap * gain):
            return Optimised(stock, shop, decisions, gain, min(max(floor, 0.0), gain), values)
        # Alone, each step moves the edge of a region by one state. Cheap sweeps move it further.
        for _ in range(min(SWEEPS * (step + 1), 40)):
            if not _improve(*shop, *decisions, price, empty_from, values, gain, True)[0]:
                break
    raise ConvergenceError(
        f"policy iteration at stock {stock} did not settle in {MAX_ITERATIONS} steps"
    )


def _first_guess(shop: Shop, stock: Stock) -> Decisions:
    """The quicker repair first, and no emergencies: the cheapest kind of policy to evaluate."""
    shape = len(shop.level_demand), len(shop.column_demand)
    first = np.full((2, *shape), shop.repair_rates[0] > shop.repair_rates[1])
    return Decisions.allowed(first, np.zeros((2, 2, *shape), dtype=np.bool_), stock)


def _shifted(near: Stock, decisions: Decisions, shop: Shop, stock: Stock) -> Decisions:
    """The `decisions` for the stock `near`, matched by parts on the shelf or machines down."""
    first, diverted = decisions
    sizes = len(shop.level_demand), len(shop.column_demand)
    for axis, (here, there) in enumerate(zip(stock, near, strict=True)):
        broken = np.arange(sizes[axis]) + there - here
        # At none broken, there was no choice of what to repair.
        first = first.take(np.maximum(broken, 1), axis=axis + 1, mode="clip")
        diverted = diverted.take(broken, axis=axis + 2, mode="clip")
    return Decisions.allowed(first, diverted, stock)


@kernel
def _improve(
    level_demand: Floats,
    column_demand: Floats,
    level_down: Floats,
    column_down: Floats,
    repair_rates: Floats,
    first: Flags,
    diverted: Flags,
    price: Floats,
    empty_from: Integers,
    values: Floats,
    gain: float,
    relax: bool,
) -> tuple[int, float]:
    """Make the decisions greedy, in place. Returns how many changed and the least residual.

    Whatever the values, no policy has a lower average cost than that residual. With `relax`,
    each value is lowered as its decisions improve (a Gauss-Seidel sweep), which voids that bound.
    """
    _, levels, columns = values.shape
    changes, floor = 0, np.inf
    best = np.empty((levels, columns))
    for level in range(levels):
        for column in range(columns):
            for repairing in range(2):
                idle = level + column + repairing == 0
                if not idle and (column if repairing else level) == 0:
                    continue
                value = values[repairing, level, column]
                residual = price[0] * level_down[level] + price[1] * column_down[column]
                leaving = repair_rates[repairing]
                if not idle:
                    after = best[level - 1 + repairing, column - repairing]
                    residual += repair_rates[repairing] * (after - value)
                for part in range(2):
                    demand = column_demand[column] if part else level_demand[level]
                    if demand == 0:
                        continue
                    joined = values[part if idle else repairing, level + 1 - part, column + part]
                    step = joined - value
                    admitted = demand
                    if (column if part else level) >= empty_from[part]:
                        if abs(step - price[2 + part]) > TIE * (abs(joined) + abs(value)):
                            divert = price[2 + part] < step
                            changes += diverted[repairing, part, level, column] != divert
                            diverted[repairing, part, level, column] = divert
                        if price[2 + part] < step:
                            step, admitted = price[2 + part], 0.0
                    residual += demand * step
                    leaving += admitted
                floor = min(floor, residual)
                if relax and not idle:
                    values[repairing, level, column] += (residual - gain) / leaving
            one, other = values[0, level, column], values[1, level, column]
            if column == 0 or level == 0:
                best[level, column] = one if column == 0 else other
            else:
                best[level, column] = min(one, other)
                if abs(one - other) > TIE * (abs(one) + abs(other)):
                    changes += first[0, level, column] != (one < other)
                    first[0, level, column] = first[1, level, column] = one < other
    return changes, floor
