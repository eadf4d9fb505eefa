"""The output: every row and column of the parts list, with the results added."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sparelab.planner.jobs import Answer
from sparelab.planner.lists.cases import Case
from sparelab.planner.lists.entries import Entry, PartsList
from sparelab.planner.lists.layouts import Layout
from sparelab.tables.cells import Cell, as_label, as_text, name_key
from sparelab.tables.messages import Messages, some
from sparelab.tables.writing import Output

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
        results = {
            name: _cell(value, member if layout.grouping else None)
            for name, value in (self.answer.measures | self.answer.summary).items()
            if name not in layout.hidden
        }
        if self.simple_rule_cost is not None and (saving := self.saving) is not None:
            percent = 100 * saving / abs(self.simple_rule_cost) if self.simple_rule_cost else 0.0
            results |= {
                "simple_rule_cost": self.simple_rule_cost,
                "saving": saving,
                "saving_percent": round(percent, 2),
            }
        if layout.fallback_policy:
            results["policy_used"] = self.case.job.policy
        return results


def _cell(value: Any, member: int | None) -> Cell:
    if isinstance(value, list | tuple):
        return "|".join(map(as_text, value)) if member is None else value[member]
    return "" if value is None else value


def result_names(layout: Layout, outcomes: Sequence[Outcome]) -> list[str]:
    """The layout's results, with whatever else the model reports after its decisions."""
    reported = dict.fromkeys(name for outcome in outcomes for name in outcome.answer.summary)
    more = [name for name in reported if name not in (*layout.results, *layout.hidden)]
    measured = dict.fromkeys(name for outcome in outcomes for name in outcome.answer.measures)
    *known, warning, error = layout.results
    known += [name for name in measured if name not in layout.hidden and not layout.measures]
    return list(dict.fromkeys([*layout.decisions, *more, *known, warning, error]))


def build_output(parts: PartsList, outcomes: Sequence[Outcome], messages: Messages) -> Output:
    """Input columns, then those from `--set` and `--history`, then the results."""
    layout, table = parts.layout, parts.table
    names = result_names(layout, outcomes)
    headings, places = _arrange(parts, names, messages)
    stale = [places[name] for name in names if name not in parts.columns]
    blanks: list[Cell] = [""] * (len(headings) - len(table.headings))
    rows = {index: [*table.rows[index], *blanks] for index in table.asides}

    for entry in parts.entries:
        rows[entry.index] = [*entry.cells, *blanks]
    for row in rows.values():
        for place in stale:
            row[place] = ""
    for entry in parts.entries:
        for name, cell in (entry.supplied | _remarks(entry)).items():
            rows[entry.index][places[name]] = cell
    for outcome in outcomes:
        for member, entry in enumerate(outcome.case.entries):
            for name, cell in outcome.results(layout, member).items():
                if name in names:
                    rows[entry.index][places[name]] = cell
    for index, kind in table.asides.items():
        rows[index][places["warning"]] = f"not solved: read as a row of {kind}"

    numeric = {
        places[n] for n, column in parts.columns.items() if n in places and column.is_numeric
    }
    labels = frozenset(places[label] for label in layout.labels)
    return Output(headings, [rows[index] for index in sorted(rows)], labels, frozenset(numeric))


def _remarks(entry: Entry) -> dict[str, Cell]:
    return {
        "warning": "; ".join(entry.warnings),
        "error": "; ".join(fault.in_row for fault in entry.faults),
    }


def is_earlier_output(parts: PartsList) -> bool:
    """Whether the list is one that the planner wrote."""
    return {"expected_cost", "warning", "error"} <= set(parts.table.headings)


def _arrange(
    parts: PartsList, results: list[str], messages: Messages
) -> tuple[list[Cell], dict[str, int]]:
    """The headings, and the place of each column that is read, supplied or a result.

    An earlier run's results are replaced. A column of the user's own with a result's name, such
    as today's safety_stock, is kept beside the result.
    """
    headings, places = list(parts.table.headings), dict(parts.places)
    earlier, renamed = is_earlier_output(parts), []
    by_key = {name_key(name): name for name in results}
    for at, heading in enumerate(parts.table.headings):
        name = by_key.get(name_key(heading))
        if name and (
            places.get(name) == at or (earlier and heading == name and name not in places)
        ):
            headings[at], places[name] = name, at
        elif name:
            headings[at] = f"input_{as_label(heading)}"
            while headings[at] in parts.table.headings:
                headings[at] = f"input_{headings[at]}"
            renamed.append(f"{heading} as {headings[at]}")
    if earlier:
        messages.notes.append(
            f"{parts.table.file} has results of an earlier run; they are replaced"
        )
    if renamed:
        messages.notes.append(f"to make room for results, the output keeps {some(renamed)}")

    supplied = {name for entry in parts.entries for name in entry.supplied}
    for name in (*(name for name in parts.columns if name in supplied), *results):
        if name not in places:
            places[name] = len(headings)
            headings.append(name)
    return headings, places
