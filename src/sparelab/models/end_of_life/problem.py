"""The inputs."""

import math
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from sparelab.core.problem import Count, NonNegative, Probability, Real, Validated
from sparelab.models.end_of_life.flexibility import Flexibility


class Terms(Validated):
    """Everything about a part but its demand."""

    on_hand: Count = Field(description="Stock at the start, in units (x)")
    unit_cost: NonNegative = Field(description="Price of a unit ordered (c)")
    setup_cost: NonNegative = Field(description="Fixed cost of an order (K)")
    holding_cost: NonNegative = Field(description="Cost per unit in stock per period (c1)")
    shortage_penalty: NonNegative = Field(
        description="Cost per demand that finds no stock before stopping, "
        "on top of the outside cost (c2)"
    )
    outside_cost: NonNegative = Field(
        description="Cost per demand met by the outside source, at the start (c3)"
    )
    outside_cost_decline: NonNegative = Field(
        description="Continuous rate per period at which the outside cost falls (γ)"
    )
    scrap_cost: Real = Field(description="Cost per unit scrapped; negative for a revenue (c4)")
    discount_rate: Probability = Field(description="Continuous discount rate per period (δ)")
    flexibility: str = Field(
        default="D/inf/F",
        description="Stop at any time (D), at a fixed time (S) or never (T) / most orders, or inf "
        "/ first order at any time (F) or at time zero (Z) (a/b/c)",
    )

    @field_validator("flexibility")
    @classmethod
    def _one_spelling(cls, text: str) -> str:
        return str(Flexibility.parse(text))

    @model_validator(mode="after")
    def _scrapping_is_no_business(self) -> Self:
        """Nothing limits an order that pays for itself when it is scrapped at the next review."""
        rate = self.discount_rate
        outlay = self.unit_cost + self.holding_cost * (-math.expm1(-rate) / rate if rate else 1)
        may_order = Flexibility.parse(self.flexibility).max_orders != 0
        if may_order and -self.scrap_cost * math.exp(-rate) > outlay:
            raise ValueError(
                f"scrap_cost {self.scrap_cost:g} earns more than unit_cost {self.unit_cost:g} and "
                "a period's holding, so buying in order to scrap could pay without limit; if "
                "nothing can be bought, set flexibility to D/0/F"
            )
        return self


class Problem(Terms):
    """One part, from now to the end of its service obligation."""

    demand_rates: Annotated[tuple[NonNegative, ...], Field(min_length=1)] = Field(
        description="Expected demand in each period, in units (λ)"
    )
