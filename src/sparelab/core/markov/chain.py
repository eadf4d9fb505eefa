"""A chain as arrays, and how far some relative values are from solving its equations."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]

_ROUNDING = 4e-15  # of the terms that make up a residual


class Residual(NamedTuple):
    """`c + Q h`. The average cost lies from `lower` to `upper`, give or take `rounding`."""

    rates: Floats
    lower: float
    upper: float
    rounding: float

    @property
    def width(self) -> float:
        """That of the bracket."""
        return self.upper - self.lower

    @property
    def settled(self) -> bool:
        """Whether only rounding is left."""
        return self.width <= 2 * self.rounding < np.inf

    def is_within(self, tolerance: float) -> bool:
        """Whether the bracket, rounding included, is this narrow beside the average."""
        return self.width + 2 * self.rounding <= tolerance * self.lower


class Chain(NamedTuple):
    """The moves from each state to states with a smaller number, and to those with a larger.

    Each array is C-contiguous and indexed `[state, move]`. A move that a state lacks leads to the
    state itself, at rate 0.
    """

    earlier: Indices
    earlier_rates: Floats
    later: Indices
    later_rates: Floats

    def residual(self, cost_rates: Floats, values: Floats) -> Residual:
        """What the relative `values` prove about the average of `cost_rates`."""
        return Residual(*_residual(*self, cost_rates, values))


@kernel
def _residual(
    earlier: Indices,
    earlier_rates: Floats,
    later: Indices,
    later_rates: Floats,
    cost_rates: Floats,
    values: Floats,
) -> tuple[Floats, float, float, float]:
    rates = np.empty(len(values))
    lower, upper, largest_term, checksum = np.inf, -np.inf, 0.0, 0.0
    for state in range(len(values)):
        total, leaving, here = cost_rates[state], 0.0, values[state]
        for move in range(earlier.shape[1]):
            total += earlier_rates[state, move] * (values[np.uint32(earlier[state, move])] - here)
            leaving += earlier_rates[state, move]
        for move in range(later.shape[1]):
            total += later_rates[state, move] * (values[np.uint32(later[state, move])] - here)
            leaving += later_rates[state, move]
        rates[state] = total
        lower, upper, checksum = min(lower, total), max(upper, total), checksum + total
        largest_term = max(largest_term, abs(cost_rates[state]) + leaving * abs(here))
    if not np.isfinite(checksum):
        return rates, -np.inf, np.inf, np.inf
    return rates, lower, upper, _ROUNDING * largest_term
