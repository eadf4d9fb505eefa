"""The policies that the paper derives from the Brownian problem (Section 6.1), for any parts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import combinations, pairwise
from operator import truediv

import numpy as np

from sparelab.models.repair.heuristics.bellman import Diffusion, crossing, index_line, solve_bellman
from sparelab.models.repair.heuristics.closed_forms import barrier_excess, best_cover
from sparelab.models.repair.policy import Policy, Priorities
from sparelab.models.repair.problem import Part, Problem, Stock
from sparelab.models.repair.stock_search import (
    Cost,
    enumerate_stock,
    first_minimum,
    local_search,
    with_level,
)

# As published, the barrier is where the scaled slope f′ comes this close to c_k μ_k.
PUBLISHED_SLOPE_MARGIN = 0.01


@dataclass(frozen=True)
class Heuristic:
    """A policy for each stock, and a `search` from `start` that picks the stock by its cost.

    If it allows only some stocks, `family` gives them from two levels.
    """

    policy: Callable[[Stock], Policy]
    search: Callable[[Cost], Stock]
    start: Stock
    family: Callable[[int, int], Stock] | None = None


def proposed(problem: Problem, as_published: bool) -> Heuristic:
    """The NER or barrier policy for the general case, with the local search."""
    empty = (0,) * len(problem.parts)
    return Heuristic(_general(problem, as_published), partial(local_search, start=empty), empty)


def proposed_enumerated(problem: Problem, as_published: bool) -> Heuristic:
    """The same policy, with the enumeration of Appendix A.10.2 in place of the local search."""
    parts = len(problem.parts)
    search = partial(enumerate_stock, parts=parts)
    return Heuristic(_general(problem, as_published), search, (0,) * parts)


def pp1(problem: Problem, as_published: bool) -> Heuristic:
    """The simplified policy, with one small stock for every part but the cheapest to hold."""
    if problem.load == 0:
        return proposed(problem, as_published)
    rule = _Simplified(problem, as_published)
    start = rule.closed_form_stock()
    most_shared = math.ceil(math.sqrt(sum(part.installed for part in problem.parts)))

    def family(shared: int, held: int) -> Stock:
        others = tuple(min(shared, most_shared) * (part.load > 0) for part in problem.parts)
        return with_level(others, rule.held, held if rule.uses_emergencies else start[rule.held])

    def search(cost: Cost) -> Stock:
        cost = cache(cost)
        lines = (partial(family, shared) for shared in range(most_shared + 1))
        return min((first_minimum(cost, line) for line in lines), key=cost)

    return Heuristic(rule.policy, search, start, family)


def pp2(problem: Problem, as_published: bool) -> Heuristic:
    """The simplified policy, with the local search."""
    if problem.load == 0:
        return proposed(problem, as_published)
    rule = _Simplified(problem, as_published)
    start = rule.closed_form_stock()
    return Heuristic(rule.policy, partial(local_search, start=start), start)


HEURISTICS: dict[str, Callable[[Problem, bool], Heuristic]] = {
    "proposed": proposed,
    "proposed_enumerated": proposed_enumerated,
    "pp1": pp1,
    "pp2": pp2,
}


def _cheapest(problem: Problem, price: Callable[[Part], float | tuple[float, float]]) -> int:
    """The first of the parts that ever fail with the lowest `price`."""
    return min((price(part), i) for i, part in enumerate(problem.parts) if part.load > 0)[1]


def _ranks(indices: Sequence[float], above: int = 0) -> tuple[int, ...]:
    """Ranks from `above` up, in the order of `indices`."""
    ordered = sorted(indices)
    return tuple(above + ordered.index(index) for index in indices)


def _general(problem: Problem, as_published: bool) -> Callable[[Stock], Policy]:
    """Empty shelves first, and within each group the highest index b μ − λ f′(workload)."""
    parts = problem.parts
    if problem.load == 0:
        return partial(Policy, rule=Priorities((0,) * len(parts)))
    diffusion = Diffusion.of(problem)
    emergency_part = _cheapest(problem, lambda part: part.emergency_cost * part.repair_rate)
    margin = PUBLISHED_SLOPE_MARGIN * sum(part.installed for part in parts)

    # The order of the indices changes only at the slopes where two of them cross.
    lines = [index_line(part) for part in parts]
    top = min(diffusion.backorder_price, diffusion.emergency_price)
    crossings = {crossing(a, b) for a, b in combinations(lines, 2) if a[1] != b[1]}
    slopes = sorted(slope for slope in crossings if 0 < slope < top)
    between = [(low + high) / 2 for low, high in pairwise([0, *slopes, top])]
    indices = [[rate - failures * slope for rate, failures in lines] for slope in between]
    short = tuple(_ranks(row, above=len(parts)) for row in indices)
    stocked = tuple(_ranks([line[0] for line in lines] if as_published else row) for row in indices)

    @cache
    def rule_at(cover: float) -> Priorities:
        bellman = solve_bellman(diffusion, cover)
        barrier = bellman.barrier
        if as_published and diffusion.uses_emergencies:
            barrier = bellman.workload_at(diffusion.emergency_price - margin)
        # Without their rounding errors, rules that are equal on paper are evaluated only once.
        levels = [float(f"{bellman.workload_at(slope):.12e}") for slope in slopes]
        return Priorities(
            short,
            stocked,
            switch_levels=tuple(sorted(levels)),
            emergency_part=emergency_part,
            barrier=barrier,
            count_finished=as_published,
        )

    rates = [part.repair_rate if part.load > 0 else math.inf for part in parts]
    return lambda stock: Policy(stock, rule_at(math.fsum(map(truediv, stock, rates))))


class _Simplified:
    """The policy under Assumption 2: the parts j, k and l are `backordered`, `diverted`, `held`.

    Where the assumption fails, j is still the part of least b μ, as in Appendix A.10.6, but
    the choice between NER and a barrier follows the general decision rule.
    """

    def __init__(self, problem: Problem, as_published: bool) -> None:
        self.parts, self.as_published = problem.parts, as_published
        self.backordered = _cheapest(
            problem, lambda part: (part.backorder_cost * part.repair_rate, -part.failure_rate)
        )
        self.diverted = _cheapest(problem, lambda part: part.emergency_cost * part.repair_rate)
        self.held = _cheapest(problem, lambda part: part.holding_cost * part.repair_rate)
        self.uses_emergencies = Diffusion.of(problem).uses_emergencies
        self.diffusion = Diffusion.of(problem, self.parts[self.backordered])

        indices = [index_line(part)[0] for part in self.parts]
        self.short = with_level(_ranks(indices, above=len(indices)), self.backordered, -1)
        self.stocked = with_level(with_level(_ranks(indices), self.backordered, -1), self.held, -2)
        self._barrier = cache(self._find_barrier)

    def closed_form_stock(self) -> Stock:
        """Theorem 3's stock of part l and none of the rest; with a barrier, none at all.

        It is rounded to the nearest integer. Our copy of the paper shows a floor for PP1, most
        likely in error: Section 6.1 defines only rounding to the nearest and rounding up.
        """
        held, empty = self.parts[self.held], (0,) * len(self.parts)
        if self.uses_emergencies or held.holding_cost == 0:
            return empty
        level = held.repair_rate * best_cover(self.diffusion, held.holding_cost * held.repair_rate)
        return with_level(empty, self.held, math.floor(level + 0.5))

    def policy(self, stock: Stock) -> Policy:
        other = 0 if self.backordered == self.held else stock[self.backordered]
        rule = Priorities(
            self.short,
            self.stocked,
            emergency_part=self.diverted,
            barrier=self._barrier(stock[self.held], other),
            own_workload=self.as_published,
            count_finished=self.as_published,
        )
        return Policy(stock, rule)

    def _find_barrier(self, held_stock: int, backordered_stock: int) -> float:
        """The workload, in steps of one part j above the cover, at which G is nearest c_k μ_k."""
        if not self.uses_emergencies:
            return math.inf
        backordered = self.parts[self.backordered]
        cover = held_stock / self.parts[self.held].repair_rate
        steps = np.arange(backordered.installed + backordered_stock + 1)
        grid = cover + steps / backordered.repair_rate
        excess = barrier_excess(self.diffusion, cover, grid)
        if self.as_published:
            # Only the two points around the first crossing compete; without one, the last.
            crossed = np.flatnonzero(excess >= 0)
            near = (
                slice(max(crossed[0] - 1, 0), crossed[0] + 1) if len(crossed) else slice(-1, None)
            )
            grid, excess = grid[near], excess[near]
        return float(grid[np.abs(excess).argmin()])
