"""What the models' policies share: a table of whole numbers that behaves as a value."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparelab.core.labelled import in_order
from sparelab.core.problem import LARGEST_VALUE


class TablePolicy:
    """The base of a frozen dataclass whose one field is an array, and its constructor's argument.

    Policies with equal tables are equal, and a copy is built anew, so it is read-only too.
    """

    def _array(self) -> NDArray[Any]:
        return np.asarray(next(iter(vars(self).values())))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and np.array_equal(self._array(), other._array())

    def __hash__(self) -> int:
        return hash(self._array().tobytes())

    def __reduce__(self) -> tuple[Callable[..., Self], tuple[NDArray[Any]]]:
        return type(self), (self._array(),)


def whole_numbers(
    name: str, values: ArrayLike, *, low: int = 0, high: int = LARGEST_VALUE, meaning: str = ""
) -> NDArray[Any]:
    """`values` as an array, if it is one of whole numbers from `low` to `high`; 2.0 counts.

    `meaning` words that range for the error.
    """
    values = in_order(name, values)
    if isinstance(values, list | tuple):
        values = [in_order(f"a row of {name}", row) for row in values]
    try:
        table = np.asarray(values)
    except ValueError:
        raise ValueError(f"the rows of {name} must have the same length") from None
    if not table.size:
        raise ValueError(f"{name} is empty")
    kind = table.dtype.kind
    whole = kind in "iu" or (kind == "f" and (table == np.floor(table)).all())
    if not (whole and low <= table.min().item() and table.max().item() <= high):
        raise ValueError(f"{name} must hold whole numbers: {meaning or f'from {low} to {high:,}'}")
    return table


def read_only(values: ArrayLike, dtype: type[np.generic]) -> NDArray[Any]:
    """A copy that nobody can change."""
    table = np.array(values, dtype=dtype, order="C")
    table.flags.writeable = False
    return table


def require_policy(policy: object, kind: type) -> None:
    """Catch a name, a bare table, a `Solution` or another model's policy."""
    if not isinstance(policy, kind):
        given = type(policy).__name__
        given = "another model's" if given == kind.__name__ else f"of type {given}"
        raise ValueError(
            f"policy must be this model's Policy, not {given}; "
            "use solve(problem, name).policy, or build one with Policy(...)"
        )
