"""A parts list for `contract`."""

from sparelab.planner.lists.layouts.layout import Demand, Layout, per

LAYOUT = Layout(
    "contract",
    question="How much to stock under a contract that limits the number of long downs.",
    cost_unit="over the whole contract",
    decisions={"base_stock": "Parts to have on the shelf in the first period"},
    measures={
        "fill_rate": "Share of failures served from the shelf",
        "average_stock": "Parts on the shelf at the end of a period",
        "emergencies": "Long downs expected over the contract",
        "penalised_long_downs": "Those of them beyond the allowance",
        "breach_probability": "Chance of exceeding the allowance",
    },
    simple_rule="steady_state",
    simple_rule_is="one level that meets the allowance on average",
    demand=Demand(
        "failure_probability",
        convert=per("systems"),
        spread=lambda values: 1 - values["failure_probability"],  # failures are binomial
    ),
)
