"""Slow, obvious solvers for the tests: every state, every action, every demand."""

import functools
import math

import numpy as np
from hypothesis import strategies as st
from scipy import stats

from sparelab.models.maintenance import Problem

BASE = Problem(
    planned_demand=5,
    unplanned_rate=5,
    holding_cost=1,
    planned_delay_cost=1,
    unplanned_delay_cost=50,
    delays="unlimited",
)


def chances(problem):
    """P(U = 0), P(U = 1), ... over the lead time and one period, from scipy.stats."""
    rate, variance = problem.unplanned_rate, problem.unplanned_variance
    if problem.unplanned_distribution:
        single = np.array(problem.unplanned_distribution)
    elif variance and variance > rate:
        law = stats.nbinom(rate**2 / (variance - rate), rate / variance)
        single = law.pmf(np.arange(law.isf(1e-15) + 1))
    else:
        single = stats.poisson.pmf(np.arange(int(rate + 9 * math.sqrt(rate)) + 15), rate)
    return functools.reduce(np.convolve, [single / single.sum()] * (problem.lead_time + 1))


def outcomes(problem, planned, size):
    """Cost and jobs delayed, indexed by [delayed before, safety stock, demand]."""
    delayed, level, demand = np.ogrid[:size, :size, :size]
    may_wait = {"none": 0 * delayed, "once": planned + 0 * delayed, "unlimited": planned + delayed}
    missing = np.maximum(demand - level, 0)
    waiting = np.minimum(missing, may_wait[problem.delays])
    cost = (
        problem.holding_cost * np.maximum(level - demand, 0)
        + problem.planned_delay_cost * waiting
        + problem.unplanned_delay_cost * (missing - waiting)
    )
    return cost, waiting


def action_values(problem):
    """Equation 4's G, indexed by [period − 1, delayed, safety stock]."""
    p = chances(problem)
    table = functools.cache(lambda planned: outcomes(problem, planned, len(p)))
    values, stages = np.zeros(len(p)), []
    for period in reversed(range(problem.horizon)):
        cost, waiting = table(problem.schedule[period % len(problem.schedule)])
        stages.append((cost + values[waiting]) @ p)
        values = stages[-1].min(axis=1)
    return np.array(stages[::-1])


def optimal_cost(problem):
    """Backward induction, or Howard's policy iteration in the long run (needs P(U = 0) > 0)."""
    if problem.horizon:
        return action_values(problem)[0, 0].min() / problem.horizon
    p = chances(problem)
    states = np.arange(len(p))
    cost, waiting = outcomes(problem, problem.planned_demand, len(p))
    levels = (cost @ p).argmin(axis=1)
    while True:
        system = np.eye(len(p))
        np.subtract.at(system, (states[:, None], waiting[states, levels]), p)
        system[:, 0] = 1  # the gain takes the place of the first relative value, which is 0
        values = np.linalg.solve(system, cost[states, levels] @ p)
        gain, values[0] = values[0], 0
        q = (cost + values[waiting]) @ p
        better = q.min(axis=1) < q[states, levels] - 1e-11
        if not better.any():
            return gain
        levels = np.where(better, q.argmin(axis=1), levels)


def brute_force(problem, policy=None, *, may_underorder=False):
    """The cost per period over the whole tree of orders and demands, on the physical state.

    Without a policy, it tries every order and every split of the parts between the two kinds of
    job, so it relies neither on safety stocks nor on the paper's allocation rule.
    """
    p = chances(problem)

    @functools.cache
    def before_order(period, *state):
        if period == problem.horizon:
            return 0.0
        if problem.planned_distribution is None:
            return order(period, problem.schedule[period % len(problem.schedule)], *state)
        draws = enumerate(problem.planned_distribution)
        return sum(chance * order(period, jobs, *state) for jobs, chance in draws if chance)

    def order(period, planned, shelf, old_planned, old_unplanned):
        known = planned + old_planned + old_unplanned
        if policy:
            targets = [
                known + policy.level(delayed=old_planned, period=period + 1, planned=planned)
            ]
        else:
            targets = range(0 if may_underorder else known, known + len(p))
        due = {"none": planned, "once": old_planned, "unlimited": 0}[problem.delays]
        return min(
            sum(
                chance * allocate(period, stock, planned + old_planned, old_unplanned + k, due)
                for k, chance in enumerate(p)
            )
            for stock in {max(shelf, target, due) for target in targets}
        )

    @functools.cache
    def allocate(period, stock, planned, unplanned, due):
        used = min(stock, planned + unplanned)
        to_planned = range(max(due, used - unplanned), min(planned, used) + 1)
        return min(
            problem.holding_cost * (stock - used)
            + problem.planned_delay_cost * (planned - done)
            + problem.unplanned_delay_cost * (unplanned - used + done)
            + before_order(period + 1, stock - used, planned - done, unplanned - used + done)
            for done in (to_planned[:1] if policy else to_planned)
        )

    return before_order(0, 0, 0, 0) / problem.horizon


def widened(policy, periods, states):
    """The policy's levels as a full table, indexed by [period − 1, delayed]."""
    table = policy.safety_stock.take(np.arange(states), axis=1, mode="clip")
    return np.broadcast_to(table, (periods, states))


# Small whole weights and costs make exact ties common.
given_demand = st.lists(st.integers(0, 4), min_size=1, max_size=5).map(
    lambda weights: {"unplanned_distribution": np.array([1, *weights]) / (1 + sum(weights))}
)
poisson_demand = st.floats(0.01, 9).map(lambda rate: {"unplanned_rate": rate})
lumpy_demand = st.tuples(st.floats(0.05, 4), st.floats(1.01, 2)).map(
    lambda pair: {"unplanned_rate": pair[0], "unplanned_variance": pair[0] * pair[1]}
)
any_demand = given_demand | poisson_demand | lumpy_demand
finite = st.fixed_dictionaries(
    {"planned_demand": st.integers(0, 5), "periods": st.integers(1, 6)}
) | st.fixed_dictionaries({"planned_demand": st.lists(st.integers(0, 5), min_size=1, max_size=5)})
long_run = st.fixed_dictionaries({"planned_demand": st.integers(0, 6)})


@st.composite
def problems(draw, demand=any_demand, horizon=finite | long_run, delays=("unlimited",)):
    planned_cost = draw(st.sampled_from([1, 0.05, 0.25, 0, 2, 5]))
    return Problem(
        **draw(demand),
        **draw(horizon),
        holding_cost=draw(st.sampled_from([1, 0.3, 2, 7])),
        planned_delay_cost=planned_cost,
        unplanned_delay_cost=planned_cost + draw(st.sampled_from([9, 1, 3, 0, 49])),
        delays=draw(st.sampled_from(delays)),
    )
