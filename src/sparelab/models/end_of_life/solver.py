"""From a problem and a policy's name to a solution."""

from dataclasses import dataclass, field
from typing import Literal

from sparelab.core.names import look_up
from sparelab.core.portable import Portable
from sparelab.models.end_of_life.evaluation import evaluate
from sparelab.models.end_of_life.kernels import STOP
from sparelab.models.end_of_life.policies import FROM_RECURSION, POLICIES, Plan, best_plan
from sparelab.models.end_of_life.policy import Policy
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.shapes import Shape
from sparelab.models.end_of_life.workload import as_planned, check

Action = Literal["order", "continue", "stop"]


@dataclass(frozen=True, repr=False)
class Solution(Portable):
    """A policy, its expected discounted cost, and what it does now.

    `exact` is false if the switching times were too many to try, so that a search chose one. A
    better time may then exist. The cost is always computed, and never simulated.
    """

    expected_cost: float
    policy: Policy = field(repr=False)
    action: Action
    order_quantity: int
    switching_time: int | None = None  # the period of stopping, where it is fixed in advance
    exact: bool = True

    @property
    def standard_error(self) -> float | None:
        """None for an exact solution, and else zero: the plan's cost has no sampling error."""
        return None if self.exact else 0.0

    def summary(self) -> dict[str, float | int | str | None]:
        """The row of a results table."""
        return {
            "expected_cost": self.expected_cost,
            "action": self.action,
            "order_quantity": self.order_quantity,
            "switching_time": self.switching_time,
            "exact": self.exact,
        }

    def __repr__(self) -> str:
        cost = self.expected_cost
        rounded = round(cost, 2) if abs(cost) >= 10 else float(f"{cost:.4g}")
        shown = self.summary() | {"expected_cost": rounded, "exact": None if self.exact else False}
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
    assumed = as_planned(problem, policy, assumed_shape)
    if policy in FROM_RECURSION:
        plan = best_plan(assumed, policy, as_published=as_published)
    else:
        plan = Plan(rule(assumed))
    cost = plan.cost
    if cost is None or assumed is not problem:
        cost = evaluate(problem, plan.policy, as_published=as_published)
    now = plan.policy.decide(0, problem.on_hand)
    action: Action = "stop" if now == STOP else "order" if now else "continue"
    return Solution(cost, plan.policy, action, max(now, 0), plan.switching_time, plan.exact)
