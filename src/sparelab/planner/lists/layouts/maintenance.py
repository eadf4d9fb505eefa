"""A parts list for `maintenance`, and what a stock level means to the one who orders."""

from math import ceil
from typing import Any

from sparelab.planner.lists.layouts.layout import Demand, Layout, Values

STOCK_INPUTS = {
    "price": "Value of one part",
    "on_hand": "Parts on the shelf now, less those owed to waiting jobs",
    "on_order": "Parts ordered and not yet received",
    "current_stock_level": "Today's stock_level, to compare with",
}
STOCK_RESULTS = {
    "stock_level": "Parts to keep on hand plus on order, beyond those for known jobs",
    "buffer": "The level less the unplanned demand expected in the lead time and one period",
    "fill_rate": "Share of the unplanned demand that is served in its own period",
    "planned_delays": "Planned jobs that wait at the end of a period, on average",
}
PRICED_RESULTS = {
    "stock_value": "price times stock_level",
    "order_quantity": "Parts to order now: the level and the planned jobs of the lead time and "
    "one period, less on_hand and on_order",
}
LEVEL_INCLUDES_ORDERS = (
    "The stock level counts parts on order as well as on the shelf, so it already holds the "
    "demand expected until an order arrives. Order up to it, on top of known jobs. A system that "
    "adds that demand to its safety stock needs the buffer instead, or it would count it twice."
)


def stock_results(level: int, rate: float, planned: int | None, values: Values) -> dict[str, Any]:
    """What follows from a level. `planned` is the planned jobs a period, if that is known."""
    exposed = values.get("lead_time", 0) + 1
    results = {"stock_level": level, "buffer": level - exposed * rate, "forecast_rate": rate}
    if "price" in values:
        results["stock_value"] = float(f"{values['price'] * level:.15g}")
    if "on_hand" in values and planned is not None:
        position = values["on_hand"] + values.get("on_order", 0)
        results["order_quantity"] = max(ceil(level + exposed * planned - position), 0)
    return results


def _derive(problem: Any, results: Values, values: Values) -> Values:
    planned = None if problem.planned_distribution else problem.schedule[0]
    more = stock_results(results["safety_stock"], problem.unplanned_rate, planned, values)
    return more | {"fill_rate": results.get("unplanned_fill_rate")}


LAYOUT = Layout(
    "maintenance",
    question="How much safety stock to hold when planned jobs may be delayed.",
    cost_unit="per period",
    simple_rule="no_delay",
    simple_rule_is="stock as if no planned job could wait",
    demand=Demand("unplanned_rate", variance="unplanned_variance"),
    side_columns=STOCK_INPUTS,
    stand_ins={
        "planned_demand": "planned_distribution",
        "unplanned_rate": "unplanned_distribution",
    },
    announced={"planned_distribution": "it gives the chances of 0, 1, 2, ... planned jobs"},
    decisions={
        "safety_stock": "Parts to have on hand plus on order, beyond planned and waiting jobs",
        "safety_stock_after_delay": "The same, when one planned job is already delayed",
    },
    measures={
        **STOCK_RESULTS,
        "unplanned_delays": "Unplanned jobs that wait at the end of a period, on average",
        "average_stock": "Parts on the shelf at the end of a period",
    },
    occasional={
        **PRICED_RESULTS,
        "safety_stock_by_planned": "The safety stock with 0, 1, 2, ... planned jobs in the period",
    },
    derive=_derive,
)
