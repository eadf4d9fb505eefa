"""`maintenance` against QuantEcon's backward induction, at ten times the size, and in bulk."""

import warnings
from collections.abc import Iterator

import numpy as np
from quantecon.markov import DiscreteDP, backward_induction
from scipy import sparse

from benchmarks.harness import Row, require_agreement, timed, timed_in_turns
from sparelab.core.distributions import poisson_cutoff, poisson_pmf
from sparelab.models.maintenance import Problem, solve
from sparelab.models.maintenance.demand import demand_of, largest_demand, planned_of

USUAL = Problem(
    planned_demand=25,
    unplanned_rate=20,
    holding_cost=1,
    planned_delay_cost=1,
    unplanned_delay_cost=50,
    delays="unlimited",
    periods=52,
)
PARTS = 5000


def ours(problem: Problem) -> float:
    demand_of.cache_clear()
    largest_demand.cache_clear()
    planned_of.cache_clear()
    return solve(problem).expected_cost


def quantecon(problem: Problem) -> float:
    """State-action pairs with sparse transitions, built without a Python loop.

    The peer gets our cut-off of demand, and no action above the newsvendor's level.
    """
    holding, planned_cost = problem.holding_cost, problem.planned_delay_cost
    unplanned_cost, rate = problem.unplanned_delay_cost, problem.unplanned_rate
    states = largest_demand(problem) + 1
    actions = poisson_cutoff(rate, holding / (holding + unplanned_cost)) + 1
    chance = poisson_pmf(np.arange(states), rate)
    chance /= chance.sum()
    at_least = chance[::-1].cumsum()[::-1]
    short = np.append(at_least[:0:-1].cumsum()[::-1], 0)

    delayed, level = np.divmod(np.arange(states * actions), actions)
    cover = np.minimum(level + problem.planned_demand + delayed, states - 1)
    cost = (
        holding * (level - short[0] + short[level])
        + planned_cost * short[level]
        + (unplanned_cost - planned_cost) * short[cover]
    )
    lengths = cover - level + 1
    starts = np.append(0, lengths.cumsum())
    following = np.arange(starts[-1]) - starts[:-1].repeat(lengths)
    entries = chance[following + level.repeat(lengths)]
    entries[starts[:-1]] = chance.cumsum()[level]
    entries[starts[1:] - 1] = at_least[cover]
    moves = sparse.csr_matrix(
        (entries, following.astype(np.int32), starts.astype(np.int32)), shape=(len(level), states)
    )
    with warnings.catch_warnings(action="ignore"):  # that a discount of 1 needs a finite horizon
        program = DiscreteDP(-cost, moves, 1.0, delayed, level)
    values, _ = backward_induction(program, problem.periods)
    return -values[0, 0] / problem.periods


def parts(*, lumpy: bool) -> list[Problem]:
    """Different long-run parts of the paper's sizes; lumpy ones have variance ratios up to 30."""
    rng = np.random.default_rng(0)
    return [
        USUAL.replace(
            periods=None,
            planned_demand=int(rng.integers(0, 26)),
            unplanned_rate=rate,
            unplanned_variance=rate * rng.uniform(1, 30) if lumpy else None,
            planned_delay_cost=rng.uniform(1, 5),
            unplanned_delay_cost=rng.uniform(10, 50),
        )
        for rate in rng.uniform(0.02, 5, PARTS).tolist()
    ]


def savings(problems: list[Problem]) -> float:
    return sum(solve(p, "no_delay").expected_cost - solve(p).expected_cost for p in problems)


def run() -> Iterator[Row]:
    mine, peer = timed_in_turns(lambda: ours(USUAL), lambda: quantecon(USUAL), turns=30, repeats=20)
    require_agreement(mine.answer, peer.answer)
    yield Row(
        "maintenance, unlimited delays, P = 25, λ = 20, T = 52",
        mine,
        peer,
        "QuantEcon backward_induction",
        target_speedup=20,
    )

    yield Row("maintenance, usual size", mine)
    larger = {
        "ten times the periods": USUAL.replace(periods=520),
        "ten times the demand": USUAL.replace(planned_demand=250, unplanned_rate=200),
        "0 to 50 planned jobs, drawn at random": USUAL.replace(planned_distribution=[1 / 51] * 51),
    }
    for name, problem in larger.items():
        yield Row(f"maintenance, {name}", timed(lambda p=problem: ours(p), repeats=20))

    for name, problems in ("Poisson", parts(lumpy=False)), ("lumpy", parts(lumpy=True)):
        yield Row(
            f"maintenance, {PARTS:,} {name} parts with the no-delay rule, library only",
            timed(lambda p=problems: savings(p), repeats=1, memory=False),
            target_seconds=30,
        )
