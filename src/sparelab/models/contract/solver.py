"""Solving a contract, and costing any policy for it."""

from dataclasses import KW_ONLY, dataclass, field, replace

from sparelab.core.policies import require_policy
from sparelab.core.portable import Portable
from sparelab.core.simulation import fill_rate
from sparelab.models.contract import workload
from sparelab.models.contract.policies import AS_PUBLISHED, POLICIES
from sparelab.models.contract.policy import Policy
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.recursion import total_cost
from sparelab.models.contract.service import service
from sparelab.models.contract.shared import reach, split
from sparelab.models.contract.shared.bound import lower_bound
from sparelab.models.contract.shared.estimate import estimate
from sparelab.models.contract.shared.policy import SharedPolicy, require_fit
from sparelab.models.contract.shelves import Shelves
from sparelab.models.contract.simulator import simulate


@dataclass(frozen=True)
class Solution(Portable):
    """A policy, its expected cost over the whole contract, and its level for the first period.

    The further fields are for a contract with `parts`, where `base_stock` has a level for each.
    """

    expected_cost: float
    base_stock: int | tuple[int, ...]
    policy: Policy = field(repr=False)
    _: KW_ONLY
    method: str | None = None
    """The policy that answered: beyond exact reach, a heuristic stands in for "optimal"."""
    lower_bound: float | None = None
    """A cost that no policy can beat."""
    split_cost: float | None = None
    """The cost of `best_split`, unless that would take long."""
    standard_error: float | None = None
    """Of a simulated cost, as are the 95 % `confidence_interval` and any `warning` about it."""
    confidence_interval: tuple[float, float] | None = None
    warning: str = ""

    @property
    def exact(self) -> bool:
        """Whether this is the policy that was asked for, with a computed cost."""
        return self.standard_error is None

    def summary(self) -> dict[str, object]:
        """The row of a results table."""
        if not isinstance(self.base_stock, tuple):
            return {"expected_cost": self.expected_cost, "base_stock": self.base_stock}
        low, high = self.confidence_interval or (None, None)
        return {
            "expected_cost": self.expected_cost,
            "base_stock": list(self.base_stock),
            "method": self.method,
            "exact": self.exact,
            "standard_error": self.standard_error,
            "cost_low": low,
            "cost_high": high,
            "lower_bound": self.lower_bound,
            "split_cost": self.split_cost,
            "warning": self.warning,
        }

    def __repr__(self) -> str:
        shown: object = self.base_stock
        if isinstance(shown, tuple) and len(shown) > 12:
            shown = f"<{sum(shown):,} over {len(shown):,} parts>"
        doubt = "" if self.exact else f", exact=False, standard_error={self.standard_error:.2g}"
        return f"Solution(expected_cost={self.expected_cost:.6g}, base_stock={shown}{doubt})"


def solve(
    problem: Problem, policy: str = "optimal", *, as_published: bool = False, seed: int = 0
) -> Solution:
    """The policy of that name in `POLICIES`, with its cost.

    The cost is exact, unless there are too many `parts`. Then it is simulated from `seed`, and
    "optimal" gives the best heuristic. `as_published` gives "steady_state" the levels of the
    paper's tables, which are not those of its text. It changes no other policy.
    """
    workload.check(problem, policy, as_published=as_published, seed=seed)
    rules = AS_PUBLISHED if as_published and policy in AS_PUBLISHED else POLICIES
    chosen = rules[policy](problem)
    if problem.parts is None:
        return Solution(evaluate(problem, chosen), int(chosen.table(problem)[0, -1]), chosen)
    return _with_parts(problem, policy, chosen, seed)


def evaluate(problem: Problem, policy: Policy) -> float:
    """The exact expected cost of `policy` over the whole contract, or `TooLargeError`."""
    _require_reach(problem, policy)
    if not isinstance(policy, SharedPolicy):
        return total_cost(problem, policy)
    found, parts = service(problem, policy), problem.covered
    return float(
        found.held @ [part.holding_cost for part in parts]
        + found.emergencies @ [part.emergency_cost for part in parts]
        + found.penalised_long_downs * problem.penalty_cost
    )


def measures(problem: Problem, policy: Policy) -> dict[str, float]:
    """The measures of `simulate`, computed exactly, or `TooLargeError`."""
    _require_reach(problem, policy)
    found = service(problem, SharedPolicy.of(policy))
    probability = sum(part.failure_probability for part in problem.covered)
    failures, emergencies = problem.periods * problem.systems * probability, found.emergencies.sum()
    return {
        "fill_rate": fill_rate(max(failures - emergencies, 0), failures),
        "average_stock": float(found.held.sum()) / problem.periods,
        "emergencies": float(emergencies),
        "penalised_long_downs": found.penalised_long_downs,
        "breach_probability": found.breach_probability,
    }


def best_split(problem: Problem) -> split.Split:
    """The cheapest fixed split of the allowance: each part has a contract of its own."""
    workload.check_split(problem)
    return split.split_allowance(problem)


def _require_reach(problem: Problem, policy: Policy) -> None:
    require_policy(policy, Policy)
    workload.check_table(problem)
    require_fit(problem, policy)
    if isinstance(policy, SharedPolicy):
        reach.require_size(problem)
        reach.evaluating(problem, Shelves.under(problem, policy))
    else:
        workload.check_evaluation(problem, policy)


def _with_parts(problem: Problem, name: str, policy: Policy, seed: int) -> Solution:
    require_fit(problem, policy)
    many = isinstance(policy, SharedPolicy)
    method = reach.best_method(problem) if many and name == "optimal" else name
    shelves = Shelves.under(problem, SharedPolicy.of(policy))
    exact = not many or (method == name and reach.can_evaluate(problem, shelves))
    run = None
    if not exact:
        follows_allowance = method in ("coordinated", "priced")
        run = (estimate if follows_allowance else simulate)(problem, policy, seed=seed)
    first_levels = policy.levels(
        periods_left=problem.periods,
        allowed_long_downs=problem.allowed_long_downs,
        on_hand=[part.on_hand for part in problem.covered],
    )
    quick = split.operations(problem) <= workload.QUICK_SPLIT
    solution = Solution(
        evaluate(problem, policy) if run is None else run.mean,
        first_levels,
        policy,
        method=method,
        lower_bound=lower_bound(problem),
        split_cost=split.split_allowance(problem).expected_cost if quick else None,
    )
    if run is None:
        return solution
    interval = run.confidence_interval()
    return replace(
        solution,
        standard_error=run.standard_error,
        confidence_interval=interval,
        warning=run.warning,
    )
