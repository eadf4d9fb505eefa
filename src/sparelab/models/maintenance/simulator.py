"""The stock point played out job by job, as Sections 3, 4 and 8 tell it.

It counts parts, orders and queues, and uses none of the solver's costs, buffers or probabilities.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sparelab.core.distributions import Floats
from sparelab.core.errors import refuse_above
from sparelab.core.simulation import (
    Simulation,
    fill_rate,
    generator,
    judged,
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

    totals: dict[str, Floats] = defaultdict(lambda: np.zeros(replications))
    jobs: Counter[str] = Counter()
    late: Counter[str] = Counter()
    periods_with: Counter[str] = Counter()
    periods = _play(problem, policy, rng, replications, warm_up + measured)
    for period, (shelf, arrived, waiting) in enumerate(periods):
        if period >= warm_up:
            charged = {
                "parts left over": shelf,
                "planned jobs waiting": waiting["old planned"] + waiting["new planned"],
                "unplanned jobs waiting": waiting["old unplanned"] + waiting["new unplanned"],
                "unplanned jobs": arrived["new unplanned"],
            }
            for kind, counts in charged.items():
                totals[kind] += counts
                periods_with[kind] += int(np.count_nonzero(counts))
            for kind in ("new planned", "new unplanned"):
                jobs[kind] += int(arrived[kind].sum(dtype=float))
                late[kind] += int(waiting[kind].sum(dtype=float))

    stock, planned, unplanned, _ = totals.values()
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
    events = {}
    for kind, price in _possible_events(problem, policy).items():
        separate = periods_with[kind] / (problem.lead_time + 1)  # one demand is felt this long
        size = totals[kind].sum() / separate if separate else 1
        events[f"periods with {kind}"] = separate, price * size / measured
    return judged(costs / measured, measures, events)


def _possible_events(problem: Problem, policy: Policy) -> dict[str, float]:
    """The price of each kind of event that chance may bring."""
    fewest, most = 0.0, np.inf if problem.unplanned_rate else 0.0
    if problem.unplanned_distribution is not None:
        fewest, most = np.flatnonzero(problem.unplanned_distribution)[[0, -1]]
    if fewest == most:
        return {}
    fewest, most = fewest * (problem.lead_time + 1), most * (problem.lead_time + 1)
    drawn = problem.planned_distribution
    planned = np.array(problem.schedule) if drawn is None else np.flatnonzero(drawn)
    levels, lend = policy.safety_stock, problem.planned_jobs_yield
    # The least that an unplanned job can draw on: a level, and the parts of the jobs it counts.
    cover = (levels + lend * np.arange(levels.shape[1])).min(axis=1)
    if not policy.counts_planned:
        cover = cover + lend * (planned if drawn is None else planned.min())
    may_lend = lend and planned.any() and most > levels.min()
    return {
        "unplanned jobs waiting": problem.unplanned_delay_cost * (most > cover.min()),
        "planned jobs waiting": problem.planned_delay_cost * may_lend,
        "parts left over": problem.holding_cost * (fewest < levels.max()),
        "unplanned jobs": problem.holding_cost * (fewest < levels.max()),
    }


def _play(
    problem: Problem, policy: Policy, rng: np.random.Generator, replications: int, periods: int
) -> Iterator[tuple[Counts, dict[str, Counts], dict[str, Counts]]]:
    """Yield each period's parts left over, its jobs, and those of them that got no part."""
    levels, lead_time = policy.safety_stock, problem.lead_time
    shelf = old_planned = old_unplanned = nothing = np.zeros(replications, dtype=np.int64)
    # As in Appendix D, the parts for the first planned jobs are already on their way.
    pipeline = deque([nothing + problem.schedule[0]] * lead_time if lead_time else [])
    on_order = sum(pipeline, nothing)
    priority = _PRIORITY[problem.delays]
    if problem.planned_delay_cost > problem.unplanned_delay_cost:
        priority = _PRIORITY["none"]
    planning = rng.spawn(1)[0]  # its own stream, so that the failures depend on the seed alone
    for period in range(periods):
        planned = _planned_jobs(problem, period, planning, replications)
        known = old_planned + old_unplanned + planned * (lead_time + 1)
        counted = planned * policy.counts_planned + old_planned * policy.counts_delayed
        safety_stock = levels[period % len(levels)].take(counted, mode="clip")
        pipeline.append(np.maximum(known + safety_stock - shelf - on_order, 0))
        on_order = on_order + pipeline[-1] - pipeline[0]
        shelf = shelf + pipeline.popleft()

        jobs = {
            "old planned": old_planned,
            "old unplanned": old_unplanned,
            "new planned": planned,
            "new unplanned": _failures(problem, rng, replications),
        }
        waiting = {}
        for kind in priority:
            served = np.minimum(shelf, jobs[kind])
            shelf, waiting[kind] = shelf - served, jobs[kind] - served
        yield shelf, jobs, waiting
        old_planned = waiting["old planned"] + waiting["new planned"]
        old_unplanned = waiting["old unplanned"] + waiting["new unplanned"]


def _planned_jobs(problem: Problem, period: int, rng: np.random.Generator, size: int) -> Counts:
    if problem.planned_distribution is not None:
        return _drawn(problem.planned_distribution, rng, size)
    return np.full(size, problem.schedule[period % len(problem.schedule)])


def _drawn(distribution: tuple[float, ...], rng: np.random.Generator, size: int) -> Counts:
    chances = np.array(distribution)
    return rng.choice(len(chances), size, p=chances / chances.sum())


def _failures(problem: Problem, rng: np.random.Generator, size: int) -> Counts:
    if problem.unplanned_distribution is not None:
        return _drawn(problem.unplanned_distribution, rng, size)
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
        build_up = 5 * problem.unplanned_rate / problem.mean_planned_demand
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
    drawn = problem.planned_distribution
    most_planned = max(problem.schedule) if drawn is None else len(drawn)
    due = (most_planned + problem.unplanned_rate) * (problem.lead_time + 1)
    refuse_above(due, 1e12, of="parts on order", reduce="planned_demand or unplanned_rate")
