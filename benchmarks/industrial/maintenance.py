"""Parts reviewed every day, under each of `delays` and each way to state the demand."""

import numpy as np

from benchmarks.industrial.ranges import daily_failure_rate, days, log_uniform, machines
from sparelab.core.distributions import poisson_cutoff, poisson_pmf
from sparelab.models.maintenance import Problem


def instances(count: int, seed: int) -> list[Problem]:
    """A larger count keeps the earlier problems."""
    rng = np.random.default_rng(seed)
    return [_instance(rng) for _ in range(count)]


def _instance(rng: np.random.Generator) -> Problem:
    rate, holding = machines(rng) * daily_failure_rate(rng), log_uniform(rng, 0.01, 100)
    planned, delays = (
        rate * log_uniform(rng, 0.2, 10),
        str(rng.choice(["none", "once", "unlimited"])),
    )
    fields: dict[str, object] = {"planned_demand": round(planned)}
    match rng.choice(["level", "lead time", "horizon", "schedule", "drawn"]):
        case "lead time" if delays != "unlimited":
            fields["lead_time"] = int(rng.integers(1, 21, endpoint=True))
        case "horizon":
            fields["periods"] = days(rng)
        case "schedule":
            fields["planned_demand"] = rng.poisson(planned, days(rng)).tolist()
        case "drawn":
            chances = poisson_pmf(np.arange(poisson_cutoff(planned, 1e-9) + 1), planned)
            fields = {"planned_distribution": chances / chances.sum()}
    return Problem(
        **fields,
        unplanned_rate=rate,
        unplanned_variance=rate * log_uniform(rng, 1, 20) if rng.random() < 0.3 else None,
        holding_cost=holding,
        planned_delay_cost=holding * log_uniform(rng, 1, 1e3),
        unplanned_delay_cost=holding * log_uniform(rng, 1e3, 1e6),
        delays=delays,
    )
