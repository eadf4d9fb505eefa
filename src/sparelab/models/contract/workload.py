"""How large a problem is: the limits, and a rough solving time."""

from sparelab.core.errors import refuse_above
from sparelab.core.names import look_up
from sparelab.core.simulation import require_count
from sparelab.models.contract.period import level_bounds, only_part
from sparelab.models.contract.policies import AS_PUBLISHED, POLICIES, require_one_part
from sparelab.models.contract.policy import Policy
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.recursion import pass_operations, stock_range
from sparelab.models.contract.shared import reach, split
from sparelab.models.contract.shared.optimum import optimal_shelves
from sparelab.models.contract.simulator import refuse_long_run, usual_replications

MAX_LEVELS = 20_000_000
MAX_STATES = 5_000_000
MAX_OPERATIONS = 2e11
QUICK_SPLIT = 4e9  # operations; past this, `solve` leaves the best split out

_SECONDS_PER_OPERATION = 4e-10
_SECONDS_PER_CALL = 2e-4
_OPERATIONS_PER_DRAW = 80
_OPERATIONS_PER_PART = 2e6  # for its tables
_SIZES = "periods, allowed_long_downs, systems or on_hand"


def check(
    problem: Problem, policy: str = "optimal", *, as_published: bool = False, seed: int = 0
) -> None:
    """Raise what `solve` would for an unknown policy or a problem past the limits."""
    require_count("seed", seed)
    _solving_operations(problem, policy, as_published)


def seconds(
    problem: Problem, policy: str = "optimal", *, as_published: bool = False, seed: int = 0
) -> float:
    """The rough CPU time of `solve`."""
    operations = _solving_operations(problem, policy, as_published)
    return _SECONDS_PER_CALL + _SECONDS_PER_OPERATION * operations


def check_evaluation(problem: Problem, policy: Policy) -> None:
    """Refuse to cost a policy for one part whose levels spread too widely."""
    sizes = f"the spread of base_stock, or {_SIZES}"
    _refuse_work(_operations(problem, *stock_range(problem, policy), sizes), sizes)


def check_split(problem: Problem) -> None:
    """Refuse to solve each part alone if that is too much."""
    check_table(problem)
    reach.require_size(problem)
    states = int(optimal_shelves(problem).spans.sum()) * (problem.allowed_long_downs + 1)
    refuse_above(states, reach.MAX_STATES, of="states", reduce=f"the parts, {_SIZES}")
    _refuse_work(split.operations(problem), f"the parts, {_SIZES}")


def check_table(problem: Problem) -> None:
    """Refuse a problem whose policies would be too large."""
    levels = problem.periods * (problem.allowed_long_downs + 1)
    refuse_above(levels, MAX_LEVELS, of="base stock levels", reduce="periods or allowed_long_downs")


def _solving_operations(problem: Problem, policy: str, as_published: bool) -> float:
    look_up("policy", policy, POLICIES)
    check_table(problem)
    operations = 0.0
    if problem.parts or policy in ("priced", "coordinated"):
        operations += reach.pricing(problem) + _OPERATIONS_PER_PART * len(problem.covered)
    if policy == "coordinated":
        operations += reach.coordinating(problem)
    if problem.parts:
        operations += min(split.operations(problem), QUICK_SPLIT)
    if len(problem.covered) == 1:
        return operations + _refuse_work(_one_part(problem, policy, as_published))
    if policy in ("best_constant", "myopic") or (as_published and policy in AS_PUBLISHED):
        require_one_part(problem, f"{policy} as published" if policy in AS_PUBLISHED else policy)
    return operations + _many_parts(problem, policy)


def _many_parts(problem: Problem, policy: str) -> float:
    method = reach.best_method(problem) if policy == "optimal" else None
    if method == "optimal":
        return 2 * reach.evaluating(problem, optimal_shelves(problem))
    replications = usual_replications(problem)
    refuse_long_run(problem, replications)
    simulating = _OPERATIONS_PER_DRAW * replications * problem.periods * len(problem.covered)
    shelves = optimal_shelves(problem)
    if method is None and reach.can_evaluate(problem, shelves):
        return reach.evaluating(problem, shelves)
    return simulating + (reach.coordinating(problem) if method == "coordinated" else 0)


def _one_part(problem: Problem, policy: str, as_published: bool) -> float:
    if policy == "steady_state":  # its level is instant, and may lie outside the optimum's bounds
        rule = (AS_PUBLISHED if as_published else POLICIES)[policy]
        return _operations(problem, *stock_range(problem, rule(problem)))
    (low, high), on_hand = level_bounds(problem), only_part(problem).on_hand
    if policy == "best_constant":
        below_stock = max(0, min(on_hand, high) - low)
        tries = below_stock + 2 * (high - low).bit_length() + 2
        return tries * _operations(problem, low, max(low, on_hand))
    return _operations(problem, low, high) + _operations(problem, low, max(high, on_hand))


def _operations(problem: Problem, low: int, high: int, sizes: str = _SIZES) -> float:
    """The multiply-adds of one backward pass over the stock levels from `low` to `high`."""
    rows = high - low + 1
    refuse_above(rows * (problem.allowed_long_downs + 1), MAX_STATES, of="states", reduce=sizes)
    return problem.periods * pass_operations(problem, rows)


def _refuse_work(operations: float, sizes: str = _SIZES) -> float:
    refuse_above(operations, MAX_OPERATIONS, of="operations", reduce=sizes)
    return operations
