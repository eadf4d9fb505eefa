"""What `solve` would refuse, and how long it would take, without solving."""

from sparelab.core.names import look_up
from sparelab.models.maintenance.demand import largest_demand, moments
from sparelab.models.maintenance.limits import operations_per_period, require_size
from sparelab.models.maintenance.policies import POLICIES
from sparelab.models.maintenance.problem import Problem

_USUAL_SWEEPS = 30


def check(problem: Problem, policy: str = "optimal", *, as_published: bool = False) -> None:
    """Raise what `solve` would for the problem's size, the policy or the option."""
    look_up("policy", policy, POLICIES)
    mean, variance = moments(problem)
    if as_published and (variance > mean or problem.unplanned_distribution is not None):
        raise ValueError(
            "as_published needs Poisson demand, without unplanned_variance or "
            "unplanned_distribution"
        )
    require_size(problem)


def seconds(problem: Problem, policy: str = "optimal", *, as_published: bool = False) -> float:
    """Rough CPU time of `solve`."""
    once = 1e-4 + 1e-7 * largest_demand(problem)
    if not problem.delays_accumulate:
        return once
    once += 1e-9 * (problem.horizon or _USUAL_SWEEPS) * operations_per_period(problem)
    return once * (_USUAL_SWEEPS if as_published and problem.horizon is None else 1)
