"""The optimal stock of a shop with one or two parts, by branch and bound.

A pattern search finds a good stock. Every other stock is then either solved or shown by a lower
bound to cost no less. Each solved stock bounds all stocks below it, so few need solving. If that
proof would take too long, the best stock found is returned with the least of the bounds.
"""

import math
from typing import NamedTuple

import numpy as np

from sparelab.models.repair.columns import Columns
from sparelab.models.repair.first_stock import distant_stocks, first_stock
from sparelab.models.repair.policy import Policy
from sparelab.models.repair.problem import (
    Problem,
    Stock,
    capacities,
    count_states,
    holding_cost,
    likely_stock,
)
from sparelab.models.repair.solution import Solution
from sparelab.models.repair.stock_search import SAME_COST, is_lower, with_level
from sparelab.models.repair.two_parts.bounds import (
    Floors,
    costs_alone,
    fluid_cost,
    idle_excess,
    surcharged,
)
from sparelab.models.repair.two_parts.chain import fits, two_parts
from sparelab.models.repair.two_parts.decisions import Decisions
from sparelab.models.repair.two_parts.policy_iteration import Optimised, optimise
from sparelab.models.repair.two_parts.rows import Flags, Floats

MAX_CANDIDATES = 1_000_000
# A proof is given up past both: this much work in all, and this many times that at the best stock.
MAX_WORK, MAX_SOLVES = 1e11, 60
# These only steer the search: any values give the same result, and these give it soonest.
_KEPT = 0.7  # of a part's stock, by a jump
_MANY_OPEN, _LEAST_IDLE = 50, 1e-3  # for a solve with a surcharge to repay itself
_SURCHARGE, _ROUGH = 6, 0.03  # over the cost per idle share; and how near that solve must come
_OVERHEAD = 3e6  # the work of a solve, however small


def optimum(problem: Problem, stock: Stock | None, *, emergencies: bool) -> Solution:
    """The best policy at `stock`, or at the best stock."""
    if stock is None:
        best, least = _Search(problem, emergencies).run()
    else:
        best, least = optimise(problem, stock, emergencies=emergencies), math.inf
    holding = holding_cost(problem, best.stock)
    policy = Policy(best.stock, best.decisions.table(len(problem.parts)))
    least = min(least, best.floor + holding)
    return Solution.of_optimum(best.gain + holding, policy, best.gain - best.floor, least)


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
        self.work = 0.0
        self.best_cost = math.inf
        self.best: Optimised

    def run(self) -> tuple[Optimised, float]:
        """The best stock found, and the least that any can cost."""
        if not any(self.problem.parts[i].backorder_cost for i in self.failing):
            self._solve((0,) * len(self.problem.parts))
            return self.best, 0.0
        start = first_stock(Columns.of(self.problem))
        self._solve(start if self._fits(start) else likely_stock(self.problem))
        self._descend()
        unsolved = self._rule_out_the_rest()
        if is_lower(unsolved, self.best_cost) and self._jump():
            self.work = 0.0
            unsolved = self._rule_out_the_rest()
        solved = (s.floor + holding_cost(self.problem, stock) for stock, s in self.solved.items())
        return self.best, min(unsolved, *solved)

    def _solve(self, stock: Stock) -> float:
        near = None
        if self.solved:
            nearest = min(self.solved, key=lambda other: math.dist(other, stock))
            near = nearest, self.solved[nearest].decisions
        found = optimise(self.problem, stock, emergencies=self.emergencies, near=near)
        self.work += found.work + _OVERHEAD
        excess = idle_excess(self.problem, found, self.emergencies)
        self.solved[stock] = _Solved(found.decisions, found.floor, excess)
        cost = found.gain + holding_cost(self.problem, stock)
        if is_lower(cost, self.best_cost) or cost == 0:
            self.best, self.best_cost = found, cost
        return cost

    def _fits(self, stock: Stock) -> bool:
        return fits(capacities(self.problem, stock))

    def _improves(self, stock: Stock) -> bool:
        hopeless = self.fluid + holding_cost(self.problem, stock) >= self.best_cost
        if hopeless or stock in self.solved or not self._fits(stock):
            return False
        self._solve(stock)
        return self.best.stock == stock

    def _descend(self) -> None:
        while self._improves(self._promising()):
            pass
        step = 1
        while step:
            before = self.best.stock
            for part in self.failing:
                if not self._move(part, step):
                    self._move(part, -step)
            distance = math.dist(before, self.best.stock)
            step = max(int(distance) // 8, 1) if distance else step // 2

    def _jump(self) -> bool:
        before = self.best
        for stock in distant_stocks(self.problem):
            if self._improves(stock):
                self._descend()
        return self.best is not before

    def _move(self, part: int, step: int) -> bool:
        """Change one part's stock by growing steps while that saves; say whether any did."""
        before, stock = self.best, self.best.stock
        while self._improves(stock := with_level(stock, part, max(stock[part] + step, 0))):
            step *= 2
        return self.best is not before

    def _promising(self) -> Stock:
        """The stock up to the best one that its relative values make out to be cheapest."""
        best, excess = self.best, self.solved[self.best.stock].excess
        # The shop idles more as it sheds more, which it is taken to do at today's mean price.
        shed = best.idle_share - 1 + self.problem.load
        feedback = np.minimum(excess * (shed / best.gain if best.gain else 0), 0.9)
        costs = excess * best.idle_share / (1 - feedback) + self._holding(excess.shape)
        # They overlook that a part with few spares runs out even in a quiet shop.
        costs[: int(_KEPT * len(costs))] = costs[:, : int(_KEPT * costs.shape[1])] = np.inf
        return divmod(int(costs.argmin()), excess.shape[1])[: len(self.problem.parts)]

    def _holding(self, shape: tuple[int, ...]) -> Floats:
        parts = zip(two_parts(self.problem), shape, strict=True)
        return np.add.outer(*(part.holding_cost * np.arange(size) for part, size in parts))

    def _rule_out_the_rest(self) -> float:
        alone, beyond = self._candidates()
        holding = self._holding(alone.shape)
        floors = Floors(self.problem, self.emergencies, holding, alone, self.best_cost)
        self._bound_idle_share(floors)
        for solved in self.solved.values():
            floors.add(solved.floor, solved.excess)

        # Work down from the highest stock of part 1 that is still open. A stock a little past
        # the open ones closes the most of them, but is not sure to close any.
        rows, last = 0, None
        while (still_open := floors.least < self.best_cost * (1 - SAME_COST)).any():
            corner = self._corner(still_open, 0)
            stock = self._corner(still_open, rows)
            if corner == last or stock in self.solved or not self._affordable(stock):
                stock = corner
            if not self._affordable(stock):
                break
            last = corner
            slack = self._solve(stock) - self.best_cost
            floors.add(self.solved[stock].floor, self.solved[stock].excess)
            self.work += 20 * holding.size
            if len(self.failing) == 2:
                rows = int(slack / (2 * self.problem.parts[1].holding_cost))
        return min(float(floors.least.min()), beyond)

    def _bound_idle_share(self, floors: Floors) -> None:
        """One solve above all open stocks, with a surcharge on the load shed."""
        still_open = floors.least < self.best_cost * (1 - SAME_COST)
        if still_open.sum() < _MANY_OPEN or self.best.idle_share < _LEAST_IDLE:
            return
        stock = self._corner(still_open, still_open.shape[1])
        if self._affordable(stock):
            surcharge = _SURCHARGE * self.best.gain / self.best.idle_share
            dearer = surcharged(self.problem, surcharge)
            near = self.best.stock, self.best.decisions
            found = optimise(dearer, stock, emergencies=self.emergencies, near=near, gap=_ROUGH)
            floors.add(found.floor, idle_excess(dearer, found, self.emergencies), surcharge)
            self.work += found.work

    def _affordable(self, stock: Stock) -> bool:
        growth = count_states(self.problem, stock) / count_states(self.problem, self.best.stock)
        allowed = max(MAX_WORK, MAX_SOLVES * self.best.work)
        return self.work + growth * self.best.work <= allowed and self._fits(stock)

    def _candidates(self) -> tuple[Floats, float]:
        """The parts' costs alone, over the stocks that these leave open or as many as is feasible.

        Also the least that a stock beyond those can cost.
        """
        parts, room = two_parts(self.problem), self.best_cost - self.fluid
        alone, totals, beyond = [np.zeros(1)] * 2, [np.zeros(1)] * 2, math.inf
        for i in self.failing:
            size = int(min(max(room, 0) / parts[i].holding_cost + 1, MAX_CANDIDATES))
            alone[i] = costs_alone(parts[i], size, self.emergencies)
            totals[i] = alone[i] + parts[i].holding_cost * np.arange(size)
            beyond = min(beyond, self.fluid + parts[i].holding_cost * size)
        totals = [totals[0] + totals[1].min(), totals[1] + totals[0].min()]
        sizes = [int(np.flatnonzero(total < self.best_cost).max(initial=0)) + 1 for total in totals]
        narrow = int(sizes[1] < sizes[0])
        sizes[narrow] = min(sizes[narrow], math.isqrt(MAX_CANDIDATES))
        sizes[1 - narrow] = min(sizes[1 - narrow], MAX_CANDIDATES // sizes[narrow])
        for i in self.failing:
            least = max(
                self.fluid + parts[i].holding_cost * sizes[i],
                totals[i][sizes[i] :].min(initial=np.inf),
            )
            beyond = min(beyond, least)
        return np.add.outer(alone[0][: sizes[0]], alone[1][: sizes[1]]), beyond

    def _corner(self, still_open: Flags, rows: int) -> Stock:
        """The least stock above all open ones within `rows` of the highest stock of part 1."""
        second = int(np.flatnonzero(still_open.any(axis=0))[-1])
        first = int(np.flatnonzero(still_open[:, max(second - rows, 0) :].any(axis=1))[-1])
        return (first, second)[: len(self.problem.parts)]
