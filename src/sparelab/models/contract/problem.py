"""The data of one contract for one part."""

from pydantic import Field

from sparelab.core.problem import Count, NonNegative, PositiveCount, Probability, Validated


class Problem(Validated):
    """A fixed-term service contract for one part. Costs are in any one currency."""

    periods: PositiveCount = Field(description="Length of the contract, in review periods (T)")
    systems: Count = Field(description="Number of systems that the contract covers (N)")
    allowed_long_downs: Count = Field(
        description="Number of long downs free of penalty, over the whole contract (K)"
    )
    failure_probability: Probability = Field(
        description="Probability that the part fails, per system per period (p)"
    )
    holding_cost: NonNegative = Field(
        description="Cost per part on the shelf at the end of a period (c_h)"
    )
    emergency_cost: NonNegative = Field(description="Cost per emergency shipment (c_e)")
    penalty_cost: NonNegative = Field(description="Cost per long down beyond the allowance (c_p)")
    on_hand: Count = Field(default=0, description="Parts on the shelf at the start (I)")
