"""The published policy when the Bellman equation is solved by a bisection that stops early.

Equation 13 asks for the γ at which f′, integrated from 0, peaks at c_k μ_k. The obvious program
halves a bracket on γ until the peak is near enough. It has then solved, exactly, the equation of
an emergency price that is slightly off, so no numerical integration is needed to imitate it.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import cast

from scipy.optimize import brentq

from sparelab.models import repair
from sparelab.models.repair.heuristics import rules as heuristics
from sparelab.models.repair.heuristics.bellman import (
    Bellman,
    Diffusion,
    crossing,
    index_line,
    solve_bellman,
)
from sparelab.models.repair.problem import Stock
from sparelab.models.repair.stock_search import local_search

# On the paper's scale: γ is sought in [0, BRACKET] until the peak is within PEAK_TOLERANCE.
BRACKET = 100.0
PEAK_TOLERANCE = 0.001


def policies(problem: repair.Problem, bracket: float = BRACKET) -> Callable[[Stock], repair.Policy]:
    """The published policy of a two-part shop at each stock, with the bisection's levels."""
    exact, diffusion = heuristics.proposed(problem, as_published=True).policy, Diffusion.of(problem)
    if not diffusion.uses_emergencies:
        return exact
    rule = cast(repair.Priorities, exact((0, 0)).rule)  # only its levels depend on the stock
    machines = sum(part.installed for part in problem.parts)
    barrier_slope = diffusion.emergency_price - heuristics.PUBLISHED_SLOPE_MARGIN * machines
    switch_slopes = [crossing(*map(index_line, problem.parts))] if rule.switch_levels else []

    @cache
    def rule_at(cover: float) -> repair.Priorities:
        high, tolerance = bracket * math.sqrt(machines), PEAK_TOLERANCE * machines
        reaches = _stopped(diffusion, cover, high, tolerance).workload_at
        switches = tuple(map(reaches, switch_slopes))
        return replace(rule, barrier=reaches(barrier_slope), switch_levels=switches)

    first, second = (part.repair_rate for part in problem.parts)
    return lambda stock: repair.Policy(stock, rule_at(stock[0] / first + stock[1] / second))


def searched_cost(problem: repair.Problem, start: Stock) -> float:
    """The cost of that policy where the local search from `start` ends."""
    policy = policies(problem)
    cost = cache(lambda stock: repair.evaluate(problem, policy(stock)))
    return cost(local_search(cost, start))


def _stopped(diffusion: Diffusion, cover: float, high: float, tolerance: float) -> Bellman:
    """The solution at the first midpoint accepted, or the exact one if rounding comes first."""

    def peaking_at(peak: float) -> Bellman:
        return solve_bellman(replace(diffusion, emergency_price=peak), cover)

    peaks = diffusion.emergency_price - tolerance, diffusion.emergency_price + tolerance
    least, most = (peaking_at(peak).cost for peak in peaks)
    if most - least < 1e-12 * most:
        return solve_bellman(diffusion, cover)
    if high <= most:
        raise ValueError(f"the bracket ends at {high:g}, below the average cost {most:g}")
    low = 0.0
    while not least < (middle := (low + high) / 2) < most:
        low, high = (middle, high) if middle <= least else (low, middle)
    return peaking_at(brentq(lambda peak: peaking_at(peak).cost - middle, *peaks, rtol=1e-9))
