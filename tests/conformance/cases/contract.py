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
]
