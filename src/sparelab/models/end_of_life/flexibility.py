"""The paper's taxonomy a/b/c: which decisions are open."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

_SPELLING = re.compile(r"([DST])/(INF|∞|[0-9]{1,9})/([FZ])")


@dataclass(frozen=True)
class Flexibility:
    stopping: str  # D: at any review. S: at a time fixed at the start. T: never.
    max_orders: int | None  # None is unlimited
    first_order: str  # F: at any review. Z: at time zero, or no order ever.

    @classmethod
    def parse(cls, text: str) -> Self:
        found = _SPELLING.fullmatch("".join(text.split()).upper())
        if found is None:
            raise ValueError(
                f"{text!r} is not of the form a/b/c, such as D/inf/F or T/1/Z: a is D, S or T "
                "(stop at any time, at a fixed time, or never), b is a number of orders or inf, "
                "and c is F or Z (first order at any time, or at time zero)"
            )
        stopping, orders, first_order = found.groups()
        return cls(stopping, int(orders) if orders.isdigit() else None, first_order)

    def __str__(self) -> str:
        orders = "inf" if self.max_orders is None else self.max_orders
        return f"{self.stopping}/{orders}/{self.first_order}"

    @property
    def orders_only_at_zero(self) -> bool:
        return self.max_orders == 0 or (self.max_orders, self.first_order) == (1, "Z")

    def layers(self, periods: int) -> int:
        """How many values of "orders placed so far" a policy must tell apart."""
        if self.orders_only_at_zero:
            return 1
        if self.max_orders is not None and self.max_orders < periods:
            return self.max_orders + 1
        return 2 if self.first_order == "Z" else 1

    def may_order(self, periods: int) -> NDArray[np.bool_]:
        """Whether an order is allowed, by orders placed so far and by period."""
        allowed = np.ones((self.layers(periods), periods), dtype=bool)
        if self.max_orders is not None:
            allowed[self.max_orders :] = False
        if self.first_order == "Z":
            allowed[0, 1:] = False
        return allowed
