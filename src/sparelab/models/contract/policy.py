"""Base stock policies."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparelab.core.decisions import Decisions, ShowsDecisions
from sparelab.core.policies import TablePolicy, read_only, whole_numbers
from sparelab.core.portable import Portable
from sparelab.models.contract.problem import Problem

Levels = NDArray[np.int64]


@dataclass(frozen=True, init=False, eq=False)
class Policy(TablePolicy, Portable, ShowsDecisions):
    """The level to which the stock is raised; stock above it stays on the shelf.

    `base_stock` is one level for the whole contract, a list with a level for each number of long
    downs still allowed (0, 1, ..., K), or a table with such a row for each period, the first
    period first. A table with one column depends on time only.

    >>> Policy(base_stock=[3, 2, 2]).level(periods_left=10, allowed_long_downs=0)
    3
    """

    base_stock: Levels

    def __init__(self, base_stock: ArrayLike) -> None:
        levels = whole_numbers("base_stock", base_stock)
        if levels.ndim > 2:
            raise ValueError("base_stock must be a number, a list of numbers or a table of numbers")
        object.__setattr__(self, "base_stock", read_only(levels, np.int64))

    def level(self, *, periods_left: int, allowed_long_downs: int) -> int:
        """The paper's S_t(K). The last period has `periods_left=1`."""
        return int(entry(np.atleast_2d(self.base_stock), periods_left, allowed_long_downs))

    def levels(
        self, *, periods_left: int, allowed_long_downs: int, on_hand: ArrayLike | None = None
    ) -> tuple[int, ...]:
        """A level for each part. Only the optimum for many parts depends on their `on_hand`."""
        return (self.level(periods_left=periods_left, allowed_long_downs=allowed_long_downs),)

    def table(self, problem: Problem) -> Levels:
        """The levels as a read-only array, indexed by [period, long downs still allowed]."""
        shape = (problem.periods, problem.allowed_long_downs + 1)
        try:
            return np.broadcast_to(self.base_stock, shape)
        except ValueError:
            raise ValueError(
                f"base_stock has shape {self.base_stock.shape}; this problem needs one level, "
                f"{shape[1]} levels (allowed_long_downs + 1), or {shape[0]} such rows (periods)"
            ) from None

    def decisions(self) -> Decisions:
        """The base stock by the periods left and the long downs still allowed."""
        table = np.atleast_2d(self.base_stock)
        periods, allowances = table.shape
        return Decisions(
            "Base stock by long downs still allowed",
            "periods left",
            range(periods, 0, -1) if periods > 1 else ["any"],
            range(allowances) if allowances > 1 else ["any"],
            table,
        )

    def __repr__(self) -> str:
        levels = self.base_stock
        if levels.size <= 24:
            return f"Policy(base_stock={levels.tolist()})"
        shape = " x ".join(map(str, levels.shape))
        return f"Policy(base_stock=<{shape} levels from {levels.min()} to {levels.max()}>)"


def entry(table: Levels, periods_left: int, allowed_long_downs: int) -> Any:
    """What a policy's table holds for that state. An axis of length 1 holds for every state."""
    periods, allowances = table.shape[:2]
    if periods_left < 1 or 1 < periods < periods_left:
        raise ValueError(f"the policy has no level for periods_left={periods_left}")
    if allowed_long_downs < 0 or 1 < allowances <= allowed_long_downs:
        raise ValueError(f"the policy has no level for allowed_long_downs={allowed_long_downs}")
    return table[-min(periods_left, periods), min(allowed_long_downs, allowances - 1)]
