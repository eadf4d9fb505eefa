"""What `solve` returns."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from sparelab.core.portable import Portable
from sparelab.models.transshipment.policy import Policy
from sparelab.models.transshipment.problem import Stock


@dataclass(frozen=True, repr=False)
class Solution(Portable):
    """A policy, its long-run cost per unit time with the holding included, and its form.

    `hold_back` has, for each location, the parts that it keeps for itself: it lends only when it
    has more. A location that never lends keeps its whole stock.

    `is_hold_back` says that those levels are the whole rule but for the choice among lenders: each
    location uses its own shelf first, and an emergency occurs only when nobody is above their
    level. If it is false, a location may also refuse above its level, or spare its own shelf.

    `has_thresholds` says that, as any one shelf fills, the source for a demand only moves from an
    emergency, through the other shelves, to that shelf (Theorems 3.4 and 3.5). It is None where the
    states are too many to tell.

    A solution that is not `exact` has a `standard_error` and a 95 % `confidence_interval` for the
    cost of its policy, which have no width if that cost was computed. If it was simulated,
    `measures` has the estimates of the same run.
    """

    expected_cost: float
    policy: Policy
    hold_back: tuple[int, ...]
    is_hold_back: bool
    has_thresholds: bool | None
    _: KW_ONLY
    standard_error: float | None = None
    confidence_interval: tuple[float, float] | None = None
    measures: Mapping[str, float] | None = field(default=None, hash=False)

    @property
    def stock(self) -> Stock:
        """The parts that each location owns, as given or as chosen."""
        return self.policy.stock

    @property
    def exact(self) -> bool:
        """Whether the cost was computed, and the policy and stock are proved best of their kind."""
        return self.standard_error is None

    def summary(self) -> dict[str, object]:
        """The row of a results table."""
        low, high = self.confidence_interval or (None, None)
        return {
            "expected_cost": self.expected_cost,
            "hold_back": list(self.hold_back),
            "is_hold_back": self.is_hold_back,
            "has_thresholds": self.has_thresholds,
            "stock": list(self.stock),
            "exact": self.exact,
            "standard_error": self.standard_error,
            "cost_low": low,
            "cost_high": high,
        }

    def __repr__(self) -> str:
        doubt = "" if self.exact else f", exact=False, standard_error={self.standard_error:.2g}"
        return (
            f"Solution(expected_cost={self.expected_cost:.6g}, stock={self.stock}, "
            f"hold_back={self.hold_back}, is_hold_back={self.is_hold_back}{doubt})"
        )
