"""A policy, and whether it keeps to a flexibility."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparelab.core.policies import TablePolicy, read_only, require_policy, whole_numbers
from sparelab.models.end_of_life.flexibility import Flexibility
from sparelab.models.end_of_life.kernels import STOP
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.workload import check_table, highest_stock


@dataclass(frozen=True, init=False, eq=False)
class Policy(TablePolicy):
    """`orders[placed, period, stock]` is a quantity to order, 0 to continue, or `STOP`.

    `placed` counts earlier orders; a table `[period, stock]` serves for any count. The last layer
    also holds for more orders placed, and the last column for more stock, so it cannot order.

    >>> policy = Policy([[5, 4, 0], [STOP, 0, 0]])
    >>> policy.decide(period=0, stock=1), policy.decide(period=1, stock=9)
    (4, 0)
    """

    orders: NDArray[np.int32]

    def __init__(self, orders: ArrayLike) -> None:
        meaning = "quantities from 0 to 10^9, or STOP"
        given = whole_numbers("orders", orders, low=STOP, high=10**9, meaning=meaning)
        if given.ndim not in (2, 3):
            raise ValueError(
                "orders must be a table [period, stock] or [orders placed, period, stock]"
            )
        if given[..., -1].max() > 0:
            raise ValueError(
                "the last column of orders holds for all higher stock: it cannot order"
            )
        table = given.reshape(-1, *given.shape[-2:])
        object.__setattr__(self, "orders", read_only(table, np.int32))

    @classmethod
    def from_rule(cls, problem: Problem, rule: Callable[[int, int], int]) -> Self:
        """Tabulate `rule(period, stock)` for every stock level that demand could use up."""
        check_table(problem, 1, highest_stock(problem))
        periods, levels = range(len(problem.demand_rates)), range(highest_stock(problem) + 1)
        return cls(np.array([[rule(period, stock) for stock in levels] for period in periods]))

    def decide(self, period: int, stock: int, placed: int = 0) -> int:
        """The quantity to order, 0 to continue, or `STOP`."""
        layers, periods, levels = self.orders.shape
        if not 0 <= period < periods or stock < 0 or placed < 0:
            raise ValueError(f"period must be 0 to {periods - 1}; stock and placed not negative")
        return int(self.orders[min(placed, layers - 1), period, min(stock, levels - 1)])

    def __repr__(self) -> str:
        layers, periods, levels = self.orders.shape
        return f"Policy(layers={layers}, periods={periods}, stock_levels={levels})"


def require_fit(problem: Problem, policy: Policy) -> None:
    """Refuse a policy for another horizon, or one that needs more than `problem.flexibility`."""
    require_policy(policy, Policy)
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
