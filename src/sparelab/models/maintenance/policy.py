"""An ordering rule."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparelab.core.policies import TablePolicy, read_only, require_policy, whole_numbers
from sparelab.models.maintenance.problem import Problem


@dataclass(frozen=True, init=False, eq=False)
class Policy(TablePolicy):
    """Order up to the known jobs plus a safety stock; with more than that on hand, order nothing.

    `safety_stock` is one number, a list by the number of delayed planned jobs (0, 1, ...; the last
    entry also holds for more), or one such list per period. It is kept as a read-only table, with
    a row per period or a single row for all periods.

    >>> Policy([6, 6, 5]).level(delayed=9)
    5
    >>> Policy([[4], [4], [2]]).level(period=3)
    2
    """

    safety_stock: NDArray[np.int64]

    def __init__(self, safety_stock: ArrayLike) -> None:
        table = np.atleast_2d(whole_numbers("safety_stock", safety_stock))
        if table.ndim > 2:
            raise ValueError("safety_stock must be a number, a list of numbers or a table of them")
        # One form for each rule: repeated last columns go.
        varies = (table != table[:, -1:]).any(axis=0).nonzero()[0]
        width = varies[-1] + 2 if len(varies) else 1
        object.__setattr__(self, "safety_stock", read_only(table[:, :width], np.int64))

    def level(self, *, delayed: int = 0, period: int = 1) -> int:
        """The safety stock with `delayed` planned jobs waiting. Periods count from 1."""
        rows, columns = self.safety_stock.shape
        if delayed < 0:
            raise ValueError(f"delayed must be at least 0, not {delayed}")
        if period < 1 or 1 < rows < period:
            raise ValueError(f"the policy has no period {period}; periods count from 1")
        return int(self.safety_stock[min(period, rows) - 1, min(delayed, columns - 1)])

    def __repr__(self) -> str:
        table = self.safety_stock
        if table.size > 24:
            return f"Policy(<{len(table)} x {table.shape[1]} levels, starting at {self.level()}>)"
        shown = table if len(table) > 1 else table.squeeze()
        return f"Policy({shown.tolist()})"


def require_fit(problem: Problem, policy: Policy) -> None:
    """Refuse a policy that depends on something that the problem does not have."""
    require_policy(policy, Policy)
    rows, columns = policy.safety_stock.shape
    if rows not in (1, problem.horizon):
        horizon = f"has {problem.horizon}" if problem.horizon else "is long-run"
        raise ValueError(f"the policy has {rows} periods, but the problem {horizon}")
    if columns > 1 and problem.delays != "unlimited":
        raise ValueError(
            "the policy's safety stock depends on the delayed jobs, which needs delays "
            f"'unlimited', not {problem.delays!r}. For a level per period, write [[4], [3], ...]"
        )
