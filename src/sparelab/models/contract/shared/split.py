"""The best that separate contracts can do, each with its own share of the allowance."""

from dataclasses import dataclass

import numpy as np

from sparelab.core.portable import Portable
from sparelab.models.contract.period import level_bounds
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.recursion import optimal_costs, pass_operations


@dataclass(frozen=True)
class Split(Portable):
    """Each part's share of the allowance, and the sum of their optimal costs."""

    allowances: tuple[int, ...]
    expected_cost: float


def split_allowance(problem: Problem) -> Split:
    """Each part's cost is convex in its allowance (Theorem 1), so the largest savings are taken."""
    costs = np.array([optimal_costs(problem.alone(part)) for part in problem.covered])
    savings = np.minimum.accumulate(-np.diff(costs), axis=1)
    largest = (-savings).argsort(axis=None, kind="stable")[: problem.allowed_long_downs]
    allowances = np.bincount(largest // max(savings.shape[1], 1), minlength=len(costs))
    total = costs[np.arange(len(costs)), allowances].sum()
    return Split(tuple(allowances.tolist()), float(total))


def operations(problem: Problem) -> float:
    """The multiply-adds of `split_allowance`."""
    total = 0.0
    for alone in map(problem.alone, problem.covered):
        low, high = level_bounds(alone)
        total += pass_operations(alone, max(high, alone.on_hand) - low + 1)
    return problem.periods * total
