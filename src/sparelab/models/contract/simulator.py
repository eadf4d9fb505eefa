"""Playing the contract out, period by period."""

import numpy as np

from sparelab.core.errors import refuse_above
from sparelab.core.policies import require_policy
from sparelab.core.simulation import Simulation, fill_rate, generator, require_replications
from sparelab.models.contract.policy import Policy
from sparelab.models.contract.problem import Problem

MAX_REPLICATIONS = 5_000_000
MAX_PERIODS = 1_000_000
MAX_DRAWS = 1_000_000_000


def simulate(
    problem: Problem, policy: Policy, *, seed: int = 0, replications: int = 20_000
) -> Simulation:
    """Run the whole contract `replications` times. The failures depend on `seed` only.

    Measures: `fill_rate`; `average_stock`, at the end of a period; `emergencies` and
    `penalised_long_downs`, per contract; `breach_probability`, that the allowance is exceeded.
    """
    require_policy(policy, Policy)
    rng, replications = generator(seed), require_replications(replications)
    _refuse_long_run(problem, replications)
    levels = policy.table(problem)
    # Counts are floats, which cannot overflow.
    shelf = np.full(replications, float(problem.on_hand))
    failures, long_downs, held = np.zeros((3, replications))

    for level_by_allowance in levels:
        still_allowed = np.maximum(problem.allowed_long_downs - long_downs, 0).astype(np.int64)
        shelf = np.maximum(shelf, level_by_allowance[still_allowed])
        failed = rng.binomial(problem.systems, problem.failure_probability, replications)
        swapped = np.minimum(failed, shelf)
        shelf -= swapped
        failures += failed
        long_downs += failed - swapped
        held += shelf

    # The penalty is settled once, when the contract ends.
    penalised = np.maximum(long_downs - problem.allowed_long_downs, 0)
    costs = (
        problem.holding_cost * held
        + problem.emergency_cost * long_downs
        + problem.penalty_cost * penalised
    )
    measures = {
        "fill_rate": fill_rate(failures - long_downs, failures),
        "average_stock": float(held.mean()) / problem.periods,
        "emergencies": float(long_downs.mean()),
        "penalised_long_downs": float(penalised.mean()),
        "breach_probability": float((penalised > 0).mean()),
    }
    return Simulation(costs, measures)


def _refuse_long_run(problem: Problem, replications: int) -> None:
    refuse_above(replications, MAX_REPLICATIONS, of="replications", reduce="replications")
    refuse_above(problem.periods, MAX_PERIODS, of="periods", reduce="periods")
    draws = replications * problem.periods
    refuse_above(draws, MAX_DRAWS, of="simulated periods", reduce="replications or periods")
