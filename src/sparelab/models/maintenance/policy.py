"""An ordering rule."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparelab.core.decisions import Decisions, ShowsDecisions
from sparelab.core.policies import TablePolicy, read_only, require_policy, whole_numbers
from sparelab.core.portable import Portable
from sparelab.models.maintenance.problem import Problem

By = Literal["delayed", "planned", "both"]

COUNTED = {
    "delayed": "planned jobs already delayed",
    "planned": "planned jobs this period",
    "both": "planned jobs, new and delayed",
}


@dataclass(frozen=True, init=False, eq=False)
class Policy(TablePolicy, Portable, ShowsDecisions):
    """Order up to the known jobs plus a safety stock; with more than that on hand, order nothing.

    `safety_stock` is one number, a list by a count of planned jobs (0, 1, ...; the last entry also
    holds for more), or one such list per period. It is kept as a read-only table, with a row per
    period or a single row for all periods. `by` says which jobs count: those already "delayed",
    those "planned" for this period, or "both".

    >>> Policy([6, 6, 5]).level(delayed=9)
    5
    >>> Policy([[4], [4], [2]]).level(period=3)
    2
    >>> Policy([6, 5, 4, 3], by="both").level(planned=1, delayed=1)
    4
    """

    safety_stock: NDArray[np.int64]
    by: By

    def __init__(self, safety_stock: ArrayLike, by: By = "delayed") -> None:
        if by not in COUNTED:
            raise ValueError(f"by must be 'delayed', 'planned' or 'both', not {by!r}")
        table = np.atleast_2d(whole_numbers("safety_stock", safety_stock))
        if table.ndim > 2:
            raise ValueError("safety_stock must be a number, a list of numbers or a table of them")
        # One form for each rule: repeated last columns go.
        varies = (table != table[:, -1:]).any(axis=0).nonzero()[0]
        width = varies[-1] + 2 if len(varies) else 1
        object.__setattr__(self, "safety_stock", read_only(table[:, :width], np.int64))
        object.__setattr__(self, "by", by if width > 1 else "delayed")

    @property
    def counts_planned(self) -> bool:
        """Whether the level depends on this period's planned jobs."""
        return self.by != "delayed"

    @property
    def counts_delayed(self) -> bool:
        """Whether the level depends on the planned jobs already delayed."""
        return self.by != "planned" and self.safety_stock.shape[1] > 1

    def level(self, *, delayed: int = 0, period: int = 1, planned: int | None = None) -> int:
        """The safety stock with `delayed` jobs waiting and `planned` new. Periods count from 1."""
        rows, columns = self.safety_stock.shape
        if planned is None and self.counts_planned:
            raise ValueError("the level depends on this period's planned jobs; pass planned=...")
        for name, jobs in ("delayed", delayed), ("planned", planned or 0):
            if jobs < 0:
                raise ValueError(f"{name} must be at least 0, not {jobs}")
        if period < 1 or 1 < rows < period:
            raise ValueError(f"the policy has no period {period}; periods count from 1")
        count = (planned or 0) * self.counts_planned + delayed * self.counts_delayed
        return int(self.safety_stock[min(period, rows) - 1, min(count, columns - 1)])

    def decisions(self) -> Decisions:
        """The safety stock by period and by the planned jobs that count."""
        rows, columns = self.safety_stock.shape
        return Decisions(
            f"Safety stock by {COUNTED[self.by]}" if columns > 1 else "Safety stock",
            "period",
            range(1, rows + 1) if rows > 1 else ["all"],
            [*range(columns - 1), f"{columns - 1} or more"] if columns > 1 else ["parts"],
            self.safety_stock,
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Policy) and self.by == other.by and super().__eq__(other)

    __hash__ = TablePolicy.__hash__

    def __reduce__(self) -> tuple[Callable[..., Self], Any]:
        return type(self), (self.safety_stock, self.by)

    def __repr__(self) -> str:
        table = self.safety_stock
        by = f", by={self.by!r}" if self.counts_planned else ""
        if table.size > 24:
            return (
                f"Policy(<{len(table)} x {table.shape[1]} levels, starting at {table[0, 0]}>{by})"
            )
        shown = table if len(table) > 1 else table.squeeze()
        return f"Policy({shown.tolist()}{by})"


def require_fit(problem: Problem, policy: Policy) -> None:
    """Refuse a policy that depends on something that the problem does not have."""
    require_policy(policy, Policy)
    rows = len(policy.safety_stock)
    if rows not in (1, problem.horizon):
        horizon = f"has {problem.horizon}" if problem.horizon else "is long-run"
        raise ValueError(f"the policy has {rows} periods, but the problem {horizon}")
    if policy.counts_delayed and problem.delays != "unlimited":
        raise ValueError(
            "the policy's safety stock depends on the delayed jobs, which needs delays "
            f"'unlimited', not {problem.delays!r}. For a level per period, write [[4], [3], ...]"
        )
