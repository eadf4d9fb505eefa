"""Policies, and the solution that carries one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from sparelab.models.end_of_life.flexibility import Flexibility
from sparelab.models.end_of_life.kernels import STOP
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.workload import check, highest_stock


@dataclass(frozen=True, eq=False, repr=False)
class Policy:
    """`orders[placed, period, stock]` is a quantity to order, 0 to continue, or `STOP`.

    `placed` counts earlier orders; a table `[period, stock]` serves for any count. The last layer
    also holds for more orders placed, and the last column for more stock, so it cannot order.

    >>> policy = Policy([[5, 4, 0], [STOP, 0, 0]])
    >>> policy.decide(period=0, stock=1), policy.decide(period=1, stock=9)
    (4, 0)
    """

    orders: NDArray[np.int32]

    def __post_init__(self) -> None:
        given = np.asarray(self.orders)
        if given.ndim not in (2, 3) or not given.size or given.dtype.kind not in "iu":
            raise ValueError(
                "orders must be a table of whole numbers, "
                "[period, stock] or [orders placed, period, stock]"
            )
        if given.min() < STOP or given.max() > 10**9:
            raise ValueError("orders must hold quantities from 0 to 10^9, or STOP")
        if given[..., -1].max() > 0:
            raise ValueError(
                "the last column of orders holds for all higher stock: it cannot order"
            )
        table = np.array(given, dtype=np.int32, ndmin=3)
        table.flags.writeable = False
        object.__setattr__(self, "orders", table)

    @classmethod
    def from_rule(cls, problem: Problem, rule: Callable[[int, int], int]) -> Self:
        """Tabulate `rule(period, stock)` for every stock level that demand could use up."""
        check(problem.replace(flexibility="D/inf/F"))
        periods, levels = range(len(problem.demand_rates)), range(highest_stock(problem) + 1)
        return cls(np.array([[rule(period, stock) for stock in levels] for period in periods]))

    def decide(self, period: int, stock: int, placed: int = 0) -> int:
        """The quantity to order, 0 to continue, or `STOP`."""
        layers, periods, levels = self.orders.shape
        if not 0 <= period < periods or stock < 0 or placed < 0:
            raise ValueError(f"period must be 0 to {periods - 1}; stock and placed not negative")
        return int(self.orders[min(placed, layers - 1), period, min(stock, levels - 1)])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Policy) and np.array_equal(self.orders, other.orders)

    def __hash__(self) -> int:
        return hash((self.orders.shape, self.orders.tobytes()))

    def __repr__(self) -> str:
        layers, periods, levels = self.orders.shape
        return f"Policy(layers={layers}, periods={periods}, stock_levels={levels})"


@dataclass(frozen=True, repr=False)
class Solution:
    """A policy, its expected discounted cost, and what it does now."""

    expected_cost: float
    policy: Policy = field(repr=False)
    action: Literal["order", "continue", "stop"]
    order_quantity: int
    switching_time: int | None = None  # the period of stopping, where it is fixed in advance

    @classmethod
    def of(
        cls, problem: Problem, policy: Policy, cost: float, switching_time: int | None = None
    ) -> Self:
        """Read the decision now from `policy`."""
        now = policy.decide(0, problem.on_hand)
        if now == STOP:
            return cls(float(cost), policy, "stop", 0, switching_time)
        return cls(float(cost), policy, "order" if now else "continue", now, switching_time)

    def summary(self) -> dict[str, float | int | str | None]:
        return {
            "expected_cost": self.expected_cost,
            "action": self.action,
            "order_quantity": self.order_quantity,
            "switching_time": self.switching_time,
        }

    def __repr__(self) -> str:
        shown = self.summary() | {"expected_cost": round(self.expected_cost, 2)}
        parts = (f"{name}={value!r}" for name, value in shown.items() if value is not None)
        return f"Solution({', '.join(parts)})"


def require_fit(problem: Problem, policy: Policy) -> None:
    """Refuse a policy for another horizon, or one that needs more than `problem.flexibility`."""
    if not isinstance(policy, Policy):
        raise ValueError(f"policy must be an end_of_life.Policy, not {type(policy).__name__}")
    periods, needed = policy.orders.shape[1], len(problem.demand_rates)
    if periods != needed:
        raise ValueError(f"the policy has {periods} periods, but demand_rates has {needed}")
    if breach := _breach(Flexibility.parse(problem.flexibility), policy, problem.on_hand):
        raise ValueError(f"the policy {breach}, which flexibility {problem.flexibility} forbids")


def _breach(allowed: Flexibility, policy: Policy, on_hand: int) -> str | None:
    """What the policy may do that is not allowed. After period 0, any stock counts as possible."""
    first = policy.decide(0, on_hand)
    if first == STOP:
        return "stops" if allowed.stopping == "T" else None
    layers, periods, _ = policy.orders.shape
    stops = policy.orders == STOP
    may_stop, must_stop = stops.max(axis=2), stops.min(axis=2)
    may_order = policy.orders.max(axis=2) > 0
    fewest = most = int(first > 0)
    for period in range(1, periods):
        reached = slice(min(fewest, layers - 1), most + 1), period
        if may_stop[reached].any() and allowed.stopping == "T":
            return "stops"
        if must_stop[reached].all():
            break
        if may_stop[reached].any() and allowed.stopping == "S":
            return "stops at a time that depends on demand"
        most += int(may_order[min(most, layers - 1), period])
    if most and not first and allowed.first_order == "Z":
        return "places its first order after time zero"
    if allowed.max_orders is not None and most > allowed.max_orders:
        return f"may place {most} order{'s' * (most > 1)}"
    return None
