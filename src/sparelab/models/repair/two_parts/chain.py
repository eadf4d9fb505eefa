"""The Markov chain of a shop with one or two parts, at a given stock and under given decisions."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from sparelab.core.errors import ConvergenceError, refuse_above
from sparelab.models.repair.policy import Table
from sparelab.models.repair.problem import Part, Problem, Stock, capacities, count_states
from sparelab.models.repair.two_parts.elimination import (
    TOTALS,
    Flags,
    Floats,
    Integers,
    back_substitute,
    eliminate,
    survey,
)

MAX_STATES = 2_000_000
MAX_STORED = 64_000_000  # numbers kept by the elimination at worst: 400 parts of each kind

# A shop with one part is one whose second part is in no machine.
_ABSENT = Part(
    installed=0, failure_rate=0, repair_rate=1, holding_cost=0, backorder_cost=0, emergency_cost=0
)


def check_size(problem: Problem, stock: Stock) -> None:
    """Refuse a chain past the limits."""
    reduce = "installed or stock"
    refuse_above(count_states(problem, stock), MAX_STATES, of="states", reduce=reduce)
    refuse_above(_stored(problem, stock), MAX_STORED, of="stored numbers", reduce=reduce)


def fits(problem: Problem, stock: Stock) -> bool:
    """Whether the chain is within the limits."""
    return count_states(problem, stock) <= MAX_STATES and _stored(problem, stock) <= MAX_STORED


def _stored(problem: Problem, stock: Stock) -> int:
    narrow, wide = sorted((*capacities(problem, stock), 0)[:2])
    return narrow**2 * wide


class Shop(NamedTuple):
    """Failure rates and machines down by the number broken, for part 0 and for part 1."""

    level_demand: Floats
    column_demand: Floats
    level_down: Floats
    column_down: Floats
    repair_rates: Floats

    @classmethod
    def of(cls, problem: Problem, stock: Stock) -> Self:
        one, other = two_parts(problem)
        level_demand, level_down = _by_broken(one.installed, one.failure_rate, stock[0])
        column_demand, column_down = _by_broken(other.installed, other.failure_rate, (*stock, 0)[1])
        rates = np.array([one.repair_rate, other.repair_rate])
        return cls(level_demand, column_demand, level_down, column_down, rates)

    def swapped(self) -> "Shop":
        rates = self.repair_rates[::-1].copy()
        return Shop(self.column_demand, self.level_demand, self.column_down, self.level_down, rates)


def _by_broken(installed: int, failure_rate: float, stock: int) -> tuple[Floats, Floats]:
    down = np.maximum(np.arange(installed + stock + 1.0) - stock, 0)
    return (installed - down) * failure_rate, down


def two_parts(problem: Problem) -> tuple[Part, Part]:
    """The parts of a shop with one or two."""
    return problem.parts[0], (*problem.parts, _ABSENT)[1]


def prices(problem: Problem) -> Floats:
    """The cost of a machine down, per part, then of an emergency repair."""
    parts = two_parts(problem)
    return np.array([p.backorder_cost for p in parts] + [p.emergency_cost for p in parts])


class Decisions(NamedTuple):
    """A policy as planes over the numbers broken of part 0 (level) and part 1 (column).

    `first[finished, level, column]`: part 0 is next when a repair leaves that many broken.
    `diverted[repairing, failed, level, column]`: that failure gets an emergency repair.
    The idle shop counts as repairing part 0.
    """

    first: Flags
    diverted: Flags

    @classmethod
    def allowed(cls, first: Flags, diverted: Flags, stock: Stock) -> Self:
        """The decisions, overruled in place wherever the model leaves no choice."""
        first[:, 0, :] = False
        first[:, :, 0] = True
        diverted[:, 0, : stock[0], :] = False
        diverted[:, 1, :, : (*stock, 0)[1]] = False
        return cls(first, diverted)

    @classmethod
    def of(cls, table: Table, stock: Stock) -> Self:
        levels, columns = (*table.next_repair.shape[:-1], 1)[:2]
        first = np.empty((2, levels, columns), dtype=np.bool_)
        diverted = np.zeros((2, 2, levels, columns), dtype=np.bool_)
        if len(stock) == 1:
            diverted[0, 0] = table.emergency[:, 0]
        else:
            first[0, :-1] = table.next_repair[1:, :, 0] == 0
            first[1, :, :-1] = table.next_repair[:, 1:, 1] == 0
            first[0, -1], first[1, :, -1] = False, False
            diverted[:] = table.emergency.transpose(2, 3, 0, 1)
        return cls.allowed(first, diverted, stock)

    def table(self, parts: int) -> Table:
        _, levels, columns = self.first.shape
        next_repair = np.zeros((levels, columns, 2), dtype=np.int8)
        emergency = self.diverted.transpose(2, 3, 0, 1).copy()
        if parts == 1:
            return Table(next_repair[:, 0, :1].copy(), emergency[:, 0, :1, :1].copy())
        next_repair[1:, :, 0] = ~self.first[0, :-1]
        next_repair[:, 1:, 1] = ~self.first[1, :, :-1]
        return Table(next_repair, emergency)

    def swapped(self) -> "Decisions":
        first = np.ascontiguousarray(~self.first[::-1].transpose(0, 2, 1))
        diverted = self.diverted[::-1, ::-1].transpose(0, 1, 3, 2).copy()
        first[:, 0, 0] = True
        diverted[0, :, 0, 0] = self.diverted[0, ::-1, 0, 0]
        return Decisions(first, diverted)


class _Plan(NamedTuple):
    shop: Shop
    decisions: Decisions
    slots: Integers
    starts: Integers
    top: int
    work: float

    def arguments(self) -> Sequence[object]:
        return (*self.shop, *self.decisions, self.slots, self.starts, self.top)


def _plan(shop: Shop, decisions: Decisions, *, every_state: bool) -> _Plan:
    slots, starts, reachable, closed = survey(shop.level_demand, *decisions)
    top = closed if every_state else reachable
    widths = starts[: top + 1] + 20.0  # the sweeps cost about as much as 20 more starts
    return _Plan(shop, decisions, slots, starts, top, slots.shape[1] * float(widths @ widths))


def _cheaper_plan(shop: Shop, decisions: Decisions, *, every_state: bool) -> tuple[_Plan, bool]:
    """The plan with whichever part as the level leaves less work, and whether that is part 1."""
    plan = _plan(shop, decisions, every_state=every_state)
    if plan.starts[: plan.top + 1].max() > 4:
        swapped = _plan(shop.swapped(), decisions.swapped(), every_state=every_state)
        if swapped.work < plan.work:
            return swapped, True
    return plan, False


def averages(shop: Shop, decisions: Decisions) -> Floats:
    """Machines down, per part, then emergency repairs per unit time: what `prices` multiplies."""
    plan, swapped = _cheaper_plan(shop, decisions, every_state=False)
    totals = eliminate(*plan.arguments(), np.empty(0))
    if np.isfinite(totals).all():
        return totals[[2, 1, 4, 3]] if swapped else totals[1:]
    return np.maximum(_solve_sparse(shop, decisions, np.eye(4))[0], 0)


def relative_values(shop: Shop, decisions: Decisions, price: Floats) -> tuple[float, Floats]:
    """The average cost, and the relative value of each [repairing, level, column]."""
    plan, swapped = _cheaper_plan(shop, decisions, every_state=True)
    starts = plan.starts[: plan.top + 1]
    links = np.empty(starts[1:] @ (TOTALS + starts[:-1]))
    totals = eliminate(*plan.arguments(), links)
    if np.isfinite(totals).all():
        own_price = price[[1, 0, 3, 2]] if swapped else price
        gain = float(totals[1:] @ own_price)
        values = back_substitute(*plan.arguments(), links, np.array([-gain, *own_price]))
        if swapped:
            values = values[::-1].transpose(0, 2, 1).copy()
        if _balances_when_idle(shop, decisions, price, gain, values):
            return gain, values
    gains, solutions = _solve_sparse(shop, decisions, price[:, None])
    return max(float(gains[0]), 0.0), solutions[..., 0].copy()


def _balances_when_idle(
    shop: Shop, decisions: Decisions, price: Floats, gain: float, values: Floats
) -> bool:
    """Values are cost less gain × time until idle, which cancels if the shop is hardly ever idle.

    The error then shows in the one equation that the back substitution does not use.
    """
    rate = 0.0
    for part, demand in enumerate((shop.level_demand[0], shop.column_demand[0])):
        if demand > 0:
            diverted = decisions.diverted[0, part, 0, 0]
            rate += demand * (price[2 + part] if diverted else values[part, 1 - part, part])
    return bool(abs(rate - gain) <= 1e-11 * gain and np.isfinite(values).all())


def _solve_sparse(shop: Shop, decisions: Decisions, price: Floats) -> tuple[Floats, Floats]:
    """Gains and values for each column of `price` by a pivoted LU, for an overloaded shop."""
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import splu

    shape = decisions.first.shape
    exists = np.ones(shape, dtype=np.bool_)
    exists[0, 0, :] = exists[1, :, 0] = False
    exists[0, 0, 0] = True
    number = np.cumsum(exists).reshape(shape) - 1
    repairing, level, column = np.nonzero(exists)
    state = number[exists]
    busy = state > 0

    moves, accrues = [], [shop.level_down[level], shop.column_down[column]]
    for part, demand in enumerate((shop.level_demand[level], shop.column_demand[column])):
        diverted = decisions.diverted[repairing, part, level, column]
        accrues.append(demand * diverted)
        at = (demand > 0) & ~diverted
        then = np.where(busy, repairing, part)[at], level[at] + 1 - part, column[at] + part
        moves.append((state[at], number[then], demand[at]))
    finished = repairing[busy]
    left = level[busy] - 1 + finished, column[busy] - finished
    started = np.where(decisions.first[finished, *left], 0, 1)
    moves.append((state[busy], number[started, *left], shop.repair_rates[finished]))

    # The idle shop's value is zero, so its column is free to hold the gain.
    source, target, rate = (np.concatenate(each) for each in zip(*moves, strict=True))
    entries = np.concatenate([rate * (source > 0), -rate * (target > 0), np.ones(len(state))])
    where = np.concatenate([source, source, state]), np.concatenate([source, target, 0 * state])
    matrix = coo_array((entries, where), shape=(len(state), len(state))).tocsc()
    try:
        solution = splu(matrix).solve(np.column_stack(accrues) @ price)
    except RuntimeError as error:
        raise ConvergenceError(f"the rates lie too far apart to solve for: {error}") from None
    gains, solution[0] = solution[0].copy(), 0
    values = np.zeros((*shape, price.shape[1]))
    values[exists] = solution
    return gains, values
