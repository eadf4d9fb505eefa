"""The inputs."""

import math
from collections.abc import Iterable
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, TypeAdapter, field_validator, model_validator

from sparelab.core.labelled import in_order, ordered
from sparelab.core.problem import Count, NonNegative, Probability, Real, Validated
from sparelab.models.end_of_life.flexibility import Flexibility

_Several = Annotated[tuple[NonNegative, ...], Field(min_length=1)]
_ONE: TypeAdapter[float] = TypeAdapter(NonNegative, config=Validated.model_config)
_SEVERAL: TypeAdapter[tuple[float, ...]] = TypeAdapter(_Several, config=Validated.model_config)


def _one_or_several(value: Any) -> float | tuple[float, ...]:
    """Validate only the kind that was given, so that a mistake gets one message."""
    is_scalar = isinstance(value, str) or getattr(value, "ndim", None) == 0
    if is_scalar or not isinstance(value, Iterable):
        return _ONE.validate_python(value)
    return _SEVERAL.validate_python(in_order("a cost by period", value))


_ByPeriod = Annotated[float | tuple[float, ...], BeforeValidator(_one_or_several)]


class Terms(Validated):
    """Everything about a part but its demand rates."""

    on_hand: Count = Field(description="Stock at the start, in units (x)")
    unit_cost: _ByPeriod = Field(description="Price of a unit ordered, or one for each period (c)")
    setup_cost: _ByPeriod = Field(description="Fixed cost of an order, or one for each period (K)")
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
    demand_uncertainty: Annotated[NonNegative, Field(le=10)] = Field(
        default=0.0,
        description="Coefficient of variation of one unknown factor on all demand rates, which "
        "the plan learns from the demand so far; 0 if the rates are known, as in the paper",
    )

    @field_validator("flexibility")
    @classmethod
    def _one_spelling(cls, text: str) -> str:
        return str(Flexibility.parse(text))

    @model_validator(mode="after")
    def _scrapping_is_no_business(self) -> Self:
        """Nothing limits an order that pays for itself when it is scrapped at the next review."""
        rate = self.discount_rate
        price = min(self.unit_cost) if isinstance(self.unit_cost, tuple) else self.unit_cost
        outlay = price + self.holding_cost * (-math.expm1(-rate) / rate if rate else 1)
        may_order = Flexibility.parse(self.flexibility).max_orders != 0
        if may_order and -self.scrap_cost * math.exp(-rate) > outlay:
            raise ValueError(
                f"scrap_cost {self.scrap_cost:g} earns more than unit_cost {price:g} and "
                "a period's holding, so buying in order to scrap could pay without limit; if "
                "nothing can be bought, set flexibility to D/0/F"
            )
        return self

    def _require_costs_for(self, periods: int) -> None:
        for name, cost in (("unit_cost", self.unit_cost), ("setup_cost", self.setup_cost)):
            if isinstance(cost, tuple) and len(cost) != periods:
                raise ValueError(
                    f"{name} has {len(cost)} values for {periods} periods; "
                    "give one for each period, or a single number"
                )


class Problem(Terms):
    """One part, from now to the end of its service obligation."""

    demand_rates: Annotated[_Several, ordered("demand_rates")] = Field(
        description="Expected demand in each period, in units (λ)"
    )

    @model_validator(mode="after")
    def _costs_cover_the_periods(self) -> Self:
        self._require_costs_for(len(self.demand_rates))
        return self


def order_costs(problem: Problem, period: int) -> tuple[float, float]:
    """The unit cost and the setup cost of an order in `period`."""
    unit, setup = problem.unit_cost, problem.setup_cost
    return (
        unit[period] if isinstance(unit, tuple) else unit,
        setup[period] if isinstance(setup, tuple) else setup,
    )
