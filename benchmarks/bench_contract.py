"""The contract solver against QuantEcon's backward induction."""

import warnings
from collections.abc import Callable, Iterator

import numpy as np
from quantecon.markov import DiscreteDP, backward_induction
from scipy import sparse, stats

from benchmarks.harness import Row, Timed, require_agreement, timed
from sparelab.models import contract
from sparelab.models.contract import period

USUAL = contract.Problem(
    periods=260,
    systems=100,
    allowed_long_downs=50,
    failure_probability=0.1,
    holding_cost=3,
    emergency_cost=30,
    penalty_cost=100,
)


def run() -> Iterator[Row]:
    work = "contract, T = 260, N = 100, K = 50"
    ours = _ours(USUAL, repeats=20)
    peer = _peer(_quantecon, ours)
    yield Row(work, ours, peer, "QuantEcon backward_induction", target_speedup=100)
    # Much of the lead comes from bounding the levels, so show what is left without that edge.
    peer = _peer(_quantecon_within_our_bounds, ours)
    yield Row(work, ours, peer, "QuantEcon, given our bounds on the level")

    yield Row("contract, usual size (T = 260, N = 100, K = 50)", ours)
    for field in ("periods", "systems", "allowed_long_downs"):
        larger = USUAL.replace(**{field: 10 * getattr(USUAL, field)})
        yield Row(f"contract, ten times the {field.replace('_', ' ')}", _ours(larger))
    larger = USUAL.replace(periods=2600, systems=1000, allowed_long_downs=500)
    yield Row("contract, ten times all three", _ours(larger))


def _ours(problem: contract.Problem, repeats: int = 3) -> Timed[float]:
    def work() -> float:
        period._binomial.cache_clear()
        period.level_bounds.cache_clear()
        return contract.solve(problem).expected_cost

    contract.solve(problem)  # loading the compiled kernel is no part of the peak memory
    return timed(work, repeats=repeats)


def _peer(solver: Callable[[contract.Problem], float], ours: Timed[float]) -> Timed[float]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "infinite horizon solution methods are disabled")
        solver(USUAL.replace(periods=1, systems=2))  # compiles
        peer = timed(lambda: solver(USUAL))
    require_agreement(ours.answer, peer.answer)
    return peer


def _quantecon(problem: contract.Problem) -> float:
    """Ordering and demand as two half-periods: far sparser than a row of demand per order."""
    costs, demand = _demand_step(problem, 0, problem.systems)
    state, ordered = _orders(problem, problem.systems + 1)
    n, pairs = len(costs), len(state)
    ordering = sparse.csr_array((np.ones(pairs), ordered, np.arange(pairs + 1)), shape=(pairs, n))
    model = DiscreteDP(
        np.concatenate([np.zeros(pairs), -costs]),
        sparse.block_array([[None, ordering], [demand, None]], format="csr"),
        1,
        np.concatenate([state, n + np.arange(n)]),
        np.concatenate([ordered - state, np.zeros(n, dtype=int)]),
    )
    values, _ = backward_induction(model, 2 * problem.periods)
    return -values[0, n - problem.systems - 1]


def _quantecon_within_our_bounds(problem: contract.Problem) -> float:
    low, high = period.level_bounds(problem)
    costs, demand = _demand_step(problem, low, high)
    state, ordered = _orders(problem, high - low + 1)
    model = DiscreteDP(-costs[ordered], demand[ordered], 1, state, ordered - state)
    values, _ = backward_induction(model, problem.periods)
    return -values[0, -(high - low + 1)]


def _demand_step(
    problem: contract.Problem, low: int, high: int
) -> tuple[np.ndarray, sparse.csr_array]:
    """Costs and transitions from each (K, S), without the demands too rare to change a double."""
    pmf = stats.binom.pmf(range(problem.systems + 1), problem.systems, problem.failure_probability)
    pmf = pmf[: np.flatnonzero(pmf > 1e-17)[-1] + 1]
    width = high - low + 1
    k, s, d = np.ogrid[: problem.allowed_long_downs + 1, low : high + 1, : len(pmf)]
    left, missed = np.maximum(s - d, 0), np.maximum(d - s, 0)
    costs = problem.holding_cost * left + problem.emergency_cost * missed
    costs = (costs + problem.penalty_cost * np.maximum(missed - k, 0)) @ pmf
    following = np.maximum(k - missed, 0) * width + np.maximum(left - low, 0)
    n = costs.size
    entries = np.tile(pmf, n), (np.repeat(np.arange(n), len(pmf)), following.ravel())
    return costs.ravel(), sparse.csr_array(entries, shape=(n, n))


def _orders(problem: contract.Problem, width: int) -> tuple[np.ndarray, np.ndarray]:
    """The state before and after each possible order."""
    first = width * np.arange(problem.allowed_long_downs + 1)[:, None]
    before, after = np.triu_indices(width)
    return (first + before).ravel(), (first + after).ravel()
