"""The story of events, played in continuous time. It shares no cost formula with the solver."""

import math

import numpy as np
from numpy.typing import NDArray

from sparelab.core.distributions import Floats
from sparelab.core.errors import refuse_above
from sparelab.core.simulation import Simulation, fill_rate, generator, judged, require_replications
from sparelab.models.end_of_life.kernels import STOP
from sparelab.models.end_of_life.policy import Policy, require_fit
from sparelab.models.end_of_life.problem import Problem, order_costs
from sparelab.models.end_of_life.ranges import busiest_period, gamma_shape

MAX_REPLICATIONS = 1_000_000
MAX_EVENTS = 1_000_000_000

_DEFAULT_EVENTS = 4_000_000
_EVENTS_IN_MEMORY = 1_000_000
_MAX_RATE = 10 * _EVENTS_IN_MEMORY
_COUNTS = ("emergencies", "outsourced", "orders", "scrapped", "stopping_time")


def simulate(
    problem: Problem, policy: Policy, *, seed: int = 0, replications: int | None = None
) -> Simulation:
    """Play the whole horizon `replications` times: by default 4,000, or fewer if it is long.

    The measures are `fill_rate` (the share of all demand met from stock), `average_stock` and, per
    horizon, `emergencies` (shortages before stopping), `outsourced` (demands after it), `orders`,
    `scrapped` and `stopping_time`. The demands depend on the seed, and not on the policy.
    """
    runs = histories(problem, policy, seed=seed, replications=replications)
    measures = {
        "fill_rate": fill_rate(runs["served"], runs["demanded"]),
        "average_stock": float(runs["held"].mean()) / len(problem.demand_rates),
    }
    measures |= {name: float(runs[name].mean()) for name in _COUNTS}
    return judged(runs["cost"], measures, _costly_events(problem, policy, runs))


def _costly_events(
    problem: Problem, policy: Policy, runs: dict[str, Floats]
) -> dict[str, tuple[float, float]]:
    """How many replications met each kind of event, and about what it adds to one's cost."""
    if not any(problem.demand_rates):
        return {}
    periods = len(problem.demand_rates)
    events = {"demands": (float(np.count_nonzero(runs["demanded"])), problem.outside_cost)}
    if policy.decide(0, problem.on_hand) == STOP:
        return events
    short = runs["emergencies"][runs["emergencies"] > 0]
    per_unit = problem.shortage_penalty + problem.outside_cost
    events["shortages"] = len(short), per_unit * (short.mean() if len(short) else 1)
    if policy.runs.may_order[1:].any():
        dearest = max(sum(order_costs(problem, k)) for k in range(periods))
        unusual = np.count_nonzero(runs["orders"] != np.median(runs["orders"]))
        events["unusual numbers of orders"] = float(unusual), dearest
    return events


def histories(
    problem: Problem, policy: Policy, *, seed: int = 0, replications: int | None = None
) -> dict[str, Floats]:
    """The cost and the counts of each replication."""
    require_fit(problem, policy)
    events = math.fsum(problem.demand_rates) + len(problem.demand_rates)
    if replications is None:
        replications = int(np.clip(_DEFAULT_EVENTS / events, 30, 4000))
    rng, replications = generator(seed), require_replications(replications)
    refuse_above(replications, MAX_REPLICATIONS, of="replications", reduce="replications")
    refuse_above(replications * events, MAX_EVENTS, of="events", reduce="replications or demand")
    busiest = max(problem.demand_rates)
    if problem.demand_uncertainty:
        busiest = busiest_period(problem)
    refuse_above(busiest, _MAX_RATE, of="demands in one period", reduce="demand_rates")

    size = math.ceil(_EVENTS_IN_MEMORY / (busiest + 1))
    batches = [
        _play(problem, policy, rng, min(size, replications - done))
        for done in range(0, replications, size)
    ]
    return {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}


def _play(
    problem: Problem, policy: Policy, rng: np.random.Generator, size: int
) -> dict[str, Floats]:
    horizon, discount = len(problem.demand_rates), problem.discount_rate
    log = {name: np.zeros(size) for name in ("cost", "served", "demanded", "held", *_COUNTS)}
    stock, placed = np.full(size, problem.on_hand), np.zeros(size, dtype=int)
    going, factor = np.ones(size, dtype=bool), np.ones(size)
    if problem.demand_uncertainty:
        shape = gamma_shape(problem)
        factor = rng.gamma(shape, 1 / shape, size)

    def stop(which: NDArray[np.bool_], now: int) -> None:
        log["cost"][which] += problem.scrap_cost * stock[which] * math.exp(-discount * now)
        log["scrapped"][which], log["stopping_time"][which] = stock[which], now
        stock[which], going[which] = 0, False

    def holding(wait: Floats | float) -> Floats:
        """The cost, at a review, of keeping one unit for `wait` from then."""
        wait = np.asarray(wait)
        return problem.holding_cost * (-np.expm1(-discount * wait) / discount if discount else wait)

    for now, rate in enumerate(problem.demand_rates):
        decision = policy.runs.quantities(now, placed, log["demanded"].astype(int), stock)
        stop(going & (decision == STOP), now)
        bought = np.where(going, decision, 0)
        stock += bought
        placed += bought > 0
        unit_cost, setup_cost = order_costs(problem, now)
        cost = setup_cost * (bought > 0) + unit_cost * bought

        # Row r holds the waits from the review to each demand of replication r, in order.
        demanded = rng.poisson(rate * factor)
        rank = np.arange(demanded.max())
        arrives = rank < demanded[:, None]
        waits = np.sort(np.where(arrives, rng.random(arrives.shape), 1.0), axis=1)
        from_shelf = arrives & (rank < stock[:, None])
        served = from_shelf.sum(axis=1)
        stock -= served

        price = problem.outside_cost * np.exp(-problem.outside_cost_decline * (now + waits))
        price += problem.shortage_penalty * going[:, None]
        cost += np.sum(price * np.exp(-discount * waits), axis=1, where=arrives & ~from_shelf)
        cost += np.sum(holding(waits), axis=1, where=from_shelf) + stock * holding(1.0)

        log["cost"] += cost * math.exp(-discount * now)
        log["held"] += np.sum(waits, axis=1, where=from_shelf) + stock
        log["served"] += served
        log["demanded"] += demanded
        log["emergencies"] += (demanded - served) * going
        log["outsourced"] += demanded * ~going
    stop(going.copy(), horizon)
    log["orders"] += placed
    return log
