"""The optimal decisions of a shop with one or two parts, at a given stock."""

from dataclasses import dataclass

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.models.repair.problem import Problem, Stock, capacities
from sparelab.models.repair.two_parts.chain import (
    Shop,
    dynamics,
    prices,
    relative_values,
    two_parts,
)
from sparelab.models.repair.two_parts.decisions import Decisions
from sparelab.models.repair.two_parts.rows import COST, FAST, JOINING, Flags, Floats

MAX_ITERATIONS = 200
SWEEPS = 3
TIE = 1e-12  # a decision changes only for a gain above this share of the values compared
_ROUNDING = 4e-15  # of the terms in a residual


@dataclass(frozen=True, eq=False)
class Optimised:
    """The best decisions at `stock`. No policy costs less than `floor`; holding is left out."""

    stock: Stock
    decisions: Decisions
    gain: float
    floor: float
    values: Floats
    idle_share: float
    work: float


def optimise(
    problem: Problem,
    stock: Stock,
    *,
    emergencies: bool,
    near: tuple[Stock, Decisions] | None = None,
    gap: float = TIE,
) -> Optimised:
    """Policy iteration, which starts from the decisions at a `near` stock if there is one.

    It ends when no decision changes, or the floor is within the share `gap` of the cost.
    """
    parts = two_parts(problem)
    shop = Shop.of(dynamics(problem), stock, capacities(problem, stock)).priced(prices(problem))
    decisions = _first_guess(shop, stock) if near is None else _shifted(*near, shop, stock)
    # The first number broken at which each part may get an emergency repair, and its price.
    empty_from = (*stock, 0)[:2] if emergencies else decisions.first.shape[1:]
    options = empty_from, (parts[0].emergency_cost, parts[1].emergency_cost)
    best, work = np.empty(decisions.first.shape[1:]), 0.0
    for step in range(1, MAX_ITERATIONS + 1):
        gain, values, idle_share, spent = relative_values(shop, decisions)
        changes, floor = _improve(*shop, *decisions, *options, values, best, gain, False)
        work += spent
        if not changes or gain - floor <= gap * gain:
            break
        if step == MAX_ITERATIONS:
            gain = relative_values(shop, decisions).gain
            break
        # Alone, each step moves the edge of a region by one state. Cheap sweeps move it further.
        for _ in range(min(SWEEPS * step, 40)):
            if not _improve(*shop, *decisions, *options, values, best, gain, True)[0]:
                break
    return Optimised(stock, decisions, gain, min(max(floor, 0.0), gain), values, idle_share, work)


def _first_guess(shop: Shop, stock: Stock) -> Decisions:
    """The quicker repair first, and no emergencies: the cheapest kind of policy to evaluate."""
    shape = len(shop.level_rates) // 2, len(shop.column_rates) // 2
    first = np.full((2, *shape), shop.repair_rates[0] > shop.repair_rates[1])
    return Decisions.allowed(first, np.zeros((2, 2, *shape), dtype=np.bool_), stock)


def _shifted(near: Stock, decisions: Decisions, shop: Shop, stock: Stock) -> Decisions:
    """The `decisions` for the stock `near`, matched by parts on the shelf or machines down."""
    first, diverted = decisions
    sizes = len(shop.level_rates) // 2, len(shop.column_rates) // 2
    for axis, (here, there) in enumerate(zip(stock, near, strict=True)):
        broken = np.arange(there - here, there - here + sizes[axis])
        # At none broken, there was no choice of what to repair.
        first = first.take(np.maximum(broken, 1), axis=axis + 1, mode="clip")
        diverted = diverted.take(broken, axis=axis + 2, mode="clip")
    return Decisions.allowed(first, diverted, stock)


@kernel(**FAST)
def _improve(
    level_rates: Floats,
    column_rates: Floats,
    repair_rates: Floats,
    first: Flags,
    diverted: Flags,
    empty_from: tuple[int, int],
    price: tuple[float, float],
    values: Floats,
    best: Floats,
    gain: float,
    relax: bool,
) -> tuple[int, float]:
    """Make the decisions greedy, in place. Returns how many changed and the least residual.

    Whatever the values, no policy has a lower average cost than that residual. With `relax`,
    each value is lowered as its decisions improve (a Gauss-Seidel sweep), which voids that bound.
    """
    _, levels, columns = values.shape
    changes, floor = 0, np.inf
    for level in range(levels):
        for column in range(columns):
            cost = level_rates[2 * level, COST] + column_rates[2 * column, COST]
            demands = level_rates[2 * level, JOINING], column_rates[2 * column, JOINING]
            idle = level + column == 0
            for repairing in range(2):
                if (column == 0) if repairing else (level == 0 and column > 0):
                    continue
                value = values[repairing, level, column]
                residual, leaving = cost, repair_rates[repairing]
                if not idle:
                    after = best[np.uint64(level - 1 + repairing), np.uint64(column - repairing)]
                    residual += leaving * (after - value)
                for part in range(2):
                    if demands[part] == 0:
                        continue
                    joined = values[part if idle else repairing, level + 1 - part, column + part]
                    step, admitted = joined - value, demands[part]
                    if (column if part else level) >= empty_from[part]:
                        divert = price[part] < step
                        differs = divert != diverted[repairing, part, level, column]
                        if differs and abs(step - price[part]) > TIE * (abs(joined) + abs(value)):
                            diverted[repairing, part, level, column] = divert
                            changes += 1
                        if divert:
                            step, admitted = price[part], 0.0
                    residual, leaving = residual + demands[part] * step, leaving + admitted
                bound = residual + _ROUNDING * leaving * abs(value)
                floor = bound if bound < floor else floor
                if relax and not idle:
                    values[repairing, level, column] += (residual - gain) / leaving
            one, other = values[0, level, column], values[1, level, column]
            take_one = column == 0 or (level > 0 and one < other)
            best[level, column] = one if take_one else other
            differs = take_one != first[0, level, column]
            if differs and abs(one - other) > TIE * (abs(one) + abs(other)):
                first[0, level, column] = first[1, level, column] = take_one
                changes += 1
    return changes, floor
