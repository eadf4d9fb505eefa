from math import exp

from sparelab.conformance import Case
from sparelab.models.end_of_life import Problem

ORDINARY = Problem(
    demand_rates=(6, 5, 3, 2, 1),
    on_hand=2,
    unit_cost=10,
    setup_cost=8,
    holding_cost=1,
    shortage_penalty=20,
    outside_cost=25,
    outside_cost_decline=0.1,
    scrap_cost=2,
    discount_rate=0.05,
)
UNDISCOUNTED = ORDINARY.replace(discount_rate=0, outside_cost_decline=0)

CASES = [
    Case("ordinary", ORDINARY),
    Case("scrap revenue", ORDINARY.replace(scrap_cost=-6, on_hand=25)),
    Case("fixed switching time", ORDINARY.replace(flexibility="S/1/F")),
    Case("never stop", ORDINARY.replace(flexibility="T/inf/F")),
    Case("at most two orders", ORDINARY.replace(flexibility="D/2/F", setup_cost=0)),
    Case("uncertain demand", ORDINARY.replace(demand_uncertainty=0.4)),
    Case("uncertain, two orders", ORDINARY.replace(demand_uncertainty=0.3, flexibility="S/2/Z")),
    Case(
        "costs by period",
        ORDINARY.replace(unit_cost=(10, 9, 14, 14, 20), setup_cost=(0, 8, 8, 1, 8)),
    ),
    # The two units are scrapped at once.
    Case("zero demand", ORDINARY.replace(demand_rates=(0, 0, 0)), optimal_cost=4),
    # A unit costs more than the outside source, so all demand goes there.
    Case(
        "zero stock",
        ORDINARY.replace(demand_rates=(3, 3), on_hand=0, unit_cost=30),
        optimal_cost=25 * 3 * (1 - exp(-0.3)) / 0.15,
    ),
    # On average the unit is held for 1 − 1/e, 1/e of it is scrapped, and 1/e demands are lost.
    Case(
        "one period",
        UNDISCOUNTED.replace(demand_rates=(1,), on_hand=1, setup_cost=100),
        optimal_cost=1 - exp(-1) + (2 + 45) * exp(-1),
    ),
    Case("zero discount", UNDISCOUNTED),
    Case("very heavy load", ORDINARY.replace(demand_rates=(3000, 2000, 500))),
    Case(
        "very heavy load without orders",
        UNDISCOUNTED.replace(demand_rates=(3000, 2000), on_hand=0, flexibility="T/0/F"),
        optimal_cost=45 * 5000,
    ),
]
