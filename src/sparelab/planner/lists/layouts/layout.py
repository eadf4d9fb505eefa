"""What the planner can know of a model beyond its interface. All of it is optional."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

Values = Mapping[str, Any]

EXACT = {"exact": "False if the cost is simulated, or the answer is not proven the best"}
INTERVAL = {
    "cost_low": "Lower end of the 95 % interval of a simulated cost",
    "cost_high": "Upper end of that interval",
}
REMARKS = {
    "warning": "What to check before acting on the row",
    "error": "Why the row was not solved",
}


class UnfitValue(ValueError):
    """A row's value in `column` does not go with its history."""

    def __init__(self, cause: str, column: str) -> None:
        super().__init__(cause)
        self.column = column


@dataclass(frozen=True)
class Grouping:
    """Rows with the same `label` form one problem, each as an item of its list field `members`.

    `member_label` tells the rows of a group apart.
    `option` is a column of whole numbers that `solve` takes as a keyword, one for each row.
    `per_member` is a field that may have a column for each other member, as `field_from_NAME`.
    """

    label: str
    member_label: str
    members: str
    option: str | None = None
    per_member: str | None = None


@dataclass(frozen=True)
class Demand:
    """The column that a history fills, and the one for its variance if the model has one.

    `convert(mean, values)` turns the mean per period into the column, from the row's other values.
    It gives None where one of those is missing or bad, which is reported anyway.
    `spread(values)` is the variance that the model assumes, as a multiple of the mean.
    """

    column: str
    variance: str | None = None
    convert: Callable[[float, Values], float | None] = lambda mean, values: mean
    spread: Callable[[Values], float] = lambda values: 1.0


def per(count: str) -> Callable[[float, Values], float | None]:
    """A `Demand.convert` that shares the demand among the machines in the column `count`."""

    def convert(mean: float, values: Values) -> float | None:
        if count not in values:
            return None
        if mean and values[count] <= 0:
            raise UnfitValue("must be at least 1, as the history shows demand", count)
        return mean / values[count] if mean else 0.0

    return convert


@dataclass(frozen=True)
class Layout:
    """A model as a planner meets it. Each mapping of columns gives their meaning."""

    model: str
    question: str = "Solve one problem for each row."
    cost_unit: str = "as the model defines it"
    simple_rule: str | None = None
    simple_rule_is: str = ""
    fallback_policy: str | None = None

    form: str | None = None
    """The entry of the model's `FORMS` whose fields are the columns, in place of `Problem`'s."""
    record: Any = None
    """A class of the planner's own that does so, for a list that has no policies."""
    demand: Demand = Demand("demand_rate")
    grouping: Grouping | None = None
    sharing: Grouping | None = None
    """A grouping that rows may join; one with a blank label is a problem by itself."""
    extra_columns: Mapping[str, str] = field(default_factory=dict)
    side_columns: Mapping[str, str] = field(default_factory=dict)
    """Numbers that only `derive` uses. A bad one costs what it would give, and not the row."""
    stand_ins: Mapping[str, str] = field(default_factory=dict)
    """For a required column, another that a list may have in its place."""
    chosen_given: Mapping[str, str] = field(default_factory=dict)
    """For an input that is chosen where it is blank, the column that makes that possible."""
    announced: Mapping[str, str] = field(default_factory=dict)
    """Columns whose name a list may use for something else, and what using them does."""

    decisions: Mapping[str, str] = field(default_factory=dict)
    """Keys of `Solution.summary()`, as are those that only some problems have, in `occasional`."""
    occasional: Mapping[str, str] = field(default_factory=dict)
    measures: Mapping[str, str] = field(default_factory=dict)
    """Keys of the model's `measures`, or of `derive`. Without any, all of the model's are shown."""
    derive: Callable[[Any, Values, Values], Values] = lambda problem, results, values: {}
    """More results for a row, from its problem, the results so far and its values."""
    may_simulate: bool = False
    hidden: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        """The model's name, or that of its file."""
        return PurePath(self.model).name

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
            results |= INTERVAL
        if self.simple_rule:
            results["simple_rule_cost"] = (
                f"The same under {self.simple_rule}: {self.simple_rule_is}"
            )
            results["saving"] = "simple_rule_cost less expected_cost"
            results["saving_percent"] = "The saving, in percent of simple_rule_cost"
        if self.fallback_policy:
            results["policy_used"] = f"optimal, or {self.fallback_policy} beyond its reach"
        return {**results, **self.measures, **self.occasional, **REMARKS}

    def chosen(self, columns: Collection[str]) -> list[str]:
        """What a run may decide for a list with these `columns`."""
        optional = [name for name, needed in self.chosen_given.items() if needed in columns]
        return [*self.decisions, *optional]

    @property
    def place(self) -> str | None:
        """The label that, beside the part, says whose demand a row is."""
        return next((label for label in self.labels if label != "part"), None)
