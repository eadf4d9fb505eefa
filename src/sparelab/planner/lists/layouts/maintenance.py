"""A parts list for `maintenance`."""

from sparelab.planner.lists.layouts.layout import Demand, Layout

LAYOUT = Layout(
    "maintenance",
    question="How much safety stock to hold when planned jobs may be delayed.",
    cost_unit="per period",
    decisions={
        "safety_stock": "Parts to have beyond those for planned and waiting jobs",
        "safety_stock_after_delay": "The same, when one planned job is already delayed",
    },
    simple_rule="no_delay",
    simple_rule_is="stock as if no planned job could wait",
    demand=Demand("unplanned_rate", variance="unplanned_variance"),
)
