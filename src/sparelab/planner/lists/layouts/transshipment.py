"""A parts list for `transshipment`: a row for each part at each location."""

from sparelab.planner.lists.layouts.layout import EXACT, INTERVAL, Grouping, Layout

LAYOUT = Layout(
    "transshipment",
    question="How many repairable parts to own where, and when one location should lend.",
    cost_unit="per unit time",
    decisions={
        "hold_back": "Parts that the location keeps; it lends only when it has more",
        "is_hold_back": "Whether those levels are the whole rule, as under policy hold_back",
    },
    measures={
        "fill_rate": "Share of the part's demand that its own location serves",
        "average_stock": "Parts on the shelves of all its locations",
        "transshipments": "Parts lent per unit time",
        "emergencies": "Emergency procedures per unit time",
    },
    occasional={"stock": "Parts that the location owns, chosen where blank", **EXACT, **INTERVAL},
    hidden=("has_thresholds", "standard_error"),
    chosen_given={"stock": "holding_cost"},
    announced={
        "holding_cost": "expected_cost includes it; a blank stock is chosen, and any other is fixed"
    },
    simple_rule="no_transshipment",
    simple_rule_is="never lend",
    grouping=Grouping("part", "location", "locations", per_member="transshipment_cost"),
    extra_columns={
        "transshipment_cost_from_NAME": "Cost of borrowing one part from the location NAME, "
        "where it is not transshipment_cost"
    },
)
