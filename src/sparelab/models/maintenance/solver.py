"""From a problem and a policy's name to a solution."""

from dataclasses import dataclass

from sparelab.models.maintenance.evaluation import evaluate
from sparelab.models.maintenance.policies import POLICIES
from sparelab.models.maintenance.policy import Policy
from sparelab.models.maintenance.problem import Problem
from sparelab.models.maintenance.published import stopped_early, with_cut_demand
from sparelab.models.maintenance.workload import check


@dataclass(frozen=True)
class Solution:
    """A policy and its expected cost per period."""

    expected_cost: float
    policy: Policy
    stopped_after: int | None = None
    """The horizon that stood in for the long run, under `as_published`."""

    @property
    def safety_stock(self) -> int:
        """The first period's safety stock, with no job delayed."""
        return self.policy.level()

    def summary(self) -> dict[str, float | int]:
        """The cost, and the first period's safety stock with no job and with one job delayed."""
        row = {
            "expected_cost": self.expected_cost,
            "safety_stock": self.safety_stock,
            "safety_stock_after_delay": self.policy.level(delayed=1),
        }
        return row if self.stopped_after is None else row | {"stopped_after": self.stopped_after}

    def __repr__(self) -> str:
        return f"Solution(expected_cost={self.expected_cost:.6g}, safety_stock={self.safety_stock})"


def solve(problem: Problem, policy: str = "optimal", *, as_published: bool = False) -> Solution:
    """The named policy and its exact cost.

    With `as_published`, Poisson demand is cut at 10λ, and the long run with unlimited delays is
    the first horizon at which the cost per period changes by less than 0.01 %.
    """
    check(problem, policy, as_published=as_published)
    rule = POLICIES[policy]
    if as_published:
        problem = with_cut_demand(problem)
        if problem.horizon is None and problem.delays_accumulate:
            finite = stopped_early(problem, rule)
            found = rule(finite)
            return Solution(evaluate(finite, found), Policy(found.safety_stock[0]), finite.periods)
    found = rule(problem)
    return Solution(evaluate(problem, found), found)
