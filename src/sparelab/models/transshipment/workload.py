"""What a call of `solve` would refuse, and roughly how long it would take."""

from sparelab.core.errors import refuse_above
from sparelab.models.transshipment.lattice import count_states
from sparelab.models.transshipment.policy import require_levels
from sparelab.models.transshipment.problem import Problem

MAX_SEARCH_STATES = 20_000  # for the best hold-back levels among three or more locations


def check(
    problem: Problem,
    policy: str = "optimal",
    *,
    as_published: bool = False,
    hold_back: tuple[int, ...] | None = None,
) -> None:
    """Raise what `solve` would for the problem's size, or for an option that does not apply."""
    states = count_states(problem.stock)
    if hold_back is not None:
        if policy != "hold_back":
            raise ValueError(f"hold_back fixes the levels of policy 'hold_back', not of {policy!r}")
        require_levels(problem, hold_back)
    elif policy == "hold_back" and len(problem.locations) > 2:
        refuse_above(
            states,
            MAX_SEARCH_STATES,
            of="states in a search for the best hold-back levels",
            reduce="stock or the number of locations, or give the levels as hold_back",
        )


def seconds(
    problem: Problem,
    policy: str = "optimal",
    *,
    as_published: bool = False,
    hold_back: tuple[int, ...] | None = None,
) -> float:
    """Rough CPU time, for balancing shards."""
    locations = len(problem.locations)
    evaluation = 2e-4 + 6e-7 * locations * count_states(problem.stock)
    if policy == "no_transshipment":
        return evaluation
    if policy == "hold_back" and hold_back is None and locations > 2:
        return evaluation * 3 * 2.5**locations
    return evaluation * (2 if locations <= 2 else 6)
