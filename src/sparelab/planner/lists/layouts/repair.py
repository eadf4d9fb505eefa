"""A parts list for `repair`: a row for each part of each shop."""

from sparelab.planner.lists.layouts.layout import EXACT, Demand, Grouping, Layout, per

LAYOUT = Layout(
    "repair",
    question="How many spares to own when several parts share one repair shop.",
    cost_unit="per unit time",
    decisions={
        "stock": "Spares to own",
        **EXACT,
    },
    measures={
        "fill_rate": "Share of the shop's failures met from the shelf",
        "average_stock": "Spares on the shelves, over all the shop's parts",
        "backorders": "Machines down, on average",
        "emergencies": "Failures per unit time that get an emergency repair",
        "delays": "Failures per unit time that wait",
    },
    occasional={"lower_bound": "No policy and stock cost less"},
    may_simulate=True,
    hidden=("standard_error", "error_bound"),
    simple_rule="no_emergency",
    simple_rule_is="never repair by emergency",
    fallback_policy="practical",
    demand=Demand("failure_rate", convert=per("installed")),
    grouping=Grouping("shop", "part", "parts", option="stock"),
    extra_columns={"stock": "Spares owned, to fix them; optimised if blank for a whole shop"},
)
