"""Other parameters in which an experiment file may give a problem."""

from types import MappingProxyType
from typing import Annotated, Literal

from pydantic import Field

from sparelab.core.problem import Count, NonNegative, Positive, PositiveCount, Validated
from sparelab.models.transshipment.problem import Location, Problem
from sparelab.models.transshipment.workload import MAX_PRICED_LOCATIONS


class Line(Validated):
    """Locations in a row, alike but for their costs.

    The unit of time is the mean repair time, and that of cost an emergency at the first location.
    """

    location_count: Annotated[PositiveCount, Field(le=MAX_PRICED_LOCATIONS)] = Field(
        default=2, description="Locations"
    )
    stock: Count | None = Field(
        default=None, description="Parts that each location owns (S); chosen if left out"
    )
    load: NonNegative = Field(description="Demands at each location per repair time (λ/μ)")
    cost_ratio: NonNegative = Field(
        description="Cost of borrowing from a neighbour over that of an emergency (P_LT/P_EP)"
    )
    cost_spread: Positive = Field(
        default=1.0, description="The last location's costs over the first's; they rise evenly"
    )
    distance_surcharge: NonNegative = Field(
        default=0.0, description="What each step beyond the neighbour adds to cost_ratio"
    )
    repair_capacity: Literal["ample", "single"] = Field(
        default="ample", description="As in the problem"
    )
    holding_cost: NonNegative | None = Field(
        default=None, description="Cost of owning one part (h)"
    )

    def problem(self) -> Problem:
        """The same network as a `Problem`."""
        locations = tuple(map(self._location, range(self.location_count)))
        return Problem(locations=locations, repair_capacity=self.repair_capacity)

    def _location(self, here: int) -> Location:
        emergency = 1 + (self.cost_spread - 1) * here / max(self.location_count - 1, 1)
        by_lender = tuple(
            emergency * (self.cost_ratio + self.distance_surcharge * max(abs(here - lender) - 1, 0))
            for lender in range(self.location_count)
        )
        return Location(
            stock=self.stock,
            demand_rate=self.load,
            repair_rate=1.0,
            transshipment_cost=by_lender,
            emergency_cost=emergency,
            holding_cost=self.holding_cost,
        )


FORMS = MappingProxyType({"line": Line})
