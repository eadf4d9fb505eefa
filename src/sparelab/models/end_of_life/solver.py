"""From a problem and a policy's name to a solution."""

import math
from dataclasses import dataclass, field
from typing import Literal

from sparelab.core.names import look_up
from sparelab.models.end_of_life.evaluation import evaluate
from sparelab.models.end_of_life.kernels import STOP
from sparelab.models.end_of_life.policies import FROM_RECURSION, POLICIES, best_plan
from sparelab.models.end_of_life.policy import Policy
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.shapes import Shape, shaped_rates
from sparelab.models.end_of_life.workload import check


@dataclass(frozen=True, repr=False)
class Solution:
    """A policy, its expected discounted cost, and what it does now."""

    expected_cost: float
    policy: Policy = field(repr=False)
    action: Literal["order", "continue", "stop"]
    order_quantity: int
    switching_time: int | None = None  # the period of stopping, where it is fixed in advance

    def summary(self) -> dict[str, float | int | str | None]:
        """The row of a results table."""
        return {
            "expected_cost": self.expected_cost,
            "action": self.action,
            "order_quantity": self.order_quantity,
            "switching_time": self.switching_time,
        }

    def __repr__(self) -> str:
        shown = self.summary() | {"expected_cost": round(self.expected_cost, 2)}
        parts = (f"{name}={value!r}" for name, value in shown.items() if value is not None)
        return f"Solution({', '.join(parts)})"


def solve(
    problem: Problem,
    policy: str = "optimal",
    *,
    as_published: bool = False,
    assumed_shape: Shape | None = None,
) -> Solution:
    """The named policy for `problem`, and its expected discounted cost.

    `as_published` charges the never-stop models (T/·/·) each period's cost at one unit less stock,
    which gives the paper's tables. `assumed_shape` plans for the same total demand in that shape,
    and reports what the plan costs under the true `demand_rates`.
    """
    rule = look_up("policy", policy, POLICIES)
    check(problem, policy, assumed_shape=assumed_shape)
    assumed = problem
    if assumed_shape is not None:
        periods, total = len(problem.demand_rates), math.fsum(problem.demand_rates)
        assumed = problem.replace(demand_rates=shaped_rates(assumed_shape, periods, total))
    if policy in FROM_RECURSION:
        chosen, cost, switching_time = best_plan(assumed, policy, as_published=as_published)
    else:
        chosen, cost, switching_time = rule(assumed), None, None
    if cost is None or assumed is not problem:
        cost = evaluate(problem, chosen, as_published=as_published)
    now = chosen.decide(0, problem.on_hand)
    if now == STOP:
        return Solution(cost, chosen, "stop", 0, switching_time)
    return Solution(cost, chosen, "order" if now else "continue", now, switching_time)
