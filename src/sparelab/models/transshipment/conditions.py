"""The paper's sufficient conditions for a simple policy to be optimal. They need no solving."""

from sparelab.models.transshipment.problem import EMERGENCY, Problem, supply_costs


def hold_back_suffices(problem: Problem) -> tuple[bool, bool]:
    """For each of two locations, whether Theorem 3.6 shows that its own shelf should come first.

    These are conditions (12) and (13). If both hold, a hold-back policy is optimal. False means
    only that the theorem is silent.
    """
    _require_assumptions(problem)
    costs = supply_costs(problem)

    def holds(here: int, other: int) -> bool:
        rival = problem.locations[other]
        saved_by_lending = costs[other][EMERGENCY] - costs[other][here]
        # The paper divides by the demand rate, which may be zero.
        rate = rival.demand_rate + rival.repair_rate
        return rival.demand_rate * saved_by_lending <= rate * costs[here][EMERGENCY]

    return holds(0, 1), holds(1, 0)


def pooling_suffices(problem: Problem) -> tuple[bool, bool]:
    """For each of two locations, whether Theorem 3.7 shows that it should use its own shelf first
    and then borrow even the other's last part.

    These are conditions (14) and (15), which for equal locations are Corollary 3.9. If both hold,
    complete pooling is optimal. False means only that the theorem is silent.
    """
    _require_assumptions(problem)
    costs = supply_costs(problem)

    def holds(here: int, other: int) -> bool:
        lender = problem.locations[other]
        saved_by_borrowing = costs[here][EMERGENCY] - costs[here][other]
        rate = lender.demand_rate + lender.repair_rate
        return lender.demand_rate * costs[other][EMERGENCY] <= rate * saved_by_borrowing

    return holds(0, 1), holds(1, 0)


def _require_assumptions(problem: Problem) -> None:
    if len(problem.locations) != 2:
        raise ValueError(f"the conditions are for two locations, not {len(problem.locations)}")
    if problem.repair_capacity != "ample":
        raise ValueError("the conditions are for repair_capacity 'ample'")
    if problem.locations[0].repair_rate != problem.locations[1].repair_rate:
        raise ValueError("the conditions need the same repair_rate at both locations")
    if any(max(row) > row[EMERGENCY] for row in supply_costs(problem)):
        raise ValueError("the conditions need a transshipment_cost of at most the emergency_cost")
