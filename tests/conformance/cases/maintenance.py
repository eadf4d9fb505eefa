import math

from sparelab.conformance import Case
from sparelab.models.maintenance import Problem

BASE = Problem(
    planned_demand=2,
    unplanned_rate=3,
    holding_cost=1,
    planned_delay_cost=0.5,
    unplanned_delay_cost=12,
    delays="unlimited",
)
DRAWN = BASE.replace(planned_distribution=(0.3, 0.1, 0, 0, 0.6))


def mean_absolute_deviation(rate):
    """E|U − λ| of a Poisson variable with a whole mean, which is also its median."""
    return 2 * rate * math.exp(rate * math.log(rate) - rate - math.lgamma(rate + 1))


CASES = [
    Case("long run", BASE),
    Case("ten periods", BASE.replace(periods=10)),
    Case("one delay", BASE.replace(delays="once")),
    Case("one delay with a lead time", BASE.replace(delays="once", lead_time=3)),
    Case("planned demand by period", BASE.replace(planned_demand=(0, 4, 1, 0, 6))),
    Case(
        "newsvendor",
        BASE.replace(delays="none", unplanned_rate=6, unplanned_delay_cost=4),
        optimal_cost=3.5701069458,
    ),
    Case("zero demand", BASE.replace(planned_demand=0, unplanned_rate=0), optimal_cost=0),
    Case("planned demand only", BASE.replace(unplanned_rate=0), optimal_cost=0),
    Case("free unplanned delay", BASE.replace(unplanned_delay_cost=0), optimal_cost=0),
    Case("dearer planned delay", BASE.replace(delays="once", lead_time=2, planned_delay_cost=20)),
    # Holding is so dear that every unplanned job waits one period.
    Case("zero stock", BASE.replace(planned_demand=0, holding_cost=1e4), optimal_cost=12 * 3),
    # Equal costs leave the mean distance from the median.
    Case(
        "one period",
        BASE.replace(periods=1, planned_delay_cost=1, unplanned_delay_cost=1),
        optimal_cost=mean_absolute_deviation(3),
    ),
    Case(
        "very heavy load",
        BASE.replace(
            planned_demand=400, unplanned_rate=1000, planned_delay_cost=1, unplanned_delay_cost=1
        ),
        optimal_cost=mean_absolute_deviation(1000),
    ),
    Case("lumpy demand", BASE.replace(unplanned_variance=12)),
    Case("a given distribution", BASE.replace(unplanned_distribution=(0.6, 0.1, 0, 0, 0, 0.3))),
    Case("random planned jobs", DRAWN),
    Case("random planned jobs for ten periods", DRAWN.replace(periods=10)),
    Case("random planned jobs and one delay", DRAWN.replace(delays="once")),
    Case(
        "random planned jobs that cannot wait",
        DRAWN.replace(delays="none", unplanned_rate=6, unplanned_delay_cost=4),
        optimal_cost=3.5701069458,
    ),
]
