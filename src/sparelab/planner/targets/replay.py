"""What given levels would have served of the demand that came."""

import numpy as np

from sparelab.core.distributions import Floats
from sparelab.planner.targets.assortment import Assortment, Counts


class Replay:
    """The periods of `history` from `first` on. It has a row for each part, and NaN for no record.

    Each unit used is reordered in the next period, and arrives a lead time later. So the shelf
    does not start full: what was used in the lead time before `first` is still on its way.
    """

    def __init__(self, parts: Assortment, history: Floats, first: int) -> None:
        demand = np.nan_to_num(history)
        so_far = np.pad(demand.cumsum(axis=1), ((0, 0), (1, 0)))
        ordered_since = np.maximum(np.arange(first, demand.shape[1]) - parts.lead_time[:, None], 0)
        self.parts, self.demand = parts, demand[:, first:]
        self.recorded = (~np.isnan(history[:, first:])).sum(axis=1)
        self.on_order = so_far[:, first:-1] - np.take_along_axis(so_far, ordered_since, axis=1)

    def served(self, levels: Counts) -> Floats:
        """The units that each part served in their own period."""
        parts, lent = self.parts, np.zeros_like(self.demand)
        if parts.accumulates.any():
            for period in range(1, self.demand.shape[1]):
                short = self.demand[:, period - 1] - levels
                waiting = np.clip(short, 0, parts.lenders + lent[:, period - 1])
                lent[:, period] = waiting * parts.accumulates
        available = (levels + parts.lenders)[:, None] + lent - self.on_order
        return np.clip(available, 0, self.demand).sum(axis=1)

    def fill_rate(self, levels: Counts) -> float:
        """The share of the list's demand that was served in its own period."""
        return self.parts.share(self.served(levels), self.demand.sum(axis=1))

    def standard_error(self, levels: Counts, promised: float, surplus: Floats) -> float:
        """That of `fill_rate`, if parts are independent.

        `surplus` is the weighted service a period that each part should give beyond `promised`.
        """
        demanded = self.parts.criticality * self.demand.sum(axis=1)
        actual = self.parts.criticality * self.served(levels) - promised * demanded
        misses = actual - self.recorded * surplus
        return float(np.sqrt(misses @ misses) / demanded.sum()) if demanded.any() else 1.0
