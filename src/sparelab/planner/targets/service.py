"""What each part serves from the shelf, at every level worth holding."""

import math
from collections.abc import Iterator

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats
from sparelab.core.errors import refuse_above
from sparelab.planner.targets.assortment import CHANCES, Assortment, Counts, Forecast

NEGLIGIBLE = 1e-6  # no part is stocked further than to miss this share of its demand
# A part is refused by a first forecast. A fitted one may be wider, and has room to spare.
MAX_LEVELS, _MAX_FITTED_LEVELS, _MAX_LEVELS_IN_ALL = 5_000_000, 40_000_000, 2_000_000_000
_RESCALE = 1e100


def reach(parts: Assortment, forecast: Forecast, negligible: float = NEGLIGIBLE) -> Floats:
    """How many levels take each part to where it misses less than the `negligible` share."""
    return _reach(*forecast.moments(parts.lead_time + 1), negligible).max(axis=1)


def _reach(mean: Floats, excess: Floats, negligible: float) -> Floats:
    """The same for each factor, from the moments of X_{L+1}.

    A period's demand U is missed only if X_{L+1} > S, so at most E[U; X_{L+1} > S] is. That is the
    mean times a tail of the size-biased X_{L+1}: a negative binomial whose shape is one higher.
    """
    tail, biased_mean = -math.log(negligible), mean + excess
    # Bernstein's inequality, for a sub-gamma variable of scale 1 + excess.
    level = biased_mean + np.sqrt(2 * tail * biased_mean * (1 + excess)) + tail * (1 + excess)
    return np.where(mean > 0, np.ceil(level) + 2, 1)


def curves(
    parts: Assortment, forecast: Forecast, negligible: float = NEGLIGIBLE
) -> Iterator[Floats]:
    """For each part, the units a period that it serves at once with level 0, 1, 2, ...

    A curve ends where a `negligible` share is missed. All of them together may not fit in memory.
    """
    before, through = forecast.moments(parts.lead_time), forecast.moments(parts.lead_time + 1)
    terms = np.stack([*before, *through, _reach(*through, negligible / 10)], axis=-1)
    sizes, advice = terms[..., -1].max(axis=1), "the list, or count its parts in larger units"
    refuse_above(sizes.max(), _MAX_FITTED_LEVELS, of="stock levels for one part", reduce=advice)
    refuse_above(sizes.sum(), _MAX_LEVELS_IN_ALL, of="stock levels", reduce=advice)
    enough = forecast.mean * (1 - negligible)
    for part, lending in enumerate(zip(parts.lenders, parts.accumulates, strict=True)):
        curve = _curve(terms[part], *lending)
        yield curve[: curve.searchsorted(enough[part]) + 1]


def served_at(parts: Assortment, forecast: Forecast, levels: Counts) -> Floats:
    """The units a period that each part serves at once with its level."""
    each = zip(curves(parts, forecast, NEGLIGIBLE**2), levels, strict=True)
    return np.array([curve[min(level, len(curve) - 1)] for curve, level in each])


def each_to(parts: Assortment, forecast: Forecast, fill_rate: float) -> Counts:
    """The lowest levels at which every part reaches `fill_rate` by itself."""
    each = zip(curves(parts, forecast, (1 - fill_rate) / 2), forecast.mean, strict=True)
    return np.array([curve.searchsorted(fill_rate * mean) for curve, mean in each])


def planned_delays(parts: Assortment, forecast: Forecast, levels: Counts) -> Floats:
    """The planned jobs that wait at the end of a period, for each part."""
    mean, excess = forecast.moments(parts.lead_time + 1)
    room = _reach(mean, excess, NEGLIGIBLE**2).astype(np.int64)
    waiting = np.zeros(room.shape)
    for at in zip(
        *np.nonzero((parts.lenders > 0)[:, None] & (levels[:, None] < room)), strict=True
    ):
        beyond, part = 1 - _at_most(mean[at], excess[at], room[at]), at[0]
        waiting[at] = _waiting(beyond, parts.lenders[part], parts.accumulates[part])[levels[part]]
    return waiting @ CHANCES


@kernel
def _curve(terms: Floats, lenders: int, accumulates: bool) -> Floats:
    """One part's curve. For each factor, `terms` has the moments of X_L and X_{L+1}, and a size."""
    curve = np.zeros(int(max(terms[:, 4])))
    for factor in range(len(terms)):
        size = int(terms[factor, 4])
        before = _at_most(terms[factor, 0], terms[factor, 1], size)
        through = _at_most(terms[factor, 2], terms[factor, 3], size)
        served = np.zeros(size)
        for level in range(1, size):  # the S-th part serves if X_L < S <= X_{L+1}
            served[level] = served[level - 1] + max(before[level - 1] - through[level - 1], 0.0)
        shift = lenders
        if accumulates:  # there is no lead time, and each waiting job has served an unplanned one
            served, shift = served + _waiting(1 - through, lenders, True), 0
        most = 0.0  # so that rounding cannot make the curve fall
        for level in range(len(curve)):
            most = max(most, served[min(level + shift, size - 1)])
            curve[level] += CHANCES[factor] * most
    return curve


@kernel
def _at_most(mean: float, excess: float, size: int) -> Floats:
    """P(X <= k) for k < size, where X is negative binomial with variance mean · (1 + excess)."""
    totals = np.empty(size)
    # A chance is `digits` times `scale`, because P(X = 0) underflows for a large mean.
    log_scale = -mean * (math.log1p(excess) / excess if excess else 1.0)
    digits, scale, total = 1.0, math.exp(log_scale), 0.0
    for k in range(size):
        total += digits * scale
        totals[k] = min(total, 1.0)
        digits *= (mean + k * excess) / ((k + 1) * (1 + excess))
        if digits < 1 / _RESCALE:
            digits = 0.0  # denormal numbers are slow
        elif digits > _RESCALE:
            digits, log_scale = digits / _RESCALE, log_scale + math.log(_RESCALE)
            scale = math.exp(log_scale)
    return totals


@kernel
def _waiting(beyond: Floats, lenders: int, accumulates: bool) -> Floats:
    """The mean number d of waiting planned jobs at each level S, from P(X_{L+1} > k).

    With one delay, P(d > j) = P(X > S + j) for j < P. With unlimited delays d' = min((X − S)⁺,
    P + d), so P(d > j) = P(X > S + j) · P(d > j − P). `chain` sums that over j, j + P, j + 2P, ...
    """
    size = len(beyond)
    chain, waiting, running = beyond.copy(), np.empty(size), 0.0
    for level in range(size - 1, -1, -1):
        later = chain[level + lenders] if level + lenders < size else 0.0
        if accumulates:
            chain[level] *= 1 + later
        running += chain[level] - later
        waiting[level] = max(running, 0.0)
    return waiting
