"""Gaussian elimination of a banded generator, without subtraction.

Each pivot is the sum of the rates that leave its state (Grassmann, Taksar and Heyman's rule), so
nothing cancels however light or heavy the load. Rows are eliminated one at a time from the full
shelves down, and a row depends only on those before it. Policies differ mostly where stock is low,
so a new policy keeps nearly all the rows of the last one.
"""

import numpy as np
from numba import uint64
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.models.transshipment.lattice import Floats, Indices, Lattice


class Elimination:
    """The factors of `discount · I − Q`, for generators Q on one lattice."""

    def __init__(self, lattice: Lattice, repairs: Floats, discount: float) -> None:
        self._lattice, self._repairs, self._discount = lattice, repairs, discount
        self._issues = np.full(repairs.shape, np.nan)
        # Left of the diagonal a row holds rates; right of it, rates over the pivot.
        self._band = np.empty(lattice.offset[-1])
        self._leak = np.empty(len(repairs))
        self._layout = (lattice.first, lattice.last, lattice.offset)

    def factor(self, issues: Floats) -> None:
        """Take the generator in which parts leave shelf j at rate `issues[state, j]`."""
        changed = (issues != self._issues).ravel()
        if changed.any():
            start = int(changed.argmax()) // issues.shape[1]
            moves = (self._lattice.up, self._repairs, self._lattice.down, issues)
            _eliminate(self._band, self._leak, *self._layout, *moves, self._discount, start)
            self._issues = issues

    def correction(self, residual: Floats) -> tuple[float, Floats]:
        """Nearly the average and relative values of a cost rate, if the discount is slight."""
        discounted = _substitute(self._band, *self._layout, residual)
        return self._discount * discounted[0], discounted - discounted[0]

    def average(self, cost_rates: Floats) -> float:
        """The stationary mean of a cost rate. The discount must be zero."""
        return _average(self._band, *self._layout, cost_rates)


@kernel(fastmath={"contract", "reassoc"}, error_model="numpy")
def _eliminate(
    band: Floats,
    leak: Floats,
    first: Indices,
    last: Indices,
    offset: NDArray[np.int64],
    up: Indices,
    repairs: Floats,
    down: Indices,
    issues: Floats,
    discount: float,
    start: int,
) -> None:
    states, locations = up.shape
    row = np.zeros(states)
    for state in range(start, states):
        for shelf in range(locations):
            row[up[state, shelf]] += repairs[state, shelf]
            row[down[state, shelf]] += issues[state, shelf]
        lost = discount
        # Unsigned indices spare the test for negative ones, which would stop vectorisation.
        left, middle, right = uint64(first[state]), uint64(state), uint64(last[state] + 1)
        for earlier in range(left, middle):
            rate, origin = row[earlier], uint64(offset[earlier] - first[earlier])
            lost += rate * leak[earlier]
            for column in range(earlier + uint64(1), uint64(last[earlier] + 1)):
                row[column] += rate * band[origin + column]
        row[state] = 0.0  # returns to the state itself do not count
        pivot, origin = lost, uint64(offset[state] - first[state])
        for column in range(middle, right):
            pivot += row[column]
        divisor = pivot if pivot > 0 else 1.0
        for column in range(left, middle):
            band[origin + column], row[column] = row[column], 0.0
        for column in range(middle, right):
            band[origin + column], row[column] = row[column] / divisor, 0.0
        band[origin + middle], leak[state] = pivot, lost / divisor


@kernel(fastmath={"contract", "reassoc"}, error_model="numpy")
def _substitute(
    band: Floats, first: Indices, last: Indices, offset: NDArray[np.int64], right: Floats
) -> Floats:
    states = len(right)
    answer = np.empty(states)
    for state in range(states):
        entry, column, total = uint64(offset[state]), uint64(first[state]), right[state]
        for step in range(uint64(state - first[state])):
            total += band[entry + step] * answer[column + step]
        answer[state] = total / band[offset[state] - first[state] + state]
    for state in range(states - 1, -1, -1):
        entry, column = uint64(offset[state] - first[state] + state + 1), uint64(state + 1)
        total = answer[state]
        for step in range(uint64(last[state] - state)):
            total += band[entry + step] * answer[column + step]
        answer[state] = total
    return answer


@kernel
def _average(
    band: Floats, first: Indices, last: Indices, offset: NDArray[np.int64], cost_rates: Floats
) -> float:
    # The first state that cannot reach a later one is the last that the chain keeps visiting.
    final = 0
    while band[offset[final] - first[final] + final] > 0:
        final += 1
    inflow = np.zeros(final + 1)
    inflow[final] = 1.0
    mass, cost = 0.0, 0.0
    for state in range(final, -1, -1):
        origin = offset[state] - first[state]
        pivot = band[origin + state]
        if inflow[state] > pivot:  # the likeliest state so far: rescale, lest weights overflow
            shrink, weight = pivot / inflow[state], 1.0
            mass, cost = mass * shrink, cost * shrink
            for earlier in range(first[state], state):
                inflow[earlier] *= shrink
        else:
            weight = inflow[state] / pivot
        mass += weight
        cost += weight * cost_rates[state]
        for earlier in range(first[state], state):
            inflow[earlier] += weight * band[origin + earlier]
    return cost / mass
