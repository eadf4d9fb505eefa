"""The cost of a heuristic that is too large to evaluate, from a simulation with little noise.

Each period is charged its expected cost in the state that the run has reached, in place of the
cost that the run then draws. The mean is the same, but a rare and dear long down always counts.
"""

import numpy as np

from sparelab.core.simulation import Simulation, generator, judged
from sparelab.models.contract.period import padded
from sparelab.models.contract.policy import Policy
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.shared.bound import relaxation
from sparelab.models.contract.shared.ladder import ladder_of
from sparelab.models.contract.simulator import by_part, play, usual_replications

_MOST_RUNS = 4000
_UNNOTICED = 1e-6  # of the cost; an event that changes less is no reason for a warning


def estimate(problem: Problem, policy: Policy, *, seed: int) -> Simulation:
    """The cost of a policy that raises its levels as the allowance runs out."""
    probability, holding_cost, emergency_cost, _ = by_part(problem)
    short = padded([failures.short for failures in ladder_of(problem).failures])
    first = short.shape[1] * np.arange(len(short))[:, None]
    last, runs = first + short.shape[1] - 1, min(usual_replications(problem), _MOST_RUNS)
    held, emergencies, failures, long_downs = np.zeros((4, len(short), runs))
    penalised = np.zeros(runs)
    for allowed, stock, failed in play(problem, policy, generator(seed), runs):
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

    # A draw still matters by the allowance that it uses, and by the stock that it clears.
    clearing = float((holding_cost * (probability > 0) * (probability < 1)).max()) * problem.periods
    events = {
        "contracts with long downs": (long_downs.any(axis=0).sum(), relaxation(problem).worth),
        "parts that failed": (np.count_nonzero(failures), clearing * (problem.systems > 0)),
    }
    noticed = _UNNOTICED * costs.mean() * runs
    return judged(costs, {}, {kind: event for kind, event in events.items() if event[1] > noticed})
