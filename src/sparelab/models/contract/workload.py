"""How large a problem is: the limits, and a rough solving time."""

from sparelab.core.errors import refuse_above
from sparelab.core.names import look_up
from sparelab.models.contract.period import demand, level_bounds
from sparelab.models.contract.policies import AS_PUBLISHED, POLICIES
from sparelab.models.contract.policy import Policy
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.recursion import stock_range

MAX_LEVELS = 20_000_000
MAX_STATES = 5_000_000
MAX_OPERATIONS = 2e11

_SECONDS_PER_OPERATION = 4e-10
_SECONDS_PER_CALL = 2e-4
_OPERATIONS_PER_STATE = 10
_SIZES = "periods, allowed_long_downs, systems or on_hand"


def check(problem: Problem, policy: str = "optimal", *, as_published: bool = False) -> None:
    """Raise what `solve` would for an unknown policy or a problem past the limits."""
    _refuse_work(_solving_operations(problem, policy, as_published))


def seconds(problem: Problem, policy: str = "optimal", *, as_published: bool = False) -> float:
    """The rough CPU time of `solve`."""
    operations = _solving_operations(problem, policy, as_published)
    return _SECONDS_PER_CALL + _SECONDS_PER_OPERATION * operations


def check_evaluation(problem: Problem, policy: Policy) -> None:
    """Refuse to cost a policy whose levels spread too widely."""
    _refuse_long_table(problem)
    sizes = f"the spread of base_stock, or {_SIZES}"
    _refuse_work(_operations(problem, *stock_range(problem, policy), sizes), sizes)


def _solving_operations(problem: Problem, policy: str, as_published: bool) -> float:
    rule = look_up("policy", policy, POLICIES)
    _refuse_long_table(problem)
    if policy == "steady_state":  # its level is instant, and may lie outside the optimum's bounds
        rule = AS_PUBLISHED[policy] if as_published else rule
        return _operations(problem, *stock_range(problem, rule(problem)))
    low, high = level_bounds(problem)
    top = max(high, problem.on_hand)
    if policy == "best_constant":
        below_stock = max(0, min(problem.on_hand, high) - low)
        tries = below_stock + 2 * (high - low).bit_length() + 2
        return tries * _operations(problem, low, max(low, problem.on_hand))
    return _operations(problem, low, high) + _operations(problem, low, top)


def _operations(problem: Problem, low: int, high: int, sizes: str = _SIZES) -> float:
    """The multiply-adds of one backward pass over the stock levels from `low` to `high`."""
    rows, allowances = high - low + 1, problem.allowed_long_downs + 1
    refuse_above(rows * allowances, MAX_STATES, of="states", reduce=sizes)
    outcomes = len(demand(problem).chance)
    per_state = min(rows / 2, outcomes) + _OPERATIONS_PER_STATE
    return problem.periods * allowances * (rows * per_state + min(allowances / 2, outcomes))


def _refuse_long_table(problem: Problem) -> None:
    levels = problem.periods * (problem.allowed_long_downs + 1)
    refuse_above(levels, MAX_LEVELS, of="base stock levels", reduce="periods or allowed_long_downs")


def _refuse_work(operations: float, sizes: str = _SIZES) -> None:
    refuse_above(operations, MAX_OPERATIONS, of="operations", reduce=sizes)
