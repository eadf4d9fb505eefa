"""The parts of a list, and their demand, as arrays with one entry for each part."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sparelab.core.distributions import Floats

Counts = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Four values stand for a standard normal variable, by Gauss's quadrature.
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(4)
CHANCES = _WEIGHTS / _WEIGHTS.sum()


@dataclass(frozen=True)
class _ByPart:
    def __getitem__(self, which: Any) -> Self:
        return type(self)(*(getattr(self, field.name)[which] for field in fields(self)))

    def with_parts(self, which: Flags, others: Self) -> Self:
        """A copy in which `others` take the place of the parts `which`."""
        arrays = [getattr(self, field.name).copy() for field in fields(self)]
        for array, field in zip(arrays, fields(others), strict=True):
            array[which] = getattr(others, field.name)
        return type(self)(*arrays)


@dataclass(frozen=True)
class Assortment(_ByPart):
    """`lenders` is the planned jobs a period that may wait; if `accumulates`, for ever."""

    price: Floats
    lead_time: Counts
    criticality: Floats
    lenders: Counts
    accumulates: Flags

    @classmethod
    def of(cls, price: Floats, lead_time: Counts) -> Self:
        """Parts that matter alike, and have no planned jobs."""
        nothing = np.zeros(len(price), dtype=np.int64)
        return cls(price, lead_time, np.ones(len(price)), nothing, nothing.astype(bool))

    def __len__(self) -> int:
        return len(self.price)

    def value(self, levels: Counts) -> float:
        """The stock value."""
        return float(f"{self.price @ levels:.13g}")  # without the noise of adding up cents

    def share(self, served: Floats, demanded: Floats) -> float:
        """The list's fill rate. Without demand, nothing was missed."""
        total = self.criticality @ demanded
        return min(float(self.criticality @ served / total), 1.0) if total else 1.0


@dataclass(frozen=True)
class Forecast(_ByPart):
    """Each part's demand, as a mixture of negative binomials.

    The size of the part's lumps is known only up to a factor c of mean 1, whose logarithm has the
    standard deviation `size_doubt`. Given c, the demand of n periods has the mean m = n·c·`mean`
    and the variance m·(1 + c·`lumpiness`) + m²·`rate_doubt`. With three zeros it is Poisson.
    """

    mean: Floats
    lumpiness: Floats
    rate_doubt: Floats
    size_doubt: Floats

    @classmethod
    def known(cls, mean: Floats, variance: Floats) -> Self:
        """Demand whose moments are beyond doubt. A variance below the mean stands for Poisson."""
        none, excess = np.zeros(len(mean)), np.maximum(variance - mean, 0)
        return cls(mean, np.divide(excess, mean, out=none.copy(), where=mean > 0), none, none)

    @cached_property
    def factors(self) -> Floats:
        """The values of c, which have the chances `CHANCES`, along a last axis."""
        factors = np.exp(self.size_doubt[..., None] * _NODES)
        return factors / (factors @ CHANCES)[..., None]

    def moments(self, periods: Counts | Floats) -> tuple[Floats, Floats]:
        """For each c, the mean demand of `periods`, and its variance over that mean, less 1."""
        mean = periods * self.mean
        excess = self.lumpiness + mean * self.rate_doubt
        return mean[..., None] * self.factors, excess[..., None] * self.factors

    def widened(self, factor: float) -> Self:
        """With about `factor` times the variance, but never steadier than Poisson."""
        lumpiness = np.maximum(factor * (1 + self.lumpiness) - 1, 0)
        return type(self)(
            self.mean, lumpiness, factor * self.rate_doubt, factor**0.5 * self.size_doubt
        )
