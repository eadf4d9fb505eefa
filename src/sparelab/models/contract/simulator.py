"""Playing the contract out, period by period."""

from collections.abc import Iterator

import numpy as np

from sparelab.core.distributions import Floats
from sparelab.core.errors import refuse_above
from sparelab.core.simulation import Simulation, fill_rate, generator, judged, require_replications
from sparelab.models.contract.policy import Levels, Policy
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.shared.policy import SharedPolicy, require_fit

MAX_SHELVES = 5_000_000  # replications times parts
MAX_PERIODS = 1_000_000
MAX_DRAWS = 1_000_000_000

_MOST_REPLICATIONS, _FEWEST_REPLICATIONS = 20_000, 40
_USUAL_DRAWS = 20_000_000


def simulate(
    problem: Problem, policy: Policy, *, seed: int = 0, replications: int | None = None
) -> Simulation:
    """Run the whole contract `replications` times. The failures depend on `seed` only.

    The default is 20,000 replications, and fewer for many `parts` over many periods.

    Measures: `fill_rate`; `average_stock`, at the end of a period; `emergencies` and
    `penalised_long_downs`, per contract; `breach_probability`, that the allowance is exceeded.
    """
    rng = generator(seed)
    runs = usual_replications(problem) if replications is None else replications
    runs = require_replications(runs)
    refuse_long_run(problem, runs)
    require_fit(problem, policy)
    failures, long_downs, held = np.zeros((3, len(problem.covered), runs))
    for _, stock, failed in play(problem, policy, rng, runs):
        failures += failed
        long_downs += np.maximum(failed - stock, 0)
        held += np.maximum(stock - failed, 0)

    # The penalty is settled once, when the contract ends.
    penalised = np.maximum(long_downs.sum(axis=0) - problem.allowed_long_downs, 0)
    _, holding_cost, emergency_cost, _ = by_part(problem)
    costs = (holding_cost * held + emergency_cost * long_downs).sum(axis=0)
    measures = {
        "fill_rate": fill_rate(failures - long_downs, failures),
        "average_stock": float(held.sum(axis=0).mean()) / problem.periods,
        "emergencies": float(long_downs.sum(axis=0).mean()),
        "penalised_long_downs": float(penalised.mean()),
        "breach_probability": float((penalised > 0).mean()),
    }
    events = _events(problem, policy, (failures, long_downs, held), penalised)
    return judged(costs + problem.penalty_cost * penalised, measures, events)


def usual_replications(problem: Problem) -> int:
    """The default length of a run."""
    if problem.parts is None:
        return _MOST_REPLICATIONS
    affordable = min(_USUAL_DRAWS // problem.periods, MAX_SHELVES) // len(problem.parts)
    return min(max(affordable, _FEWEST_REPLICATIONS), _MOST_REPLICATIONS)


def refuse_long_run(problem: Problem, replications: int) -> None:
    """Raise `TooLargeError` past a limit."""
    shelves = replications * len(problem.covered)
    refuse_above(shelves, MAX_SHELVES, of="simulated shelves", reduce="replications or parts")
    refuse_above(problem.periods, MAX_PERIODS, of="periods", reduce="periods")
    reduce = "replications, parts or periods"
    refuse_above(shelves * problem.periods, MAX_DRAWS, of="simulated periods", reduce=reduce)


def by_part(problem: Problem) -> Floats:
    """The fields of `Part`, each as a column."""
    rows = [
        (part.failure_probability, part.holding_cost, part.emergency_cost, part.on_hand)
        for part in problem.covered
    ]
    return np.array(rows, dtype=float).T[:, :, None]


def play(
    problem: Problem, policy: Policy, rng: np.random.Generator, runs: int
) -> Iterator[tuple[Floats, Floats, Levels]]:
    """Yield each period's allowance, and by [part, replication] its stock and its failures.

    Counts are floats, which cannot overflow.
    """
    probability, _, _, on_hand = by_part(problem)
    shelf, allowed = on_hand.repeat(runs, axis=1), np.full(runs, float(problem.allowed_long_downs))
    for period in range(problem.periods):
        stock = np.maximum(shelf, _levels(problem, policy, period, allowed.astype(np.int64), shelf))
        failed = rng.binomial(problem.systems, probability, shelf.shape)
        yield allowed, stock, failed
        swapped = np.minimum(failed, stock)
        shelf, allowed = stock - swapped, np.maximum(allowed - (failed - swapped).sum(axis=0), 0)


def _levels(
    problem: Problem, policy: Policy, period: int, allowed: Levels, shelf: Floats
) -> Levels:
    if not isinstance(policy, SharedPolicy):
        return policy.table(problem)[period, allowed]
    seen = policy.shelves(shelf.T.astype(np.int64)) if policy.sees_shelves else 0
    return policy.base_stock[policy.choices(problem)[period, allowed, seen]].T


def _events(
    problem: Problem, policy: Policy, totals: tuple[Floats, Floats, Floats], penalised: Floats
) -> dict[str, tuple[float, float]]:
    """Each kind of event that chance may bring: the contracts that met it, and what it added."""
    probability, holding_cost, emergency_cost, _ = by_part(problem)[:, :, 0]
    levels = policy.base_stock.reshape(-1, len(probability))
    by_chance = (probability > 0) & (probability < 1) & (problem.systems > 0)
    exposed = np.maximum(problem.systems - levels.min(axis=0), 0) * (probability > 0)
    failures, long_downs, held = totals
    events = {}
    if by_chance.any() and problem.periods * exposed.sum() > problem.allowed_long_downs:
        events["contracts with a penalty"] = _met(penalised[None], np.array([problem.penalty_cost]))
    for kind, counts, prices, possible in (
        ("failures", failures, holding_cost, levels.max(axis=0) > 0),
        ("parts left over", held, holding_cost, levels.max(axis=0) > 0),
        ("long downs", long_downs, emergency_cost, exposed > 0),
    ):
        # By the order of their price, or frequent cheap events would hide a rare dear one.
        matters = by_chance & possible & (prices > 0)
        decades = np.floor(np.log10(np.where(matters, prices, 1)))
        for decade in np.unique(decades[matters]):
            alike = matters & (decades == decade)
            name = f"contracts with {kind} that cost about {prices[alike].max():.3g}"
            events[name] = _met(counts[alike], prices[alike])
    return events


def _met(counts: Floats, prices: Floats) -> tuple[float, float]:
    """How many [part, replication] have a count, and the cost of one such, or of a single event."""
    seen = int(np.count_nonzero(counts))
    return seen, float((prices @ counts).sum() / seen if seen else prices.max())
