"""The data of one part."""

import math
from collections.abc import Iterable
from numbers import Integral
from typing import Annotated, Any, Literal, Self

from pydantic import Field, TypeAdapter, ValidationInfo, field_validator, model_validator

from sparelab.core.labelled import in_order
from sparelab.core.problem import Count, NonNegative, PositiveCount, Probability, Validated

_COUNT: TypeAdapter[int] = TypeAdapter(Count)
_SCHEDULE: TypeAdapter[tuple[int, ...]] = TypeAdapter(
    Annotated[tuple[Count, ...], Field(min_length=1)]
)
_ROUNDING = 1e-6  # how far typed probabilities and moments may be from consistent


class Problem(Validated):
    """One part at one stock point, which starts with no stock and no waiting job."""

    planned_demand: Count | tuple[Count, ...] | None = Field(
        description="Planned jobs per period, one part each (P). A list gives each period's own."
    )
    unplanned_rate: NonNegative = Field(description="Mean unplanned jobs per period (λ).")
    holding_cost: NonNegative = Field(
        description="Cost per part on the shelf at the end of a period (Ch)."
    )
    planned_delay_cost: NonNegative = Field(
        description="Cost per period that a planned job waits (Cp)."
    )
    unplanned_delay_cost: NonNegative = Field(
        description="Cost per period that an unplanned job waits (Cu)."
    )
    delays: Literal["none", "once", "unlimited"] = Field(
        description="How often a planned job may be delayed: none, once or unlimited."
    )
    periods: PositiveCount | None = Field(
        default=None, description="Periods in the horizon (T); the long run if absent."
    )
    lead_time: Count = Field(
        default=0,
        description="Periods from order to delivery (L); long run only, with delays none or once.",
    )
    unplanned_variance: NonNegative | None = Field(
        default=None,
        description="Variance of the unplanned jobs per period, at least their mean: negative "
        "binomial demand. Poisson if absent.",
    )
    unplanned_distribution: tuple[Probability, ...] | None = Field(
        default=None,
        description="Probabilities of 0, 1, 2, ... unplanned jobs in a period, in place of a rate "
        "and a variance.",
    )
    planned_distribution: tuple[Probability, ...] | None = Field(
        default=None,
        description="Probabilities of 0, 1, 2, ... planned jobs (P), drawn each period and seen "
        "before ordering, in place of planned_demand.",
    )

    @property
    def horizon(self) -> int | None:
        """The number of periods, which a list of planned demands implies; None in the long run."""
        return len(self.planned_demand) if isinstance(self.planned_demand, tuple) else self.periods

    @property
    def schedule(self) -> tuple[int, ...]:
        """Planned demand by period; a single entry holds for every period."""
        planned = self.planned_demand
        if planned is None:
            raise ValueError("there is no schedule: planned_distribution draws the planned jobs")
        return planned if isinstance(planned, tuple) else (planned,)

    @property
    def mean_planned_demand(self) -> float:
        """The planned jobs of an average period."""
        if self.planned_distribution is not None:
            return _mean(self.planned_distribution)
        return sum(self.schedule) / len(self.schedule)

    @property
    def planned_jobs_yield(self) -> bool:
        """Whether a planned job gives up its part: it may wait, and its wait is not the dearer."""
        return self.delays != "none" and self.planned_delay_cost <= self.unplanned_delay_cost

    @property
    def delays_accumulate(self) -> bool:
        """Whether jobs delayed in one period can enlarge the buffer of the next."""
        drawn = self.planned_distribution
        any_planned = any(self.schedule if drawn is None else drawn[1:])
        return self.delays == "unlimited" and self.planned_jobs_yield and any_planned

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed. A new distribution brings its own mean."""
        if changes.get("unplanned_distribution") is not None:
            changes = {"unplanned_rate": None, "unplanned_variance": None} | changes
        if changes.get("planned_distribution") is not None:
            changes = {"planned_demand": None} | changes
        elif changes.get("planned_demand") is not None:
            changes = {"planned_distribution": None} | changes
        return super().replace(**changes)

    @model_validator(mode="before")
    @classmethod
    def _planned_demand_unless_drawn(cls, data: Any) -> Any:
        """`planned_demand` is required, and None counts as missing, unless the jobs are drawn."""
        if not isinstance(data, dict) or data.get("planned_demand") is not None:
            return data
        if data.get("planned_distribution") is not None:
            return data | {"planned_demand": None}
        return {name: value for name, value in data.items() if name != "planned_demand"}

    @model_validator(mode="before")
    @classmethod
    def _rate_from_distribution(cls, data: Any) -> Any:
        given = data.get("unplanned_distribution") if isinstance(data, dict) else None
        if given is None or data.get("unplanned_rate") is not None:
            return data
        try:
            given = tuple(in_order("unplanned_distribution", given, gaps=0))
            mean = _mean(tuple(map(float, given)))
        except (TypeError, ValueError, ArithmeticError):
            mean = 0.0  # the distribution's own validation names the fault
        rate = mean if 0 <= mean < math.inf else 0.0
        return data | {"unplanned_rate": rate, "unplanned_distribution": given}

    @field_validator("planned_demand", mode="before")
    @classmethod
    def _number_or_schedule(cls, value: Any) -> Any:
        """Report one fault, where the union would report one for each of its members."""
        if value is None:
            return None
        if isinstance(value, Iterable) and not isinstance(value, str):
            return _SCHEDULE.validate_python(in_order("planned_demand", value))
        return _COUNT.validate_python(value)

    @field_validator("unplanned_distribution", "planned_distribution", mode="before")
    @classmethod
    def _chances_by_label(cls, value: Any, info: ValidationInfo) -> Any:
        """A label is a number of jobs, and one that is left out has no chance."""
        chances = in_order(str(info.field_name), value, gaps=0)
        listed = chances if isinstance(chances, list | tuple) else ()
        if all(isinstance(chance, Integral) for chance in listed) and sum(listed) > 1:
            raise ValueError(
                "these are counts, not probabilities; divide them by their sum, as "
                "value_counts(normalize=True) does"
            )
        return chances

    @field_validator("periods")
    @classmethod
    def _periods_fit_the_schedule(cls, periods: int | None, info: ValidationInfo) -> int | None:
        planned = info.data.get("planned_demand")
        if isinstance(planned, tuple) and periods not in (None, len(planned)):
            raise ValueError(f"periods is {periods}, but planned_demand lists {len(planned)}")
        return periods

    @field_validator("lead_time")
    @classmethod
    def _lead_time_is_covered(cls, lead_time: int, info: ValidationInfo) -> int:
        if lead_time and info.data.get("delays") == "unlimited":
            raise ValueError("a lead_time needs delays 'none' or 'once', not 'unlimited'")
        if lead_time and isinstance(info.data.get("planned_demand"), tuple):
            raise ValueError("a lead_time needs one planned_demand for all periods, not a list")
        if lead_time and info.data.get("periods") is not None:
            raise ValueError("a lead_time is modelled in the long run only; leave periods out")
        return lead_time

    @field_validator("unplanned_variance")
    @classmethod
    def _variance_fits_the_mean(cls, variance: float | None, info: ValidationInfo) -> float | None:
        rate = info.data.get("unplanned_rate")
        if variance is None or rate is None:
            return variance
        if variance < rate * (1 - _ROUNDING):
            raise ValueError(
                f"unplanned_variance {variance:g} is below unplanned_rate {rate:g}, which negative "
                "binomial demand does not allow; leave it out for Poisson demand"
            )
        if variance and not rate:
            raise ValueError("unplanned_variance must be 0 when unplanned_rate is 0")
        return variance

    @field_validator("unplanned_distribution")
    @classmethod
    def _distribution_is_whole(
        cls, chances: tuple[float, ...] | None, info: ValidationInfo
    ) -> tuple[float, ...] | None:
        if chances is None:
            return None
        _require_whole(chances)
        if info.data.get("unplanned_variance") is not None:
            raise ValueError("give unplanned_variance or unplanned_distribution, not both")
        mean, rate = _mean(chances), info.data.get("unplanned_rate")
        if rate is not None and not math.isclose(mean, rate, rel_tol=_ROUNDING):
            raise ValueError(f"its mean is {mean:.9g}, not {rate:.9g}; leave unplanned_rate out")
        return chances

    @field_validator("planned_distribution")
    @classmethod
    def _draws_replace_the_schedule(
        cls, chances: tuple[float, ...] | None, info: ValidationInfo
    ) -> tuple[float, ...] | None:
        if chances is None:
            return None
        _require_whole(chances)
        if info.data.get("planned_demand") is not None:
            raise ValueError("give planned_demand or planned_distribution, not both")
        if info.data.get("lead_time"):
            raise ValueError("a lead_time needs one planned_demand for all periods, not draws")
        return chances


def _require_whole(chances: tuple[float, ...]) -> None:
    if abs(math.fsum(chances) - 1) > _ROUNDING:
        raise ValueError(f"the probabilities sum to {math.fsum(chances):.9g}, not to 1")


def _mean(chances: tuple[float, ...]) -> float:
    return math.fsum(k * chance for k, chance in enumerate(chances)) / math.fsum(chances)
