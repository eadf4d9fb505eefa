"""The repair optimum with its stock search, against cold policy iteration on `spsolve`."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import spsolve

from benchmarks.harness import Row, require_agreement, timed
from sparelab.models import repair
from sparelab.models.repair.forms import Study
from sparelab.models.repair.problem import Stock, holding_cost
from sparelab.models.repair.stock_search import enumerate_stock


def study(installed: int, backorder_cost: float) -> repair.Problem:
    """An instance of the paper's Figure 3."""
    return Study(
        installed=installed, load=0.95, repair_ratio=4, backorder_cost=backorder_cost
    ).problem()


def ours(problem: repair.Problem) -> float:
    return repair.solve(problem).expected_cost


def policy_iteration(problem: repair.Problem, stock: Stock) -> float:
    """Howard's algorithm on the sparse generator, from a static priority without emergencies."""
    parts = problem.parts
    shape = (*(part.installed + level + 1 for part, level in zip(parts, stock, strict=True)), 2)
    first, second, repairing = np.indices(shape)
    exists = np.where(repairing == 0, first, second) > 0
    exists[0, 0, 0] = True
    number = np.where(exists, np.cumsum(exists).reshape(shape) - 1, -1)
    broken, repairing, state = (
        np.stack([first[exists], second[exists]]),
        repairing[exists],
        number[exists],
    )

    down = np.maximum(broken - np.array(stock)[:, None], 0)
    demand = np.stack([(p.installed - down[i]) * p.failure_rate for i, p in enumerate(parts)])
    backorders = np.array([part.backorder_cost for part in parts]) @ down
    emergency_cost = np.array([[part.emergency_cost] for part in parts])
    may_divert = (broken >= np.array(stock)[:, None]) & (demand > 0)
    joined = np.stack(
        [
            number[
                *(broken + np.eye(2, dtype=int)[:, [i]] * (demand[i] > 0)),
                np.where(state, repairing, i),
            ]
            for i in range(2)
        ]
    )
    joined = np.where(demand > 0, joined, state)
    left = np.maximum(broken - np.eye(2, dtype=int)[:, repairing], 0)
    starts = number[*left].T
    starts = np.where(starts < 0, starts[::-1], starts)
    service = np.array([part.repair_rate for part in parts])[repairing] * (state > 0)

    started, diverted = starts[1], np.zeros_like(may_divert)
    while True:
        rates = np.concatenate([*(demand * ~diverted), service])
        source, target = np.tile(state, 3), np.concatenate([*joined, started])
        # Every value is relative to the idle shop's, whose column holds the gain.
        entries = np.concatenate([rates * (source > 0), -rates * (target > 0), np.ones(len(state))])
        where = np.concatenate([source, source, state]), np.concatenate([source, target, 0 * state])
        matrix = coo_array((entries, where)).tocsc()
        matrix.eliminate_zeros()
        values = spsolve(matrix, backorders + (demand * diverted * emergency_cost).sum(axis=0))
        gain, values[0] = values[0], 0

        best = np.where(values[starts[0]] < values[starts[1]], *starts)
        switch = values[best] < values[started] - 1e-9
        saving = values[joined] - values - emergency_cost
        flip = may_divert & (np.where(diverted, -saving, saving) > 1e-9)
        if not switch.any() and not flip.any():
            return float(gain) + holding_cost(problem, stock)
        started, diverted = np.where(switch, best, started), diverted ^ flip


def peer(problem: repair.Problem) -> float:
    """Over the stocks of the paper's enumeration, which tries far fewer than a proof would need."""
    costs = {}

    def cost(stock: Stock) -> float:
        costs[stock] = policy_iteration(problem, stock)
        return costs[stock]

    return costs[enumerate_stock(cost, parts=2)]


def run() -> Iterator[Row]:
    problem = study(50, 1.3)
    tuned = timed(lambda: ours(problem))
    plain = timed(lambda: peer(problem), repeats=1, memory=False)
    require_agreement(tuned.answer, plain.answer)
    yield Row(
        "repair, the optimum with its stock search, n1 = 50 (ρ = 0.95, μ2 = 4, b1 = 1.3)",
        tuned,
        plain,
        "cold policy iteration on spsolve",
        target_speedup=30,
    )
    yield Row("repair, usual size: n1 = 25", timed(lambda: ours(study(25, 4.9))))
    yield Row(
        "repair, ten times the machines: n1 = 250", timed(lambda: ours(study(250, 4.9)), repeats=1)
    )
