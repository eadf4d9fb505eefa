"""The exact service of a policy, for one part or a few, by following the chances forwards.

`mass[shelves, k]` is the chance of a combination of stocks with k − 1 long downs still allowed.
Column 0 is for a contract that has exceeded its allowance.
"""

from dataclasses import dataclass

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats
from sparelab.models.contract.period import demand, padded, slices
from sparelab.models.contract.policy import Levels
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.recursion import add_multiple, pass_operations
from sparelab.models.contract.shared.policy import SharedPolicy, strides
from sparelab.models.contract.shelves import Shelves

# Smaller chances count as zero, as their products would be denormal numbers, which are slow.
_NEVER = 1e-150


@dataclass(frozen=True, eq=False)
class Service:
    """Expectations over the whole contract. The arrays have an entry for each part."""

    held: Floats
    emergencies: Floats
    penalised_long_downs: float
    breach_probability: float


def service(problem: Problem, policy: SharedPolicy) -> Service:
    """What following `policy` leads to."""
    shelves, parts = Shelves.under(problem, policy), problem.covered
    failures = [demand(problem.alone(part)) for part in parts]
    pmf, tail = padded([f.chance for f in failures]), padded([f.beyond for f in failures])
    pmf[pmf < _NEVER] = 0
    stocks, steps = shelves.stocks(), strides(shelves.spans)
    mass = np.zeros((shelves.count, problem.allowed_long_downs + 2))
    mass[np.maximum([part.on_hand for part in parts] - shelves.low, 0) @ steps, -1] = 1
    visits = np.zeros((shelves.spans.sum(), mass.shape[1]))  # periods, by part and stock, and by k
    choices, seen = policy.choices(problem), policy.shelves(stocks)
    for periods in slices(problem.periods, operations(problem, shelves)):
        rule = (policy.base_stock, np.array(choices[periods], order="C"), seen)
        _forward((pmf, tail), (shelves.low, shelves.spans, steps, stocks), rule, mass, visits)

    held, emergencies, penalised = np.zeros((3, len(parts)))
    allowed = np.maximum(np.arange(mass.shape[1]) - 1, 0)
    for i, own in enumerate(np.split(visits, shelves.spans.cumsum()[:-1])):
        stock, periods_at = shelves.low[i] + np.arange(len(own)), own.sum(axis=1)
        held[i] = periods_at @ failures[i].expected_left_over(stock)
        emergencies[i] = periods_at @ failures[i].expected_short(stock)
        penalised[i] = (own * failures[i].expected_short(stock[:, None] + allowed)).sum()
    return Service(held, emergencies, float(penalised.sum()), min(float(mass[:, 0].sum()), 1.0))


def operations(problem: Problem, shelves: Shelves) -> float:
    """The multiply-adds of one period over `shelves`, forwards or backwards."""
    return sum(
        shelves.count / span * pass_operations(problem.alone(part), span)
        for part, span in zip(problem.covered, shelves.spans.tolist(), strict=True)
    )


@kernel
def _forward(
    failures: tuple[Floats, Floats],
    shelves: tuple[Levels, Levels, Levels, Levels],
    rule: tuple[Levels, Levels, Levels],
    mass: Floats,
    visits: Floats,
) -> None:
    """Move `mass` through the periods of `rule`, and add to `visits`."""
    (pmf, tail), (low, spans, steps, stocks), (levels, choice, seen) = failures, shelves, rule
    count, columns = mass.shape
    own, carried = np.empty((spans.max(), columns)), np.empty(columns)
    for period in range(len(choice)):
        for now in range(count - 1, -1, -1):  # ordering only moves mass up
            for k in range(columns):
                if mass[now, k]:
                    row, raised = choice[period, max(k - 1, 0), seen[now]], now
                    for part in range(len(low)):
                        raised += max(levels[row, part] - stocks[now, part], 0) * steps[part]
                    moved, mass[now, k] = mass[now, k], 0.0
                    mass[raised, k] += moved
        first = 0
        for part in range(len(low)):
            span, step = spans[part], steps[part]
            for empty in range(count):
                if stocks[empty, part] > low[part]:
                    continue
                for row in range(span):
                    for k in range(columns):
                        chance, mass[empty + row * step, k] = mass[empty + row * step, k], 0.0
                        own[row, k] = chance if chance > _NEVER else 0.0
                        visits[first + row, k] += chance
                _fail(pmf[part], tail[part], low[part], own[:span], carried, mass, empty, step)
            first += span


@kernel(no_cpython_wrapper=True)
def _fail(
    pmf: Floats,
    tail: Floats,
    low: int,
    own: Floats,
    carried: Floats,
    mass: Floats,
    empty: int,
    step: int,
) -> None:
    """Spread `own`, by one part's stock, over that part's failures, into its rows of `mass`.

    `carried` gathers the lower rows as they stand if demand equals the current row's stock, so
    that the demands above all stocks are summed once.
    """
    rows, columns = own.shape
    last, emptied = len(pmf) - 1, mass[empty]
    carried[:] = 0.0
    for row in range(rows):
        stock = min(low + row, last)
        carried[0] += carried[1]
        for k in range(1, columns - 1):
            carried[k] = carried[k + 1]
        carried[-1] = 0.0
        to_row_zero = pmf[min(row, last)] + (tail[min(row, last)] - tail[stock])
        for k in range(columns):
            emptied[k] += pmf[stock] * carried[k] + to_row_zero * own[row, k]
            carried[k] += own[row, k]
        for used in range(min(row, last)):
            add_multiple(mass[empty + (row - used) * step], pmf[used], own[row])
    high = low + rows - 1
    for k in range(columns):
        emptied[0] += tail[min(high + max(k - 1, 0), last)] * carried[k]
    for missed in range(1, min(columns - 1, last - high)):
        if pmf[high + missed]:
            add_multiple(emptied[1 : columns - missed], pmf[high + missed], carried[1 + missed :])
