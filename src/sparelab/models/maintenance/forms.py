"""Other parameters in which an experiment file may state a problem."""

from typing import Annotated, Literal

from pydantic import Field

from sparelab.core.problem import Count, NonNegative, Positive, PositiveCount, Validated
from sparelab.models.maintenance.problem import Problem


class VarianceRatio(Validated):
    """`Problem`, with the variance of unplanned demand as a multiple of its mean."""

    planned_demand: Count
    unplanned_rate: NonNegative
    variance_ratio: Annotated[Positive, Field(ge=1)]
    holding_cost: NonNegative
    planned_delay_cost: NonNegative
    unplanned_delay_cost: NonNegative
    delays: Literal["none", "once", "unlimited"]
    periods: PositiveCount | None = None
    lead_time: Count = 0

    def problem(self) -> Problem:
        variance = self.variance_ratio * self.unplanned_rate
        return Problem(**self.model_dump(exclude={"variance_ratio"}), unplanned_variance=variance)


FORMS = {"variance_ratio": VarianceRatio}
