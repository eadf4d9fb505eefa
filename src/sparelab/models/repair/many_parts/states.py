"""The states of a shop with any number of parts and a given stock, and the moves between them."""

import math

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.core.markov import Chain
from sparelab.models.repair.policy import Table
from sparelab.models.repair.problem import Problem, Stock

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.int32]


class ShopStates:
    """A state is a *cell*, the vector of broken parts up to `most`, with the part under repair.

    States are numbered by cell and then by that part, so that a failure leads to a later state
    and a finished repair to an earlier one. State 0 is the idle shop. `follow` and `improve` set
    the decisions, which `chain` and `cost_rates` then reflect.
    """

    def __init__(self, problem: Problem, stock: Stock, most: tuple[int, ...]) -> None:
        def column(name: str) -> Floats:
            return np.array([getattr(part, name) for part in problem.parts], dtype=float)

        self.stock, self.shape = stock, tuple(count + 1 for count in most)
        parts = np.arange(len(stock))
        strides = np.array([math.prod(self.shape[part + 1 :]) for part in parts])
        in_cell = np.indices(self.shape, dtype=np.int32).reshape(len(stock), -1).T.copy()

        occurs = in_cell > 0
        occurs[0, 0] = True
        self._entry = np.flatnonzero(occurs)  # in a table over [cell, repairing]
        cell, repairing = np.divmod(self._entry, len(stock))
        self._number = np.full(occurs.shape, -1, dtype=np.int32)
        self._number.ravel()[self._entry] = np.arange(len(cell))
        self._number[0] = 0

        # Per state and part: spares on the shelf, or machines down as a negative number.
        self._shelf = (np.array(stock, dtype=np.int32) - in_cell).take(cell, axis=0)
        down = np.maximum(-self._shelf, 0.0)
        self._failure_rates = (column("installed") - down) * column("failure_rate")
        self._backorder_costs = down @ column("backorder_cost")
        self._emergency_costs = column("emergency_cost")
        self._after_repair = np.maximum(cell - strides[repairing], 0)

        onward = ((in_cell < np.array(most)) * strides).take(cell, axis=0)
        later = self._number.take(self._entry[:, None] + onward * len(stock))
        later[0] = self._number[onward[0], parts]
        repair_rates = column("repair_rate")[repairing, None]
        repair_rates[0] = 0
        self.chain = Chain(np.zeros_like(later, shape=(len(cell), 1)), repair_rates, later, down)
        self.cost_rates = np.empty(len(cell))

    def __len__(self) -> int:
        return len(self._entry)

    def follow(self, table: Table) -> None:
        """Take the decisions of `table`."""
        next_repair = table.next_repair.take(self._entry) * (self._after_repair > 0)
        urgent = table.emergency.reshape(-1, len(self.stock))[self._entry] & (self._shelf <= 0)
        sent_away = self._failure_rates * urgent
        self.chain.earlier[:, 0] = self._number[self._after_repair, next_repair]
        self.chain.later_rates[:] = self._failure_rates - sent_away
        self.cost_rates = self._backorder_costs + sent_away @ self._emergency_costs

    def improve(self, values: Floats, *, emergencies: bool) -> None:
        """Take the decisions that are best against these relative values."""
        _choose_repairs(self._number, self._after_repair, values, self.chain.earlier)
        _choose_emergencies(
            self._shelf,
            self._failure_rates,
            self._backorder_costs,
            self._emergency_costs + (0 if emergencies else np.inf),
            values,
            self.chain.later,
            self.chain.later_rates,
            self.cost_rates,
        )

    def table(self) -> Table:
        """The inverse of `follow`."""
        parts = len(self.stock)
        shape = (*self.shape, parts)
        table = Table(np.zeros(shape, dtype=np.int8), np.zeros((*shape, parts), dtype=bool))
        table.next_repair.put(self._entry, self._entry[self.chain.earlier] % parts)
        urgent = self.chain.later_rates < self._failure_rates
        table.emergency.reshape(-1, parts)[self._entry] = urgent
        return table

    def service(self, shares: Floats) -> Floats:
        """Machines down, spares on the shelf, and emergencies, delays and repairs per unit time."""
        joining = self.chain.later_rates
        by_part = (
            np.maximum(-self._shelf, 0),
            np.maximum(self._shelf, 0),
            self._failure_rates - joining,
            joining * (self._shelf <= 0),
            joining,
        )
        return np.array([(shares @ rates).sum() for rates in by_part])

    def carry_over(self, other: "ShopStates", values: Floats) -> Floats:
        """Guess relative values from the `values` of another stock, at equal shelves."""
        broken = np.array(other.stock) - self._shelf
        cell = np.ravel_multi_index(tuple(broken.T), other.shape, mode="clip")
        same = other._number[cell, self._entry % len(self.stock)]
        absent = same < 0
        same[absent] = other._number[cell[absent]].max(axis=1)
        return values[same] - values[same[0]]


@kernel
def _choose_repairs(
    number: Indices, after_repair: NDArray[np.int64], values: Floats, earlier: Indices
) -> None:
    for state in range(len(values)):
        best, least = 0, np.inf
        for part in range(number.shape[1]):
            started = number[np.uint64(after_repair[state]), part]
            value = values[np.uint32(started)] if started >= 0 else np.inf
            best, least = started if value < least else best, min(value, least)
        earlier[state, 0] = best


@kernel
def _choose_emergencies(
    shelf: Indices,
    failure_rates: Floats,
    backorder_costs: Floats,
    emergency_costs: Floats,
    values: Floats,
    later: Indices,
    later_rates: Floats,
    cost_rates: Floats,
) -> None:
    for state in range(len(values)):
        cost = backorder_costs[state]
        for part in range(later.shape[1]):
            rate, step = failure_rates[state, part], values[np.uint32(later[state, part])]
            if shelf[state, part] <= 0 and step - values[state] > emergency_costs[part]:
                cost, rate = cost + rate * emergency_costs[part], 0.0
            later_rates[state, part] = rate
        cost_rates[state] = cost
