"""What a given policy costs, and when it stops."""

import numpy as np
from numpy.typing import NDArray

from sparelab.core.distributions import Floats
from sparelab.models.end_of_life.kernels import STOP
from sparelab.models.end_of_life.periods import outside_costs, periods_of
from sparelab.models.end_of_life.policy import Policy, require_fit
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.workload import check_table, highest_stock


def evaluate(problem: Problem, policy: Policy, *, as_published: bool = False) -> float:
    """The expected discounted cost of `policy`, from `problem.on_hand`."""
    orders = _closed_table(problem, policy)
    layers, _, size = orders.shape
    stock = np.arange(size)
    scrap, outside = problem.scrap_cost * stock.astype(float), outside_costs(problem)

    values = [scrap] * layers
    for k, period in reversed(list(enumerate(periods_of(problem, as_published=as_published)))):
        going_on = [period.going_on(value) for value in values]
        for placed, quantity in enumerate(orders[:, k]):
            after = going_on[min(placed + 1, layers - 1)][stock + np.maximum(quantity, 0)]
            ordering = problem.setup_cost + problem.unit_cost * quantity + after
            otherwise = np.where(quantity == STOP, scrap + outside[k], going_on[placed])
            values[placed] = np.where(quantity > 0, ordering, otherwise)
    return float(values[0][problem.on_hand])


def stopping_distribution(problem: Problem, policy: Policy) -> Floats:
    """P(τ = k) for k = 0, ..., T, where τ = T means that stock is held to the end."""
    orders = _closed_table(problem, policy)
    layers, _, size = orders.shape
    chances = np.zeros((layers, size))
    chances[0, problem.on_hand] = 1
    stopped = []
    for k, period in enumerate(periods_of(problem)):
        quantity = orders[:, k]
        stopped.append(chances[quantity == STOP].sum())
        going_on = np.where(quantity == 0, chances, 0)
        placed, stock = np.nonzero(quantity > 0)
        after = np.minimum(placed + 1, layers - 1), stock + quantity[placed, stock]
        np.add.at(going_on, after, chances[placed, stock])
        chances = np.array([period.demand.deplete(layer) for layer in going_on])
    return np.array([*stopped, chances.sum()])


def _closed_table(problem: Problem, policy: Policy) -> NDArray[np.int32]:
    """The policy's table, widened to every stock level that can occur."""
    require_fit(problem, policy)
    layers, _, size = policy.orders.shape
    top = max(int((policy.orders.max(axis=(0, 1)) + np.arange(size)).max()), problem.on_hand)
    check_table(problem, layers, max(top, highest_stock(problem)))
    return np.pad(policy.orders, ((0, 0), (0, 0), (0, max(top + 1 - size, 0))), mode="edge")
