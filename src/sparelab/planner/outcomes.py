"""A solved problem of a list, beside the simple rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum
from typing import Any

from sparelab.planner.jobs import Answer
from sparelab.planner.lists.cases import Case
from sparelab.planner.lists.layouts import Layout
from sparelab.tables.cells import Cell, as_text

# The report draws this many of the dearest problems.
POLICIES_KEPT = 6
# Two ways of computing one cost differ by about this much, which is no saving.
_ROUNDING = 1e-9


@dataclass(frozen=True, slots=True)
class Outcome:
    """A solved case, and the cost of the simple rule where that is known."""

    case: Case
    answer: Answer
    simple_rule_cost: float | None = None

    @property
    def saving(self) -> float | None:
        """What the recommendation saves over the simple rule."""
        if self.simple_rule_cost is None:
            return None
        saving = self.simple_rule_cost - self.answer.cost
        return 0.0 if abs(saving) <= _ROUNDING * abs(self.simple_rule_cost) else saving

    def results(self, layout: Layout, member: int) -> dict[str, Cell]:
        """The result cells of one of the case's rows."""
        case, results = self.case, self.answer.measures | self.answer.summary
        results |= layout.derive(case.job.problem, results, case.entries[member].values)
        if self.simple_rule_cost is not None and (saving := self.saving) is not None:
            percent = 100 * saving / abs(self.simple_rule_cost) if self.simple_rule_cost else 0.0
            results |= {
                "simple_rule_cost": self.simple_rule_cost,
                "saving": saving,
                "saving_percent": round(percent, 2),
            }
        if layout.fallback_policy:
            results["policy_used"] = case.job.policy
        own = member if case.grouping else None
        return {name: _cell(value, own) for name, value in results.items()}


def _cell(value: Any, member: int | None) -> Cell:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return "|".join(map(as_text, value)) if member is None else _cell(value[member], None)
    return "" if value is None else value if isinstance(value, Cell) else str(value)


def total_cost(outcomes: Sequence[Outcome]) -> float:
    """The expected cost, with each problem counted once however many rows it has."""
    return fsum(outcome.answer.cost for outcome in outcomes)


def total_saving(outcomes: Sequence[Outcome]) -> tuple[float, float]:
    """The saving, and its share, over the problems that have a simple rule's cost."""
    saving = fsum(outcome.saving or 0 for outcome in outcomes)
    simple = fsum(outcome.simple_rule_cost or 0 for outcome in outcomes)
    return saving, saving / abs(simple) if simple else 0.0
