"""Gaussian elimination of a banded generator, without subtraction.

Each pivot is the sum of the rates that leave its state (Grassmann, Taksar and Heyman's rule), so
nothing cancels however light or heavy the load. Rows are eliminated one at a time from state 0 on,
and a row depends only on those before it. So a new policy keeps the rows before its first change.
"""

from typing import NamedTuple, Self

import numpy as np
from numba import uint64
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.core.markov.chain import Chain, Floats, Indices

Offsets = NDArray[np.int64]

_WORK_PER_CALL = 2e8  # multiplications, after which Python can see a Ctrl-C
_LARGEST_CONSTANT = 1e7  # beside the differences in an answer
_CENTRINGS = 3


class Band(NamedTuple):
    """Row k of the factors spans the columns `first[k]` to `last[k]`, and is at `offset[k]`."""

    first: Indices
    last: Indices
    offset: Offsets
    work: float
    """About the multiplications of one elimination."""

    @classmethod
    def of(cls, earlier: Indices, later: Indices) -> Self:
        """The band of every chain with these moves."""
        return cls(*_outline(earlier, later))

    @property
    def entries(self) -> int:
        """The numbers to store."""
        return int(self.offset[-1])


class Elimination:
    """The factors of `discount · I − Q`, for one generator Q after another in the same band."""

    def __init__(self, band: Band, discount: float) -> None:
        self._band, self._discount = band, discount
        self._chain: Chain | None = None
        # Left of the diagonal a row holds rates; right of it, rates over the pivot.
        self._factors = np.empty(band.entries)
        self._leak = np.empty(len(band.first))

    def factor(self, chain: Chain) -> None:
        """Take this chain, whose arrays must not be written to afterwards."""
        row = 0 if self._chain is None else _first_change(self._chain, chain)
        self._chain = None  # until every row is done
        while row < len(self._leak):
            row = _eliminate(
                self._factors, self._leak, *self._band[:3], *chain, self._discount, row
            )
        self._chain = chain

    def correction(self, residual: Floats) -> Floats:
        """What to add to the relative values that have this residual. It needs a discount."""
        # The residual's mean, over the discount, is added to the whole answer and can drown it.
        mean = residual[0]
        for _ in range(_CENTRINGS):
            step, constant, size = _substitute(self._factors, *self._band[:3], residual, mean)
            if abs(constant) <= _LARGEST_CONSTANT * size:
                break
            mean += self._discount * constant
        return step


def stationary(chain: Chain, band: Band | None = None) -> Floats:
    """The long-run share of time in each state, each to full relative precision."""
    band = band or Band.of(chain.earlier, chain.later)
    undiscounted = Elimination(band, 0.0)
    undiscounted.factor(chain)
    return _shares(undiscounted._factors, band.first, band.offset)


def _first_change(old: Chain, new: Chain) -> int:
    row = len(new.earlier)
    for before, after in zip(map(np.asarray, old), map(np.asarray, new), strict=True):
        if before is not after:
            changed = (before != after).ravel()
            entry = int(changed.argmax())
            if changed[entry]:
                row = min(row, entry // after.shape[1])
    return row


@kernel
def _outline(earlier: Indices, later: Indices) -> tuple[Indices, Indices, Offsets, float]:
    states = len(earlier)
    first, last = np.empty(states, np.int32), np.empty(states, np.int32)
    offset, work = np.empty(states + 1, np.int64), 0.0
    offset[0], reach = 0, states
    for state in range(states - 1, -1, -1):
        reach = min(reach, state)
        for move in range(earlier.shape[1]):
            reach = min(reach, earlier[state, move])
        first[state] = reach
    for state in range(states):
        reach = max(reach, state)
        for move in range(later.shape[1]):
            reach = max(reach, later[state, move])
        last[state] = reach
        offset[state + 1] = offset[state] + reach - first[state] + 1
        work += (state - first[state] + 1.0) * (reach - state + 1.0)
    return first, last, offset, work


@kernel(fastmath={"contract", "reassoc"}, error_model="numpy")
def _eliminate(
    factors: Floats,
    leak: Floats,
    first: Indices,
    last: Indices,
    offset: Offsets,
    earlier: Indices,
    earlier_rates: Floats,
    later: Indices,
    later_rates: Floats,
    discount: float,
    start: int,
) -> int:
    """Eliminate some rows from `start` on, and return the next."""
    row, work = np.zeros(len(leak)), 0.0
    for state in range(start, len(leak)):
        if work > _WORK_PER_CALL:
            return state
        work += (state - first[state] + 1.0) * (last[state] - state + 1.0)
        for move in range(earlier.shape[1]):
            row[earlier[state, move]] += earlier_rates[state, move]
        for move in range(later.shape[1]):
            row[later[state, move]] += later_rates[state, move]
        lost = discount
        # Unsigned indices spare the test for negative ones, which would stop vectorisation.
        left, middle, right = uint64(first[state]), uint64(state), uint64(last[state] + 1)
        for done in range(left, middle):
            rate, origin = row[done], uint64(offset[done] - first[done])
            lost += rate * leak[done]
            for column in range(done + uint64(1), uint64(last[done] + 1)):
                row[column] += rate * factors[origin + column]
        row[state] = 0.0  # returns to the state itself do not count
        pivot, origin = lost, uint64(offset[state] - first[state])
        for column in range(middle, right):
            pivot += row[column]
        divisor = pivot if pivot > 0 else 1.0
        for column in range(left, middle):
            factors[origin + column], row[column] = row[column], 0.0
        for column in range(middle, right):
            factors[origin + column], row[column] = row[column] / divisor, 0.0
        factors[origin + middle], leak[state] = pivot, lost / divisor
    return len(leak)


@kernel(fastmath={"contract", "reassoc"}, error_model="numpy")
def _substitute(
    factors: Floats, first: Indices, last: Indices, offset: Offsets, residual: Floats, mean: float
) -> tuple[Floats, float, float]:
    """The discounted values less the first, that first, and the largest of the differences."""
    states = len(residual)
    answer = np.empty(states)
    for state in range(states):
        total = residual[state] - mean
        entry, column = uint64(offset[state]), uint64(first[state])
        for step in range(uint64(state - first[state])):
            total += factors[entry + step] * answer[column + step]
        answer[state] = total / factors[offset[state] - first[state] + state]
    for state in range(states - 1, -1, -1):
        entry, column = uint64(offset[state] - first[state] + state + 1), uint64(state + 1)
        total = answer[state]
        for step in range(uint64(last[state] - state)):
            total += factors[entry + step] * answer[column + step]
        answer[state] = total
    constant, size = answer[0], 0.0
    for state in range(states):
        answer[state] -= constant
        size = max(size, abs(answer[state]))
    return answer, constant, size


@kernel(error_model="numpy")
def _shares(factors: Floats, first: Indices, offset: Offsets) -> Floats:
    # The first state that cannot reach a later one is the last that the chain keeps visiting.
    final = 0
    while factors[offset[final] - first[final] + final] > 0:
        final += 1
    shares, shrink = np.zeros(len(first)), np.empty(final + 1)
    shares[final] = 1.0  # until a state's turn comes, its entry is the flow into it
    for state in range(final, -1, -1):
        origin = offset[state] - first[state]
        pivot, inflow = factors[origin + state], shares[state]
        # The likeliest state so far gets weight 1, lest the weights overflow.
        shrink[state], shares[state] = min(pivot / inflow, 1.0), min(inflow / pivot, 1.0)
        for before in range(first[state], state):
            shares[before] *= shrink[state]
            shares[before] += shares[state] * factors[origin + before]
    scale, mass = 1.0, 0.0
    for state in range(final + 1):
        shares[state] *= scale
        scale, mass = scale * shrink[state], mass + shares[state]
    for state in range(final + 1):
        shares[state] /= mass
    return shares
