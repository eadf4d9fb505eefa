"""An ordering rule."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparelab.core.problem import LARGEST_VALUE
from sparelab.models.maintenance.problem import Problem


@dataclass(frozen=True, init=False, eq=False)
class Policy:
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
        table = _whole_numbers(safety_stock)
        # One form for each rule: repeated last columns go.
        varies = (table != table[:, -1:]).any(axis=0).nonzero()[0]
        width = varies[-1] + 2 if len(varies) else 1
        table = np.array(table[:, :width], dtype=np.int64, order="C")
        table.flags.writeable = False
        object.__setattr__(self, "safety_stock", table)

    def level(self, *, delayed: int = 0, period: int = 1) -> int:
        """The safety stock with `delayed` planned jobs waiting. Periods count from 1."""
        rows, columns = self.safety_stock.shape
        if delayed < 0:
            raise ValueError(f"delayed must be at least 0, not {delayed}")
        if period < 1 or 1 < rows < period:
            raise ValueError(f"the policy has no period {period}; periods count from 1")
        return int(self.safety_stock[min(period, rows) - 1, min(delayed, columns - 1)])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Policy) and np.array_equal(self.safety_stock, other.safety_stock)

    def __hash__(self) -> int:
        return hash(self.safety_stock.tobytes())

    def __reduce__(self) -> tuple[type, tuple[NDArray[np.int64]]]:
        return Policy, (self.safety_stock,)  # so that a copy is read-only too

    def __repr__(self) -> str:
        table = self.safety_stock
        if table.size > 24:
            return f"Policy(<{len(table)} x {table.shape[1]} levels, starting at {self.level()}>)"
        shown = table if len(table) > 1 else table.squeeze()
        return f"Policy({shown.tolist()})"


def require_fit(problem: Problem, policy: Policy) -> None:
    """Refuse a policy that depends on something that the problem does not have."""
    if not isinstance(policy, Policy):
        raise ValueError(f"policy must be a maintenance.Policy, not {type(policy).__name__}")
    rows, columns = policy.safety_stock.shape
    if rows not in (1, problem.horizon):
        horizon = f"has {problem.horizon}" if problem.horizon else "is long-run"
        raise ValueError(f"the policy has {rows} periods, but the problem {horizon}")
    if columns > 1 and problem.delays != "unlimited":
        raise ValueError(
            "the policy's safety stock depends on the delayed jobs, which needs delays "
            f"'unlimited', not {problem.delays!r}. For a level per period, write [[4], [3], ...]"
        )


def _whole_numbers(levels: ArrayLike) -> NDArray[np.int64]:
    try:
        table = np.atleast_2d(np.asarray(levels))
    except ValueError:
        raise ValueError("safety_stock needs rows of equal length") from None
    if table.ndim > 2 or not table.size or table.dtype.kind not in "iuf":
        raise ValueError("safety_stock must be a number, a list of numbers or a list of such lists")
    in_range = table.min() >= 0 and table.max() <= LARGEST_VALUE
    if not in_range or (table.dtype.kind == "f" and (table % 1).any()):
        raise ValueError("safety_stock must be whole numbers from 0 to 10^15")
    return table
