"""A parts list for `end_of_life`, whose demand is a total that decays geometrically."""

from math import fsum

from sparelab.planner.lists.layouts.layout import EXACT, Demand, Layout, UnfitValue, Values

_LONGEST_SUM = 10**6


def _total_demand(mean: float, values: Values) -> float | None:
    """The sum over the periods of a rate that starts at `mean`."""
    periods, decay = values.get("periods", 0), values.get("demand_decay", -1)
    if not (0 < periods <= _LONGEST_SUM and decay >= 0):
        return None
    try:
        return mean * fsum(decay**period for period in range(periods))
    except OverflowError:
        raise UnfitValue("makes the total demand too large", "demand_decay") from None


LAYOUT = Layout(
    "end_of_life",
    question="How much to order at the end of a part's life, and when to stop holding stock.",
    cost_unit="over the remaining life, discounted",
    decisions={
        "action": "What to do now: order, continue with the stock on hand, or stop",
        "order_quantity": "Parts to order now",
        "switching_time": "Period of stopping, where flexibility fixes it in advance (S)",
    },
    measures={
        "fill_rate": "Share of the remaining demand served from the shelf",
        "average_stock": "Parts on the shelf, over all the remaining periods",
        "emergencies": "Shortages expected before stopping",
        "outsourced": "Demands expected after stopping, which the outside source meets",
        "orders": "Orders expected, this one included",
        "scrapped": "Parts expected to be scrapped",
        "stopping_time": "Periods expected until stopping",
    },
    occasional=EXACT,
    announced={"demand_uncertainty": "it is the coefficient of variation of the total demand"},
    simple_rule="last_time_buy",
    simple_rule_is="one order now, held to the end",
    demand=Demand("total_demand", convert=_total_demand),
    form="geometric",
)
