"""The iterative stand-in for elimination, where the band is too wide.

Write `discount · I − Q` as D − L − U, with L the rates to earlier states and U those to later ones.
The preconditioner is (P − L) P⁻¹ (P − U), a relaxed incomplete factorisation that changes only the
diagonal. By Eisenstat's trick, a product with the matrix and the preconditioner together takes one
sweep up the states and one down.
"""

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.markov.chain import Chain, Floats, Indices

_STEPS = 400
_WORK_PER_CALL = 2e7  # moves visited, after which Python can see a Ctrl-C
_RELAXATION = 0.8  # the share of the dropped entries that goes to the diagonal instead
_FAST = {"fastmath": {"contract", "reassoc"}, "error_model": "numpy"}


class Krylov:
    """BiCGSTAB on the discounted equations, and GCROT where that stalls."""

    def __init__(self, chain: Chain, discount: float) -> None:
        self.chain = chain
        self._diagonals = _diagonals(*chain, discount)
        self.converged = True
        """Whether the last correction reached its reduction."""

    def correction(self, residual: Floats, reduction: float) -> Floats:
        """What to add to the relative values to shrink their residual by about `reduction`."""
        system = (*self.chain, *self._diagonals)
        vectors, size = _start(*system[:2], self._diagonals[0], residual)
        right, scalars = vectors[1].copy(), np.array([1.0, 1.0, 1.0])
        moves = self.chain.earlier.size + self.chain.later.size
        steps, left = max(1, min(int(_WORK_PER_CALL / moves), _STEPS)), 1.0 if size else 0.0
        for _ in range(0, _STEPS, steps):
            if not left > reduction:
                break
            left = _bicgstab(*system, vectors, right, scalars, reduction, steps)
        self.converged = left <= reduction
        answer = vectors[0] if self.converged else self._steadily(right, reduction)
        return _finish(*system[2:5], answer, size)

    def _steadily(self, right: Floats, reduction: float) -> Floats:
        from scipy.sparse.linalg import LinearOperator, gcrotmk

        def product(vector: Floats) -> Floats:
            result, scratch = np.empty((2, len(right)))
            _product(*self.chain, *self._diagonals, np.ascontiguousarray(vector), result, scratch)
            return result

        matrix = LinearOperator((len(right), len(right)), product, dtype=np.float64)
        answer, failed = gcrotmk(matrix, right, rtol=reduction, m=30, k=10, maxiter=10)
        self.converged = not failed
        return answer


@kernel(error_model="numpy")
def _diagonals(
    earlier: Indices, earlier_rates: Floats, later: Indices, later_rates: Floats, discount: float
) -> tuple[Floats, Floats, float]:
    """P⁻¹, P⁻¹ D − 2, and a typical rate."""
    inverse, excess, typical = np.empty(len(earlier)), np.empty(len(earlier)), discount
    for rate in earlier_rates.ravel():
        typical += rate / len(earlier)
    for state in range(len(earlier)):
        leaving, returning, slowest = discount, 0.0, np.inf
        for move in range(later.shape[1]):
            leaving += later_rates[state, move]
        for move in range(earlier.shape[1]):
            rate, other = earlier_rates[state, move], np.uint32(earlier[state, move])
            if rate > 0:
                leaving, slowest = leaving + rate, min(slowest, rate)
                onward = 0.0
                for back in range(later.shape[1]):
                    share = 1.0 if later[other, back] == state else _RELAXATION
                    onward += share * later_rates[other, back]
                returning += rate * onward * inverse[other]
        # The generator is singular, and exact pivots would make the preconditioner so too.
        pivot = max(leaving - returning, 0.1 * slowest) if state else leaving + typical
        inverse[state], excess[state] = 1 / pivot, leaving / pivot - 2
    return inverse, excess, typical


@kernel(**_FAST, no_cpython_wrapper=True)
def _sweep(
    targets: Indices, rates: Floats, inverse: Floats, vector: Floats, forwards: bool
) -> None:
    """Multiply `vector` by (I − P⁻¹ L)⁻¹, or backwards by (I − P⁻¹ U)⁻¹."""
    states = len(vector)
    for step in range(states):
        state, total = np.uint32(step if forwards else states - 1 - step), 0.0
        for move in range(targets.shape[1]):
            total += rates[state, move] * vector[np.uint32(targets[state, move])]
        vector[state] += total * inverse[state]


@kernel(**_FAST)
def _product(
    earlier: Indices,
    earlier_rates: Floats,
    later: Indices,
    later_rates: Floats,
    inverse: Floats,
    excess: Floats,
    typical: float,
    vector: Floats,
    result: Floats,
    values: Floats,
) -> None:
    for state in range(len(vector)):
        values[state] = vector[state]
    _sweep(later, later_rates, inverse, values, False)
    # Q ignores a constant added to the values, which leaves the first free to carry g.
    average = typical * values[0]
    for state in range(len(vector)):
        result[state] = vector[state] + excess[state] * values[state] + average * inverse[state]
    _sweep(earlier, earlier_rates, inverse, result, True)
    for state in range(len(vector)):
        result[state] += values[state]


@kernel(**_FAST)
def _start(
    earlier: Indices, earlier_rates: Floats, inverse: Floats, residual: Floats
) -> tuple[Floats, float]:
    """BiCGSTAB's vectors for a right side of length 1, and the length that it had."""
    vectors, largest, squares = np.zeros((6, len(residual))), 1e-300, 0.0
    right = vectors[1]
    for state in range(len(right)):
        right[state] = (residual[state] - residual[0]) * inverse[state]
    _sweep(earlier, earlier_rates, inverse, right, True)
    for state in range(len(right)):
        largest = max(largest, abs(right[state]))
    for state in range(len(right)):
        squares += (right[state] / largest) ** 2
    size = largest * np.sqrt(squares)
    for state in range(len(right) if size else 0):
        right[state] /= size
    return vectors, size


@kernel(**_FAST)
def _bicgstab(
    earlier: Indices,
    earlier_rates: Floats,
    later: Indices,
    later_rates: Floats,
    inverse: Floats,
    excess: Floats,
    typical: float,
    vectors: Floats,
    shadow: Floats,
    scalars: Floats,
    reduction: float,
    steps: int,
) -> float:
    """Van der Vorst's steps, in his symbols. Returns the length of the residual r."""
    system = (earlier, earlier_rates, later, later_rates, inverse, excess, typical)
    x, r, p, v, t, scratch = vectors[0], vectors[1], vectors[2], vectors[3], vectors[4], vectors[5]
    rho, alpha, omega, left = scalars[0], scalars[1], scalars[2], 1.0
    for _ in range(steps):
        previous, rho = rho, _dot(shadow, r)
        beta = rho / previous * alpha / omega
        for k in range(len(x)):
            p[k] = r[k] + beta * (p[k] - omega * v[k])
        _product(*system, p, v, scratch)
        alpha = rho / _dot(shadow, v)
        left = _advance(x, r, alpha, p, v)
        if not left > reduction:
            break
        _product(*system, r, t, scratch)
        omega = _dot(t, r) / _dot(t, t)
        left = _advance(x, r, omega, r, t)
        if not left > reduction:
            break
    scalars[0], scalars[1], scalars[2] = rho, alpha, omega
    return left


@kernel(**_FAST, no_cpython_wrapper=True)
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for k in range(len(first)):
        total += first[k] * second[k]
    return total


@kernel(**_FAST, no_cpython_wrapper=True)
def _advance(x: Floats, r: Floats, length: float, direction: Floats, image: Floats) -> float:
    for k in range(len(x)):
        x[k] += length * direction[k]
    for k in range(len(x)):
        r[k] -= length * image[k]
    return np.sqrt(_dot(r, r))


@kernel(**_FAST)
def _finish(
    later: Indices, later_rates: Floats, inverse: Floats, answer: Floats, size: float
) -> Floats:
    """Undo the preconditioner and the scaling."""
    _sweep(later, later_rates, inverse, answer, False)
    step = np.empty(len(answer))
    for state in range(len(answer)):
        step[state] = size * (answer[state] - answer[0])
    return step
