"""Theorems 3 and 4: the Brownian problem when one part takes all backorders, in real units.

Each function takes a `Diffusion` with a single line, as under the paper's Assumption 2.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparelab.models.repair.heuristics.bellman import Diffusion, cost_per_slope


def _tail(diffusion: Diffusion) -> float:
    """The constant C of Theorem 3."""
    from scipy.special import erfcx  # slow to import

    spread = math.sqrt(diffusion.lines[0][1] * diffusion.variance)
    return math.sqrt(math.pi) / spread * float(erfcx(-diffusion.drift / spread))


def _slope_per_cost(diffusion: Diffusion, cover: float) -> float:
    ratio = cost_per_slope(diffusion, cover)
    return 1 / ratio if ratio else math.inf


def no_emergency_cost(diffusion: Diffusion, cover: float) -> float:
    """γ without emergency repairs (Equations A.80 and A.84)."""
    tail = _tail(diffusion)
    reduced = diffusion.backorder_price * (1 + diffusion.drift * tail)
    return reduced / (_slope_per_cost(diffusion, cover) + tail)


def best_cover(diffusion: Diffusion, holding_price: float) -> float:
    """S* (Equations 17 and 18), where a unit of cover costs `holding_price`, h_l μ_l."""
    ((backorder_rate, failure_rate),) = diffusion.lines
    drift, variance, ratio = diffusion.drift, diffusion.variance, backorder_rate / holding_price
    if drift == 0:
        surplus = math.sqrt(ratio) - math.sqrt(math.pi / 2)
        return math.sqrt(variance / (2 * failure_rate)) * max(surplus, 0)
    reduced = max(1 + drift * _tail(diffusion), 0)
    term = 2 * ratio * drift**2 / (failure_rate * variance)
    root = (math.sqrt(term * reduced) + math.sqrt((4 + term) * reduced)) / 2
    return variance / -drift * math.log(max(root, 1))


def barrier_excess(diffusion: Diffusion, cover: float, workload: ArrayLike) -> NDArray[np.float64]:
    """G(w, S) − c_k μ_k (Equations 19 and 20), which is zero at the barrier.

    As printed, G is a difference of terms that grow like exp(w²). Here that growth is one factor,
    so the sign is right even where the value overflows.
    """
    from scipy.special import erfcx

    ((backorder_rate, failure_rate),) = diffusion.lines
    drift, price, limit = diffusion.drift, diffusion.emergency_price, diffusion.backorder_price
    backlog = np.asarray(workload, dtype=float) - cover
    spread = math.sqrt(failure_rate * diffusion.variance)
    start, end = -drift / spread, (failure_rate * backlog - drift) / spread
    cost = drift * price + (backorder_rate - failure_rate * price) * backlog
    pull = (cost - drift * limit) * math.sqrt(math.pi) / spread
    exponent = (end - start) * (end + start)
    # The slope at the cover, coming up from g(0) = 0 and coming down from g(w) = c_k μ_k.
    from_above = limit - pull * erfcx(start)
    from_above += np.exp(-exponent) * (price - limit + pull * erfcx(end))
    with np.errstate(over="ignore"):
        from_below = cost * min(_slope_per_cost(diffusion, cover), 1e300)
        return np.exp(np.minimum(exponent, 700)) * (from_below - from_above)
