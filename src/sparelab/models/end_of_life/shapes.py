"""Demand rates that change over time: geometrically, or in the paper's four shapes (Table 5)."""

from typing import Literal, get_args

import numpy as np

from sparelab.core.names import unknown

Shape = Literal["convex", "concave", "linear", "constant"]

# Table 5 defines its shapes for this total demand, and for these horizons.
_PAPER_TOTAL = 500
_PAPER_STEEPNESS = {
    50: {"convex": 0.9, "concave": 0.045, "linear": 0.392},
    100: {"convex": 0.96, "concave": 0.015, "linear": 0.099},
}


def geometric_rates(periods: int, total: float, ratio: float) -> tuple[float, ...]:
    """Rates that sum to `total`, each `ratio` times the one before."""
    # Powers are taken from the busiest period, so that a growing demand cannot overflow.
    weights = ratio ** (np.arange(periods, dtype=float) - (periods - 1 if ratio > 1 else 0))
    return tuple((total * weights / weights.sum()).tolist())


def shaped_rates(
    shape: Shape, periods: int, total: float, steepness: float | None = None
) -> tuple[float, ...]:
    """λ0·s^t, λ0 − (s·t)³, λ0 − s·t or λ0, with λ0 such that the rates sum to `total`.

    Without a steepness s, this is the paper's curve scaled to `total`.
    """
    if shape not in get_args(Shape):
        raise ValueError(unknown("shape", shape, get_args(Shape)))
    if shape == "constant":
        return (total / periods,) * periods
    if steepness is None:
        if periods not in _PAPER_STEEPNESS:
            raise ValueError(
                f"the {shape} shape has a default steepness for 50 or 100 periods, not {periods}"
            )
        curve = shaped_rates(shape, periods, _PAPER_TOTAL, _PAPER_STEEPNESS[periods][shape])
        return tuple(rate * (total / _PAPER_TOTAL) for rate in curve)
    if shape == "convex":
        return geometric_rates(periods, total, steepness)
    fall = (steepness * np.arange(periods)) ** (3 if shape == "concave" else 1)
    rates = (total + fall.sum()) / periods - fall
    if rates[-1] < 0:
        raise ValueError(
            f"steepness {steepness:g} makes the last rates negative; lower it or raise total_demand"
        )
    return tuple(rates.tolist())
