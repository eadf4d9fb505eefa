"""Problems whose demand is given by a few numbers in place of `demand_rates`."""

from abc import abstractmethod
from typing import Annotated, Self

from pydantic import Field, model_validator

from sparelab.core.problem import NonNegative, PositiveCount
from sparelab.models.end_of_life.problem import Problem, Terms
from sparelab.models.end_of_life.shapes import Shape, geometric_rates, shaped_rates
from sparelab.models.end_of_life.workload import MAX_PERIODS


class _Form(Terms):
    periods: Annotated[PositiveCount, Field(le=MAX_PERIODS)] = Field(
        description="Periods of service left (T)"
    )
    total_demand: NonNegative = Field(description="Expected demand over all periods, in units")

    @abstractmethod
    def rates(self) -> tuple[float, ...]: ...

    def problem(self) -> Problem:
        terms = {name: getattr(self, name) for name in Terms.model_fields}
        return Problem(demand_rates=self.rates(), **terms)

    @model_validator(mode="after")
    def _costs_cover_the_periods(self) -> Self:
        self._require_costs_for(self.periods)
        return self


class Geometric(_Form):
    """Demand that changes by the same factor every period."""

    demand_decay: NonNegative = Field(
        description="Each period's demand rate over the last one's; 1 is constant"
    )

    def rates(self) -> tuple[float, ...]:
        return geometric_rates(self.periods, self.total_demand, self.demand_decay)


class Shaped(_Form):
    """Demand in one of the paper's four shapes."""

    shape: Shape = Field(description="λ0·s^t, λ0 − (s·t)³, λ0 − s·t or λ0")
    steepness: NonNegative | None = Field(
        default=None, description="The shape's s; the paper's for 50 or 100 periods if absent"
    )

    def rates(self) -> tuple[float, ...]:
        return shaped_rates(self.shape, self.periods, self.total_demand, self.steepness)

    @model_validator(mode="after")
    def _has_rates(self) -> Self:
        self.rates()
        return self


FORMS = {"shaped": Shaped, "geometric": Geometric}
