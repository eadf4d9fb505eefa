"""The average cost and relative values of a large chain with one way down from each state.

From state s, failures lead to later states `up[s, i]` and the end of the repair to one earlier
state `down[s]`. With Q the generator and c the cost rates, the equations are

    g = c + Q h,    h[0] = 0.

Beyond two parts, elimination suits small chains only. BiCGSTAB needs only a few vectors, and the
incomplete LU factors that precondition it differ from Q on the diagonal alone.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, bicgstab, gcrotmk

from sparelab.core.compiled import kernel

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]

# Keeps the last pivot of the singular generator away from zero.
_PIVOT_MARGIN = 1e-6


@dataclass(frozen=True)
class Chain:
    """Transitions and cost rates by state. An absent transition has rate 0."""

    up: Indices
    up_rate: Floats
    down: Indices
    down_rate: Floats
    cost_rate: Floats

    def drift(self, values: Floats) -> Floats:
        """Q times `values`."""
        return _drift(self.up, self.up_rate, self.down, self.down_rate, values)

    def magnitude(self, values: Floats) -> float:
        """The size of the terms in c + Q h, to which its rounding error is proportional."""
        fastest = self.down_rate.max() + self.up_rate.max() * self.up.shape[1]
        return float(self.cost_rate.max() + fastest * np.abs(values).max())

    def refine(self, values: Floats, reduction: float) -> Floats:
        """Better relative values, by a step whose equations are solved to within `reduction`."""
        rates = self.cost_rate + self.drift(values)
        residual = rates - rates[0]
        size = np.abs(residual).max()
        # An overloaded shop can be all but trapped, and then an exact step would be astronomical.
        # Discounting limits it to a multiple of the values, and fades out with the residual.
        slowest = self.down_rate[1:].min()
        discount = size / (30 * np.abs(values).max() + 1000 * size / slowest)
        # Unit size, since SciPy's tests for a breakdown are absolute.
        step = self._solve(residual / size, max(discount, 1e-13 * slowest), reduction)
        return values + size * (step - step[0])

    def _solve(self, residual: Floats, discount: float, reduction: float) -> Floats:
        """Try the quickest method first, and a steadier one if it fails."""
        # The term `weight * x[0]` in each equation stands for g.
        weight = float(self.down_rate.mean())
        links = self.up, self.up_rate, self.down, self.down_rate
        pivots = _inverse_pivots(*links, weight, discount)
        shape = (len(residual), len(residual))
        matrix = LinearOperator(
            shape, lambda x: weight * x[0] + discount * x - self.drift(x), dtype=float
        )
        factors = LinearOperator(shape, lambda x: _sweep(*links, pivots, x), dtype=float)
        with np.errstate(all="ignore"):
            step, _ = bicgstab(matrix, residual, rtol=reduction, M=factors, maxiter=400)
            if np.linalg.norm(residual - matrix @ step) <= 2 * reduction * np.linalg.norm(residual):
                return step
        return gcrotmk(matrix, residual, rtol=reduction, M=factors, m=30, k=10, maxiter=10)[0]

    def cost_by_elimination(self) -> float:
        """The average cost by state reduction, which never subtracts and so survives any trap."""
        count, width = len(self.down), self.bandwidth()
        states = np.arange(count)
        band = np.zeros((count, 2 * width + 1))
        band[states, self.down - states + width] += self.down_rate
        for targets, rates in zip(self.up.T, self.up_rate.T, strict=True):
            band[states, targets - states + width] += rates
        weights = _stationary_weights(band)
        return float(weights @ self.cost_rate / weights.sum())

    def bandwidth(self) -> int:
        """The longest jump between state numbers."""
        states = np.arange(len(self.down))
        return int(max((self.up - states[:, None]).max(), (states - self.down).max()))


@kernel
def _drift(up: Indices, up_rate: Floats, down: Indices, down_rate: Floats, x: Floats) -> Floats:
    result = np.empty(len(x))
    for s in range(len(x)):
        total = down_rate[s] * (x[down[s]] - x[s])
        for i in range(up.shape[1]):
            total += up_rate[s, i] * (x[up[s, i]] - x[s])
        result[s] = total
    return result


@kernel
def _inverse_pivots(
    up: Indices, up_rate: Floats, down: Indices, down_rate: Floats, weight: float, discount: float
) -> Floats:
    inverse = np.empty(len(down))
    for s in range(len(down)):
        leaving = discount + (down_rate[s] if s else weight)
        returning = 0.0
        for i in range(up.shape[1]):
            leaving += up_rate[s, i]
            if s and up[down[s], i] == s:
                returning += down_rate[s] * up_rate[down[s], i] * inverse[down[s]]
        inverse[s] = 1 / (leaving * (1 + _PIVOT_MARGIN) - returning)
    return inverse


@kernel
def _sweep(
    up: Indices, up_rate: Floats, down: Indices, down_rate: Floats, inverse: Floats, x: Floats
) -> Floats:
    """Solve with the incomplete factors: forwards along repairs, then back along failures."""
    result = np.zeros(len(x))
    for s in range(len(x)):
        result[s] = (x[s] + down_rate[s] * result[down[s]]) * inverse[s]
    for s in range(len(x) - 1, -1, -1):
        total = 0.0
        for i in range(up.shape[1]):
            total += up_rate[s, i] * result[up[s, i]]
        result[s] += total * inverse[s]
    return result


@kernel
def _stationary_weights(band: Floats) -> Floats:
    """Grassmann, Taksar and Heyman's reduction. `band[s, t - s + width]` is the rate s to t."""
    count, width = len(band), band.shape[1] // 2
    leaving = np.zeros(count)
    for last in range(count - 1, 0, -1):
        first = max(last - width, 0)
        exits = band[last, first - last + width : width]
        for k in range(len(exits)):
            leaving[last] += exits[k]
        for s in range(first, last):
            share = band[s, last - s + width] / leaving[last]
            if share:
                onward = band[s, first - s + width : last - s + width]
                for k in range(len(exits)):
                    onward[k] += share * exits[k]
    weights = np.zeros(count)
    weights[0] = 1.0
    for last in range(1, count):
        for s in range(max(last - width, 0), last):
            weights[last] += weights[s] * band[s, last - s + width] / leaving[last]
        if weights[last] > 1e100:
            for s in range(last + 1):
                weights[s] /= weights[last]
    return weights
