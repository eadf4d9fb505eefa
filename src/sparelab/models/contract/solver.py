"""Solving a contract, and costing any policy for it."""

from dataclasses import dataclass, field

from sparelab.core.policies import require_policy
from sparelab.models.contract import workload
from sparelab.models.contract.policies import AS_PUBLISHED, POLICIES
from sparelab.models.contract.policy import Policy
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.recursion import total_cost


@dataclass(frozen=True)
class Solution:
    """A policy, its expected cost over the whole contract, and its level for the first period."""

    expected_cost: float
    base_stock: int
    policy: Policy = field(repr=False)

    def summary(self) -> dict[str, float | int]:
        """The row of a results table."""
        return {"expected_cost": self.expected_cost, "base_stock": self.base_stock}

    def __repr__(self) -> str:
        return f"Solution(expected_cost={self.expected_cost:.6g}, base_stock={self.base_stock})"


def solve(problem: Problem, policy: str = "optimal", *, as_published: bool = False) -> Solution:
    """The policy of that name in `POLICIES`, with its exact cost.

    `as_published` gives "steady_state" the levels of the paper's tables, which are not those of
    its text. It changes no other policy.
    """
    workload.check(problem, policy, as_published=as_published)
    rules = AS_PUBLISHED if as_published and policy in AS_PUBLISHED else POLICIES
    chosen = rules[policy](problem)
    return Solution(evaluate(problem, chosen), int(chosen.table(problem)[0, -1]), chosen)


def evaluate(problem: Problem, policy: Policy) -> float:
    """The exact expected cost of `policy` over the whole contract."""
    require_policy(policy, Policy)
    workload.check_evaluation(problem, policy)
    return total_cost(problem, policy)
