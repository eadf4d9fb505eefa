"""What a given policy costs, what service it gives, and when it stops: one forward pass."""

import math

import numpy as np

from sparelab.core.distributions import Floats
from sparelab.models.end_of_life.flow import COLUMNS, advance
from sparelab.models.end_of_life.kernels import slices
from sparelab.models.end_of_life.learning import outlooks
from sparelab.models.end_of_life.periods import outside_costs, periods_of
from sparelab.models.end_of_life.policy import Policy, require_fit
from sparelab.models.end_of_life.problem import Problem, order_costs
from sparelab.models.end_of_life.ranges import most_seen
from sparelab.models.end_of_life.workload import check_evaluation


def evaluate(problem: Problem, policy: Policy, *, as_published: bool = False) -> float:
    """The expected discounted cost of `policy`, from `problem.on_hand`."""
    totals, horizon = _totals(problem, policy, as_published), len(problem.demand_rates)
    unit_costs, setup_costs = np.array([order_costs(problem, k) for k in range(horizon)]).T
    costs = totals["cost"] + problem.scrap_cost * totals["scrapped"]
    costs += totals["outlook"] * outside_costs(problem)
    costs[:-1] += unit_costs * totals["bought"][:-1] + setup_costs * totals["orders"][:-1]
    return math.fsum(costs * np.exp(-problem.discount_rate * np.arange(horizon + 1)))


def measures(problem: Problem, policy: Policy) -> dict[str, float]:
    """The measures of `simulate`, computed exactly."""
    totals, horizon = _totals(problem, policy), len(problem.demand_rates)
    to_come = np.cumsum(problem.demand_rates[::-1])[::-1]
    return {
        "fill_rate": min(float(totals["served"].sum() / to_come[0]), 1.0) if to_come[0] else 1.0,
        "average_stock": float(totals["held"].sum()) / horizon,
        "emergencies": float(totals["short"].sum()),
        "outsourced": float(totals["outlook"][:-1] @ to_come),
        "orders": float(totals["orders"].sum()),
        "scrapped": float(totals["scrapped"].sum()),
        "stopping_time": float(totals["stopped"] @ np.arange(horizon + 1)),
    }


def stopping_distribution(problem: Problem, policy: Policy) -> Floats:
    """P(τ = k) for k = 0, ..., T, where τ = T means that stock is held to the end."""
    return _totals(problem, policy)["stopped"].copy()


def _totals(problem: Problem, policy: Policy, as_published: bool = False) -> dict[str, Floats]:
    """The expectations of `COLUMNS`, undiscounted, for k = 0, ..., T."""
    require_fit(problem, policy)
    runs, horizon = policy.runs, len(problem.demand_rates)
    levels = max(int(runs.targets.max()), problem.on_hand) + 1
    counts_demand = bool(problem.demand_uncertainty) or policy.learns
    check_evaluation(problem, runs.layers, levels, counts_demand=counts_demand)
    seen = most_seen(problem).tolist() if counts_demand else [0] * (horizon + 1)
    periods, outlook = periods_of(problem, as_published=as_published), outlooks(problem)

    chances = np.zeros((2, runs.layers, seen[-1] + 1, levels))
    spans = np.zeros((*chances.shape[:3], 2), dtype=np.int64)
    chances[0, 0, 0, problem.on_hand], spans[0, 0, 0] = 1, (problem.on_hand, problem.on_hand + 1)
    totals, first_row = np.zeros((horizon + 1, len(COLUMNS))), runs.first_row.tolist()
    for k, total in enumerate(totals[:-1]):
        rows = runs.first_run[first_row[k] : first_row[k + 1] + 1]
        period, states = periods(k), runs.layers * (seen[k] + 1) * levels
        step = rows, runs.starts, runs.targets, outlook(k), *period, seen[k + 1], total
        for first, last in slices(period.chances.shape[1], states):
            advance(chances, spans, *step, first, last)
    totals[-1, COLUMNS.index("stopped")] = chances[0].sum()
    totals[-1, COLUMNS.index("scrapped")] = chances[0].sum(axis=(0, 1)) @ np.arange(levels)
    return dict(zip(COLUMNS, totals.T, strict=True))
