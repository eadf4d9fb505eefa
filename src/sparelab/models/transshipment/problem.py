"""The parameters of a network of locations that stock one repairable part."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, ValidationInfo, field_validator, model_validator

from sparelab.core.problem import Count, NonNegative, Validated

EMERGENCY = -1  # in a policy, the source of a part that comes from no shelf

# Choosing the branch first gives one error for a bad value, not one for each branch.
_OneOrPerLender = Annotated[
    Annotated[NonNegative, Tag("number")] | Annotated[tuple[NonNegative, ...], Tag("per_lender")],
    Discriminator(
        lambda cost: (
            "per_lender" if hasattr(cost, "__len__") and not isinstance(cost, str) else "number"
        )
    ),
]


class Location(Validated):
    """One stock point. Both costs are for a demand that arises here."""

    stock: Count = Field(description="Parts that the location owns, on the shelf or in repair (S)")
    demand_rate: NonNegative = Field(description="Demands per unit time (λ)")
    repair_rate: NonNegative = Field(description="One over the mean repair time, per unit time (μ)")
    transshipment_cost: _OneOrPerLender = Field(
        description="Cost of borrowing one part for a demand here (P_LT): one number, or one for "
        "each location as lender, in order, of which this location's own is ignored"
    )
    emergency_cost: NonNegative = Field(
        description="Cost of meeting one demand here by an emergency procedure (P_EP)"
    )

    @field_validator("repair_rate")
    @classmethod
    def _parts_come_back(cls, rate: float, info: ValidationInfo) -> float:
        if not rate and info.data.get("stock"):
            raise ValueError(
                "repair_rate may be 0 only where stock is 0. Parts that are never repaired save "
                "nothing in the long run, so for such a location set stock to 0"
            )
        return rate


class Problem(Validated):
    """Locations that may lend each other parts. Costs are per unit time, in the long run."""

    locations: tuple[Location, ...] = Field(description="The stock points, one or more")
    repair_capacity: Literal["ample", "single"] = Field(
        default="ample",
        description="Whether a location repairs all its failed parts at once (ample) or one at a "
        "time (single)",
    )

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if not self.locations:
            raise ValueError("locations needs at least one entry")
        for index, location in enumerate(self.locations):
            costs = location.transshipment_cost
            if isinstance(costs, tuple) and len(costs) != len(self.locations):
                raise ValueError(
                    f"locations.{index}.transshipment_cost needs one number, or one for each of "
                    f"the {len(self.locations)} locations, not {len(costs)}"
                )
        return self

    @property
    def stock(self) -> tuple[int, ...]:
        """The parts that each location owns."""
        return tuple(location.stock for location in self.locations)


def supply_costs(problem: Problem) -> list[list[float]]:
    """Entry [i][source] is the cost of one demand at i. EMERGENCY indexes the last column."""
    rows = []
    for index, location in enumerate(problem.locations):
        cost = location.transshipment_cost
        row = list(cost) if isinstance(cost, tuple) else [cost] * len(problem.locations)
        row[index] = 0.0
        rows.append([*row, location.emergency_cost])
    return rows
