"""What a call of `solve` would refuse, and roughly how long it would take."""

from sparelab.core.names import look_up
from sparelab.models.transshipment.hold_back import require_searchable
from sparelab.models.transshipment.lattice import count_states
from sparelab.models.transshipment.policies import POLICIES
from sparelab.models.transshipment.policy import require_levels
from sparelab.models.transshipment.problem import Problem


def check(
    problem: Problem,
    policy: str = "optimal",
    *,
    as_published: bool = False,
    hold_back: tuple[int, ...] | None = None,
) -> None:
    """Raise what `solve` would for the problem's size, the policy or an option."""
    look_up("policy", policy, POLICIES)
    count_states(problem.stock)
    if hold_back is not None:
        if policy != "hold_back":
            raise ValueError(f"hold_back fixes the levels of policy 'hold_back', not of {policy!r}")
        require_levels(problem, hold_back)
    elif policy == "hold_back":
        require_searchable(problem.stock)


def seconds(
    problem: Problem,
    policy: str = "optimal",
    *,
    as_published: bool = False,
    hold_back: tuple[int, ...] | None = None,
) -> float:
    """Rough CPU time, for balancing shards."""
    locations = len(problem.locations)
    band = sorted((0, *problem.stock))[-2]  # the second-longest shelf sets its width
    evaluation = 2e-4 + count_states(problem.stock) * (4e-7 * locations + 1.5e-10 * band**2)
    if policy == "no_transshipment":
        return evaluation
    if policy == "hold_back" and hold_back is None and locations > 2:
        return evaluation * 4 * locations**2
    return evaluation * (2 if locations <= 2 else 6)
