"""How each model's problems are laid out as a parts list. Importing this loads no model.

A model that is not listed here has one row per part and the fields of its `Problem` as columns.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sparelab.core.names import unknown
from sparelab.models import MODELS


@dataclass(frozen=True)
class Grouping:
    """Rows with the same `label` form one problem, each as an item of its list field `members`.

    `member_label` tells the rows of a group apart, and `member_class` has a row's fields.
    `option` is a column of whole numbers that `solve` takes as a keyword, one for each row.
    `per_member` is a field that may have a column for each other member, as `field_from_NAME`.
    """

    label: str
    member_label: str
    members: str
    member_class: str
    option: str | None = None
    per_member: str | None = None


@dataclass(frozen=True)
class Demand:
    """The column that a history fills.

    It is the mean per period, divided by the column `per` if there is one. With `total`, it is
    the sum over `periods` of a rate that starts at the mean and changes by `demand_decay`.
    """

    column: str
    per: str | None = None
    total: bool = False
    binomial: bool = False
    variance: str | None = None


@dataclass(frozen=True)
class Layout:
    """A model as a planner meets it. `decisions` are keys of `Solution.summary()`."""

    model: str
    question: str = "Solve one problem for each row."
    cost_unit: str = "as the model defines it"
    decisions: Mapping[str, str] = field(default_factory=dict)
    may_simulate: bool = False
    hidden: tuple[str, ...] = ()
    simple_rule: str | None = None
    simple_rule_is: str = ""
    fallback_policy: str | None = None
    demand: Demand = Demand("demand_rate")
    form: str | None = None
    grouping: Grouping | None = None
    extra_columns: Mapping[str, str] = field(default_factory=dict)

    @property
    def labels(self) -> tuple[str, ...]:
        """The columns that name a row."""
        return (self.grouping.label, self.grouping.member_label) if self.grouping else ("part",)

    @property
    def subject(self) -> str:
        """What one problem is about, and so what has an expected cost."""
        return self.labels[0]

    @property
    def results(self) -> dict[str, str]:
        """The columns that the output adds, with their meaning."""
        results = {
            **self.decisions,
            "expected_cost": f"Cost of the {self.subject}, {self.cost_unit}",
        }
        if self.may_simulate:
            results["cost_low"] = "Lower end of the 95 % interval of a simulated cost"
            results["cost_high"] = "Upper end of that interval"
        if self.simple_rule:
            results["simple_rule_cost"] = (
                f"The same under {self.simple_rule}: {self.simple_rule_is}"
            )
            results["saving"] = "simple_rule_cost less expected_cost"
            results["saving_percent"] = "The saving, in percent of simple_rule_cost"
        if self.fallback_policy:
            results["policy_used"] = f"optimal, or {self.fallback_policy} beyond its reach"
        return results | {
            "warning": "What to check before acting on the row",
            "error": "Why the row was not solved",
        }

    @property
    def place(self) -> str | None:
        """The label that, beside the part, says whose demand a row is."""
        return next((label for label in self.labels if label != "part"), None)


_LAYOUTS = (
    Layout(
        "contract",
        question="How much to stock under a contract that limits the number of long downs.",
        cost_unit="over the whole contract",
        decisions={"base_stock": "Parts to have on the shelf in the first period"},
        simple_rule="steady_state",
        simple_rule_is="one level that meets the allowance on average",
        demand=Demand("failure_probability", per="systems", binomial=True),
    ),
    Layout(
        "transshipment",
        question="When one location should lend a repairable part to another.",
        cost_unit="per unit time",
        decisions={
            "hold_back": "Parts that the location keeps; it lends only when it has more",
            "is_hold_back": "Whether those levels are the whole rule, as under policy hold_back",
        },
        hidden=("has_thresholds",),
        simple_rule="no_transshipment",
        simple_rule_is="never lend",
        grouping=Grouping(
            "part", "location", "locations", "Location", per_member="transshipment_cost"
        ),
        extra_columns={
            "transshipment_cost_from_NAME": "Cost of borrowing one part from the location NAME, "
            "where it is not transshipment_cost"
        },
    ),
    Layout(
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
    ),
    Layout(
        "end_of_life",
        question="How much to order at the end of a part's life, and when to stop holding stock.",
        cost_unit="over the remaining life, discounted",
        decisions={
            "action": "What to do now: order, continue with the stock on hand, or stop",
            "order_quantity": "Parts to order now",
            "switching_time": "Period of stopping, where flexibility fixes it in advance (S)",
        },
        simple_rule="last_time_buy",
        simple_rule_is="one order now, held to the end",
        demand=Demand("total_demand", total=True),
        form="geometric",
    ),
    Layout(
        "repair",
        question="How many spares to own when several parts share one repair shop.",
        cost_unit="per unit time",
        decisions={
            "stock": "Spares to own",
            "exact": "Whether the cost is exact (true) or simulated (false)",
        },
        may_simulate=True,
        hidden=("standard_error", "error_bound"),
        simple_rule="no_emergency",
        simple_rule_is="never repair by emergency",
        fallback_policy="proposed",
        demand=Demand("failure_rate", per="installed"),
        grouping=Grouping("shop", "part", "parts", "Part", option="stock"),
        extra_columns={"stock": "Spares owned, to fix them; optimised if blank for a whole shop"},
    ),
)
LAYOUTS = {layout.model: layout for layout in _LAYOUTS}


def layout_of(model: str) -> Layout:
    """The layout of a registered model."""
    if model not in MODELS:
        raise ValueError(unknown("model", model, MODELS))
    return LAYOUTS.get(model) or Layout(model)
