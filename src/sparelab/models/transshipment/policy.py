"""A policy: where the part comes from, for a demand at each location in each state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from sparelab.core.policies import TablePolicy, read_only, require_policy, whole_numbers
from sparelab.models.transshipment.decisions import lend_above
from sparelab.models.transshipment.lattice import Sources, count_states, lattice_of
from sparelab.models.transshipment.problem import EMERGENCY, Problem, supply_costs


@dataclass(frozen=True, init=False, eq=False)
class Policy(TablePolicy):
    """`source[i, x_1, ..., x_n]` supplies a demand at location i when the shelves hold x.

    An entry is i itself, another location (a transshipment) or `EMERGENCY`. Locations count from
    zero. `from_rule` and `holding_back` build the table.
    """

    source: Sources

    def __init__(self, source: ArrayLike) -> None:
        table = whole_numbers("source", source, low=EMERGENCY, meaning="locations, or EMERGENCY")
        if table.ndim < 2 or len(table) != table.ndim - 1:
            raise ValueError(
                f"source needs the shape (n, S_1 + 1, ..., S_n + 1), not {table.shape}"
            )
        if table.max() >= len(table):
            raise ValueError(f"source must hold locations from 0 to {len(table) - 1}, or EMERGENCY")
        for shelf in range(len(table)):
            if (table.take(0, axis=shelf + 1) == shelf).any():
                raise ValueError(f"source takes a part from location {shelf} when it has none")
        object.__setattr__(self, "source", read_only(table, np.int8))

    @classmethod
    def from_rule(cls, problem: Problem, rule: Callable[[int, tuple[int, ...]], int]) -> Self:
        """Tabulate `rule(location of the demand, parts on each shelf) -> source`."""
        count_states(problem.stock)
        shape = tuple(owned + 1 for owned in problem.stock)
        table = [[rule(here, state) for state in np.ndindex(shape)] for here in range(len(shape))]
        return cls(np.reshape(table, (len(shape), *shape)))

    @classmethod
    def holding_back(cls, problem: Problem, hold_back: Sequence[int]) -> Self:
        """Use the own shelf first; else borrow from a location with more than its `hold_back`.

        The cheapest such lender is asked, then the one with most to spare, then the first.
        """
        require_levels(problem, hold_back)
        lattice = lattice_of(problem.stock)
        costs, levels = np.array(supply_costs(problem)), np.array(hold_back, np.int32)
        return cls(lattice.table(lend_above(lattice.on_hand, costs, levels)))

    @property
    def stock(self) -> tuple[int, ...]:
        """The stock levels that the table is made for."""
        return tuple(size - 1 for size in self.source.shape[1:])

    def __repr__(self) -> str:
        return f"Policy(for stock {self.stock})"


def require_fit(problem: Problem, policy: Policy) -> None:
    """Refuse a policy that was made for other stock levels."""
    require_policy(policy, Policy)
    if policy.stock != problem.stock:
        raise ValueError(f"the policy is for stock {policy.stock}; the problem has {problem.stock}")


def require_levels(problem: Problem, hold_back: Sequence[int]) -> None:
    """Refuse hold-back levels that the locations cannot have."""
    if np.shape(hold_back) != (len(problem.locations),) or not all(
        isinstance(level, Integral) and 0 <= int(level) <= owned
        for level, owned in zip(hold_back, problem.stock, strict=True)
    ):
        raise ValueError(
            f"hold_back needs a whole number for each location, from 0 to its stock "
            f"{problem.stock}, not {hold_back}"
        )
