"""Levels at which each part does its best, given the others' long downs and its own leftovers.

The value of a state is taken to be a sum, V_t(K, I) ≈ W_t(K) + Σ U_t,i(K, I_i), where U is what a
part's stock above its level costs. Backward induction then needs no list of all the shelves: in
each period and at each allowance, the parts take turns to choose, starting from the priced levels.
"""

import math
from collections.abc import Iterator

import numpy as np

from sparelab.core.distributions import Floats, binomial_pmf
from sparelab.models.contract.period import padded, slices
from sparelab.models.contract.policy import Levels
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.shared.bound import priced_policy
from sparelab.models.contract.shared.ladder import ladder_of
from sparelab.models.contract.shared.optimum import optimal_shelves
from sparelab.models.contract.shared.policy import SharedPolicy
from sparelab.models.contract.shared.turns import NEGLIGIBLE, Parts, Values, improve

FEW_PARTS = 16  # among more, swaps take long, and one part's level matters little

_RARE = 1e-10  # beside a part's chance of any long down; larger batches are cut off
_NEVER = 1e-100  # smaller chances would soon be denormal numbers, which are slow
_USUAL_ROUNDS = 2.5
_OPERATIONS_PER_TURN = 1000  # whatever its size
_OPERATIONS_PER_PERIOD = 100_000


def coordinated_policy(problem: Problem) -> SharedPolicy:
    """A level for each part, by period and by the long downs still allowed."""
    parts, few = _tables(problem), _tries_swaps(problem)
    cost, policy = _backward(problem, parts, priced_policy(problem), swaps=few)
    if not few:
        return policy
    # A late swap of one part for another fails if the first is still on the shelf. So try once
    # more, from the first period's choice, and without swaps.
    opening_choice = SharedPolicy(policy.base_stock, policy.choice[:1])
    steady_cost, steady = _backward(problem, parts, opening_choice, swaps=False)
    return steady if steady_cost < cost else policy


def operations(problem: Problem) -> float:
    """About the multiply-adds of `coordinated_policy`."""
    return _pass_operations(problem) * (2 + len(problem.covered) if _tries_swaps(problem) else 1)


def _tries_swaps(problem: Problem) -> bool:
    return 1 < len(problem.covered) <= FEW_PARTS


def _backward(
    problem: Problem, parts: Parts, start: SharedPolicy, *, swaps: bool
) -> tuple[float, SharedPolicy]:
    """The policy that `start` improves to, and the estimate of its cost."""
    low, starts = ladder_of(problem).low, start.choices(problem)[:, :, 0]
    allowances, rows = starts.shape[1], parts.first[-1]
    later, now = (
        Values(np.zeros(allowances), np.zeros((rows, allowances)), np.zeros(rows)) for _ in range(2)
    )
    per_allowance = _pass_operations(problem) / starts.size * (1 + len(low) * swaps)
    row_of: dict[bytes, int] = {}
    choice = np.empty(starts.shape, dtype=np.int32)
    for period, opening in _opening_stocks(problem, parts.first):
        levels, now.opening[:] = start.base_stock[starts[period]] - low, opening
        for some in slices(allowances, per_allowance):
            improve(parts, later, now, levels, some.indices(allowances)[:2], swaps)
        later, now = now, later
        found = (row.tobytes() for row in levels.astype(np.int32))
        choice[period] = [row_of.setdefault(row, len(row_of)) for row in found]
    distinct = np.frombuffer(b"".join(row_of), dtype=np.int32).reshape(len(row_of), -1)
    return float(later.common[-1]), SharedPolicy(low + distinct, choice)


def _pass_operations(problem: Problem) -> float:
    periods, allowances = problem.periods, problem.allowed_long_downs + 1
    spans, batches = optimal_shelves(problem).spans.astype(float), _batches(problem) + 1
    most, fewest = ladder_of(problem).long_downs[[0, -1]]
    usual = min(fewest + allowances * (1 + math.log(periods)) / periods / 2, most)
    counts = min(allowances / 2, 2 * usual + batches.max() + 10)
    turns = counts * (3 * batches + spans + counts / 2) + spans * (3 * batches + spans)
    per_state = _USUAL_ROUNDS * float((turns + _OPERATIONS_PER_TURN).sum())
    return periods * (allowances * per_state + _OPERATIONS_PER_PERIOD)


def _batches(problem: Problem) -> Levels:
    ladder = ladder_of(problem)
    tails = (table.beyond[low:] for table, low in zip(ladder.failures, ladder.low, strict=True))
    batches = [np.count_nonzero(tail > _RARE * tail[0]) for tail in tails]
    return np.minimum(batches, problem.allowed_long_downs)


def _tables(problem: Problem) -> Parts:
    shelves, batches = optimal_shelves(problem), _batches(problem)
    first, pmfs = np.append(0, shelves.spans.cumsum()), []
    long_downs, costs = np.zeros((first[-1], batches.max() + 1)), np.empty(first[-1])
    for i, failures in enumerate(ladder_of(problem).failures):
        part, batch, rows = problem.covered[i], batches[i], slice(first[i], first[i + 1])
        stock = shelves.low[i] + np.arange(shelves.spans[i])
        demands = stock[:, None] + np.arange(batch + 1)
        long_downs[rows, : batch + 1] = failures.chance.take(demands, mode="clip")
        long_downs[rows, 0] = failures.at_most.take(stock, mode="clip")
        long_downs[rows, batch] += failures.beyond.take(stock + batch, mode="clip")
        costs[rows] = part.holding_cost * failures.expected_left_over(stock)
        costs[rows] += (part.emergency_cost + problem.penalty_cost) * failures.expected_short(stock)
        pmfs.append(failures.chance[: len(stock)])
    long_downs[long_downs < _NEVER] = 0
    return Parts(first, batches, padded(pmfs), long_downs, costs, problem.penalty_cost)


def _opening_stocks(problem: Problem, first: Levels) -> Iterator[tuple[int, Floats]]:
    """From the last period back: by row, the chance that this much of the opening stock is left."""
    parts, spans = problem.covered, np.diff(first)
    emptied = first[:-1] + [part.on_hand for part in parts] - ladder_of(problem).low
    used = emptied.repeat(spans) - np.arange(first[-1])
    used[first[:-1]] = -1  # a first row takes the chance that the others leave
    rows = np.flatnonzero(used >= 0)
    probability = np.repeat([part.failure_probability for part in parts], spans)[rows]
    for period in reversed(range(problem.periods)):
        chances = np.zeros(first[-1])
        if len(rows):
            chances[rows] = binomial_pmf(used[rows], problem.systems * period, probability)
            chances[chances < NEGLIGIBLE] = 0
        chances[first[:-1]] = np.maximum(1 - np.add.reduceat(chances, first[:-1]), 0)
        yield period, chances
