from sparelab.conformance import Case
from tests.repair.shops import machines_down, part, shop

DEAR = 1e4  # a spare or an emergency repair at this price is never worth it

CASES = [
    Case("barrier", shop(part(5, 0.09, 1, 0.1, 6, 20), part(5, 0.36, 4, 0.05, 3, 10))),
    Case("no emergencies", shop(part(6, 0.06, 1, 0.1, 0.7, 24), part(4, 0.3, 3, 0.08, 0.5, 16))),
    Case("one part", shop(part(8, 0.1, 1))),
    Case(
        "overloaded, with dear downtime",
        shop(part(3, 0.2, 1, 1, 300, 900), part(2, 1.2, 3, 2, 500, 400)),
        policies=("optimal", "proposed"),
    ),
    Case("zero demand", shop(part(5, 0, 1), part(0, 0.2, 2)), optimal_cost=0),
    Case("free emergencies", shop(part(3, 0.2, 1, emergency=0)), optimal_cost=0),
    Case("free downtime", shop(*(part(3, 0.2, mu, backorder=0) for mu in (1, 2))), optimal_cost=0),
    Case(
        "zero stock",
        shop(part(10, 0.5, 5, DEAR, 1, DEAR), part(12, 0.5, 5, DEAR, 1, DEAR)),
        optimal_cost=machines_down(22, 0.5, 5),
    ),
    Case(
        "very heavy load",
        shop(part(3, 20, 1, 1, 2, DEAR), part(2, 20, 1, 1, 2, DEAR)),
        optimal_cost=2 * machines_down(5, 20, 1),
    ),
    Case(
        "three parts", shop(part(3, 0.08, 1), part(2, 0.3, 2, 0.4, 3, 5), part(2, 0.5, 4, 0.2, 2))
    ),
    Case(
        "four parts, zero stock",
        shop(*(part(installed, 0.15, 1, DEAR, 1, DEAR) for installed in (1, 2, 1, 2))),
        optimal_cost=machines_down(6, 0.15, 1),
        policies=("optimal", "no_emergency", "proposed", "pp1", "pp2"),
    ),
]
