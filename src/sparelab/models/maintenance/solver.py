"""From a problem and a policy's name to a solution."""

from dataclasses import dataclass

from sparelab.core.portable import Portable
from sparelab.models.maintenance.demand import planned_of
from sparelab.models.maintenance.evaluation import evaluate
from sparelab.models.maintenance.policies import POLICIES
from sparelab.models.maintenance.policy import Policy
from sparelab.models.maintenance.problem import Problem
from sparelab.models.maintenance.published import stopped_early, with_cut_demand
from sparelab.models.maintenance.workload import check


@dataclass(frozen=True)
class Solution(Portable):
    """A policy and its expected cost per period."""

    expected_cost: float
    policy: Policy
    stopped_after: int | None = None
    """The horizon that stood in for the long run, under `as_published`."""
    planned_range: tuple[int, int] | None = None
    """The fewest and the most jobs that a `planned_distribution` can draw."""

    @property
    def safety_stock(self) -> int:
        """The first period's safety stock, with no job delayed and the fewest planned."""
        return self._first_level(delayed=0)

    def summary(self) -> dict[str, object]:
        """The cost, and the first period's safety stock with no job and with one job delayed."""
        row: dict[str, object] = {
            "expected_cost": self.expected_cost,
            "safety_stock": self.safety_stock,
            "safety_stock_after_delay": self._first_level(delayed=1),
        }
        if self.planned_range is not None:
            counts = range(self.planned_range[1] + 1)
            row["safety_stock_by_planned"] = [self.policy.level(planned=jobs) for jobs in counts]
        return row if self.stopped_after is None else row | {"stopped_after": self.stopped_after}

    def _first_level(self, delayed: int) -> int:
        fewest = self.planned_range[0] if self.planned_range else 0
        return self.policy.level(delayed=delayed, planned=fewest)

    def __repr__(self) -> str:
        return f"Solution(expected_cost={self.expected_cost:.6g}, safety_stock={self.safety_stock})"


def solve(problem: Problem, policy: str = "optimal", *, as_published: bool = False) -> Solution:
    """The named policy and its exact cost.

    With `as_published`, Poisson demand is cut at 10λ, and the long run with unlimited delays is
    the first horizon at which the cost per period changes by less than 0.01 %.
    """
    check(problem, policy, as_published=as_published)
    rule = POLICIES[policy]
    drawn = None
    if problem.planned_distribution is not None:
        jobs = planned_of(problem).jobs
        drawn = int(jobs.min()), int(jobs.max())
    if as_published:
        problem = with_cut_demand(problem)
        if problem.horizon is None and problem.delays_accumulate:
            finite = stopped_early(problem, rule)
            found = rule(finite)
            first_period = Policy(found.safety_stock[0], found.by)
            return Solution(evaluate(finite, found), first_period, finite.periods, drawn)
    found = rule(problem)
    return Solution(evaluate(problem, found), found, planned_range=drawn)
