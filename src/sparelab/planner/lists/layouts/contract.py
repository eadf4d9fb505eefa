"""A parts list for `contract`."""

from sparelab.planner.lists.layouts.layout import EXACT, INTERVAL, Demand, Grouping, Layout, per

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
    occasional={
        **EXACT,
        **INTERVAL,
        "lower_bound": "No policy for the shared contract costs less",
        "split_cost": "Its cost with the best fixed split of the allowance among its parts",
        "method": "The policy that answered for it",
    },
    hidden=("standard_error",),
    sharing=Grouping("shared_contract", "part", "parts"),
    extra_columns={
        "shared_contract": "Rows with the same name here share one allowance and penalty"
    },
    announced={"shared_contract": "rows with the same one share one allowance and one penalty"},
    simple_rule="steady_state",
    simple_rule_is="one level that meets the allowance on average",
    demand=Demand(
        "failure_probability",
        convert=per("systems"),
        spread=lambda values: 1 - values["failure_probability"],  # failures are binomial
    ),
)
