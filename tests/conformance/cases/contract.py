from sparelab.conformance import Case
from sparelab.models.contract import Problem

BASE = Problem(
    periods=20,
    systems=10,
    allowed_long_downs=3,
    failure_probability=0.1,
    holding_cost=3,
    emergency_cost=30,
    penalty_cost=100,
)
COIN = BASE.replace(systems=1, failure_probability=0.5)
PARTS = [
    {"failure_probability": 0.1, "holding_cost": 1, "emergency_cost": 5},
    {"failure_probability": 0.2, "holding_cost": 2, "emergency_cost": 7},
    {"failure_probability": 0.02, "holding_cost": 6, "emergency_cost": 3, "on_hand": 3},
]
DEAR = [part | {"holding_cost": 1e4} for part in PARTS[:2]]
FOR_MANY = ("optimal", "steady_state", "coordinated", "priced")

CASES = [
    Case("ordinary", BASE),
    Case("dear stock", BASE.replace(holding_cost=40, emergency_cost=10)),
    Case("opening stock", BASE.replace(on_hand=12)),
    Case("zero demand", BASE.replace(failure_probability=0), optimal_cost=0),
    Case("zero demand with stock", BASE.replace(failure_probability=0, on_hand=2), 20 * 2 * 3),
    Case("no systems", BASE.replace(systems=0), optimal_cost=0),
    # Stock is never worth holding, so each of the 20 expected failures is a fined emergency.
    Case("zero stock", BASE.replace(holding_cost=1e4, allowed_long_downs=0), 20 * (30 + 100)),
    # One part, left over half of the time.
    Case("one period", COIN.replace(periods=1), optimal_cost=3 / 2),
    Case("free holding", COIN.replace(holding_cost=0), optimal_cost=0),
    Case("very heavy load", BASE.replace(systems=400, failure_probability=0.95)),
    Case("certain failure", BASE.replace(systems=400, failure_probability=1), optimal_cost=0),
    Case("a list of one part", BASE.replace(parts=PARTS[:1])),
    Case("two parts", BASE.replace(parts=PARTS[:2]), policies=FOR_MANY),
    Case("three parts, one in stock", BASE.replace(parts=PARTS), policies=FOR_MANY),
    # Neither part is worth holding, so their 20 and 40 expected failures are fined emergencies.
    Case(
        "two parts without stock",
        BASE.replace(parts=DEAR, allowed_long_downs=0),
        optimal_cost=20 * (5 + 100) + 40 * (7 + 100),
        policies=FOR_MANY,
    ),
]
