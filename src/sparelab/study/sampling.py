"""The section `sample`: random test beds.

Each key has a stream of its own, so a larger count or another key keeps the earlier draws.
"""

import math
from collections.abc import Iterator
from random import Random
from typing import Any, Self

from pydantic import Field, model_validator

from sparelab.core.problem import Positive, Real, Validated
from sparelab.study.keys import steps

_DIGITS = 6  # few enough to retype from a table, and to be the same on every machine


class Distribution(Validated):
    """Exactly one of the four. Both ends belong to a range."""

    uniform: tuple[Real, Real] | None = None
    log_uniform: tuple[Positive, Positive] | None = None
    integers: tuple[int, int] | None = None
    choice: list[Any] | None = Field(default=None, min_length=1)

    @model_validator(mode="after")
    def _is_one_range(self) -> Self:
        if sum(value is not None for _, value in self) != 1:
            raise ValueError(f"give one of {', '.join(type(self).model_fields)}")
        ends = self.uniform or self.log_uniform or self.integers
        if ends and ends[0] > ends[1]:
            raise ValueError("give the lower end first")
        return self

    def draws(self, key: str, seed: int, count: int) -> Iterator[Any]:
        """`count` values. Python promises the same `random()` for a seed in every version."""
        stream = Random(f"{seed} {steps(key)}")
        return (self._at(stream.random()) for _ in range(count))

    def _at(self, share: float) -> Any:
        if self.choice:
            return self.choice[int(share * len(self.choice))]
        if self.integers:
            return self.integers[0] + int(share * (self.integers[1] - self.integers[0] + 1))
        low, high = self.uniform or self.log_uniform or (0.0, 0.0)
        if self.uniform:
            value = low + share * (high - low)
        else:
            value = math.exp(math.log(low) + share * (math.log(high) - math.log(low)))
        rounded = float(f"{value:.{_DIGITS}g}")
        is_close = abs(rounded - value) <= 1e-3 * (high - low)
        return min(max(rounded if is_close else value, low), high)
