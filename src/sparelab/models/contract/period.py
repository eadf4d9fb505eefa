"""One period: its demand, its expected costs and its newsvendor levels."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from sparelab.core.demand import Demand
from sparelab.core.distributions import Floats, binomial_pmf
from sparelab.core.errors import refuse_above
from sparelab.models.contract.problem import Part, Problem

MAX_SYSTEMS = 100_000

# Values this close, relatively, differ by rounding only, and the lower stock level is taken.
TIE = 1e-12

_OPERATIONS_PER_CALL = 1e8  # then a kernel returns to Python, which is where Ctrl-C is noticed


def only_part(problem: Problem) -> Part:
    """The part of a contract for one part, which is what the functions of this file take."""
    (part,) = problem.covered
    return part


def demand(problem: Problem) -> Demand:
    """The problem's binomial demand, with no tail cut off: its last chance is zero."""
    refuse_above(problem.systems, MAX_SYSTEMS, of="systems", reduce="systems")
    return _binomial(problem.systems, only_part(problem).failure_probability)


@lru_cache(maxsize=8)
def _binomial(systems: int, probability: float) -> Demand:
    pmf = binomial_pmf(np.arange(systems + 2), systems, probability)
    return Demand.of(pmf[: np.flatnonzero(pmf)[-1] + 2] / pmf.sum())


def period_costs(problem: Problem, low: int, high: int) -> Floats:
    """The paper's C(K, S), indexed by [S − low, K], for S from `low` to `high`."""
    failures, part = demand(problem), only_part(problem)
    stock = np.arange(low, high + 1)[:, None]
    allowed = np.arange(problem.allowed_long_downs + 1)
    return (
        part.holding_cost * failures.expected_left_over(stock)
        + part.emergency_cost * failures.expected_short(stock)
        + problem.penalty_cost * failures.expected_short(stock + allowed)
    )


def newsvendor_level(problem: Problem, shortage_cost: float) -> int:
    """The lowest S that minimises c_h E (S − X)⁺ + `shortage_cost` E (X − S)⁺."""
    failures, holding_cost = demand(problem), only_part(problem).holding_cost
    enough = holding_cost * failures.at_most >= shortage_cost * failures.beyond * (1 - TIE)
    return int(enough.argmax())


@lru_cache(maxsize=8)  # the checks ask for it too
def level_bounds(problem: Problem) -> tuple[int, int]:
    """The range that holds every optimal level.

    S*_t(K) does not rise with K (Theorem 1), and at both ends of K the problem is a newsvendor's:
    with an allowance that cannot run out a shortage costs c_e, and with none it costs c_e + c_p.
    """
    emergency_cost = only_part(problem).emergency_cost
    return (
        newsvendor_level(problem, emergency_cost),
        newsvendor_level(problem, emergency_cost + problem.penalty_cost),
    )


def padded(tables: list[Floats]) -> Floats:
    """The parts' tables as the rows of one, filled up with zeros."""
    rows = np.zeros((len(tables), max(map(len, tables))))
    for row, table in zip(rows, tables, strict=True):
        row[: len(table)] = table
    return rows


def slices(steps: int, operations_per_step: float) -> Iterator[slice]:
    """`range(steps)` in pieces that each take a fraction of a second."""
    length = max(int(_OPERATIONS_PER_CALL / operations_per_step), 1)
    return (slice(first, first + length) for first in range(0, steps, length))
