"""Levels for many parts."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from sparelab.core.decisions import Decisions
from sparelab.core.policies import read_only, require_policy, whole_numbers
from sparelab.models.contract.policy import Levels, Policy, entry
from sparelab.models.contract.problem import Problem


@dataclass(frozen=True, init=False, eq=False)
class SharedPolicy(Policy):
    """The level to which each part's stock is raised; stock above it stays on the shelf.

    `base_stock` has a level for each part, or several such rows. `choice` names the row to use:
    as a list by the long downs still allowed (0, 1, ..., K), or as a table with such a list for
    each period, the first period first.

    >>> careful_when_close = SharedPolicy([[3, 2], [2, 1]], choice=[0, 1, 1])
    >>> careful_when_close.levels(periods_left=10, allowed_long_downs=0)
    (3, 2)

    The optimum also looks at the shelves. Its `choice` has a third axis, over all combinations of
    the parts' stocks from their lowest level to their highest, the last part changing fastest.
    """

    choice: Levels

    def __init__(self, base_stock: ArrayLike, choice: ArrayLike | None = None) -> None:
        rows = np.atleast_2d(whole_numbers("base_stock", base_stock))
        if rows.ndim > 2:
            raise ValueError("base_stock must be a level for each part, or rows of such levels")
        if choice is None and len(rows) > 1:
            raise ValueError(f"base_stock has {len(rows)} rows; say with choice when each is used")
        chosen = whole_numbers("choice", 0 if choice is None else choice, high=len(rows) - 1)
        chosen = np.atleast_3d(np.atleast_2d(chosen))
        object.__setattr__(self, "base_stock", read_only(rows, np.int64))
        object.__setattr__(self, "choice", read_only(chosen, np.int32))
        if chosen.ndim > 3 or chosen.shape[2] not in (1, math.prod(self._spans().tolist())):
            raise ValueError("choice must be a number, a list by allowance, or a list per period")

    @classmethod
    def of(cls, policy: Policy) -> "SharedPolicy":
        """`policy`, or the policy for one part as that of a list of one."""
        if isinstance(policy, SharedPolicy):
            return policy
        low, high = policy.base_stock.min(), policy.base_stock.max()
        return cls(np.arange(low, high + 1)[:, None], policy.base_stock - low)

    @property
    def sees_shelves(self) -> bool:
        """Whether a part's level can depend on the stock of the others."""
        return self.choice.shape[2] > 1

    def levels(
        self, *, periods_left: int, allowed_long_downs: int, on_hand: ArrayLike | None = None
    ) -> tuple[int, ...]:
        """Each part's level, with `on_hand` in stock (by default nothing)."""
        by_shelves = entry(self.choice, periods_left, allowed_long_downs)
        from_empty = self.base_stock[by_shelves[0]]
        stock = 0 * from_empty if on_hand is None else whole_numbers("on_hand", on_hand)
        if stock.shape != from_empty.shape:
            raise ValueError(f"on_hand needs a stock for each of the {len(from_empty)} parts")
        row = self.base_stock[by_shelves[self.shelves(stock.astype(np.int64))]]
        # Where nothing is ordered, stock that merely lies on the shelf is not shown as a level.
        return tuple(np.where(row > stock, row, np.minimum(row, from_empty)).tolist())

    def level(self, *, periods_left: int, allowed_long_downs: int) -> int:
        """The level of the only part."""
        if self.base_stock.shape[1] > 1:
            raise ValueError("this policy has a level for each part; ask for its `levels`")
        return self.levels(periods_left=periods_left, allowed_long_downs=allowed_long_downs)[0]

    def shelves(self, stock: Levels) -> Levels:
        """The place on `choice`'s third axis, for stocks indexed by [..., part]."""
        if not self.sees_shelves:
            return np.zeros(stock.shape[:-1], dtype=np.int64)
        spans = self._spans()
        return (stock - self.base_stock.min(axis=0)).clip(0, spans - 1) @ strides(spans)

    def table(self, problem: Problem) -> Levels:
        """The levels of all parts together from empty shelves, by [period, allowance]."""
        return self.base_stock.sum(axis=1)[self.choices(problem)[:, :, 0]]

    def choices(self, problem: Problem) -> Levels:
        """`choice` for every period and allowance of `problem`."""
        parts, shape = len(problem.covered), (problem.periods, problem.allowed_long_downs + 1)
        if self.base_stock.shape[1] != parts:
            raise ValueError(
                f"the policy has levels for {self.base_stock.shape[1]} parts, not for {parts}"
            )
        try:
            return np.broadcast_to(self.choice, (*shape, self.choice.shape[2]))
        except ValueError:
            raise ValueError(
                f"choice has shape {self.choice.shape[:2]}; this problem needs one entry, "
                f"{shape[1]} entries (allowed_long_downs + 1), or {shape[0]} such rows (periods)"
            ) from None

    def decisions(self) -> Decisions:
        """The first period's levels, by part and by the long downs still allowed."""
        rows = self.base_stock[self.choice[0, :, 0]]
        return Decisions(
            "Base stock in the first period, by long downs still allowed",
            "part",
            range(1, rows.shape[1] + 1),
            range(len(rows)) if len(rows) > 1 else ["any"],
            rows.T,
        )

    def _spans(self) -> Levels:
        return np.ptp(self.base_stock, axis=0) + 1

    def __eq__(self, other: object) -> bool:
        same_choice = isinstance(other, SharedPolicy) and np.array_equal(self.choice, other.choice)
        return same_choice and super().__eq__(other)

    __hash__ = Policy.__hash__

    def __reduce__(self) -> tuple[Callable[..., Self], Any]:
        return type(self), (self.base_stock, self.choice)

    def __repr__(self) -> str:
        rows, parts = self.base_stock.shape
        if rows == 1 and parts <= 24:
            return f"SharedPolicy({self.base_stock[0].tolist()})"
        totals = self.base_stock.sum(axis=1)[self.choice[:, :, 0]]
        return f"SharedPolicy(<{parts:,} parts, {totals.min():,} to {totals.max():,} in stock>)"


def strides(spans: Levels) -> Levels:
    """How far one more of each part moves along a list of all combinations of stocks."""
    return np.append(spans[:0:-1].cumprod()[::-1], 1)


def require_fit(problem: Problem, policy: Policy) -> None:
    """Refuse a policy with other parts, periods or allowances than the problem's."""
    require_policy(policy, Policy)
    if isinstance(policy, SharedPolicy):
        policy.choices(problem)
    elif len(problem.covered) > 1:
        raise ValueError(
            f"a contract for {len(problem.covered)} parts needs a SharedPolicy, with a level for "
            "each part; a Policy is for one part"
        )
    else:
        policy.table(problem)
