"""The network in continuous time, part by part. It shares no rates or costs with the solver."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sparelab.core.errors import refuse_above
from sparelab.core.simulation import (
    Simulation,
    fill_rate,
    generator,
    require_replications,
    require_times,
)
from sparelab.models.transshipment.policy import Policy, require_fit
from sparelab.models.transshipment.problem import EMERGENCY, Problem

MAX_DEMANDS = 100_000_000
_USUAL_DEMANDS = 5_000  # in one replication
_BLOCK = 1_024  # demands drawn at a time


@dataclass
class _Tally:
    cost: float = 0.0
    from_own_shelf: int = 0
    transshipments: int = 0
    emergencies: int = 0
    time_in_repair: float = 0.0


def simulate(
    problem: Problem,
    policy: Policy,
    *,
    seed: int = 0,
    replications: int = 30,
    horizon: float | None = None,
    warm_up: float | None = None,
) -> Simulation:
    """Estimate the cost per unit time from independent runs that start with full shelves.

    Each run discards `warm_up` units of time and measures the next `horizon`. By default these are
    eight times what the slowest shelf needs to settle, and about 5,000 demands or the warm-up if
    that is longer. With one seed, every policy meets the same demands and the same repair work.

    Measures: `fill_rate` (demand met from the own shelf), `average_stock` (all shelves together),
    and `transshipments` and `emergencies` per unit time.
    """
    require_fit(problem, policy)
    rng, replications = generator(seed), require_replications(replications)
    total_rate = sum(location.demand_rate for location in problem.locations)
    if warm_up is None:
        warm_up = 8 * _settling_time(problem, total_rate) if total_rate else 0.0
    if horizon is None:
        horizon = max(_USUAL_DEMANDS / total_rate, warm_up) if total_rate else 1.0
    require_times(warm_up, horizon)
    refuse_above(
        replications * max(total_rate * (warm_up + horizon), _BLOCK),
        MAX_DEMANDS,
        of="simulated demands",
        reduce="replications, horizon or warm_up",
    )
    runs = [
        _run(problem, policy, stream, warm_up, warm_up + horizon)
        for stream in rng.spawn(replications)
    ]
    own = sum(run.from_own_shelf for run in runs)
    transshipments = sum(run.transshipments for run in runs)
    emergencies = sum(run.emergencies for run in runs)
    time = replications * horizon
    in_repair = sum(run.time_in_repair for run in runs) / time
    measures = {
        "fill_rate": fill_rate(own, own + transshipments + emergencies),
        "average_stock": max(sum(problem.stock) - in_repair, 0.0),  # rounding may pass zero
        "transshipments": transshipments / time,
        "emergencies": emergencies / time,
    }
    return Simulation(np.array([run.cost / horizon for run in runs]), measures)


def _run(
    problem: Problem, policy: Policy, rng: np.random.Generator, start: float, end: float
) -> _Tally:
    locations, single = problem.locations, problem.repair_capacity == "single"
    shelves = list(problem.stock)
    returning: list[tuple[float, int]] = []  # when each part in repair is back, and where
    server_free = [0.0] * len(locations)
    tally = _Tally()
    for now, here, work in _demands(problem, rng, end):
        while returning and returning[0][0] <= now:
            shelves[heapq.heappop(returning)[1]] += 1
        source = policy.source.item(here, *shelves)
        if source != EMERGENCY:
            shelves[source] -= 1
            begins = max(now, server_free[source]) if single else now
            back = server_free[source] = begins + work / locations[source].repair_rate
            heapq.heappush(returning, (back, source))
            if back > start:
                tally.time_in_repair += min(back, end) - max(now, start)
        if now < start:
            continue
        if source == here:
            tally.from_own_shelf += 1
        elif source == EMERGENCY:
            tally.emergencies += 1
            tally.cost += locations[here].emergency_cost
        else:
            price = locations[here].transshipment_cost
            tally.transshipments += 1
            tally.cost += price[source] if isinstance(price, tuple) else price
    return tally


def _demands(
    problem: Problem, rng: np.random.Generator, end: float
) -> Iterator[tuple[float, int, float]]:
    """Each demand's time and location, and the work that its failed part needs."""
    rates = np.array([location.demand_rate for location in problem.locations])
    now = 0.0
    while rates.any() and now < end:
        times = now + rng.exponential(1 / rates.sum(), _BLOCK).cumsum()
        places = rng.choice(len(rates), _BLOCK, p=rates / rates.sum())
        work = rng.exponential(size=_BLOCK)
        yield from zip(times[times < end].tolist(), places.tolist(), work.tolist(), strict=False)
        now = times[-1]


def _settling_time(problem: Problem, total_rate: float) -> float:
    """How long the slowest shelf remembers its start, whatever share of the demand it serves."""
    single, slowest = problem.repair_capacity == "single", 0.0
    for location in problem.locations:
        if location.stock == 0:
            continue
        capacity = location.repair_rate * (1 if single else location.stock)
        # A single server at full load is a random walk; ample repair forgets in one repair time.
        time = (1 + single * location.stock**2 / 5) / location.repair_rate
        # Demand that is far from the repair capacity pushes the shelf to one end sooner.
        demand = min(max(capacity, location.demand_rate), total_rate)
        gap = (math.sqrt(demand) - math.sqrt(capacity)) ** 2
        if gap > 0 and (single or demand > capacity):
            time = min(time, 1 / gap + location.stock / abs(demand - capacity))
        slowest = max(slowest, time)
    return slowest
