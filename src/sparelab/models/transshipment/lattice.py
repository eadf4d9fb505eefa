"""The states, numbered from full shelves to empty ones by total stock on hand.

Every event moves the total by one, so in this order the generator is a narrow band.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sparelab.core.errors import refuse_above

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Sources = NDArray[np.int8]  # [state, location of the demand]: a location, or EMERGENCY

MAX_LOCATIONS = 20
MAX_STATES = 300_000
MAX_STATES_OF_TWO = 95_000  # two long shelves must fit elimination; iterating on them is slow
_LARGEST_REMEMBERED = 20_000


@dataclass(frozen=True, eq=False)
class Lattice:
    """The states and their neighbours. A state with no such neighbour points to itself."""

    shape: tuple[int, ...]
    on_hand: Indices  # [state, location]
    up: Indices  # [state, location]: the state with one part more there
    down: Indices  # [state, location]: the state with one part fewer
    number: Indices  # the state in each cell of a flattened policy table
    cell: Indices  # the inverse of `number`
    first: Indices  # the band of row k spans the columns first[k] to last[k]
    last: Indices
    offset: NDArray[np.int64]  # where each row of the band starts when the rows are packed

    def table(self, sources: Sources) -> Sources:
        """Sources by state number, rearranged as `[location, x_1, ..., x_n]`."""
        return sources.T.take(self.number, axis=1).reshape(-1, *self.shape)

    def sources(self, table: Sources) -> Sources:
        """The inverse of `table`."""
        return np.ascontiguousarray(table.reshape(len(table), -1).T.take(self.cell, axis=0))


def count_states(stock: tuple[int, ...]) -> int:
    """The number of states, which is refused if it is past the limit."""
    refuse_above(len(stock), MAX_LOCATIONS, of="locations", reduce="the number of locations")
    states = math.prod(owned + 1 for owned in stock)
    refuse_above(states, MAX_STATES, of="states", reduce="stock or the number of locations")
    of_two = math.prod(owned + 1 for owned in sorted(stock)[-2:])
    refuse_above(
        of_two, MAX_STATES_OF_TWO, of="states at the two largest locations", reduce="stock"
    )
    return states


def lattice_of(stock: tuple[int, ...]) -> Lattice:
    """The lattice for these stock levels. Callers must not write to its arrays."""
    return (_remembered if count_states(stock) <= _LARGEST_REMEMBERED else _build)(stock)


def _build(stock: tuple[int, ...]) -> Lattice:
    shape = tuple(owned + 1 for owned in stock)
    by_cell = np.indices(shape, dtype=np.int32).reshape(len(shape), -1)
    cell = np.argsort(-by_cell.sum(axis=0), kind="stable").astype(np.int32)
    number = np.empty_like(cell)
    number[cell] = np.arange(len(cell))
    on_hand = by_cell.take(cell, axis=1)
    strides = np.array([[math.prod(shape[axis + 1 :])] for axis in range(len(shape))], np.int32)
    up = number.take(cell + strides * (on_hand < np.array(stock)[:, None]))
    down = number.take(cell - strides * (on_hand > 0))
    first = np.minimum.accumulate(up.min(axis=0)[::-1])[::-1].copy()
    last = np.maximum.accumulate(down.max(axis=0))
    offset = np.concatenate(([0], np.cumsum(last - first + 1, dtype=np.int64)))
    return Lattice(
        shape, on_hand.T.copy(), up.T.copy(), down.T.copy(), number, cell, first, last, offset
    )


_remembered = lru_cache(maxsize=64)(_build)
forget = _remembered.cache_clear
