"""Fitting the forecast's constants, by replaying the history's own past.

First the constants under which earlier periods predict later ones best. Then one factor on the
variance, so that plans made in the past would have kept their promise.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize, minimize_scalar
from scipy.special import gammaln

from sparelab.core.distributions import Floats
from sparelab.planner.targets.allocation import Allocator
from sparelab.planner.targets.assortment import CHANCES, Assortment, Counts, Forecast
from sparelab.planner.targets.forecasting import Constants, Past
from sparelab.planner.targets.replay import Replay

# With less than this, a replay says more about chance than about the forecast.
FEWEST_PERIODS, FEWEST_DEMANDS = 12, 100
# If the whole list's demand changed by more, its past is that of another business.
LARGEST_SHIFT = 5.0

# Each trial forecasts from a share of the history, for a lead time some way into the rest.
_TRIAL_ORIGINS = np.array([1 / 3, 1 / 3, 1 / 3, 1 / 2, 1 / 2, 2 / 3, 2 / 3, 5 / 6])
_TRIAL_STARTS = np.array([0.1, 0.5, 0.85, 0.2, 0.7, 0.1, 0.6, 0.3])
_TRIALS_PER_OBSERVATION = 4  # trials of one part overlap, so they count for less
_CONSTANTS_DOUBT, _CONSTANTS_RANGE = 2.0, 7.0  # around the starting values, in logarithms

_REPLAY_ORIGINS = (1 / 3, 1 / 2, 2 / 3)
_REPLAY_TARGETS = (0.90, 0.95, 0.98)
_WIDENING_DOUBT, _WIDENING_RANGE = 0.5, (1 / 3, 4)


@dataclass(frozen=True)
class Learned:
    """A forecast and how it came about. `replayed` has what each target achieved in the past.

    `shift` is how often the list's parts had demand in the last third, over how often before.
    """

    forecast: Forecast
    constants: Constants
    widening: float
    replayed: dict[float, float]
    shift: float


def learn(parts: Assortment, history: Floats, periods_per_year: float | None = None) -> Learned:
    """The forecast for a year ahead, or as far as the history can tell.

    `history` has a row for each part, and NaN for no record. If it cannot be replayed, the
    constants keep their starting values, and `replayed` is empty.
    """
    # Periods before the first record of any part would only shift the origins.
    history = history[:, np.isnan(history).all(axis=0).argmin() :]
    past, length = Past(history, parts.price), history.shape[1]
    ahead = min(periods_per_year or length / 4, length / 2)
    shift = _shift(history)
    is_steady = 1 / LARGEST_SHIFT <= shift <= LARGEST_SHIFT
    if not (is_steady and _can_replay(history[parts.criticality > 0])):
        return Learned(past.forecast(Constants(), length, ahead), Constants(), 1.0, {}, shift)
    constants = _likeliest(parts, history, past)
    widening, replayed = _widening(parts, history, past, constants)
    forecast = past.forecast(constants, length, ahead).widened(widening)
    return Learned(forecast, constants, widening, replayed, shift)


def _shift(history: Floats) -> float:
    """1 where the demands are too few to tell."""
    before, after = np.hsplit(history, [2 * history.shape[1] // 3])
    if (history > 0).sum() < FEWEST_DEMANDS or np.isnan(before).all() or np.isnan(after).all():
        return 1.0
    then, now = (((each > 0).sum() + 0.5) / (~np.isnan(each)).sum() for each in (before, after))
    return float(now / then)


def _can_replay(history: Floats) -> bool:
    length = history.shape[1]
    demands = np.count_nonzero(history[:, int(length * _REPLAY_ORIGINS[0]) :] > 0)
    return length >= FEWEST_PERIODS and bool(demands >= FEWEST_DEMANDS)


def _likeliest(parts: Assortment, history: Floats, past: Past) -> Constants:
    """The most probable constants, given the demand in a lead time and a period of each trial."""
    length = history.shape[1]
    origins = (length * _TRIAL_ORIGINS).astype(int)
    starts = (origins + _TRIAL_STARTS * (length - origins)).astype(int)
    ends = np.minimum(starts + parts.lead_time[:, None] + 1, length)
    demand = _between(np.nan_to_num(history), starts, ends)
    periods = _between(~np.isnan(history), starts, ends)
    ahead = (starts + ends.mean(axis=0)) / 2 - origins
    usual = np.log(Constants())

    def surprise(logs: Floats) -> float:
        forecast = past.forecasts(Constants(*np.exp(logs)), origins, ahead)
        chances = _log_chances(forecast[periods > 0], periods[periods > 0], demand[periods > 0])
        oddness = (((logs - usual) / _CONSTANTS_DOUBT) ** 2).sum() / 2
        return (oddness - chances.sum() / _TRIALS_PER_OBSERVATION) / len(parts)

    bounds = [(log - _CONSTANTS_RANGE, log + _CONSTANTS_RANGE) for log in usual]
    bounds[0] = (bounds[0][0], 0.0)  # faster forgetting leaves nothing to forecast from
    found = minimize(surprise, usual, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-5})
    return Constants(*np.exp(found.x).tolist())


def _between(values: Floats, starts: Counts, ends: Counts) -> Floats:
    so_far = np.pad(values.cumsum(axis=1), ((0, 0), (1, 0)))
    return np.take_along_axis(so_far, ends, axis=1) - so_far[:, starts]


def _log_chances(forecast: Forecast, periods: Floats, demand: Floats) -> Floats:
    """log P(X = `demand`) for the demand X of `periods`. All the factors share one shape."""
    mean, excess = forecast.moments(periods)
    shape = mean[:, 0] / excess[:, 0]
    logs = demand[:, None] * np.log(excess) - (shape + demand)[:, None] * np.log1p(excess)
    top = logs.max(axis=1)
    mixed = top + np.log(np.exp(logs - top[:, None]) @ CHANCES)
    return mixed + gammaln(demand + shape) - gammaln(shape) - gammaln(demand + 1)


def _widening(
    parts: Assortment, history: Floats, past: Past, constants: Constants
) -> tuple[float, dict[float, float]]:
    """The factor that brings the replays nearest their promises, but not further than they show."""
    length = history.shape[1]
    origins = [int(length * share) for share in _REPLAY_ORIGINS]
    forecasts = [past.forecast(constants, origin, (length - origin) / 2) for origin in origins]
    replays = [Replay(parts, history, origin) for origin in origins]
    tried: dict[float, Floats] = {}

    def outcomes(log: float) -> Floats:
        if log not in tried:
            pairs = zip(forecasts, replays, strict=True)
            each = [_replayed(forecast.widened(np.exp(log)), replay) for forecast, replay in pairs]
            tried[log] = np.mean(each, axis=0)
        return tried[log]

    def misfit(log: float) -> float:
        errors = outcomes(log)[0] / outcomes(0.0)[1]
        return float((errors**2).mean() + (log / _WIDENING_DOUBT) ** 2)

    bounds = (np.log(_WIDENING_RANGE[0]), np.log(_WIDENING_RANGE[1]))
    minimize_scalar(misfit, bounds=bounds, method="bounded", options={"xatol": 0.05})
    best = min(tried, key=misfit)
    achieved = np.minimum(_REPLAY_TARGETS + tried[best][0], 1).tolist()
    return float(np.exp(best)), dict(zip(_REPLAY_TARGETS, achieved, strict=True))


def _replayed(forecast: Forecast, replay: Replay) -> Floats:
    """For each target, the fill rate achieved less that promised, and its standard error."""
    parts = replay.parts
    allocator = Allocator(parts, forecast, rough=True)
    outcomes = []
    for target in _REPLAY_TARGETS:
        levels, served = allocator.on_frontier(target)
        promised = served.sum() / allocator.demand
        surplus = served - promised * parts.criticality * forecast.mean
        error = replay.standard_error(levels, promised, surplus)
        outcomes.append((replay.fill_rate(levels) - promised, max(error, 1e-4)))
    return np.transpose(outcomes)
