"""The exact optimum for a few parts.

Long downs can be charged one part after another, each against the allowance that the earlier ones
leave. So a period's expectation is that of the model for one part, taken once along each axis.
"""

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats
from sparelab.models.contract.period import TIE, demand, period_costs
from sparelab.models.contract.policy import Levels
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.recursion import expect
from sparelab.models.contract.shared.ladder import ladder_of
from sparelab.models.contract.shared.policy import SharedPolicy
from sparelab.models.contract.shelves import Shelves


def optimal_shelves(problem: Problem) -> Shelves:
    """The stocks that an optimal policy can have after ordering."""
    ladder = ladder_of(problem)
    return Shelves.between(problem, ladder.low, ladder.high)


def optimal_policy(problem: Problem) -> SharedPolicy:
    """The best levels for every period, allowance and combination of stocks."""
    shelves, allowances = optimal_shelves(problem), problem.allowed_long_downs + 1
    steps = []
    for part, low, span in zip(problem.covered, shelves.low, shelves.spans, strict=True):
        alone = problem.alone(part)
        failures, costs = demand(alone), period_costs(alone, low, low + span - 1)
        steps.append((failures.chance, failures.beyond, costs, low))
    values, spare = np.zeros((2, shelves.count, allowances))
    choice = np.empty((problem.periods, allowances, shelves.count), dtype=np.int32)
    for period in reversed(range(problem.periods)):
        for step in steps:
            _expect_first_part(*step, values, spare)
            values, spare = spare, values
        _order(values, shelves.spans, choice[period])
    return SharedPolicy(shelves.stocks(), choice)


@kernel
def _expect_first_part(
    pmf: Floats, tail: Floats, costs: Floats, low: int, before: Floats, after: Floats
) -> None:
    """Take one part's costs and failures. Its axis is first in `before`, and last in `after`."""
    rows, allowances = costs.shape
    others = len(before) // rows
    own, short = np.empty((rows, allowances)), np.empty(allowances)
    for other in range(others):
        for row in range(rows):
            for k in range(allowances):
                own[row, k] = before[row * others + other, k]
        expect(pmf, tail, costs, low, own, short, after[other * rows : (other + 1) * rows])


@kernel
def _order(values: Floats, spans: Levels, choice: Levels) -> None:
    """Turn Ṽ into V: for each part in turn, the least value at that stock or a higher one."""
    count, allowances = values.shape
    for k in range(allowances):
        for shelves in range(count):
            choice[k, shelves] = shelves
    stride = count
    for span in spans:
        stride //= span
        for shelves in range(count - 1, -1, -1):
            if shelves // stride % span == span - 1:
                continue
            for k in range(allowances):
                if values[shelves + stride, k] < values[shelves, k] * (1 - TIE):
                    values[shelves, k] = values[shelves + stride, k]
                    choice[k, shelves] = choice[k, shelves + stride]
