"""The states, numbered from full shelves to empty ones by total stock on hand.

Every event moves the total by one, so in this order the generator is a narrow band.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.core.errors import TooLargeError, refuse_above
from sparelab.core.markov import Band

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
    band: Band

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


def within_reach(stock: tuple[int, ...]) -> bool:
    """Whether the states are few enough to list."""
    try:
        count_states(stock)
    except TooLargeError:
        return False
    return True


def lattice_of(stock: tuple[int, ...]) -> Lattice:
    """The lattice for these stock levels. Callers must not write to its arrays."""
    return (_remembered if count_states(stock) <= _LARGEST_REMEMBERED else _build)(stock)


def _build(stock: tuple[int, ...]) -> Lattice:
    on_hand, up, down, number, cell = _number_states(np.array(stock, np.int32))
    shape = tuple(owned + 1 for owned in stock)
    return Lattice(shape, on_hand, up, down, number, cell, Band.of(up, down))


_remembered = lru_cache(maxsize=64)(_build)
forget = _remembered.cache_clear


@kernel
def _number_states(stock: Indices) -> tuple[Indices, Indices, Indices, Indices, Indices]:
    """A counting sort of the cells by their parts in repair."""
    locations, states, parts = len(stock), 1, 0
    for owned in stock:
        states, parts = states * (owned + 1), parts + owned
    shelves, missing = np.zeros((states, locations), np.int32), np.empty(states, np.int32)
    next_number = np.zeros(parts + 2, np.int32)
    for at in range(states):
        carry, missing[at] = at > 0, parts
        for shelf in range(locations - 1, -1, -1):
            level = shelves[max(at - 1, 0), shelf] + carry
            carry = level > stock[shelf]
            shelves[at, shelf] = 0 if carry else level
            missing[at] -= shelves[at, shelf]
        next_number[missing[at] + 1] += 1
    for total in range(parts):
        next_number[total + 1] += next_number[total]
    number, cell = np.empty(states, np.int32), np.empty(states, np.int32)
    for at in range(states):
        number[at] = next_number[missing[at]]
        cell[number[at]] = at
        next_number[missing[at]] += 1
    on_hand, up, down = np.empty_like(shelves), np.empty_like(shelves), np.empty_like(shelves)
    for at in range(states):
        state, stride = number[at], 1
        for shelf in range(locations - 1, -1, -1):
            level = on_hand[state, shelf] = shelves[at, shelf]
            up[state, shelf] = number[at + stride * (level < stock[shelf])]
            down[state, shelf] = number[at - stride * (level > 0)]
            stride *= stock[shelf] + 1
    return on_hand, up, down, number, cell
