"""The data of one contract, for one part or for many."""

from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from sparelab.core.labelled import ordered
from sparelab.core.problem import Count, NonNegative, PositiveCount, Probability, Validated

_PROBABILITY = "Probability that the part fails, per system per period (p)"
_HOLDING = "Cost per part on the shelf at the end of a period (c_h)"
_EMERGENCY = "Cost per emergency shipment (c_e)"
_ON_HAND = "Parts on the shelf at the start (I)"
_NEEDED_FOR_A_PART = ("failure_probability", "holding_cost", "emergency_cost")


class Part(Validated):
    """One of the parts that a contract covers. Each system has one of it."""

    failure_probability: Probability = Field(description=_PROBABILITY)
    holding_cost: NonNegative = Field(description=_HOLDING)
    emergency_cost: NonNegative = Field(description=_EMERGENCY)
    on_hand: Count = Field(default=0, description=_ON_HAND)


@lru_cache(maxsize=8)  # a solve asks for its one part dozens of times
def _part(*values: float) -> Part:
    return Part.model_construct(None, **dict(zip(Part.model_fields, values, strict=True)))


class Problem(Validated):
    """A fixed-term service contract, for one part or for `parts`. Costs are in any one currency."""

    periods: PositiveCount = Field(description="Length of the contract, in review periods (T)")
    systems: Count = Field(description="Number of systems that the contract covers (N)")
    allowed_long_downs: Count = Field(
        description="Number of long downs free of penalty, over the whole contract (K)"
    )
    failure_probability: Probability | None = Field(description=_PROBABILITY)
    holding_cost: NonNegative | None = Field(description=_HOLDING)
    emergency_cost: NonNegative | None = Field(description=_EMERGENCY)
    penalty_cost: NonNegative = Field(description="Cost per long down beyond the allowance (c_p)")
    on_hand: Count = Field(default=0, description=_ON_HAND)
    parts: Annotated[tuple[Part, ...] | None, ordered("parts")] = Field(
        default=None,
        description="Parts that share the allowance and the penalty, in place of "
        "failure_probability, holding_cost, emergency_cost and on_hand",
    )

    @property
    def covered(self) -> tuple[Part, ...]:
        """The parts that the contract covers, whether it lists them or states one."""
        return self.parts or (
            _part(self.failure_probability, self.holding_cost, self.emergency_cost, self.on_hand),
        )

    def alone(self, part: Part) -> Self:
        """The contract with the whole allowance for `part`."""
        if self.parts is None and part is self.covered[0]:
            return self
        return self.model_copy(update=dict(part) | {"parts": None})

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed. `parts` displace the fields of one part."""
        if changes.get("parts") is not None:
            changes = dict.fromkeys(_NEEDED_FOR_A_PART) | {"on_hand": 0} | changes
        return super().replace(**changes)

    @model_validator(mode="before")
    @classmethod
    def _one_part_unless_listed(cls, data: Any) -> Any:
        """A part's fields are required, and None counts as missing, unless there are `parts`."""
        if not isinstance(data, dict):
            return data
        if data.get("parts") is not None:
            return dict.fromkeys(_NEEDED_FOR_A_PART) | data
        return {k: v for k, v in data.items() if v is not None or k not in _NEEDED_FOR_A_PART}

    @field_validator("parts")
    @classmethod
    def _parts_replace_the_one(
        cls, parts: tuple[Part, ...] | None, info: ValidationInfo
    ) -> tuple[Part, ...] | None:
        if parts is None:
            return None
        if not parts:
            raise ValueError("list at least one part")
        stated = [name for name in _NEEDED_FOR_A_PART if info.data.get(name) is not None]
        if stated := stated + ["on_hand"] * bool(info.data.get("on_hand")):
            raise ValueError(f"with parts, give {' and '.join(stated)} in each part only")
        return parts
