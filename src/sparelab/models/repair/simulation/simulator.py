"""Estimating a policy's cost and service by independent runs of the shop."""

import math
from collections.abc import Iterator

import numpy as np

from sparelab.core.errors import refuse_above
from sparelab.core.policies import require_policy
from sparelab.core.simulation import (
    Simulation,
    fill_rate,
    judged,
    require_count,
    require_replications,
    require_times,
)
from sparelab.models.repair.columns import Columns, Floats
from sparelab.models.repair.policy import Policy, Table
from sparelab.models.repair.problem import Problem, Stock
from sparelab.models.repair.simulation import events

MAX_UNITS = 10_000_000  # installed and spare, over all parts
MAX_FAILURES = 2_000_000_000  # over all replications
REPLICATIONS = 32

_STRETCH = 5_000  # hits drawn at a time
_FEWEST_MEASURED = 50_000  # hits per replication, by default


def simulate(
    problem: Problem,
    policy: Policy,
    *,
    seed: int = 0,
    replications: int = REPLICATIONS,
    horizon: float | None = None,
    warm_up: float | None = None,
) -> Simulation:
    """Run the shop for at least `warm_up` units of time, then measure it for `horizon`.

    By default the warm-up is several times what the shop needs to settle, and the horizon
    covers 50,000 failures or the warm-up, whichever is longer. Runs with one `seed` meet the same
    failures and repair times, whatever the policy and its stock.

    The measures are `fill_rate`, `average_stock` on the shelves, average `backorders` (machines
    down), `emergencies` per unit time, and `delays`: failures per unit time that had to wait.
    The run warns if it met some part's shortages too seldom for its interval to hold.
    """
    require_policy(policy, Policy)
    policy.check(problem)
    seed, replications = require_count("seed", seed), require_replications(replications)
    warm_up, horizon = plan_run(problem, policy.stock, replications, warm_up, horizon)
    shop = events.Shop(problem, policy)
    tallies = np.zeros((replications, 5, len(problem.parts)))
    for replication, tally in enumerate(tallies):
        shop.reopen()
        for hits in warm_up_hits(problem, warm_up, (seed, replication)):
            shop.run(hits)
        for hits in measured_hits(problem, horizon, (seed, replication)):
            tally += shop.run(hits) / horizon

    parts = Columns.of(problem)
    downtime = tallies[:, events.DOWN] * parts.backorder_cost
    sent_away = tallies[:, events.EMERGENCIES] * parts.emergency_cost
    costs = parts.holding_cost @ policy.stock + (downtime + sent_away).sum(axis=1)
    down, on_shelf, failures, from_shelf, emergencies = tallies.mean(axis=0).sum(axis=1).tolist()
    measures = {
        "fill_rate": fill_rate(from_shelf, failures),
        "average_stock": on_shelf,
        "backorders": down,
        "emergencies": emergencies,
        "delays": max(failures - from_shelf - emergencies, 0.0),
    }
    may_wait, may_leave = _possible_shortages(parts, policy)
    wait_cost = parts.backorder_cost * parts.lead_time
    shortages = _episodes("machines down for", downtime, may_wait * wait_cost / horizon)
    shortages |= _episodes("emergencies of", sent_away, may_leave * parts.emergency_cost / horizon)
    return judged(costs, measures, shortages)


def _possible_shortages(parts: Columns, policy: Policy) -> tuple[Floats, Floats]:
    """For each part, whether the rule can leave a machine down, and can call an emergency."""
    rule, fails, count = policy.rule, parts.load > 0, len(policy.stock)
    if isinstance(rule, Table):
        # The last entry along a part's axis has all its machines down, so none can fail.
        at_empty = [
            rule.emergency[..., i].take(range(level, rule.emergency.shape[i] - 1), axis=i)
            for i, level in enumerate(policy.stock)
        ]
        always, ever = np.transpose([(each.all(), each.any()) for each in at_empty])
    else:
        patience = rule.waits(count)
        barrier = np.where(np.arange(count) == rule.emergency_part, rule.barrier, np.inf)
        always = (patience * parts.repair_rate <= 1).all(axis=0)
        always |= barrier * parts.repair_rate <= policy.stock
        ever = np.isfinite(patience).any(axis=0) | np.isfinite(barrier)
    return fails & ~always, fails & ever


def _episodes(kind: str, costs: Floats, single: Floats) -> dict[str, tuple[float, float]]:
    """For each part, how many separate episodes made up its `costs`, and what one adds.

    Shortages come in clusters. So this counts the equal, independent events that would spread the
    replications as widely, and never more than there are `single` shortages.
    """
    total, spread = costs.sum(axis=0), len(costs) * costs.var(axis=0, ddof=1)
    each = np.maximum(spread / np.maximum(total, 1e-300), single)
    return {f"{kind} part {i}": (total[i] / each[i], each[i]) for i in np.flatnonzero(single)}


def plan_run(
    problem: Problem,
    stock: Stock,
    replications: int,
    warm_up: float | None = None,
    horizon: float | None = None,
) -> tuple[float, float]:
    """The warm-up and the horizon, with defaults filled in. Refuses a run that is too long."""
    require_replications(replications)
    units = sum(stock) + sum(part.installed for part in problem.parts)
    refuse_above(units, MAX_UNITS, of="installed and spare parts", reduce="installed or the stock")
    if warm_up is None:
        warm_up = 5 * settling_time(problem, stock)
    if horizon is None:
        require_times(warm_up, 1.0)  # the default horizon follows from the warm-up
        horizon = max(_FEWEST_MEASURED // _STRETCH, math.ceil(warm_up / _stretch(problem)))
        horizon *= _stretch(problem)
    require_times(warm_up, horizon)
    refuse_above(
        replications * _STRETCH * max((warm_up + horizon) / _stretch(problem), 1),
        MAX_FAILURES,
        of="simulated failures",
        reduce="replications, horizon or warm_up",
    )
    return warm_up, horizon


def settling_time(problem: Problem, stock: Stock) -> float:
    """Roughly how long the shop remembers that it started empty."""
    failing = [(p, level) for p, level in zip(problem.parts, stock, strict=True) if p.load]
    if not failing:
        return 0.0
    variance = sum(2 * part.load / part.repair_rate for part, _ in failing)
    # The workload wanders across the stock, and a neglected part drains its shelf and machines.
    crossing = sum(level / part.repair_rate for part, level in failing) ** 2 / variance
    draining = max((1 + level / part.installed) / part.failure_rate for part, level in failing)
    if problem.load < 1:
        return min(crossing + draining, 2 * variance / (1 - problem.load) ** 2)
    if problem.load > 1:
        excess = problem.load - 1
        crossing = min(crossing, math.sqrt(crossing * variance) / excess + variance / excess**2)
    return crossing + draining


def hit_rate(problem: Problem) -> float:
    """Failures per unit time while all machines run."""
    return math.fsum(part.installed * part.failure_rate for part in problem.parts)


def warm_up_hits(problem: Problem, duration: float, key: tuple[int, ...]) -> Iterator[events.Hits]:
    """Whole stretches, numbered back from time 0: warm-ups of any length end alike."""
    length = _stretch(problem)
    for number in range(math.ceil(duration / length), 0, -1):
        yield events.draw_hits(problem, length, np.random.default_rng([*key, 1, number]))


def measured_hits(problem: Problem, duration: float, key: tuple[int, ...]) -> Iterator[events.Hits]:
    """The stretches from time 0 to `duration`."""
    length = _stretch(problem)
    for number in range(math.ceil(duration / length)):
        left = min(max(duration - number * length, 0.0), length)
        yield events.draw_hits(problem, left, np.random.default_rng([*key, 2, number]))


def _stretch(problem: Problem) -> float:
    return _STRETCH / max(hit_rate(problem), 1e-100)
