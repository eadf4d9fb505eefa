"""What `solve` returns."""

from dataclasses import KW_ONLY, dataclass

from sparelab.models.repair.policy import Policy
from sparelab.models.repair.problem import Stock


@dataclass(frozen=True, repr=False)
class Solution:
    """A policy and its long-run cost per unit time, holding included.

    An exact result has an `error_bound`: how far `expected_cost` can lie from the true value
    (for an optimum, from the least cost at that stock), rounding aside. A simulated one has a
    `standard_error` and a 95 % `confidence_interval` instead.
    """

    expected_cost: float
    policy: Policy
    _: KW_ONLY
    error_bound: float | None = None
    standard_error: float | None = None
    confidence_interval: tuple[float, float] | None = None

    @property
    def stock(self) -> Stock:
        """The spares to own, per part."""
        return self.policy.stock

    @property
    def exact(self) -> bool:
        """Whether the cost was computed, and not simulated."""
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
        }

    def __repr__(self) -> str:
        spread = "" if self.exact else f", standard_error={self.standard_error:.2g}"
        return (
            f"Solution(expected_cost={self.expected_cost:.6g}, stock={self.stock}, "
            f"exact={self.exact}{spread})"
        )
