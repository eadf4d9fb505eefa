"""Estimating a policy's cost and service by independent runs of the shop."""

import math
from collections.abc import Iterator

import numpy as np

from sparelab.core.errors import refuse_above
from sparelab.core.policies import require_policy
from sparelab.core.simulation import (
    Simulation,
    fill_rate,
    require_count,
    require_replications,
    require_times,
)
from sparelab.models.repair.policy import Policy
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

    holding = np.dot(policy.stock, [part.holding_cost for part in problem.parts])
    costs = holding + np.array([events.running_cost(problem, tally) for tally in tallies])
    down, on_shelf, failures, from_shelf, emergencies = tallies.mean(axis=0).sum(axis=1).tolist()
    measures = {
        "fill_rate": fill_rate(from_shelf, failures),
        "average_stock": on_shelf,
        "backorders": down,
        "emergencies": emergencies,
        "delays": max(failures - from_shelf - emergencies, 0.0),
    }
    return Simulation(costs, measures)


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
