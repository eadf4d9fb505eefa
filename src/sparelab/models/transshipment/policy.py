"""A policy: where the part comes from, for a demand at each location in each state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from sparelab.core.decisions import Decisions, ShowsDecisions
from sparelab.core.labelled import in_order
from sparelab.core.policies import read_only, require_policy, whole_numbers
from sparelab.core.portable import Portable
from sparelab.models.transshipment.lattice import Sources, count_states, lattice_of, within_reach
from sparelab.models.transshipment.problem import (
    EMERGENCY,
    Problem,
    Stock,
    given_stock,
    supply_costs,
)
from sparelab.models.transshipment.rule import Rule
from sparelab.models.transshipment.structure import Structure, structure_of, structure_of_rule


@dataclass(frozen=True, init=False, eq=False)
class Policy(Portable, ShowsDecisions):
    """`source[i, x_1, ..., x_n]` supplies a demand at location i when the shelves hold x.

    An entry is i itself, another location (a transshipment) or `EMERGENCY`. Locations count from
    zero. `from_rule` and `holding_back` build the table. Where the states are too many for a table,
    `source` is a rule that works out one entry at a time.
    """

    source: Sources | Rule

    def __init__(self, source: ArrayLike | Rule) -> None:
        object.__setattr__(self, "source", source if isinstance(source, Rule) else _table(source))

    @classmethod
    def from_rule(cls, problem: Problem, rule: Callable[[int, tuple[int, ...]], int]) -> Self:
        """Tabulate `rule(location of the demand, parts on each shelf) -> source`."""
        stock = given_stock(problem)
        count_states(stock)
        shape = tuple(owned + 1 for owned in stock)
        table = [[rule(here, state) for state in np.ndindex(shape)] for here in range(len(shape))]
        return cls(np.reshape(table, (len(shape), *shape)))

    @classmethod
    def holding_back(cls, problem: Problem, hold_back: Sequence[int]) -> Self:
        """Use the own shelf first; else borrow from a location with more than its `hold_back`.

        The cheapest such lender is asked, then the one with most to spare, then the first.
        """
        stock, levels = given_stock(problem), as_levels(problem, hold_back)
        costs = None if levels == stock else supply_costs(problem)
        return cls._of_rule(Rule.unpriced(stock, costs, levels))

    @classmethod
    def _of_rule(cls, rule: Rule) -> Self:
        """`rule`, as a table if one is within reach."""
        if not within_reach(rule.stock):
            return cls(rule)
        return cls._of_sources(rule.stock, rule.sources(lattice_of(rule.stock).on_hand))

    @classmethod
    def _of_sources(cls, stock: Stock, sources: Sources) -> Self:
        """A solver's decisions by state number, which need no checking."""
        policy, table = cls.__new__(cls), lattice_of(stock).table(sources)
        table.flags.writeable = False
        object.__setattr__(policy, "source", table)
        return policy

    @property
    def stock(self) -> Stock:
        """The stock levels that the policy is made for."""
        if isinstance(self.source, Rule):
            return self.source.stock
        return tuple(size - 1 for size in self.source.shape[1:])

    def decisions(self) -> Decisions:
        """A rule's prices; for two locations, the sources in each state; else who lends when."""
        count = len(self.stock)
        if isinstance(self.source, Rule) and self.source.hold_back is None:
            prices = self.source.typical_prices()
            texts = np.where(np.isnan(prices), "", np.char.mod("%.3g", prices))
            title = "The price of the top part, while all shelves are equally full"
            parts = range(1, max(self.stock) + 1)
            return Decisions(title, "location \\ parts on hand", range(count), parts, texts)
        if count == 2 and not isinstance(self.source, Rule):
            names = np.array([["own", "borrow", "emergency"], ["borrow", "own", "emergency"]])
            cells = np.char.add(
                np.char.add(names[0, self.source[0]], " / "), names[1, self.source[1]]
            )
            rows, columns = (range(owned + 1) for owned in self.stock)
            title = "The source for a demand at location 0 / at location 1"
            return Decisions(title, "parts at 0 \\ at 1", rows, columns, cells)
        keeps, refuses, *_ = form_of(self, np.ones(count))
        lines = list(zip(self.stock, keeps, map(max, keeps, refuses), strict=True))
        headings = ("stock", "never lends at or below", "may refuse at or below")
        return Decisions("Lending, by the parts on hand", "location", range(count), headings, lines)

    def _value(self) -> Any:
        return self.source if isinstance(self.source, Rule) else (self.stock, self.source.tobytes())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Policy) and self._value() == other._value()

    def __hash__(self) -> int:
        return hash(self._value())

    def __reduce__(self) -> tuple[type[Self], tuple[Sources | Rule]]:
        return type(self), (self.source,)

    def __repr__(self) -> str:
        return f"Policy(for stock {self.stock})"


def sources_of(policy: Policy) -> Sources:
    """The decisions by state number, or a `TooLargeError`."""
    lattice = lattice_of(policy.stock)
    if isinstance(policy.source, Rule):
        return policy.source.sources(lattice.on_hand)
    return lattice.sources(policy.source)


def form_of(policy: Policy, demand_rates: ArrayLike) -> Structure:
    """What the policy does for the locations that have demand."""
    rates = np.asarray(demand_rates, float)
    if isinstance(policy.source, Rule) and not within_reach(policy.stock):
        return structure_of_rule(policy.source, rates)
    return structure_of(lattice_of(policy.stock), sources_of(policy), rates)


def require_fit(problem: Problem, policy: Policy) -> None:
    """Refuse a policy that was made for other stock levels than those that the problem gives."""
    require_policy(policy, Policy)
    owned, given = policy.stock, problem.stock
    if len(owned) != len(given) or any(
        b not in (a, None) for a, b in zip(owned, given, strict=True)
    ):
        raise ValueError(f"the policy is for stock {owned}; the problem has {given}")
    if any(
        parts and not site.repair_rate for parts, site in zip(owned, problem.locations, strict=True)
    ):
        raise ValueError(f"the policy is for stock {owned}, but some of it is never repaired")


def as_levels(problem: Problem, hold_back: Sequence[int]) -> tuple[int, ...]:
    """`hold_back` as a tuple, if the locations can have such levels."""
    levels = in_order("hold_back", hold_back)
    if None in problem.stock:
        raise ValueError("hold_back fixes levels for a given stock; give the stock too")
    stock = given_stock(problem)
    if np.shape(levels) != (len(stock),) or not all(
        isinstance(level, Integral) and 0 <= int(level) <= owned
        for level, owned in zip(levels, stock, strict=True)
    ):
        raise ValueError(
            f"hold_back needs a whole number for each location, from 0 to its stock "
            f"{stock}, not {hold_back}"
        )
    return tuple(map(int, levels))


def _table(source: ArrayLike) -> Sources:
    table = whole_numbers("source", source, low=EMERGENCY, meaning="locations, or EMERGENCY")
    if table.ndim < 2 or len(table) != table.ndim - 1:
        raise ValueError(f"source needs the shape (n, S_1 + 1, ..., S_n + 1), not {table.shape}")
    if table.max() >= len(table):
        raise ValueError(f"source must hold locations from 0 to {len(table) - 1}, or EMERGENCY")
    for shelf in range(len(table)):
        if (table.take(0, axis=shelf + 1) == shelf).any():
            raise ValueError(f"source takes a part from location {shelf} when it has none")
    return read_only(table, np.int8)
