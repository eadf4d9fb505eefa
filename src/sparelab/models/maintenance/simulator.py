"""The stock point played out job by job, as Sections 3, 4 and 8 tell it.

It counts parts, orders and queues, and uses none of the solver's costs, buffers or probabilities.
"""

from collections import Counter, deque
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sparelab.core.errors import refuse_above
from sparelab.core.simulation import (
    Simulation,
    fill_rate,
    generator,
    require_count,
    require_replications,
)
from sparelab.models.maintenance.policy import Policy, require_fit
from sparelab.models.maintenance.problem import Problem

Counts = NDArray[np.int64]

MAX_PERIODS = 2_000_000
MAX_DRAWS = 1_000_000_000
MAX_COUNTERS = 50_000_000

_USUAL_HORIZON = 500

# Who gets a part first: jobs that may wait no longer, then the dearer ones, the oldest first.
_PRIORITY = {
    "none": ("old planned", "new planned", "old unplanned", "new unplanned"),
    "once": ("old planned", "old unplanned", "new unplanned", "new planned"),
    "unlimited": ("old unplanned", "new unplanned", "old planned", "new planned"),
}


def simulate(
    problem: Problem,
    policy: Policy,
    *,
    seed: int = 0,
    replications: int = 2000,
    horizon: int | None = None,
    warm_up: int | None = None,
) -> Simulation:
    """Estimate the cost per period. One seed gives every policy the same unplanned jobs.

    A replication covers the problem's periods. In the long run, it discards `warm_up` periods (by
    default enough to forget the start) and measures the next `horizon` (by default 500).

    The measures are `fill_rate` (jobs done in their own period; also `unplanned_fill_rate`),
    `average_stock` and `delays` (parts and jobs left at the end of a period; the jobs also as
    `planned_delays` and `unplanned_delays`).
    """
    require_fit(problem, policy)
    rng, replications = generator(seed), require_replications(replications)
    warm_up, measured = _window(problem, warm_up, horizon)
    _require_size(problem, warm_up + measured, replications)

    stock, planned, unplanned = np.zeros((3, replications))
    jobs: Counter[str] = Counter()
    late: Counter[str] = Counter()
    periods = _play(problem, policy, rng, replications, warm_up + measured)
    for period, (shelf, arrived, waiting) in enumerate(periods):
        if period >= warm_up:
            stock += shelf
            planned += waiting["old planned"] + waiting["new planned"]
            unplanned += waiting["old unplanned"] + waiting["new unplanned"]
            for kind in ("new planned", "new unplanned"):
                jobs[kind] += int(arrived[kind].sum(dtype=float))
                late[kind] += int(waiting[kind].sum(dtype=float))

    costs = (
        problem.holding_cost * stock
        + problem.planned_delay_cost * planned
        + problem.unplanned_delay_cost * unplanned
    )
    on_time = jobs - late
    measures = {
        "fill_rate": fill_rate(float(on_time.total()), float(jobs.total())),
        "unplanned_fill_rate": fill_rate(on_time["new unplanned"], jobs["new unplanned"]),
        "average_stock": float(stock.mean()) / measured,
        "delays": float((planned + unplanned).mean()) / measured,
        "planned_delays": float(planned.mean()) / measured,
        "unplanned_delays": float(unplanned.mean()) / measured,
    }
    return Simulation(costs / measured, measures)


def _play(
    problem: Problem, policy: Policy, rng: np.random.Generator, replications: int, periods: int
) -> Iterator[tuple[Counts, dict[str, Counts], dict[str, Counts]]]:
    """Yield each period's parts left over, its jobs, and those of them that got no part."""
    schedule, levels, lead_time = problem.schedule, policy.safety_stock, problem.lead_time
    shelf = old_planned = old_unplanned = nothing = np.zeros(replications, dtype=np.int64)
    # As in Appendix D, the parts for the first planned jobs are already on their way.
    pipeline = deque([nothing + schedule[0]] * lead_time)
    on_order = nothing + schedule[0] * lead_time
    priority = _PRIORITY[problem.delays]
    if problem.planned_delay_cost > problem.unplanned_delay_cost:
        priority = _PRIORITY["none"]
    for period in range(periods):
        planned = schedule[period % len(schedule)]
        known = old_planned + old_unplanned + planned * (lead_time + 1)
        safety_stock = levels[period % len(levels)].take(old_planned, mode="clip")
        pipeline.append(np.maximum(known + safety_stock - shelf - on_order, 0))
        on_order = on_order + pipeline[-1] - pipeline[0]
        shelf = shelf + pipeline.popleft()

        jobs = {
            "old planned": old_planned,
            "old unplanned": old_unplanned,
            "new planned": nothing + planned,
            "new unplanned": _failures(problem, rng, replications),
        }
        waiting = {}
        for kind in priority:
            served = np.minimum(shelf, jobs[kind])
            shelf, waiting[kind] = shelf - served, jobs[kind] - served
        yield shelf, jobs, waiting
        old_planned = waiting["old planned"] + waiting["new planned"]
        old_unplanned = waiting["old unplanned"] + waiting["new unplanned"]


def _failures(problem: Problem, rng: np.random.Generator, size: int) -> Counts:
    if problem.unplanned_distribution is not None:
        chances = np.array(problem.unplanned_distribution)
        return rng.choice(len(chances), size, p=chances / chances.sum())
    rate = problem.unplanned_rate
    excess = (problem.unplanned_variance or 0) - rate
    if excess <= 0:
        return rng.poisson(rate, size)
    return rng.poisson(rng.gamma(rate**2 / excess, excess / rate, size))


def _window(problem: Problem, warm_up: int | None, horizon: int | None) -> tuple[int, int]:
    """The periods to discard, and the periods to measure."""
    if problem.horizon is None:
        return (
            _warm_up(problem) if warm_up is None else require_count("warm_up", warm_up),
            _USUAL_HORIZON if horizon is None else require_count("horizon", horizon, least=1),
        )
    if warm_up is not None or horizon is not None:
        raise ValueError(
            f"horizon and warm_up are for the long run; this problem has {problem.horizon} periods"
        )
    return 0, problem.horizon


def _warm_up(problem: Problem) -> int:
    """The start is forgotten after a lead time, or once the backlog has had time to build up."""
    build_up = 0.0
    if problem.delays_accumulate:  # the backlog grows by at most P a period, to about λ
        build_up = 5 * problem.unplanned_rate / problem.schedule[0]
    return 50 + 2 * problem.lead_time + int(build_up)


def _require_size(problem: Problem, periods: int, replications: int) -> None:
    reduce = "periods, horizon, warm_up, lead_time or unplanned_rate"
    refuse_above(periods, MAX_PERIODS, of="periods, warm-up included", reduce=reduce)
    refuse_above(
        periods * replications, MAX_DRAWS, of="simulated periods", reduce=f"replications, {reduce}"
    )
    counters = replications * (problem.lead_time + 25)
    refuse_above(counters, MAX_COUNTERS, of="counters", reduce="replications or lead_time")
    # Counts are 64-bit integers.
    due = (max(problem.schedule) + problem.unplanned_rate) * (problem.lead_time + 1)
    refuse_above(due, 1e12, of="parts on order", reduce="planned_demand or unplanned_rate")
