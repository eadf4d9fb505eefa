"""A policy without a table: every part has a price, and a demand takes the cheapest source."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.core.policies import read_only
from sparelab.core.portable import Portable
from sparelab.models.transshipment.lattice import Floats, Indices, Sources
from sparelab.models.transshipment.problem import EMERGENCY, Stock

Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False, repr=False)
class Rule(Portable):
    """`rule[i, x_1, ..., x_n]` is the source with the least sum of its cost and its part's price.

    The locations form nested groups: first each alone, then larger ones, and `parents` has the next
    group around each, or -1. `prices` has, group after group, a number for each total on the
    group's shelves from 0 up. A part's price is the sum over the groups that it belongs to.

    With `hold_back` levels, the own shelf comes first, and an emergency only when no location is
    above its level. Equal offers go to the own shelf, and then to the one with most to spare.
    """

    stock: Stock
    costs: Floats  # as `supply_costs`; empty if nobody lends
    parents: tuple[int, ...]
    prices: Floats
    hold_back: tuple[int, ...] | None = None

    def __post_init__(self) -> None:
        for name in ("costs", "prices"):
            object.__setattr__(self, name, read_only(getattr(self, name), np.float64))
        count, groups = len(self.stock), len(self.parents)
        nested = all(
            parent == -1 or max(group, count - 1) < parent < groups
            for group, parent in enumerate(self.parents)
        )
        if not (
            nested
            and groups >= count == len(self.hold_back or self.stock)
            and self.costs.shape == ((count, count + 1) if self.lends else (0, 0))
            and self.prices.shape in ((0,), (self.starts[-1],))
        ):
            raise ValueError("a rule's costs, groups, prices and levels must fit its stock")

    @classmethod
    def unpriced(cls, stock: Stock, costs: Any, hold_back: tuple[int, ...]) -> Self:
        """The hold-back policy that asks the cheapest willing lender."""
        costs = np.empty((0, 0)) if hold_back == stock else costs
        return cls(stock, costs, (-1,) * len(stock), np.empty(0), hold_back)

    @property
    def lends(self) -> bool:
        """False if every location keeps its whole stock."""
        return self.hold_back != self.stock

    @cached_property
    def starts(self) -> Integers:
        """Where each group's prices begin, and where the last ends."""
        owned = by_group(np.array(self.stock), self.parents)
        return np.concatenate(([0], np.cumsum(owned + 1)))

    @cached_property
    def arrays(self) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
        """The rule's share of the arguments of `price_parts`, and of `source_for`."""
        levels = np.array(self.hold_back or (0,) * len(self.stock))
        pricing = (np.array(self.parents), self.starts, self.prices.copy())
        return pricing, (self.costs.copy(), levels, self.hold_back is not None)

    def sources(self, on_hand: Indices) -> Sources:
        """The decisions in each of these states."""
        return _decide(on_hand, *self.arrays[0], *self.arrays[1])

    def typical_prices(self) -> Floats:
        """[location, x − 1] is the price of a shelf's x-th part while all shelves are as full.

        It is NaN above the location's stock.
        """
        table = np.full((len(self.stock), max(self.stock)), np.nan)
        inside, owned = members(len(self.stock), self.parents), np.diff(self.starts) - 1
        for here, parts in enumerate(self.stock):
            groups, fullness = np.flatnonzero(inside[:, here]), np.linspace(0, 1, parts + 1)[1:]
            totals = (owned[groups, None] * fullness).round().astype(int)
            table[here, :parts] = self.prices[self.starts[groups, None] + totals].sum(axis=0)
        return table

    def item(self, here: int, *shelves: int) -> int:
        """`self[here, *shelves]`, as for an array."""
        on_hand = np.array(shelves, np.int64)
        fits = on_hand.shape == (len(self.stock),) and 0 <= here < len(self.stock)
        if not (fits and min(shelves) >= 0 and (on_hand <= self.stock).all()):
            raise IndexError(f"index a rule by a location and the parts on each of {self.stock}")
        price = np.empty(len(self.parents))
        price_parts(on_hand, *self.arrays[0], np.empty(len(price), np.int64), price)
        return source_for(here, on_hand, price, *self.arrays[1])

    def __getitem__(self, index: tuple[int, ...]) -> int:
        return self.item(*np.atleast_1d(index).tolist())

    def _value(self) -> tuple[Any, ...]:
        return self.stock, self.costs.tobytes(), self.parents, self.prices.tobytes(), self.hold_back

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rule) and self._value() == other._value()

    def __hash__(self) -> int:
        return hash(self._value())

    def __reduce__(self) -> tuple[type[Self], tuple[Any, ...]]:
        return type(self), (self.stock, self.costs, self.parents, self.prices, self.hold_back)

    def __repr__(self) -> str:
        return f"Rule(for stock {self.stock})"


def by_group(by_location: NDArray[Any], parents: tuple[int, ...]) -> NDArray[Any]:
    """Add up the first axis over each group."""
    totals = np.zeros((len(parents), *by_location.shape[1:]), by_location.dtype)
    totals[: len(by_location)] = by_location
    for group, parent in enumerate(parents):
        if parent >= 0:
            totals[parent] += totals[group]
    return totals


def members(count: int, parents: tuple[int, ...]) -> NDArray[np.bool_]:
    """Entry [group, location] says whether the one holds the other."""
    return by_group(np.eye(count, dtype=int), parents) > 0


@kernel
def price_parts(
    on_hand: Integers,
    parents: Integers,
    starts: Integers,
    prices: Floats,
    entry: Integers,
    price: Floats,
) -> None:
    """Fill in each group's `entry` in the prices, and the `price` of a part from each shelf."""
    for group in range(len(parents)):
        entry[group] = on_hand[group] if group < len(on_hand) else 0
    for group in range(len(parents)):
        if parents[group] >= 0:
            entry[parents[group]] += entry[group]
        entry[group] += starts[group]
    for group in range(len(parents) - 1, -1, -1):
        price[group] = prices[entry[group]] if len(prices) else 0.0
        if parents[group] >= 0:
            price[group] += price[parents[group]]


@kernel
def source_for(
    here: int, on_hand: Integers, price: Floats, costs: Floats, levels: Integers, holds_back: bool
) -> int:
    """Where the part comes from for a demand at `here`."""
    if holds_back and on_hand[here] > 0:
        return here
    source, least, most = EMERGENCY, np.inf if holds_back else costs[here, EMERGENCY], np.inf
    if on_hand[here] > 0 and price[here] <= least:
        source, least = here, price[here]
    for lender in range(len(on_hand)):
        spare = on_hand[lender] - levels[lender]
        if spare > 0 and lender != here:
            offer = costs[here, lender] + price[lender]
            if offer < least or (offer == least and spare > most):
                source, least, most = lender, offer, spare
    return source


@kernel
def _decide(
    states: Indices,
    parents: Integers,
    starts: Integers,
    prices: Floats,
    costs: Floats,
    levels: Integers,
    holds_back: bool,
) -> Sources:
    sources, on_hand = np.empty(states.shape, np.int8), np.empty(len(levels), np.int64)
    entry, price = np.empty(len(parents), np.int64), np.empty(len(parents))
    for state in range(len(states)):
        for shelf in range(len(on_hand)):
            on_hand[shelf] = states[state, shelf]
        price_parts(on_hand, parents, starts, prices, entry, price)
        for here in range(len(on_hand)):
            sources[state, here] = source_for(here, on_hand, price, costs, levels, holds_back)
    return sources
