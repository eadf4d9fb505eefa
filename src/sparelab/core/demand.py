"""A discrete demand, tabulated for the costs of holding stock against it."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from sparelab.core.distributions import Floats


@dataclass(frozen=True, eq=False)
class Demand:
    """Read-only tables of a demand X, over k = 0, ..., `largest`.

    >>> coin = Demand.of(np.array([0.5, 0.5]))
    >>> coin.expected_left_over([0, 1, 4]).tolist(), coin.expected_short([0, 1, 4]).tolist()
    ([0.0, 0.5, 3.5], [0.5, 0.0, 0.0])
    """

    chance: Floats  # P(X = k)
    at_most: Floats  # P(X <= k)
    beyond: Floats  # P(X > k)
    left_over: Floats  # E(k − X)⁺
    short: Floats  # E(X − k)⁺

    @classmethod
    def of(cls, chances: Floats) -> Self:
        """From P(X = k). Each sum starts from its small end, so rare events keep their digits."""
        tables = np.zeros((5, len(chances)))
        chance, at_most, beyond, left_over, short = tables
        chance[:] = chances
        chance.cumsum(out=at_most)
        beyond[:-1] = chance[:0:-1].cumsum()[::-1]
        at_most[:-1].cumsum(out=left_over[1:])
        beyond[::-1].cumsum(out=short[::-1])
        tables.flags.writeable = False
        return cls(*tables)

    @property
    def largest(self) -> int:
        return len(self.chance) - 1

    def expected_left_over(self, stock: ArrayLike) -> Floats:
        """E(stock − X)⁺, for any stock of 0 or more."""
        inside = np.minimum(stock, self.largest)
        return self.left_over[inside] + (stock - inside)

    def expected_short(self, stock: ArrayLike) -> Floats:
        """E(X − stock)⁺, for any stock of 0 or more."""
        return self.short.take(np.asarray(stock), mode="clip")
