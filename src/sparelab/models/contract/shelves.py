"""The combinations of stocks that the parts of a contract can have after ordering."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from sparelab.models.contract.policy import Levels
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.shared.policy import SharedPolicy, strides

_COUNTLESS = 1e18


@dataclass(frozen=True, eq=False)
class Shelves:
    """Each part has `spans` stocks, from `low` up. A lower stock counts as `low`."""

    low: Levels
    spans: Levels

    @classmethod
    def between(cls, problem: Problem, low: Levels, high: Levels) -> Self:
        """For levels from `low` to `high`; an opening stock can lie above them."""
        return cls(low, np.maximum(high, [part.on_hand for part in problem.covered]) - low + 1)

    @classmethod
    def under(cls, problem: Problem, policy: SharedPolicy) -> Self:
        return cls.between(problem, policy.base_stock.min(axis=0), policy.base_stock.max(axis=0))

    @property
    def count(self) -> int:
        """The number of combinations, up to a ceiling far past every limit."""
        return int(min(math.prod(self.spans.tolist()), _COUNTLESS))

    def stocks(self) -> Levels:
        """Every combination, indexed by [combination, part], the last part changing fastest."""
        return self.low + np.arange(self.count)[:, None] // strides(self.spans) % self.spans
