"""The paper's two-part instances, in the parameters that its tables vary."""

from pydantic import Field

from sparelab.core.problem import NonNegative, Positive, PositiveCount, Validated
from sparelab.models.repair.problem import Part, Problem


class Study(Validated):
    """Two parts with equal loads; per unit of repair time, the second costs twice the first."""

    installed: PositiveCount = Field(description="machines that use each part (n1 = n2 = n / 2)")
    load: NonNegative = Field(description="the load on the shop (ρ)")
    repair_ratio: Positive = Field(description="the second part's repair rate (μ2; μ1 is 1)")
    backorder_cost: NonNegative = Field(description="of the first part (b1)")
    holding_cost: NonNegative = Field(default=0.1, description="of the first part (h1)")
    emergency_exponent: float = Field(
        default=1, ge=0, le=4, description="the first part's emergency cost c1 is 2 n to this power"
    )

    def problem(self) -> Problem:
        machines = 2 * self.installed
        parts = (
            Part(
                installed=self.installed,
                failure_rate=self.load / machines * rate,
                repair_rate=rate,
                holding_cost=self.holding_cost * price / rate,
                backorder_cost=self.backorder_cost * price / rate,
                emergency_cost=2 * machines**self.emergency_exponent * price / rate,
            )
            for rate, price in ((1.0, 1), (self.repair_ratio, 2))
        )
        return Problem(parts=tuple(parts))


FORMS = {"study": Study}
