"""Other parameters in which an experiment file may state a problem."""

from typing import Annotated

import numpy as np
from pydantic import Field

from sparelab.core.problem import Count, NonNegative, PositiveCount, Probability, Validated
from sparelab.models.contract.problem import Part, Problem
from sparelab.models.contract.shared.reach import MAX_PARTS


class RandomParts(Validated):
    """A contract for `part_count` parts, whose data are drawn around the given values.

    Each is multiplied by a log-uniform factor between 1 / `spread` and `spread`; a probability
    stops at 1. `parts_seed` fixes the draws, and a larger count keeps the earlier parts.
    """

    part_count: Annotated[PositiveCount, Field(le=MAX_PARTS)]
    periods: PositiveCount
    systems: Count
    allowed_long_downs: Count
    penalty_cost: NonNegative
    failure_probability: Probability
    holding_cost: NonNegative
    emergency_cost: NonNegative
    spread: Annotated[NonNegative, Field(ge=1)] = 3
    parts_seed: Count = 0

    def problem(self) -> Problem:
        exponents = np.random.default_rng(self.parts_seed).uniform(-1, 1, (self.part_count, 3))
        typical = [self.failure_probability, self.holding_cost, self.emergency_cost]
        parts = tuple(
            Part(failure_probability=min(chance, 1), holding_cost=holding, emergency_cost=emergency)
            for chance, holding, emergency in (self.spread**exponents * typical).tolist()
        )
        terms = {"periods", "systems", "allowed_long_downs", "penalty_cost"}
        return Problem(**self.model_dump(include=terms), parts=parts)


FORMS = {"random_parts": RandomParts}
