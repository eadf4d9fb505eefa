"""Choosing between elimination and iteration, and a long-run average by either."""

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.errors import ConvergenceError
from sparelab.core.markov.chain import Chain, Floats, Indices, Residual
from sparelab.core.markov.elimination import Band, Elimination, stationary
from sparelab.core.markov.krylov import Krylov

LARGEST_BAND = 40_000_000  # entries: 320 MB
_QUICK_ELIMINATION = 5e7  # multiplications
_TOLERANCE = 1e-10  # of an average, for the bracket around it
_WIDE_TOLERANCE = 1e-8  # where rounding allows no better, and elimination is slow
_REDUCTION = 1e-8  # the most to ask of one correction
_CORRECTIONS = 12
_SWEEPS = 1_000


class Equations:
    """Solves the equations of one chain after another with the same moves.

    `discount` must be far below the rate at which the chains forget where they started. If asked to
    `iterate`, it turns to elimination only when iterating fails and the band fits in memory.
    """

    def __init__(self, band: Band, discount: float, *, iterate: bool) -> None:
        self._band, self._discount = band, discount
        self._fits = band.entries <= LARGEST_BAND
        self._krylov: Krylov | None = None
        self._elimination = Elimination(band, discount) if self._fits and not iterate else None

    def correction(self, chain: Chain, residual: Residual, reduction: float = 0.0) -> Floats:
        """What to add to the relative values; iteration may stop once it has that `reduction`."""
        if not residual.width:
            return np.zeros(len(residual.rates))
        if self._elimination is None:
            if self._krylov is None or self._krylov.chain is not chain:
                self._krylov = Krylov(chain, self._discount)
            to_settle = min(0.1 * residual.rounding / residual.width, 0.1)
            enough = max(reduction, _REDUCTION, to_settle)
            step = self._krylov.correction(residual.rates, enough)
            if self._krylov.converged:
                return step
            if not self._fits:
                raise ConvergenceError("iterating on the chain's equations does not converge")
            self._elimination = Elimination(self._band, self._discount)
        self._elimination.factor(chain)
        return self._elimination.correction(residual.rates)

    def averages(self, chain: Chain, *cost_rates: Floats) -> list[float]:
        """The long-run average of each of some non-negative rates."""
        if self._elimination is not None:
            shares = stationary(chain, self._band)
            return [float(shares @ rates) for rates in cost_rates]
        return [self.average(chain, rates, self._settle(chain, rates)) for rates in cost_rates]

    def average(self, chain: Chain, cost_rates: Floats, residual: Residual) -> float:
        """The long-run average of non-negative rates, given a residual of theirs."""
        quick = self._fits and self._band.work <= _QUICK_ELIMINATION
        if residual.is_within(_TOLERANCE if quick else _WIDE_TOLERANCE):
            return (residual.lower + residual.upper) / 2
        # The average is tiny beside the rates, or the equations did not settle.
        shares = None if quick or self._elimination else _by_sweeps(chain)
        if shares is None and self._fits:
            shares = stationary(chain, self._band)
        if shares is None:
            raise ConvergenceError(
                f"the average is only known to lie between {residual.lower - residual.rounding:.9g}"
                f" and {residual.upper + residual.rounding:.9g}: the rates lie too far apart"
            )
        return float(shares @ cost_rates)

    def _settle(self, chain: Chain, cost_rates: Floats) -> Residual:
        values = np.zeros(len(cost_rates))
        for _ in range(_CORRECTIONS):
            residual = chain.residual(cost_rates, values)
            if residual.settled or residual.is_within(_TOLERANCE) or self._elimination is not None:
                break
            values += self.correction(chain, residual)
        return residual


def _by_sweeps(chain: Chain) -> Floats | None:
    """The stationary distribution by Gauss and Seidel's method, unless that is slow.

    It never subtracts, and is quick under the light loads that make an average tiny.
    """
    leaving = chain.earlier_rates.sum(axis=1) + chain.later_rates.sum(axis=1)
    shares, inflow = np.zeros((2, len(leaving)))
    shares[0] = inflow[0] = 1.0
    if not leaving[0]:
        return shares
    for _ in range(_SWEEPS):
        if _balance(*chain, leaving, inflow, shares) <= 0.01 * _TOLERANCE:
            return shares / shares.sum()
    return None


@kernel(error_model="numpy")
def _balance(
    earlier: Indices,
    earlier_rates: Floats,
    later: Indices,
    later_rates: Floats,
    leaving: Floats,
    inflow: Floats,
    shares: Floats,
) -> float:
    """Pass on the flow into each state in turn, and return the largest relative change.

    Flow to an earlier state waits for the next call.
    """
    change = 0.0
    for state in range(len(shares)):
        share, inflow[state] = inflow[state] / leaving[state], 0.0
        change = max(change, abs(share - shares[state]) / (share + 1e-250))
        shares[state] = share
        for move in range(earlier.shape[1]):
            inflow[earlier[state, move]] += shares[state] * earlier_rates[state, move]
        for move in range(later.shape[1]):
            inflow[later[state, move]] += shares[state] * later_rates[state, move]
    return change
