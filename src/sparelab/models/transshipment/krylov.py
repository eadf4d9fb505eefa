"""The iterative stand-in for elimination, where many locations make the band too wide."""

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.models.transshipment.lattice import Floats, Indices, Lattice

_REDUCTION = 1e-5  # of the residual in one correction; the caller repeats until it is at rounding
_STEPS = 1_000


class Krylov:
    """BiCGSTAB on the slightly discounted equations, after an incomplete factorisation of them."""

    def __init__(self, lattice: Lattice, repairs: Floats, discount: float) -> None:
        self._lattice, self._repairs, self._discount = lattice, repairs, discount

    def factor(self, issues: Floats) -> None:
        """Take the generator in which parts leave shelf j at rate `issues[state, j]`."""
        self._moves = (self._lattice.up, self._repairs, self._lattice.down, issues)
        self._pivots = _incomplete_pivots(*self._moves, self._discount)

    def correction(self, residual: Floats) -> tuple[float, Floats]:
        """Nearly the average and relative values of a cost rate."""
        from scipy.sparse.linalg import LinearOperator, bicgstab

        # Q ignores a constant added to h, which leaves the first entry free to carry g.
        unit = float(self._pivots.mean())

        def left_side(h: Floats) -> Floats:
            return (unit - self._discount) * h[0] + _discounted(*self._moves, self._discount, h)

        def precondition(right: Floats) -> Floats:
            return _sweep(*self._moves, self._pivots, right)

        shape = (len(residual), len(residual))
        size = np.abs(residual).max()  # SciPy's tests for a breakdown are absolute
        with np.errstate(all="ignore"):  # the caller judges the answer by its residual
            answer, _ = bicgstab(
                LinearOperator(shape, left_side, dtype=np.float64),
                residual / size,
                rtol=_REDUCTION,
                maxiter=_STEPS,
                M=LinearOperator(shape, precondition, dtype=np.float64),
            )
            return size * unit * answer[0], size * (answer - answer[0])


@kernel
def _discounted(
    up: Indices, repairs: Floats, down: Indices, issues: Floats, discount: float, h: Floats
) -> Floats:
    """`(discount · I − Q) h`."""
    states, locations = up.shape
    product = np.empty(states)
    for state in range(states):
        total = discount * h[state]
        for shelf in range(locations):
            total += repairs[state, shelf] * (h[state] - h[np.uint32(up[state, shelf])])
            total += issues[state, shelf] * (h[state] - h[np.uint32(down[state, shelf])])
        product[state] = total
    return product


@kernel
def _incomplete_pivots(
    up: Indices, repairs: Floats, down: Indices, issues: Floats, discount: float
) -> Floats:
    """Without fill, elimination changes only the diagonal: the lattice has no triangles."""
    states, locations = up.shape
    pivots = np.empty(states)
    for state in range(states):
        pivot = discount
        for shelf in range(locations):
            above = up[state, shelf]
            pivot += issues[state, shelf]
            if above != state:
                pivot += repairs[state, shelf] * (1 - issues[above, shelf] / pivots[above])
        pivots[state] = pivot
    return pivots


@kernel
def _sweep(
    up: Indices, repairs: Floats, down: Indices, issues: Floats, pivots: Floats, right: Floats
) -> Floats:
    states, locations = up.shape
    answer = np.zeros(states)
    for state in range(states):
        total = right[state]
        for shelf in range(locations):
            total += repairs[state, shelf] * answer[np.uint32(up[state, shelf])]
        answer[state] = total / pivots[state]
    for state in range(states - 1, -1, -1):
        total = 0.0
        for shelf in range(locations):
            total += issues[state, shelf] * answer[np.uint32(down[state, shelf])]
        answer[state] += total / pivots[state]
    return answer
