"""The optimal stock of a shop with one or two parts, by branch and bound.

A pattern search finds a good stock. Every other stock is then either solved or shown by a lower
bound to cost no less. Each solved stock bounds all stocks below it, so few need solving.
"""

import math
from typing import NamedTuple

import numpy as np

from sparelab.core.errors import ConvergenceError, refuse_above
from sparelab.models.repair.policy import Policy
from sparelab.models.repair.problem import Problem, Stock, count_states, holding_cost, likely_stock
from sparelab.models.repair.solution import Solution
from sparelab.models.repair.stock_search import SAME_COST, is_lower, with_level
from sparelab.models.repair.two_parts.bounds import (
    costs_alone,
    fluid_cost,
    idle_excess,
    least_shed,
    most_idle,
    shedding_prices,
)
from sparelab.models.repair.two_parts.chain import Decisions, fits, two_parts
from sparelab.models.repair.two_parts.elimination import Flags, Floats
from sparelab.models.repair.two_parts.policy_iteration import Optimised, optimise

MAX_CANDIDATES = 4_000_000
# A search gives up past both: states solved in all, and those over the states at the best stock.
MAX_WORK, MAX_SOLVES = 10_000_000, 1000
FIRST_STEP = 2
# At these loads 1 − ρ says little about the idle share, and one more solve repays itself.
NEARLY_FULL = (0.96, 1.04)


def optimum(problem: Problem, stock: Stock | None, *, emergencies: bool) -> Solution:
    """The best policy at `stock`, or at the best stock."""
    if stock is None:
        best = _Search(problem, emergencies).run()
    else:
        best = optimise(problem, stock, emergencies=emergencies)
    return Solution(
        best.gain + holding_cost(problem, best.stock),
        Policy(best.stock, best.decisions.table(len(problem.parts))),
        error_bound=best.gain - best.floor,
    )


class _Solved(NamedTuple):
    decisions: Decisions
    floor: float
    excess: Floats


class _Search:
    """Arrays here are indexed by the stock of both parts; an absent part has only stock 0."""

    def __init__(self, problem: Problem, emergencies: bool) -> None:
        self.problem, self.emergencies = problem, emergencies
        self.failing = [i for i, part in enumerate(problem.parts) if part.load > 0]
        self.fluid = fluid_cost(problem, emergencies)
        self.solved: dict[Stock, _Solved] = {}
        self.work = 0
        self.best_cost = math.inf
        self.best: Optimised

    def run(self) -> Optimised:
        self._solve((0,) * len(self.problem.parts))
        if is_lower(self.fluid, self.best_cost):
            self._descend()
            self._rule_out_the_rest()
        return self.best

    def _solve(self, stock: Stock) -> float:
        near = None
        if self.solved:
            nearest = min(self.solved, key=lambda other: math.dist(other, stock))
            near = nearest, self.solved[nearest].decisions
        found = optimise(self.problem, stock, emergencies=self.emergencies, near=near)
        self.work += count_states(self.problem, stock)
        excess = idle_excess(self.problem, found, self.emergencies)
        self.solved[stock] = _Solved(found.decisions, found.floor, excess)
        cost = found.gain + holding_cost(self.problem, stock)
        if is_lower(cost, self.best_cost):
            self.best, self.best_cost = found, cost
        return cost

    def _descend(self) -> None:
        likely = likely_stock(self.problem)
        if not self._hopeless(likely):
            self._solve(likely)
        step = FIRST_STEP
        while step:
            before = self.best.stock
            for part in self.failing:
                if not self._move(part, step):
                    self._move(part, -step)
            if self.best.stock == before:
                step //= 2
            elif math.dist(before, self.best.stock) > 4 * step:
                step *= 2

    def _move(self, part: int, step: int) -> bool:
        """Change one part's stock by growing steps while that saves; say whether any did."""
        before = self.best
        while True:
            stock = with_level(self.best.stock, part, max(self.best.stock[part] + step, 0))
            if stock in self.solved or self._hopeless(stock):
                break
            self._solve(stock)
            if self.best.stock != stock:
                break
            step += step // 2
        return self.best is not before

    def _hopeless(self, stock: Stock) -> bool:
        return self.fluid + holding_cost(self.problem, stock) >= self.best_cost

    def _rule_out_the_rest(self) -> None:
        holding, alone = self._candidates()
        shed = self._least_shed(holding.shape)
        least_idle = np.maximum(1 - self.problem.load + shed, 0)
        idle = least_idle, most_idle(self.problem, holding.shape)
        cheapest = shedding_prices(self.problem, self.emergencies)[0][0]
        floor = np.maximum(np.maximum(cheapest * shed, alone), self.fluid)
        for stock in self.solved:
            self._raise_floor(floor, idle, stock)

        # Work down from the highest stock of part 1 that is still open. A stock a little past
        # the open ones closes the most of them, but is not sure to close any.
        rows, last = 0, None
        while (still_open := floor + holding < self.best_cost * (1 - SAME_COST)).any():
            self._require_progress(floor + holding)
            corner = self._corner(still_open, 0)
            stock = self._corner(still_open, rows)
            if corner == last or stock in self.solved or not fits(self.problem, stock):
                stock = corner
            last = corner
            slack = self._solve(stock) - self.best_cost
            self._raise_floor(floor, idle, stock)
            if len(self.failing) == 2:
                rows = int(slack / (2 * self.problem.parts[1].holding_cost))

    def _candidates(self) -> tuple[Floats, Floats]:
        """Holding costs and the parts' costs alone, over all stocks that these leave open."""
        parts = two_parts(self.problem)
        room = self.best_cost - self.fluid
        holding, alone = [np.zeros(1)] * 2, [np.zeros(1)] * 2
        spent = 0.0  # the least that the parts so far cost
        for i in sorted(self.failing, key=lambda i: -parts[i].holding_cost):
            size = max(min(room, self.best_cost - spent), 0) // parts[i].holding_cost + 1
            refuse_above(
                size * len(holding[1 - i]),
                MAX_CANDIDATES,
                of="stocks to rule out",
                reduce='the other costs against holding_cost, fix the stock, or use "proposed"',
            )
            holding[i] = parts[i].holding_cost * np.arange(size)
            alone[i] = costs_alone(parts[i], int(size), self.emergencies)
            spent += (holding[i] + alone[i]).min()
        least = [(h + cost).min() for h, cost in zip(holding, alone, strict=True)]
        for i in self.failing:
            within = np.flatnonzero(holding[i] + alone[i] + least[1 - i] < self.best_cost)
            size = within.max(initial=0) + 1
            holding[i], alone[i] = holding[i][:size], alone[i][:size]
        return np.add.outer(*holding), np.add.outer(*alone)

    def _require_progress(self, bounds: Floats) -> None:
        if self.work > max(MAX_WORK, MAX_SOLVES * count_states(self.problem, self.best.stock)):
            raise ConvergenceError(
                f"stock {self.best.stock} costs {self.best_cost:.6g} and is the best of "
                f"{len(self.solved)} tried, but others are only known to cost {bounds.min():.6g} "
                "or more. Fix the stock to accept it"
            )

    def _least_shed(self, shape: tuple[int, ...]) -> Floats:
        # Rounded up, so that shops that differ only in their costs often share the solve.
        stock = tuple(-(-(size - 1) // 32) * 32 for size in shape[: len(self.problem.parts)])
        if NEARLY_FULL[0] < self.problem.load < NEARLY_FULL[1] and fits(self.problem, stock):
            return least_shed(self.problem, stock)[: shape[0], : shape[1]]
        return np.zeros(shape)

    def _raise_floor(self, floor: Floats, idle: tuple[Floats, Floats], stock: Stock) -> None:
        solved = self.solved[stock]
        excess = solved.excess[: floor.shape[0], : floor.shape[1]]
        below = slice(excess.shape[0]), slice(excess.shape[1])
        bound = solved.floor + excess * np.where(excess > 0, idle[0][below], idle[1][below])
        np.maximum(floor[below], bound, out=floor[below])
        if excess.shape == solved.excess.shape:
            floor[below][-1, -1] = np.inf  # solved, so no longer open

    def _corner(self, still_open: Flags, rows: int) -> Stock:
        """The least stock above all open ones within `rows` of the highest stock of part 1."""
        second = int(np.flatnonzero(still_open.any(axis=0))[-1])
        first = int(np.flatnonzero(still_open[:, max(second - rows, 0) :].any(axis=1))[-1])
        return (first, second)[: len(self.problem.parts)]
