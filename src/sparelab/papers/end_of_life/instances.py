"""The instances that the paper's printed numbers are about."""

from typing import Any

from sparelab.models.end_of_life import Problem
from sparelab.models.end_of_life.forms import Shaped
from sparelab.papers.end_of_life.comparisons import ALL_SETTINGS, SENSITIVITY
from sparelab.papers.own_instances import OwnInstances, combinations

_FIXED = {"total_demand": 500, "unit_cost": 100, "holding_cost": 1, "outside_cost": 200}
# In the order that numbers the settings. The first value of each is the base case's.
_AXES: dict[str, list[Any]] = {
    "shape": ["convex", "concave", "linear", "constant"],
    "periods": [50, 100],
    "scrap_cost": [25, -25],
    "outside_cost_decline": [0.01, 1e-6],
    "discount_rate": [0.005, 1e-6],
    "shortage_penalty": [200, 1000],
}
_BASE_CASE = _FIXED | {name: values[0] for name, values in _AXES.items()}
_SETUP_COSTS, _STOCKS = [0, 1000, 5000], [0, 100, 250]

# Changes to the base case with 100 periods.
_CASES: dict[str, dict[str, Any]] = {
    "short": {"periods": 50},
    "short_concave": {"periods": 50, "shape": "concave"},
    "short_misjudged": {"periods": 50, "assumed_shape": "linear"},
    "long": {},
    "concave": {"shape": "concave"},
    "steady_source": {"outside_cost_decline": 1e-6},
    "high_penalty": {"shortage_penalty": 1000},
    "steady_source_high_penalty": {"outside_cost_decline": 1e-6, "shortage_penalty": 1000},
    "undiscounted": {"discount_rate": 1e-6},
    "scrap_revenue": {"scrap_cost": -25},
}


def base_case(**changes: Any) -> Problem:
    """The paper's base case, whatever the experiment files hold."""
    return Shaped.model_validate(_BASE_CASE | changes).problem()


def base() -> OwnInstances:
    """Tables 6, 8, 9, 11 and 13 to 15."""
    models = [f"{when}/{orders}" for when in "TSD" for orders in ("1/Z", "1/F", "inf/F")]
    return _own([_BASE_CASE], flexibility=models, as_published=[False, True], on_hand=_STOCKS)


def settings() -> OwnInstances:
    """Tables 7, 10 and 12."""
    numbered = enumerate(combinations(**_FIXED, **_AXES), start=1)
    models = sorted({name for pair in ALL_SETTINGS.values() for name in pair})
    labelled = [setting | {"label.setting": number} for number, setting in numbered]
    return _own(labelled, flexibility=models, on_hand=_STOCKS)


def sensitivity() -> OwnInstances:
    """Tables 16 to 24."""
    cases = [_BASE_CASE | {"periods": 100, "label.case": name} | _CASES[name] for name in _CASES]
    return _own(cases, on_hand=sorted({x for _, stocks in SENSITIVITY.values() for x in stocks}))


def _own(listed: list[dict[str, Any]], **keys: Any) -> OwnInstances:
    chosen = combinations(listed, setup_cost=_SETUP_COSTS, **keys)
    return OwnInstances("end_of_life", chosen, form="shaped")
