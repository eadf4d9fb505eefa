"""Solving a network, and costing any policy for it."""

from dataclasses import dataclass

import numpy as np

from sparelab.models.transshipment import structure, workload
from sparelab.models.transshipment.network import Network
from sparelab.models.transshipment.policies import POLICIES, with_levels
from sparelab.models.transshipment.policy import Policy, require_fit
from sparelab.models.transshipment.problem import Problem


@dataclass(frozen=True)
class Solution:
    """A policy, its long-run cost per unit time, and its form.

    `hold_back` has, for each location, the parts that it keeps for itself: it lends only when it
    has more. A location that never lends keeps its whole stock.

    `is_hold_back` says that those levels are the whole rule but for the choice among lenders: each
    location uses its own shelf first, and an emergency occurs only when nobody is above their
    level. If it is false, a location may also refuse above its level, or spare its own shelf.

    `has_thresholds` says that, as any one shelf fills, the source for a demand only moves from an
    emergency, through the other shelves, to that shelf (Theorems 3.4 and 3.5).
    """

    expected_cost: float
    policy: Policy
    hold_back: tuple[int, ...]
    is_hold_back: bool
    has_thresholds: bool

    def summary(self) -> dict[str, float | bool | list[int]]:
        """The row of a results table."""
        return {
            "expected_cost": self.expected_cost,
            "hold_back": list(self.hold_back),
            "is_hold_back": self.is_hold_back,
            "has_thresholds": self.has_thresholds,
        }

    def __repr__(self) -> str:
        return (
            f"Solution(expected_cost={self.expected_cost:.6g}, hold_back={self.hold_back}, "
            f"is_hold_back={self.is_hold_back})"
        )


def solve(
    problem: Problem,
    policy: str = "optimal",
    *,
    as_published: bool = False,
    hold_back: tuple[int, ...] | None = None,
) -> Solution:
    """The named policy and its exact cost.

    `hold_back` fixes the levels of the policy "hold_back"; without it the best are found.
    `as_published` changes nothing: the paper's numbers follow from the model in its text.
    """
    workload.check(problem, policy, hold_back=hold_back)
    chosen = POLICIES[policy](problem) if hold_back is None else with_levels(problem, hold_back)
    demand_rates = np.array([location.demand_rate for location in problem.locations])
    keeps, refuses = structure.lending_range(chosen.source, demand_rates)
    steady = all(refused <= kept for kept, refused in zip(keeps, refuses, strict=True))
    return Solution(
        expected_cost=evaluate(problem, chosen),
        policy=chosen,
        hold_back=tuple(keeps),
        is_hold_back=steady and structure.own_shelf_first(chosen.source, demand_rates),
        has_thresholds=structure.has_thresholds(chosen.source, demand_rates),
    )


def evaluate(problem: Problem, policy: Policy) -> float:
    """The exact long-run cost per unit time of any policy."""
    require_fit(problem, policy)
    network = Network(problem)
    return network.cost(network.lattice.sources(policy.source))
