"""What each method can take on, and so which one answers for "optimal"."""

from sparelab.core.errors import TooLargeError, refuse_above
from sparelab.models.contract import service
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.shared import bound, coordination
from sparelab.models.contract.shared.optimum import optimal_shelves
from sparelab.models.contract.shelves import Shelves

MAX_PARTS = 20_000
MAX_INSTALLED = 20_000_000  # parts times systems
MAX_ON_HAND = 5_000_000  # of all parts together
MAX_STATES = 20_000_000  # in a period, times the parts
MAX_CHOICES = 50_000_000  # periods times states, in an optimal policy
MAX_LEVELS = 15_000_000  # in a coordinated policy
MAX_OPERATIONS = 2e11
USUAL_OPERATIONS = 5e10  # past this, "optimal" takes the next method

_SIZES = "the parts, periods, allowed_long_downs, systems or on_hand"


def best_method(problem: Problem) -> str:
    """The name of the best policy that is within reach."""
    shelves = optimal_shelves(problem)
    choices = problem.periods * (problem.allowed_long_downs + 1) * shelves.count
    if choices <= MAX_CHOICES and can_evaluate(problem, shelves):
        return "optimal"
    try:
        return "coordinated" if coordinating(problem) <= USUAL_OPERATIONS else "priced"
    except TooLargeError:
        return "priced"


def can_evaluate(problem: Problem, shelves: Shelves) -> bool:
    """Whether the exact cost over `shelves` is quick enough to be preferred to a simulation."""
    try:
        return evaluating(problem, shelves) <= USUAL_OPERATIONS / 2
    except TooLargeError:
        return False


def evaluating(problem: Problem, shelves: Shelves) -> float:
    """The operations of an exact pass over `shelves`, or `TooLargeError`."""
    advice = f"the spread of base_stock, or {_SIZES}; or use simulate"
    states = shelves.count * (problem.allowed_long_downs + 2) * len(shelves.spans)
    refuse_above(states, MAX_STATES, of="states, counted for each part", reduce=advice)
    return _limited(problem.periods * service.operations(problem, shelves), advice)


def pricing(problem: Problem) -> float:
    """The operations of the lower bound and the priced policy, or `TooLargeError`."""
    require_size(problem)
    return _limited(bound.operations(problem))


def coordinating(problem: Problem) -> float:
    """The operations of the coordinated policy beyond `pricing`, or `TooLargeError`."""
    allowances = problem.allowed_long_downs + 1
    levels = problem.periods * allowances * len(problem.covered)
    refuse_above(levels, MAX_LEVELS, of="base stock levels", reduce=f"{_SIZES}, or use 'priced'")
    states = allowances * int(optimal_shelves(problem).spans.sum())
    refuse_above(states, MAX_STATES, of="states", reduce=_SIZES)
    return _limited(coordination.operations(problem))


def require_size(problem: Problem) -> None:
    """Refuse a list whose tables alone would be too large."""
    parts = problem.covered
    refuse_above(len(parts), MAX_PARTS, of="parts", reduce="the parts")
    installed, on_hand = len(parts) * problem.systems, sum(part.on_hand for part in parts)
    refuse_above(installed, MAX_INSTALLED, of="installed parts", reduce="the parts or systems")
    refuse_above(on_hand, MAX_ON_HAND, of="parts on hand", reduce="on_hand")


def _limited(operations: float, advice: str = _SIZES) -> float:
    refuse_above(operations, MAX_OPERATIONS, of="operations", reduce=advice)
    return operations
