"""The largest problems that are accepted."""

from sparelab.core.errors import refuse_above
from sparelab.models.maintenance.demand import largest_demand, moments
from sparelab.models.maintenance.problem import Problem

MAX_DEMAND = 2_000_000
MAX_CONVOLVED_DEMAND = 100_000
MAX_STATES = 50_000
MAX_TABLE = 20_000_000  # periods times states
MAX_OPERATIONS = 3e10  # multiplications, in one pass over the horizon or one value iteration
MAX_PERIOD_OPERATIONS = 2e9  # for random planned jobs; `MAX_STATES` keeps a schedule below this
OPERATIONS_PER_CALL = 1e8  # then a kernel returns to Python, which is where Ctrl-C is noticed

_DEMAND = "unplanned_rate, unplanned_variance or lead_time, or count parts in packs"


def require_size(problem: Problem) -> None:
    """Raise `TooLargeError` past a limit, before any table is built."""
    mean, variance = moments(problem)
    # These two come first because the search for the cut-off is slow at absurd sizes.
    refuse_above(mean, MAX_DEMAND, of="demand levels", reduce=_DEMAND)
    refuse_above(variance / mean if mean else 0, MAX_DEMAND, of="demand levels", reduce=_DEMAND)
    levels = largest_demand(problem) + 1
    convolved = problem.unplanned_distribution is not None and problem.lead_time > 0
    limit = MAX_CONVOLVED_DEMAND if convolved else MAX_DEMAND
    refuse_above(levels, limit, of="demand levels", reduce=_DEMAND)
    if problem.delays_accumulate:
        advice = "unplanned_rate or unplanned_variance, or set delays to 'once'"
        refuse_above(levels, MAX_STATES, of="states", reduce=advice)
        operations = operations_per_period(problem)
        advice = "the unplanned demand, or the outcomes in planned_distribution"
        refuse_above(operations, MAX_PERIOD_OPERATIONS, of="operations a period", reduce=advice)
        require_work(problem.horizon or 1, levels, operations)


def require_work(periods: int, states: int, operations: float) -> None:
    """Refuse a recursion of `operations` a period that would take too much memory or time."""
    advice = "periods (leave it out for the long run) or the demand"
    refuse_above(periods * states, MAX_TABLE, of="states over all periods", reduce=advice)
    refuse_above(periods * operations, MAX_OPERATIONS, of="operations", reduce=advice)


def operations_per_period(problem: Problem) -> float:
    """About the most that a period takes: a sum over demand for each safety stock in use."""
    draws = sum(map(bool, problem.planned_distribution or [1]))
    return draws * (largest_demand(problem) + 1) * (1 + problem.unplanned_rate / 2)
