"""The cost of a heuristic that is too large to evaluate, from a simulation with little noise.

Each period is charged its expected cost in the state that the run has reached, in place of the
cost that the run then draws. The mean is the same, but a rare and dear long down always counts.
"""

import numpy as np

from sparelab.core.distributions import Floats
from sparelab.core.simulation import Simulation, generator, judged
from sparelab.models.contract.period import padded
from sparelab.models.contract.policy import Policy
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.shared.bound import relaxation
from sparelab.models.contract.shared.ladder import ladder_of
from sparelab.models.contract.simulator import by_part, play, usual_replications

_MOST_RUNS = 4000  # in a batch
_MOST_BATCHES = 8
_PRECISE = 0.005  # a standard error, beside the cost, that needs no further batch
_UNNOTICED = 1e-6  # of the cost; an event that changes less is no reason for a warning


def estimate(problem: Problem, policy: Policy, *, seed: int) -> Simulation:
    """The cost of a policy that raises its levels as the allowance runs out."""
    rng, runs = generator(seed), min(usual_replications(problem), _MOST_RUNS)
    found = np.empty((3, 0))
    for _ in range(_MOST_BATCHES):
        costs, had_long_downs, parts_failed = found = np.hstack(
            [found, _batch(problem, policy, rng, runs)]
        )
        if costs.std() <= _PRECISE * costs.mean() * len(costs) ** 0.5:
            break
    # A draw still matters by the allowance that it uses, and by the stock that it clears.
    by_chance = (part for part in problem.covered if 0 < part.failure_probability < 1)
    holding_cost = max((part.holding_cost for part in by_chance if problem.systems), default=0)
    events = {
        "contracts with long downs": (had_long_downs.sum(), relaxation(problem).worth),
        "parts that failed": (parts_failed.sum(), holding_cost * problem.periods),
    }
    noticed = _UNNOTICED * costs.sum()
    return judged(costs, {}, {kind: event for kind, event in events.items() if event[1] > noticed})


def _batch(problem: Problem, policy: Policy, rng: np.random.Generator, runs: int) -> Floats:
    """For each run: its cost, whether it had a long down, and how many of its parts failed."""
    probability, holding_cost, emergency_cost, _ = by_part(problem)
    short = padded([failures.short for failures in ladder_of(problem).failures])
    first = short.shape[1] * np.arange(len(short))[:, None]
    last = first + short.shape[1] - 1
    held, emergencies, failures, long_downs = np.zeros((4, len(short), runs))
    penalised = np.zeros(runs)
    for allowed, stock, failed in play(problem, policy, rng, runs):
        missed = np.maximum(failed - stock, 0)
        # Each part meets the allowance that the parts before it have left.
        left = np.maximum(allowed - (missed.cumsum(axis=0) - missed), 0)
        at_stock = first + stock.astype(np.int64)
        emergencies += short.take(np.minimum(at_stock, last))
        penalised += short.take(np.minimum(at_stock + left.astype(np.int64), last)).sum(axis=0)
        held += stock
        failures += failed
        long_downs += missed
    held = np.maximum(held + emergencies - problem.periods * problem.systems * probability, 0)
    costs = (holding_cost * held + emergency_cost * emergencies).sum(axis=0)
    costs += problem.penalty_cost * penalised
    return np.array([costs, long_downs.any(axis=0), np.count_nonzero(failures, axis=0)])
