"""From each part's past, and the list's, to a distribution of its demand to come."""

from typing import NamedTuple

import numpy as np

from sparelab.core.distributions import Floats
from sparelab.planner.targets.assortment import Counts, Forecast

# Prices say nothing of sizes until about this many parts of different prices agree.
_PARTS_FOR_A_SLOPE = 10
_MOST_SIZE_VARIANCE = 9.0  # of its logarithm: a size that is known to a factor of 20


class Constants(NamedTuple):
    """What differs between industries. `learning` starts from these values, and fits them all."""

    forgetting: float = 0.02
    """The rate per period at which an observation's weight fades, ..."""
    lasting: float = 0.3
    """... and the weight that stays, beside a fading weight of 1."""
    borrowed_periods: float = 2.0
    """The list's frequency of demand counts as this many periods of a part's own."""
    borrowed_lumps: float = 0.5
    """The size usual at a part's price counts as this many of its own demands."""
    own_lumpiness: float = 0.3
    """How much of the part's past variance beyond Poisson recurs."""
    size_lumpiness: float = 1.0
    """The lumpiness that comes with large and rare demands."""
    least_lumpiness: float = 0.1
    """The lumpiness that every part has."""
    rate_error: float = 0.7
    """The doubt about the rate, which falls as demands are seen."""
    drift: float = 0.003
    """The variance that the logarithm of demand gains with each period ahead."""
    size_error: float = 0.3
    """The doubt about the size that more demands would remove, ..."""
    size_scatter: float = 0.02
    """... and the doubt that they would not."""


class Past:
    """A history, with a row for each part and NaN for no record, ready to forecast from."""

    def __init__(self, history: Floats, price: Floats) -> None:
        demand = np.nan_to_num(history)
        self._terms = np.stack([~np.isnan(history), demand > 0, demand, demand**2])
        priced = price > 0
        self._log_price = np.zeros((len(price), 1))
        if priced.any():  # a part without a price counts as an ordinary one
            self._log_price[priced, 0] = np.log(price[priced]) - np.log(price[priced]).mean()

    def forecasts(self, constants: Constants, origins: Counts, ahead: Floats) -> Forecast:
        """A column for each origin, from the periods before it, for the time `ahead` of it."""
        age = origins - 1 - np.arange(self._terms.shape[2])[:, None]
        fading = np.exp(-constants.forgetting * np.maximum(age + ahead, 0))
        weights = (age >= 0) * (constants.lasting + fading) / (constants.lasting + 1)
        periods, lumps, units, squares = self._terms @ weights

        usual_chance = (lumps.sum(axis=0) + 0.5) / (periods.sum(axis=0) + 1)
        exposure = periods + constants.borrowed_periods
        chance = (lumps + constants.borrowed_periods * usual_chance) / exposure

        log_size = np.log(_ratio(units, lumps, otherwise=1))
        evidence = lumps + constants.borrowed_lumps
        borrowed = constants.borrowed_lumps * self._usual_log_size(log_size, lumps > 0)
        size_variance = constants.size_error / evidence + constants.size_scatter
        size_variance = np.minimum(size_variance, _MOST_SIZE_VARIANCE)
        size = np.exp((lumps * log_size + borrowed) / evidence + size_variance / 2)

        past_lumpiness = np.maximum(_ratio(squares, units) - _ratio(units, periods) - 1, 0)
        lumpiness = (
            constants.least_lumpiness
            + constants.own_lumpiness * past_lumpiness
            + constants.size_lumpiness * np.maximum(size - 1, 0) * (1 - chance)
        )
        mean = chance * size
        rate_doubt = constants.rate_error * (1 + lumpiness) / (mean * exposure)
        size_doubt = np.sqrt(size_variance + constants.drift * ahead)
        return Forecast(mean, lumpiness, rate_doubt, size_doubt)

    def forecast(self, constants: Constants, origin: int, ahead: float) -> Forecast:
        """The one forecast from the periods before `origin`."""
        return self.forecasts(constants, np.array([origin]), np.array([ahead]))[:, 0]

    def _usual_log_size(self, log_size: Floats, seen: Floats) -> Floats:
        """A line through log size against log price: cheap parts are used by the handful."""
        count = np.maximum(seen.sum(axis=0), 1)
        dearness = self._log_price - (self._log_price * seen).sum(axis=0) / count
        spread = (dearness**2 * seen).sum(axis=0) + _PARTS_FOR_A_SLOPE
        return log_size.sum(axis=0) / count + dearness * (dearness * log_size).sum(axis=0) / spread


def _ratio(above: Floats, below: Floats, otherwise: float = 0) -> Floats:
    return np.divide(above, below, out=np.full(above.shape, float(otherwise)), where=below > 0)
