"""The parameters of a network of locations that stock one repairable part."""

from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Discriminator, Field, Tag, ValidationInfo, field_validator, model_validator

from sparelab.core.labelled import in_order, ordered
from sparelab.core.problem import Count, NonNegative, Validated

EMERGENCY = -1  # in a policy, the source of a part that comes from no shelf

Stock = tuple[int, ...]

# Choosing the branch first gives one error for a bad value, not one for each branch.
_OneOrPerLender = Annotated[
    Annotated[NonNegative, Tag("number")]
    | Annotated[tuple[NonNegative, ...], ordered("transshipment_cost"), Tag("per_lender")],
    Discriminator(
        lambda cost: (
            "per_lender" if hasattr(cost, "__len__") and not isinstance(cost, str) else "number"
        )
    ),
]


class Location(Validated):
    """One stock point. It pays for the demands that arise here, and for the parts that it owns."""

    stock: Count | None = Field(
        default=None,
        description="Parts that the location owns, on the shelf or in repair (S). Leave it out, "
        "and give a holding_cost, to have it chosen",
    )
    demand_rate: NonNegative = Field(description="Demands per unit time (λ)")
    repair_rate: NonNegative = Field(description="One over the mean repair time, per unit time (μ)")
    transshipment_cost: _OneOrPerLender = Field(
        description="Cost of borrowing one part for a demand here (P_LT): one number, or one for "
        "each location as lender, in order, of which this location's own is ignored"
    )
    emergency_cost: NonNegative = Field(
        description="Cost of meeting one demand here by an emergency procedure (P_EP)"
    )
    holding_cost: NonNegative | None = Field(
        default=None,
        description="Cost of owning one part here, per unit time (h; not in the paper)",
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

    @model_validator(mode="after")
    def _stock_is_given_or_priced(self) -> Self:
        if self.stock is None and not self.holding_cost:
            raise ValueError(
                "stock is missing: give it, or give a positive holding_cost to have it chosen"
            )
        return self


class Problem(Validated):
    """Locations that may lend each other parts. Costs are per unit time, in the long run."""

    locations: Annotated[tuple[Location, ...], ordered("locations")] = Field(
        description="The stock points, one or more"
    )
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
    def stock(self) -> tuple[int | None, ...]:
        """The parts that each location owns, or None where that is to be chosen."""
        return tuple(location.stock for location in self.locations)

    def with_stock(self, stock: Sequence[int]) -> Self:
        """The same network, owning these parts."""
        stock = in_order("stock", stock)
        if np.shape(stock) != (len(self.locations),):
            raise ValueError(f"stock needs a number for each of {len(self.locations)} locations")
        pairs = zip(self.locations, stock, strict=True)
        return self.replace(locations=[location.replace(stock=owned) for location, owned in pairs])


class Sites(NamedTuple):
    """A problem without its stock, as arrays by location."""

    demand_rates: NDArray[np.float64]
    repair_rates: NDArray[np.float64]
    holding_costs: NDArray[np.float64]
    costs: NDArray[np.float64]  # as `supply_costs`
    single: bool

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """Those of `problem`."""
        return cls(
            np.array([location.demand_rate for location in problem.locations]),
            np.array([location.repair_rate for location in problem.locations]),
            np.array([location.holding_cost or 0.0 for location in problem.locations]),
            np.array(supply_costs(problem)),
            problem.repair_capacity == "single",
        )

    @property
    def next_cheapest(self) -> NDArray[np.float64]:
        """For each location, the cost of the cheapest source but its own shelf."""
        return np.sort(self.costs, axis=1)[:, 1]

    def holding(self, stock: Stock) -> float:
        """The cost of owning `stock`, per unit time."""
        return float(self.holding_costs.dot(stock))


def given_stock(problem: Problem) -> Stock:
    """The stock of a problem that must leave none to be chosen."""
    stock = tuple(owned for owned in problem.stock if owned is not None)
    if len(stock) < len(problem.locations):
        raise ValueError("this needs the stock of every location; use problem.with_stock(...)")
    return stock


def supply_costs(problem: Problem) -> list[list[float]]:
    """Entry [i][source] is the cost of one demand at i. EMERGENCY indexes the last column."""
    rows = []
    for index, location in enumerate(problem.locations):
        cost = location.transshipment_cost
        row = list(cost) if isinstance(cost, tuple) else [cost] * len(problem.locations)
        row[index] = 0.0
        rows.append([*row, location.emergency_cost])
    return rows
