"""What a call of `solve` would refuse, and roughly how long it would take."""

from sparelab.core.errors import refuse_above
from sparelab.models.transshipment.erlang import stock_alone
from sparelab.models.transshipment.hold_back import require_searchable
from sparelab.models.transshipment.large.overflow import likely_stock
from sparelab.models.transshipment.lattice import within_reach
from sparelab.models.transshipment.network import solve_seconds
from sparelab.models.transshipment.problem import Problem, Sites
from sparelab.models.transshipment.stock import MAX_SEARCH

MAX_PRICED_LOCATIONS = 200
MAX_PRICED_PARTS = 100_000

_INSTEAD = "or use policy 'no_transshipment'"


def require_size(problem: Problem, policy: str, hold_back: tuple[int, ...] | None) -> None:
    """Refuse a network that is too large for the policy."""
    stock = stock_alone(problem)  # more than a network that lends is likely to need
    alone = len(stock) == 1 and policy != "approximate"
    if alone or policy == "no_transshipment" or hold_back == stock:
        return
    refuse_above(len(stock), MAX_PRICED_LOCATIONS, of="locations", reduce=f"them, {_INSTEAD}")
    if policy == "approximate" or None in problem.stock or not within_reach(stock):
        refuse_above(sum(stock), MAX_PRICED_PARTS, of="parts", reduce=f"the stock, {_INSTEAD}")
    if policy == "hold_back" and hold_back is None:
        require_searchable((0,) * len(stock))  # before the slower question of the stock
        require_searchable(
            likely_stock(problem, Sites.of(problem)) if None in problem.stock else stock
        )


def seconds(
    problem: Problem,
    policy: str = "optimal",
    *,
    as_published: bool = False,
    hold_back: tuple[int, ...] | None = None,
    seed: int = 0,
) -> float:
    """Rough CPU time, for balancing shards."""
    locations, choosing = len(problem.locations), None in problem.stock
    if policy == "no_transshipment":
        return 1e-4 + 1e-5 * locations
    stock = stock_alone(problem)
    if policy == "approximate" or not within_reach(stock):
        return (0.1 + 0.02 * locations + 3e-4 * sum(stock)) * (1 + 2 * choosing)
    solve = solve_seconds(stock, problem.repair_capacity == "single")
    if policy == "hold_back" and hold_back is None and locations > 2:
        solve *= locations**2
    return min(solve * 3**locations, MAX_SEARCH + solve) if choosing else solve
