"""The repair shop and its parts."""

import math
from collections.abc import Sequence
from numbers import Integral
from typing import Annotated

from pydantic import Field

from sparelab.core.labelled import in_order, ordered
from sparelab.core.problem import LARGEST_VALUE, Count, NonNegative, Positive, Validated

Stock = tuple[int, ...]


class Part(Validated):
    """One repairable part, in real units: nothing is scaled by the number of machines."""

    installed: Count = Field(description="machines that use this part (n)")
    failure_rate: NonNegative = Field(description="failures per installed part per unit time (λ)")
    repair_rate: Positive = Field(description="repairs per unit time while the shop is on it (μ)")
    holding_cost: NonNegative = Field(description="per spare owned per unit time (h)")
    backorder_cost: NonNegative = Field(description="per machine down per unit time (b)")
    emergency_cost: NonNegative = Field(description="per emergency repair (c)")

    @property
    def load(self) -> float:
        """The share of the shop's time that this part needs while all its machines run."""
        return self.installed * self.failure_rate / self.repair_rate


class Problem(Validated):
    """Parts that share one repair shop, which repairs one at a time."""

    parts: Annotated[tuple[Part, ...], ordered("parts")] = Field(
        min_length=1, description="the parts that the shop repairs"
    )

    @property
    def load(self) -> float:
        """The load on the shop while all machines run (ρ). It may exceed 1."""
        return math.fsum(part.load for part in self.parts)


def as_stock(stock: Sequence[int], parts: int | None = None) -> Stock:
    """`stock` as a tuple of whole numbers, one for each of `parts` if that is given."""
    try:
        levels = stock if type(stock) is tuple else tuple(in_order("stock", stock))
    except TypeError:
        raise ValueError(f"stock must list one level per part, not {stock!r}") from None
    for level in levels:
        whole = type(level) is int or (isinstance(level, Integral) and not isinstance(level, bool))
        if not whole or not 0 <= level <= LARGEST_VALUE:
            raise ValueError(f"stock must hold whole numbers from 0 to 10^15, not {level!r}")
    if parts is not None and len(levels) != parts:
        raise ValueError(f"stock needs one level for each of {parts} parts, not {len(levels)}")
    return tuple(map(int, levels))


def capacities(problem: Problem, stock: Stock) -> tuple[int, ...]:
    """The most parts of each kind that can be broken at once."""
    return tuple([part.installed + level for part, level in zip(problem.parts, stock, strict=True)])


def count_states(problem: Problem, stock: Stock) -> int:
    """The states of the shop with this stock."""
    return states_within(capacities(problem, stock))


def states_within(most: tuple[int, ...]) -> int:
    """The idle state, and each vector of broken parts up to `most` with one under repair."""
    vectors = math.prod(count + 1 for count in most)
    return 1 + sum(vectors // (count + 1) * count for count in most)


def holding_cost(problem: Problem, stock: Stock) -> float:
    """Holding is paid on every spare owned, on the shelf or not."""
    return sum(part.holding_cost * level for part, level in zip(problem.parts, stock, strict=True))


def likely_stock(problem: Problem) -> Stock:
    """About what a search ends at: a few standard deviations of the queue."""
    machines = sum(part.installed for part in problem.parts if part.load > 0)
    queue = min(math.sqrt(machines), 1 / max(abs(1 - problem.load), 1e-9))
    return tuple(math.ceil(2 + 2 * queue) if part.load > 0 else 0 for part in problem.parts)
