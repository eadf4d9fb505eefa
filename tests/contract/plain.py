"""The paper's equations, written out over the whole lattice with no use of its theorems.

Arrays are indexed by [K, S] or [K, I].
"""

from math import comb

import numpy as np
from hypothesis import strategies as st

from sparelab.models.contract import Problem

EXAMPLE = Problem(
    periods=50,
    systems=10,
    allowed_long_downs=5,
    failure_probability=0.1,
    holding_cost=3,
    emergency_cost=30,
    penalty_cost=100,
)


def problems(periods=8, systems=7, allowed=6, on_hand=9):
    """Random problems. Round values make ties; the extremes make trouble."""
    cost = st.sampled_from([0, 1, 2, 10]) | st.floats(0.01, 20)
    return st.builds(
        Problem,
        periods=st.integers(1, periods),
        systems=st.integers(1, systems),
        allowed_long_downs=st.integers(0, allowed),
        failure_probability=st.floats(0.02, 0.9) | st.sampled_from([0.5, 0.25, 1e-6, 0.999, 1, 0]),
        holding_cost=cost,
        emergency_cost=cost,
        penalty_cost=st.floats(1, 500) | st.sampled_from([1, 100, 1e6, 0]),
        on_hand=st.integers(0, on_hand),
    )


def pmf(problem):
    n, p = problem.systems, problem.failure_probability
    return np.array([comb(n, d) * p**d * (1 - p) ** (n - d) for d in range(n + 1)])


def lattice(problem, top):
    return np.ogrid[: problem.allowed_long_downs + 1, : top + 1, : problem.systems + 1]


def realised_cost(problem, top):
    """c(K, S, d), for stocks up to `top`."""
    k, s, d = lattice(problem, top)
    return (
        problem.holding_cost * np.maximum(s - d, 0)
        + problem.emergency_cost * np.maximum(d - s, 0)
        + problem.penalty_cost * np.maximum(d - s - k, 0)
    )


def period_cost(problem, top):
    """C(K, S)."""
    return realised_cost(problem, top) @ pmf(problem)


def backward(problem, top, levels=None):
    """Yield (Ṽ_t, V_t) for t = 1, ..., T: under `levels[period, K]`, or else minimised."""
    k, s, d = lattice(problem, top)
    following = np.maximum(k - np.maximum(d - s, 0), 0), np.maximum(s - d, 0)
    costs, chances = period_cost(problem, top), pmf(problem)
    value = np.zeros_like(costs)
    for t in range(1, problem.periods + 1):
        after = costs + value[following] @ chances
        if levels is None:
            value = np.minimum.accumulate(after[:, ::-1], axis=1)[:, ::-1]
        else:
            stock = np.maximum(np.arange(top + 1), levels[-t][:, None])
            value = np.take_along_axis(after, stock, axis=1)
        yield after, value


def cost(problem, levels=None):
    """The optimal cost, or that of the given levels."""
    top = max(problem.systems, problem.on_hand)
    if levels is not None:
        levels = np.broadcast_to(levels, (problem.periods, problem.allowed_long_downs + 1))
        top = max(top, levels.max())
    *_, (_, value) = backward(problem, top, levels)
    return value[-1, problem.on_hand]


def lowest_minimiser(costs):
    """Along the last axis, with rounding noise counted as a tie."""
    return (costs <= costs.min(axis=-1, keepdims=True) * (1 + 1e-12)).argmax(axis=-1)
