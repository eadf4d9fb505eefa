"""The network in continuous time, part by part. It shares no rates or costs with the solver."""

import heapq
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from sparelab.core.errors import refuse_above
from sparelab.core.simulation import (
    Simulation,
    fill_rate,
    generator,
    judged,
    require_replications,
    require_times,
)
from sparelab.models.transshipment.policy import Policy, form_of, require_fit
from sparelab.models.transshipment.problem import EMERGENCY, Problem
from sparelab.models.transshipment.settling import settling_time

MAX_DEMANDS = 100_000_000
_USUAL_DEMANDS = 5_000  # in one replication
_BLOCK = 1_024  # demands drawn at a time


@dataclass
class _Tally:
    cost: float = 0.0
    from_own_shelf: int = 0
    time_in_repair: float = 0.0
    # By location and kind. A spell is the shortages within one repair time of its first.
    shortages: Counter[tuple[int, str]] = field(default_factory=Counter)
    spells: Counter[tuple[int, str]] = field(default_factory=Counter)
    spell_ends: dict[tuple[int, str], float] = field(default_factory=dict)

    def add_shortage(self, key: tuple[int, str], cost: float, now: float, memory: float) -> None:
        self.cost += cost
        self.shortages[key] += 1
        if now > self.spell_ends.get(key, -1.0):
            self.spells[key] += 1
            self.spell_ends[key] = now + memory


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
    and `transshipments` and `emergencies` per unit time. The run warns if the costly ones were too
    rare for its interval to hold.
    """
    require_fit(problem, policy)
    rng, replications = generator(seed), require_replications(replications)
    demand_rates = [location.demand_rate for location in problem.locations]
    total_rate, single = sum(demand_rates), problem.repair_capacity == "single"
    if warm_up is None:
        repair_rates = [location.repair_rate for location in problem.locations]
        settling = settling_time(policy.stock, demand_rates, repair_rates, single)
        warm_up = 8 * settling if total_rate else 0.0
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
    transshipments, emergencies = (
        sum(count for run in runs for key, count in run.shortages.items() if key[1] == kind)
        for kind in ("transshipments", "emergencies")
    )
    time = replications * horizon
    in_repair = sum(run.time_in_repair for run in runs) / time
    measures = {
        "fill_rate": fill_rate(own, own + transshipments + emergencies),
        "average_stock": max(sum(policy.stock) - in_repair, 0.0),  # rounding may pass zero
        "transshipments": transshipments / time,
        "emergencies": emergencies / time,
    }
    pairs = zip(problem.locations, policy.stock, strict=True)
    holding = sum((location.holding_cost or 0.0) * owned for location, owned in pairs)
    costs = np.array([holding + run.cost / horizon for run in runs])
    return judged(costs, measures, _costly_events(problem, policy, runs, horizon))


def _costly_events(
    problem: Problem, policy: Policy, runs: list[_Tally], horizon: float
) -> dict[str, tuple[float, float]]:
    """Each location's emergencies and, if anybody lends, transshipments, as `judged` takes them."""
    spells = sum((run.spells for run in runs), Counter())
    shortages = sum((run.shortages for run in runs), Counter())
    keeps = form_of(policy, [location.demand_rate for location in problem.locations]).keeps
    lenders = [shelf for shelf, owned in enumerate(policy.stock) if keeps[shelf] < owned]
    events: dict[str, tuple[float, float]] = {}
    for here, location in enumerate(problem.locations):
        prices = np.broadcast_to(location.transshipment_cost, len(keeps))
        dearest = max((prices[lender] for lender in lenders if lender != here), default=0.0)
        kinds = {"emergencies": location.emergency_cost, "transshipments": dearest}
        for kind, cost in kinds.items() if location.demand_rate else ():
            seen = spells[here, kind]
            length = max(shortages[here, kind], 1) / max(seen, 1)
            events[f"spells of {kind} at location {here}"] = (seen, length * cost / horizon)
    return events


def _run(
    problem: Problem, policy: Policy, rng: np.random.Generator, start: float, end: float
) -> _Tally:
    locations, single = problem.locations, problem.repair_capacity == "single"
    shelves = list(policy.stock)
    returning: list[tuple[float, int]] = []  # when each part in repair is back, and where
    server_free = [0.0] * len(locations)
    tally = _Tally()
    memory = 1 / (max(location.repair_rate for location in locations) or np.inf)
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
            tally.add_shortage((here, "emergencies"), locations[here].emergency_cost, now, memory)
        else:
            price = locations[here].transshipment_cost
            price = price[source] if isinstance(price, tuple) else price
            tally.add_shortage((here, "transshipments"), price, now, memory)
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
