"""The Bellman equation of the Brownian approximation (Equations 12 and 13), in real units.

With W the workload, `cover` the workload Σ S_i / μ_i that the stock absorbs, and g = f′,

    Σ g′ / 2 + θ g + min_i (b_i μ_i − λ_i g) (W − cover)⁺ = γ,    g(0) = 0.

The paper's scaled quantities are w = W / √n, g / n and γ / √n. While one part attains the
minimum the equation is linear, with a solution in the scaled error function. It is unstable
forwards, so the pieces are joined from the right, and γ is bisected until g(0) = 0.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.models.repair.problem import Part, Problem

Floats = NDArray[np.float64]
Line = tuple[float, float]  # b μ and λ, of the index b μ − λ g

# Inputs that are equal on paper may differ by this share after rounding.
ROUNDING = 1e-12


@dataclass(frozen=True)
class Diffusion:
    """The workload as a Brownian motion, and what it costs to hold it down."""

    drift: float  # θ
    variance: float  # Σ
    lines: tuple[Line, ...]  # the parts that attain the minimum, as g rises from 0
    emergency_price: float  # c_k μ_k

    @classmethod
    def of(cls, problem: Problem, backordered: Part | None = None) -> Self:
        """The approximation of `problem`; if given, only the part `backordered` ever is.

        The theory needs θ ≤ 0, so an overloaded shop counts as fully loaded.
        """
        parts = [part for part in problem.parts if part.load > 0]
        if not parts:
            raise ValueError("no part ever fails, so there is no workload to approximate")
        candidates = parts if backordered is None else [backordered]
        load = problem.load
        return cls(
            drift=load - 1 if load < 1 - 1e-9 else 0.0,
            variance=math.fsum(2 * part.load / part.repair_rate for part in parts),
            lines=_envelope([index_line(part) for part in candidates]),
            emergency_price=min(part.emergency_cost * part.repair_rate for part in parts),
        )

    @property
    def backorder_price(self) -> float:
        """b_j μ_j / λ_j: the cost of shedding a unit of work by leaving machines down."""
        return self.lines[-1][0] / self.lines[-1][1]

    @property
    def uses_emergencies(self) -> bool:
        """The paper's decision rule: whether emergency repair sheds work more cheaply."""
        return self.backorder_price > self.emergency_price * (1 + ROUNDING)

    @cached_property
    def pieces(self) -> Floats:
        """`Bellman.pieces` as far as they do not depend on the cover."""
        pieces = np.zeros((len(self.lines), 4))
        pieces[:, :2] = self.lines[::-1]
        pieces[1:, 3] = np.diff(pieces[:, 0]) / np.diff(pieces[:, 1])
        if self.uses_emergencies:
            pieces = pieces[np.count_nonzero(pieces[1:, 3] >= self.emergency_price) :]
            pieces[0, 3] = self.emergency_price
        else:
            pieces[0, 2:] = math.inf, self.backorder_price
        return pieces


def index_line(part: Part) -> Line:
    """The part's index b μ − λ g as a function of the slope g."""
    return part.backorder_cost * part.repair_rate, part.failure_rate


def crossing(one: Line, other: Line) -> float:
    """The slope at which two indices that are not parallel are equal."""
    return (other[0] - one[0]) / (other[1] - one[1])


def _envelope(lines: list[Line]) -> tuple[Line, ...]:
    """The lowest line from g = 0 until it reaches zero."""
    lowest = [min(lines, key=lambda line: (line[0], -line[1]))]
    while steeper := [line for line in lines if line[1] > lowest[-1][1]]:
        following = min(steeper, key=lambda line: (crossing(lowest[-1], line), -line[1]))
        if crossing(lowest[-1], following) >= lowest[-1][0] / lowest[-1][1] * (1 - ROUNDING):
            break
        lowest.append(following)
    return tuple(lowest)


@dataclass(frozen=True, eq=False)
class Bellman:
    """The solution at one cover: the average cost γ without holding, and the slope g."""

    diffusion: Diffusion
    cover: float
    cost: float
    pieces: Floats  # rows from the right: b μ, λ, and the backlog and slope at the right end
    slope_at_cover: float

    @property
    def barrier(self) -> float:
        """The workload B at which emergency repairs start; infinite if they never do."""
        return self.cover + float(self.pieces[0, 2])

    def slope(self, workload: float) -> float:
        """g: the cost of one more unit of work."""
        drift, variance = self.diffusion.drift, self.diffusion.variance
        if workload >= self.barrier:
            return float(self.pieces[0, 3])
        if workload < self.cover:
            rate = -2 * drift / variance
            if rate == 0:
                return self.slope_at_cover * workload / self.cover
            share = math.expm1(-rate * workload) / math.expm1(-rate * self.cover)
            return self.slope_at_cover * share * math.exp(rate * (workload - self.cover))
        backlog = workload - self.cover
        piece = self.pieces[self.pieces[:, 2] >= backlog][-1]
        return _slope(drift, variance, self.cost, piece, backlog)

    def workload_at(self, slope: float) -> float:
        """The least workload at which g reaches `slope`; infinite if it never does."""
        drift, variance = self.diffusion.drift, self.diffusion.variance
        if slope <= 0:
            return 0.0
        if slope >= self.pieces[0, 3]:
            return self.barrier if slope == self.pieces[0, 3] else math.inf
        if slope < self.slope_at_cover:
            share, rate = slope / self.slope_at_cover, -2 * drift / variance
            if rate == 0:
                return self.cover * share
            return self.cover + math.log(share + (1 - share) * math.exp(-rate * self.cover)) / rate
        piece = self.pieces[sum(end >= slope for end in self.pieces[:, 3].tolist()) - 1]
        return self.cover + _backlog_at(drift, variance, self.cost, piece, slope)


@lru_cache(maxsize=1024)
def solve_bellman(diffusion: Diffusion, cover: float) -> Bellman:
    """Solve Equation 13 if the decision rule asks for emergency repairs, and else Equation 12."""
    pieces = diffusion.pieces.copy()
    drift, variance = diffusion.drift, diffusion.variance
    cost, slope_at_cover, used = _shoot(drift, variance, cost_per_slope(diffusion, cover), pieces)
    return Bellman(diffusion, cover, cost, pieces[:used], slope_at_cover)


def cost_per_slope(diffusion: Diffusion, cover: float) -> float:
    """γ / g(cover), from the equation below the cover; infinite without stock."""
    if cover == 0:
        return math.inf
    if diffusion.drift == 0:
        return diffusion.variance / (2 * cover)
    exponent = 2 * diffusion.drift * cover / diffusion.variance
    return diffusion.drift * math.exp(exponent) / math.expm1(exponent)


@kernel
def _shoot(drift: float, variance: float, ratio: float, pieces: Floats) -> tuple[float, float, int]:
    """γ, g(cover) and the number of pieces above the cover, whose right ends are filled in."""
    top = pieces[0, 3]
    low, high = 0.0, np.inf
    cost = top * math.sqrt(variance * pieces[0, 1])
    while True:
        if pieces[0, 2] < np.inf:
            pieces[0, 2] = (cost - drift * top) / (pieces[0, 0] - pieces[0, 1] * top)
        used = 1
        slope = _slope(drift, variance, cost, pieces[0], 0.0)
        while used < len(pieces) and slope < pieces[used, 3]:
            pieces[used, 2] = _backlog_at(drift, variance, cost, pieces[used - 1], pieces[used, 3])
            slope = _slope(drift, variance, cost, pieces[used], 0.0)
            used += 1
        if slope > 0 and cost < ratio * slope:
            low = cost
        else:
            high = cost
        if high * (1 - 1e-14) <= low or high <= 1e-18 * top * -drift or high == 0:
            break
        cost = 2 * cost if high == np.inf else (low + high) / 2
    if ratio == np.inf:
        return cost, 0.0, used
    # Far below rounding, γ no longer moves the slope, which then gives it in full precision.
    return (cost if low > 0 else ratio * slope), slope, used


@kernel
def _backlog_at(drift: float, variance: float, cost: float, piece: Floats, slope: float) -> float:
    """Where on `piece` g equals `slope`: Newton's method, kept inside a bracket."""
    low, high = 0.0, piece[2]
    backlog = min(math.sqrt(variance / piece[1]), high / 2)
    while high * (1 - 1e-15) > low and 1e-300 < backlog < 1e300:
        found = _slope(drift, variance, cost, piece, backlog)
        if found < slope:
            low = backlog
        else:
            high = backlog
        rise = 2 * (cost - drift * found - (piece[0] - piece[1] * found) * backlog) / variance
        step = (slope - found) / rise if rise > 0 else np.inf
        if abs(step) <= 1e-14 * backlog:
            break
        if low < backlog + step < high and abs(step) < (high - low) / 2:
            backlog += step
        else:
            backlog = 2 * backlog if high == np.inf else (low + high) / 2
    return backlog


@kernel
def _slope(drift: float, variance: float, cost: float, piece: Floats, backlog: float) -> float:
    """g at `backlog` above the cover, on the solution through the right end of `piece`."""
    limit, spread = piece[0] / piece[1], math.sqrt(piece[1] * variance)
    pull = (cost - drift * limit) * math.sqrt(math.pi) / spread
    here = (piece[1] * backlog - drift) / spread
    slope = limit - pull * _erfcx(here)
    if piece[2] < np.inf:
        end = (piece[1] * piece[2] - drift) / spread
        slope += math.exp((here - end) * (here + end)) * (piece[3] - limit + pull * _erfcx(end))
    return slope


@kernel(no_cpython_wrapper=True)
def _erfcx(x: float) -> float:
    """exp(x²) erfc(x) for x ≥ 0; SciPy's cannot be called from cached compiled code."""
    if x < 8:
        return math.exp(x * x) * math.erfc(x)
    fraction = x
    for term in range(16, 0, -1):
        fraction = x + term / 2 / fraction
    return 1 / (math.sqrt(math.pi) * fraction)
