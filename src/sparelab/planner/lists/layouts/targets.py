"""A parts list for `maintenance` with a fill rate or a budget, which needs no costs."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from sparelab.core.problem import Count, NonNegative, Real, Validated
from sparelab.planner.lists.layouts.layout import REMARKS, Demand, Layout
from sparelab.planner.lists.layouts.maintenance import PRICED_RESULTS, STOCK_INPUTS, STOCK_RESULTS


class Row(Validated):
    """What a target needs to know of a part."""

    price: NonNegative = Field(description=STOCK_INPUTS["price"])
    unplanned_rate: NonNegative = Field(
        description="Mean unplanned demand per period, taken as known; leave it to --history"
    )
    unplanned_variance: NonNegative | None = Field(
        default=None, description="Its variance, at least the rate; Poisson if absent"
    )
    lead_time: Count = Field(default=0, description="Periods from order to delivery")
    criticality: NonNegative = Field(
        default=1, description="Weight of the part's demand in the list's fill rate"
    )
    planned_demand: Count = Field(default=0, description="Planned jobs per period, one part each")
    delays: Literal["none", "once", "unlimited"] = Field(
        default="none", description="How often a planned job may wait: none, once or unlimited"
    )
    on_hand: Real | None = Field(default=None, description=STOCK_INPUTS["on_hand"])
    on_order: NonNegative | None = Field(default=None, description=STOCK_INPUTS["on_order"])
    current_stock_level: Count | None = Field(
        default=None, description=STOCK_INPUTS["current_stock_level"]
    )

    @model_validator(mode="after")
    def _variance_fits_the_rate(self) -> Self:
        rate, variance = self.unplanned_rate, self.unplanned_variance
        if variance is not None and (variance < rate * (1 - 1e-6) or variance > rate == 0):
            raise ValueError(
                f"unplanned_variance {variance:g} does not go with unplanned_rate {rate:g}; "
                "leave it out for Poisson demand"
            )
        return self


class _TargetLayout(Layout):
    @property
    def results(self) -> dict[str, str]:
        return {**self.decisions, **self.occasional, **self.measures, **REMARKS}


LAYOUT = _TargetLayout(
    "maintenance",
    question="How to spread stock over a whole list, for a --fill-rate or within a --budget.",
    record=Row,
    demand=Demand(
        "unplanned_rate", spread=lambda values: math.inf
    ),  # the forecast takes any spread
    decisions={name: STOCK_RESULTS[name] for name in ("stock_level", "buffer", "fill_rate")},
    occasional={**PRICED_RESULTS, "planned_delays": STOCK_RESULTS["planned_delays"]},
    measures={"forecast_rate": "Unplanned demand expected per period"},
)
