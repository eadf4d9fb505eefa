"""What `solve` returns."""

from dataclasses import KW_ONLY, dataclass
from typing import Self

from sparelab.core.portable import Portable
from sparelab.models.repair.policy import Policy
from sparelab.models.repair.problem import Stock

PROVEN = 1e-8  # an optimum is exact if no policy can cost less by this share


@dataclass(frozen=True, repr=False)
class Solution(Portable):
    """A policy and its long-run cost per unit time, holding included.

    An exact result has an `error_bound`: how far `expected_cost` can lie from the true value
    (for an optimum, from the least cost at that stock), rounding aside. A simulated one has a
    `standard_error` and a 95 % `confidence_interval` instead. An optimum whose proof was out
    of reach is not exact either. Its cost is computed, so its `standard_error` is 0, and no
    policy costs less than its `lower_bound`. The policy "practical" has such a bound too.
    `warning` says why a simulated interval cannot be trusted, or is empty.
    """

    expected_cost: float
    policy: Policy
    _: KW_ONLY
    error_bound: float | None = None
    standard_error: float | None = None
    confidence_interval: tuple[float, float] | None = None
    lower_bound: float | None = None
    warning: str = ""

    @classmethod
    def of_optimum(cls, cost: float, policy: Policy, error_bound: float, least: float) -> Self:
        """The best policy found, where none can cost less than `least`."""
        if least >= cost * (1 - PROVEN):
            return cls(cost, policy, error_bound=error_bound)
        return cls(cost, policy, standard_error=0.0, lower_bound=least)

    @property
    def stock(self) -> Stock:
        """The spares to own, per part."""
        return self.policy.stock

    @property
    def exact(self) -> bool:
        """Whether the cost was computed, not simulated, and an optimum proved to be one."""
        return self.standard_error is None

    def summary(self) -> dict[str, object]:
        """The row of a results table."""
        low, high = self.confidence_interval or (None, None)
        return {
            "expected_cost": self.expected_cost,
            "stock": list(self.stock),
            "exact": self.exact,
            "error_bound": self.error_bound,
            "standard_error": self.standard_error,
            "cost_low": low,
            "cost_high": high,
            "lower_bound": self.lower_bound,
            "warning": self.warning,
        }

    def __repr__(self) -> str:
        spread = f", standard_error={self.standard_error:.2g}" if self.standard_error else ""
        spread += "" if self.lower_bound is None else f", lower_bound={self.lower_bound:.6g}"
        return (
            f"Solution(expected_cost={self.expected_cost:.6g}, stock={self.stock}, "
            f"exact={self.exact}{spread})"
        )
