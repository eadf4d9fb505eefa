"""A shop's parts as arrays, and the rough quantities that rules and simulations steer by."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparelab.models.repair.problem import Part, Problem

Floats = NDArray[np.float64]

_HEAVY = 0.8  # past this load, a part's queue is the shop's, which no priority can shorten


@dataclass(frozen=True, eq=False)
class Columns:
    """The fields of `Part`, with an entry per part. Work is measured in mean repair time."""

    installed: Floats
    failure_rate: Floats
    repair_rate: Floats
    holding_cost: Floats
    backorder_cost: Floats
    emergency_cost: Floats

    @classmethod
    def of(cls, problem: Problem) -> Self:
        rows = [[getattr(part, name) for part in problem.parts] for name in Part.model_fields]
        return cls(*np.array(rows, dtype=float))

    @cached_property
    def kind(self) -> NDArray[np.intp]:
        """A number from 0 up, which equal parts share."""
        rows = np.transpose([getattr(self, name) for name in Part.model_fields])
        return np.unique(rows, axis=0, return_inverse=True)[1].ravel()

    @cached_property
    def demand(self) -> Floats:
        """Failures per unit time while all machines run."""
        return self.installed * self.failure_rate

    @cached_property
    def load(self) -> Floats:
        return self.demand / self.repair_rate

    @cached_property
    def mean_job(self) -> float:
        """The mean time of the repair that an observer finds under way."""
        weights = self.load if self.load.any() else None
        return float(np.average(1 / self.repair_rate, weights=weights))

    @cached_property
    def lead_time(self) -> Floats:
        """How long a repair takes at top priority, if another part's must end first.

        Long repairs weigh more than their load, since shelves run empty behind those.
        """
        weights = self.load / self.repair_rate
        times, total = (_of_others(each) for each in (weights / self.repair_rate, weights))
        return 1 / self.repair_rate + times / np.maximum(total, 1e-300)

    @cached_property
    def overtaking(self) -> Floats:
        """The chance of another failure within the lead time, or the part's load if that is more.

        At top priority, each spare on the shelf makes a shortage about this much less likely.
        """
        expected = np.maximum(self.demand * self.lead_time, 1e-100)
        return np.maximum(expected / (1 + expected), np.minimum(self.load, _HEAVY))

    @cached_property
    def shedding_price(self) -> Floats:
        """The least cost of keeping a unit of work from the shop, by emergencies or downtime."""
        downtime = self.backorder_cost / np.maximum(self.failure_rate, 1e-100)
        return np.minimum(self.emergency_cost, downtime) * self.repair_rate

    def price_past(self, load: float) -> float:
        """The price of shedding, once the excess over 1 and `load` are gone, cheapest first."""
        order = np.argsort(self.shedding_price)
        prices, shed = self.shedding_price[order], self.load[order].cumsum()
        left = prices[shed > max(shed[-1] - 1, 0) + load]
        return float(left[0]) if len(left) else 0.0

    @cached_property
    def marginal_price(self) -> float:
        """The price of the cheapest work that the shop could keep."""
        return self.price_past(0)

    @property
    def fluid_price(self) -> float:
        """What a unit of the shop's time is worth if failures and repairs were steady flows."""
        return self.marginal_price if self.load.sum() > 1 else 0.0

    def net_costs(self, price: ArrayLike) -> tuple[Floats, Floats]:
        """The backorder and emergency costs, less the work that they save at this `price`."""
        per_failure = np.asarray(price) / self.repair_rate
        return (
            self.backorder_cost - self.failure_rate * per_failure,
            self.emergency_cost - per_failure,
        )

    def stake(self, price: ArrayLike) -> Floats:
        """The net cost of one failure at an empty shelf, if it is handled the cheaper way."""
        backorder, emergency = self.net_costs(price)
        return np.minimum(backorder * self.lead_time, emergency)


def _of_others(values: Floats) -> Floats:
    """The sum over the other parts, without a subtraction."""
    before, after = (np.concatenate([[0], each.cumsum()[:-1]]) for each in (values, values[::-1]))
    return before + after[::-1]
