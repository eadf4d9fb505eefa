"""The Markov chain of a shop with one or two parts, at a given stock and under given decisions."""

from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from sparelab.core.errors import refuse_above
from sparelab.models.repair.problem import Part, Problem, Stock, states_within
from sparelab.models.repair.two_parts.decisions import LEAST_WORK, Decisions, survey
from sparelab.models.repair.two_parts.elimination import eliminate
from sparelab.models.repair.two_parts.lanes import LANES
from sparelab.models.repair.two_parts.rows import (
    COST,
    JOINING,
    TIME,
    Floats,
    Integers,
    empty_rows,
)
from sparelab.models.repair.two_parts.values import back_substitute

MAX_STATES = 2_000_000
MAX_STORED = 64_000_000  # numbers kept by the elimination at worst: 400 parts of each kind

# The totals between `TIME` and `JOINING`. Those that cost something are kept for each part.
DOWN, EMERGENCIES, ON_SHELF, DELAYS = [1, 2], [3, 4], 5, 6

WORK_PER_CALL = 1e9  # multiplications, after which Python can see a Ctrl-C
_NEVER = 1e-200  # a rate of restarts that only keeps the totals finite
_UNNOTICED = 1e-15  # a rate of restarts, over the fastest rate, that is lost in rounding
_MOST_CANCELLED = 1e3  # of what cancels in the relative values, over what is left
_MOST_REMEMBERED = 500  # broken parts of one kind

# A shop with one part is one whose second part is in no machine.
_ABSENT = Part(
    installed=0, failure_rate=0, repair_rate=1, holding_cost=0, backorder_cost=0, emergency_cost=0
)

Dynamics = tuple[tuple[int, float, float], ...]


def check_size(most: tuple[int, ...]) -> None:
    """Refuse a chain with up to `most` broken parts if it is past the limits."""
    reduce = 'installed or stock, or use policy "practical"'
    refuse_above(states_within(most), MAX_STATES, of="states", reduce=reduce)
    refuse_above(_stored(most), MAX_STORED, of="stored numbers", reduce=reduce)


def fits(most: tuple[int, ...]) -> bool:
    """Whether the chain is within the limits."""
    return states_within(most) <= MAX_STATES and _stored(most) <= MAX_STORED


def seconds(most: tuple[int, ...]) -> float:
    """The rough CPU time of one evaluation."""
    narrow, wide = sorted(count + 1 for count in (*most, 0)[:2])
    return 8e-5 + 4e-8 * narrow * wide * (1 + narrow / 100) + 1e-7 * wide


def _stored(most: tuple[int, ...]) -> int:
    narrow, wide = sorted((*most, 0)[:2])
    return narrow**2 * wide


def two_parts(problem: Problem) -> tuple[Part, Part]:
    """The parts of a shop with one or two."""
    return problem.parts[0], (*problem.parts, _ABSENT)[1]


def dynamics(problem: Problem) -> Dynamics:
    """All of a shop but its costs."""
    return tuple((p.installed, p.failure_rate, p.repair_rate) for p in two_parts(problem))


def prices(problem: Problem) -> Floats:
    """What a unit of each total costs."""
    one, other = two_parts(problem)
    costs = one.backorder_cost, other.backorder_cost, one.emergency_cost, other.emergency_cost
    return np.array([0, *costs, 0, 0, 0])


class Shop(NamedTuple):
    """The rates of part 0 and of part 1, as the elimination reads them."""

    level_rates: Floats
    column_rates: Floats
    repair_rates: Floats

    @classmethod
    def of(cls, parts: Dynamics, stock: Stock, most: tuple[int, ...]) -> Self:
        """The shop with this stock, up to `most` broken parts."""
        rates = _remembered_rates if max(most) < _MOST_REMEMBERED else _rates
        one, other = parts
        stock, most = (*stock, 0), (*most, 0)
        level_rates = rates(0, one[0], one[1], stock[0], most[0])
        column_rates = rates(1, other[0], other[1], stock[1], most[1])
        return cls(level_rates, column_rates, np.array([one[2], other[2]]))

    def priced(self, price: Floats) -> "Shop":
        """The same shop, with its cost as the total `COST`."""
        shop = Shop(self.level_rates.copy(), self.column_rates.copy(), self.repair_rates)
        for rates in shop[:2]:
            rates[:, COST] = rates @ price
        return shop

    def swapped(self) -> "Shop":
        return Shop(self.column_rates, self.level_rates, self.repair_rates[::-1].copy())


def _rates(part: int, installed: int, failure_rate: float, stock: int, most: int) -> Floats:
    rates = np.zeros((most + 1, 2, LANES))
    stocked, short, down = rates[:stock, 0], rates[stock:], np.arange(most - stock + 1.0)
    failures = (installed - down) * failure_rate
    rates[:, :, TIME] = part == 0
    stocked[:, ON_SHELF], stocked[:, JOINING] = np.arange(stock, 0, -1), installed * failure_rate
    short[:, :, DOWN[part]] = down[:, None]
    short[:, 0, JOINING] = short[:, 0, DELAYS] = short[:, 1, EMERGENCIES[part]] = failures
    return rates.reshape(-1, LANES)


_remembered_rates = lru_cache(maxsize=1024)(_rates)


class _Plan(NamedTuple):
    """An elimination, with whichever part as the level leaves less work."""

    shop: Shop
    decisions: Decisions
    starts: Integers
    swapped: bool
    work: float

    @classmethod
    def of(cls, shop: Shop, decisions: Decisions, *, every_state: bool) -> Self:
        _, levels, columns = decisions.first.shape
        counts = np.zeros((4, max(levels, columns) + 1), dtype=np.int64)
        part, top, work = survey(
            shop.level_rates, shop.column_rates, *decisions, every_state, counts
        )
        if part:
            shop, decisions = shop.swapped(), decisions.swapped()
        return cls(shop, decisions, counts[part, : top + 2], part == 1, work)

    def cycle(self, restart: float, links: Floats) -> Floats:
        """The totals from one idle spell to the next, over the length of that spell."""
        columns = self.decisions.first.shape[2]
        rows = empty_rows(columns, max(self.starts.tolist()))
        scratch = rows, np.zeros((2 * columns, 3)), np.zeros(len(rows), dtype=np.bool_)
        chain = *self.shop, *self.decisions, self.starts, restart
        level, stored = len(self.starts) - 2, 0
        while level >= 0:
            level, stored = eliminate(*chain, *scratch, links, WORK_PER_CALL, level, stored)
        return rows[0, :LANES]


def averages(shop: Shop, decisions: Decisions) -> Floats:
    """The long-run rates of the totals."""
    cycle = _Plan.of(shop, decisions, every_state=False).cycle(_NEVER, np.empty(0))
    return cycle / cycle[TIME]


class Valued(NamedTuple):
    """The average cost of a priced shop, and each [repairing, level, column]'s relative value."""

    gain: float
    values: Floats
    idle_share: float
    work: float


def relative_values(shop: Shop, decisions: Decisions) -> Valued:
    """A value is the cost less gain × time until idle, which cancels if that is long.

    Then the gain is taken off the cost rates, and the elimination repeated on what is left.
    """
    plan = _Plan.of(shop, decisions, every_state=True)
    links = np.empty(plan.starts[1:] @ (2 + plan.starts[:-1]))
    restart, passes = _NEVER, 1
    time, cost = plan.cycle(restart, links)[:2].tolist()
    gain, idle_share = cost / time, 1 / time
    while abs(cost) > _MOST_CANCELLED * gain and passes < 4:
        level_rates = plan.shop.level_rates.copy()
        level_rates[:, COST] -= cost / time
        plan = plan._replace(shop=plan.shop._replace(level_rates=level_rates))
        failures = shop.level_rates[0, JOINING] + shop.column_rates[0, JOINING]
        restart, passes = _UNNOTICED * (failures + shop.repair_rates.max()), passes + 1
        time, cost = plan.cycle(restart, links)[:2].tolist()
    values = np.zeros(plan.decisions.first.shape)
    lines = np.zeros((2, plan.decisions.first.shape[2]))
    chain = *plan.shop, *plan.decisions, plan.starts
    back_substitute(*chain, restart, links, cost / time, lines, values)
    if plan.swapped:
        values = values[::-1].transpose(0, 2, 1).copy()
    return Valued(gain, values, idle_share, passes * plan.work + LEAST_WORK * values.size)
