"""The backward recursion, for every flexibility."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sparelab.core.distributions import Floats
from sparelab.models.end_of_life.flexibility import Flexibility
from sparelab.models.end_of_life.kernels import STOP, order_where_better, stop_where_no_worse
from sparelab.models.end_of_life.periods import Period, outside_costs
from sparelab.models.end_of_life.problem import Problem


def backward(
    problem: Problem, flexibility: Flexibility, periods: Sequence[Period], top: int
) -> tuple[Floats, NDArray[np.int32]]:
    """V(0, x) for x = 0, ..., `top`, and the table of a `Policy`.

    Everything stops after `periods`, which may end before the horizon. In a tie, stopping goes
    before continuing, and continuing before ordering, as in the paper.
    """
    may_order = flexibility.may_order(len(problem.demand_rates))
    layers, outside = len(may_order), outside_costs(problem)
    orders = np.zeros((*may_order.shape, top + 1), dtype=np.int32)
    orders[:, len(periods) :] = STOP
    values = [problem.scrap_cost * np.arange(top + 1) + outside[len(periods)]] * layers
    for k in reversed(range(len(periods))):
        values = [periods[k].going_on(value) for value in values]
        # Upwards through the layers, so that an order leads to values that are still G.
        for placed, value in enumerate(values):
            row, after = orders[placed, k], values[min(placed + 1, layers - 1)]
            if may_order[placed, k]:
                order_where_better(value, row, after, problem.unit_cost, problem.setup_cost)
            if flexibility.stopping == "D":
                stop_where_no_worse(value, row, problem.scrap_cost, outside[k])
    return values[0], orders
