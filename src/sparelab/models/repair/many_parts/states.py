"""The states of a shop with any number of parts and a given stock, and the moves between them."""

import math

import numpy as np
from numpy.typing import NDArray

from sparelab.models.repair.many_parts.chain import Chain, Floats
from sparelab.models.repair.policy import Table
from sparelab.models.repair.problem import Problem, Stock, capacities

Flags = NDArray[np.bool_]
Choices = NDArray[np.integer]


class ShopStates:
    """A state is a *cell*, the vector of broken parts, with the part under repair.

    States are numbered by cell and then by that part, so that a failure leads to a later state
    and a finished repair to an earlier one. State 0 is the idle shop.
    """

    def __init__(self, problem: Problem, stock: Stock) -> None:
        def column(name: str) -> NDArray[np.float64]:
            return np.array([getattr(part, name) for part in problem.parts], dtype=float)

        self.stock = stock
        self.shape = tuple(most + 1 for most in capacities(problem, stock))
        parts = np.arange(len(stock))
        strides = np.array([math.prod(self.shape[part + 1 :]) for part in parts])
        in_cell = np.indices(self.shape, dtype=np.int32).reshape(len(stock), -1).T

        occurs = in_cell > 0
        occurs[0, 0] = True
        self._cell, self._repairing = np.nonzero(occurs)
        self._number = np.full(occurs.shape, -1, dtype=np.int32)
        self._number[occurs] = np.arange(len(self._cell))
        self._number[0] = 0

        self._broken = np.ascontiguousarray(in_cell[self._cell])
        machines_down = np.maximum(self._broken - np.array(stock), 0)
        machines_up = column("installed") - machines_down
        self._shelf_empty = self._broken >= np.array(stock)
        self._failure_rate = machines_up * column("failure_rate")
        self._backorder_cost = machines_down @ column("backorder_cost")
        self._emergency_cost = column("emergency_cost")

        after_failure = self._cell[:, None] + strides * (machines_up > 0)
        self._up = self._number[after_failure, self._repairing[:, None]]
        self._up[0] = self._number[after_failure[0], parts]
        self._after_repair = np.maximum(self._cell - strides[self._repairing], 0)
        self._repair_rate = column("repair_rate")[self._repairing]
        self._repair_rate[0] = 0

    def __len__(self) -> int:
        return len(self._cell)

    def chain(self, next_repair: Choices, emergency: Flags) -> Chain:
        """The chain under these decisions: one per state, and one per state and failing part."""
        sent_away = self._failure_rate * (emergency & self._shelf_empty)
        return Chain(
            up=self._up,
            up_rate=self._failure_rate - sent_away,
            down=self._number[self._after_repair, next_repair],
            down_rate=self._repair_rate,
            cost_rate=self._backorder_cost + sent_away @ self._emergency_cost,
        )

    def best_decisions(self, values: Floats, *, emergencies: bool) -> tuple[Choices, Flags]:
        """The decisions that are best against these relative values."""
        cheapest = np.where(self._number >= 0, values[self._number], np.inf).argmin(axis=1)
        worthwhile = values[self._up] - values[:, None] > self._emergency_cost
        return cheapest[self._after_repair], worthwhile & self._shelf_empty & emergencies

    def decisions_in(self, table: Table) -> tuple[Choices, Flags]:
        """The decisions of `table`, by state."""
        parts = len(self.stock)
        states = self._cell, self._repairing
        next_repair = table.next_repair.reshape(-1, parts)[states]
        next_repair[self._after_repair == 0] = 0
        return next_repair, table.emergency.reshape(-1, parts, parts)[states]

    def table_of(self, next_repair: Choices, emergency: Flags) -> Table:
        """The inverse of `decisions_in`."""
        parts = len(self.stock)
        shape = (*self.shape, parts)
        table = Table(np.zeros(shape, dtype=np.int8), np.zeros((*shape, parts), dtype=bool))
        table.next_repair.reshape(-1, parts)[self._cell, self._repairing] = next_repair
        table.emergency.reshape(-1, parts, parts)[self._cell, self._repairing] = emergency
        return table

    def carry_over(self, other: "ShopStates", values: Floats) -> Floats:
        """Guess relative values from the `values` of another stock, at equal shelves."""
        broken = self._broken + np.subtract(other.stock, self.stock)
        cell = np.ravel_multi_index(tuple(broken.T), other.shape, mode="clip")
        same = other._number[cell, self._repairing]
        guess = values[np.where(same >= 0, same, other._number.max(axis=1)[cell])]
        return guess - guess[0]
