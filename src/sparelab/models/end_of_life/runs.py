"""A policy's table, stored as runs of stock levels with one decision.

A period has a few such runs, however many levels it has, so ten years by the day take kilobytes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sparelab.core.policies import read_only
from sparelab.core.portable import Portable
from sparelab.models.end_of_life.kernels import STOP, Ints

Index = int | NDArray[np.int64]


@dataclass(frozen=True, eq=False, repr=False)
class Runs(Portable):
    """Run i begins at stock `starts[i]`, and orders up to `targets[i]`, continues (0) or stops.

    A row of runs begins at stock 0. The rows are in the order of period, orders placed and demands
    seen, of which period k tells `counts[k]` apart. The last layer, count and run hold for more.
    """

    layers: int
    levels: int
    counts: Ints
    starts: Ints
    targets: Ints

    def __post_init__(self) -> None:
        for name in ("counts", "starts", "targets"):
            object.__setattr__(self, name, read_only(getattr(self, name), np.int32))
        if not self._is_sound():
            raise ValueError("the runs do not make up a table of decisions")

    @classmethod
    def joined(cls, layers: int, levels: int, periods: Sequence[Ints]) -> Self:
        """From each period's starts and targets, which alternate."""
        starts, targets = np.concatenate(periods).reshape(-1, 2).T
        firsts = np.cumsum([0, *(len(pairs) // 2 for pairs in periods[:-1])])
        rows = np.add.reduceat(starts == 0, firsts, dtype=np.int32)
        return cls(layers, levels, rows // layers, starts, targets)

    @cached_property
    def first_row(self) -> NDArray[np.int64]:
        """The first row of each period, and the number of rows."""
        return np.append(0, self.layers * self.counts.cumsum())

    @cached_property
    def first_run(self) -> NDArray[np.int64]:
        """The first run of each row, and the number of runs."""
        return np.append(np.flatnonzero(self.starts == 0), len(self.starts))

    @cached_property
    def may_order(self) -> NDArray[np.bool_]:
        """By period and layer: whether any state orders."""
        return self.anywhere(self.targets > 0)

    def anywhere(self, holds: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """By period and layer: whether any of its runs `holds`."""
        rows = self.first_row[:-1, None] + self.counts[:, None] * np.arange(self.layers)
        return np.logical_or.reduceat(holds, self.first_run[rows.ravel()]).reshape(rows.shape)

    def row(self, period: Index, placed: Index, seen: Index) -> NDArray[np.int64]:
        """The row that decides. The arguments broadcast."""
        count, layer = self.counts.take(period), np.minimum(placed, self.layers - 1)
        return self.first_row.take(period) + count * layer + np.minimum(seen, count - 1)

    def quantities(
        self, period: Index, placed: Index, seen: Index, stock: Index
    ) -> NDArray[np.int64]:
        """The quantity to order, 0 or `STOP`. The arguments broadcast."""
        keys = self.row(period, placed, seen) * self.levels + np.minimum(stock, self.levels - 1)
        target = self.targets[self._keys.searchsorted(keys, side="right") - 1]
        return np.where(target > 0, target - np.asarray(stock, dtype=np.int64), target)

    @cached_property
    def _keys(self) -> NDArray[np.int64]:
        return ((self.starts == 0).cumsum() - 1) * self.levels + self.starts

    def _is_sound(self) -> bool:
        """Compiled code indexes with these numbers, and they may come from a file."""
        counts, starts, targets = self.counts, self.starts, self.targets
        if not (counts.ndim == starts.ndim == 1 and starts.shape == targets.shape):
            return False
        if not (counts.size and starts.size and min(self.layers, counts.min()) > 0 == starts[0]):
            return False
        ends = np.append(starts[1:], 0)
        is_last = ends == 0
        fine = np.where(
            is_last, targets <= 0, (starts < ends) & ((targets <= 0) | (targets >= ends))
        )
        fine &= (targets >= STOP) & (starts < self.levels)
        return bool(fine.all()) and is_last.sum() == self.first_row[-1]

    def _values(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in fields(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Runs) and all(map(np.array_equal, self._values(), other._values()))

    def __hash__(self) -> int:
        return hash(self.targets.tobytes())

    def __reduce__(self) -> tuple[Callable[..., Self], tuple[Any, ...]]:
        return type(self), self._values()


def pairs_of(quantities: NDArray[Any]) -> Ints:
    """The alternating starts and targets of a table of quantities whose last axis is the stock."""
    quantities = quantities.reshape(-1, quantities.shape[-1]).astype(np.int64)
    targets = np.where(quantities > 0, quantities + np.arange(quantities.shape[1]), quantities)
    rows, starts = np.nonzero(np.diff(targets, prepend=STOP - 1))
    return np.column_stack([starts, targets[rows, starts]]).astype(np.int32).ravel()
