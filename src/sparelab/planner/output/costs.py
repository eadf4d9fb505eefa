"""The report's sections on the problems that cost most."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from sparelab.core.user_code import describe
from sparelab.models import get_model
from sparelab.pictures import picture_of
from sparelab.planner.lists.entries import PartsList
from sparelab.planner.outcomes import POLICIES_KEPT, Outcome, total_cost
from sparelab.planner.output.charts import as_png
from sparelab.planner.output.display import percent, shown, view
from sparelab.planner.output.findings import Picture, Section
from sparelab.tables.writing import Output

_DEAREST = 15
_OF_A_GROUP = (
    "expected_cost",
    "cost_low",
    "cost_high",
    "lower_bound",
    "simple_rule_cost",
    "saving",
    "saving_percent",
    "fill_rate",
)


def cost_sections(
    parts: PartsList, outcomes: Sequence[Outcome], output: Output, columns: list[int]
) -> list[Section]:
    """A table of the dearest, and pictures of their policies."""
    if not outcomes:
        return []
    ranked = sorted(outcomes, key=lambda outcome: -outcome.answer.cost)
    sections = [_dearest(parts, ranked, output, columns)]
    if draw := picture_of(get_model(parts.layout.model)):
        pictures = [_picture(parts, draw, outcome) for outcome in ranked[:POLICIES_KEPT]]
        sections.append(Section("Their policies", pictures=pictures))
    return sections


def _dearest(
    parts: PartsList, ranked: list[Outcome], output: Output, columns: list[int]
) -> Section:
    listed = sorted([*parts.table.asides, *(entry.index for entry in parts.entries)])
    row_of = dict(zip(listed, output.rows, strict=True))
    highest, rows = ranked[0].answer.cost, []
    bars: list[float | None] = []
    for outcome in ranked[:_DEAREST]:
        first, *others = (row_of[entry.index] for entry in outcome.case.entries)
        rows.append(first)
        bars.append(max(outcome.answer.cost, 0) / highest if highest > 0 else 0)
        for row in others:  # a group's cost is shown once, so that the column adds up
            pairs = zip(output.headings, row, strict=True)
            rows.append(["" if heading in _OF_A_GROUP else cell for heading, cell in pairs])
            bars.append(None)
    text = ""
    if len(ranked) > _DEAREST and ranked[-1].answer.cost >= 0 and highest:
        share = percent(total_cost(ranked[:_DEAREST]) / total_cost(ranked))
        text = f"These {_DEAREST} of {len(ranked):,} make up {share} of the expected cost."
    silent = {"warning"}
    if not any(outcome.saving for outcome in ranked[:_DEAREST]):
        silent |= {"simple_rule_cost", "saving", "saving_percent"}
    table = view(
        replace(output, rows=rows), [c for c in columns if output.headings[c] not in silent]
    )
    return Section(f"The {parts.layout.subject}s that cost most", text, table, bars)


def _picture(parts: PartsList, draw: Callable[[Any, Any, Any], None], outcome: Outcome) -> Picture:
    case = outcome.case
    caption = [f"Expected cost {shown(outcome.answer.cost)} {parts.layout.cost_unit}."]
    if case.grouping:
        label = case.grouping.member_label
        names = (f"{label} {n} is {e.values[label]}" for n, e in enumerate(case.entries, start=1))
        caption.append(f"Here {', '.join(names)}.")
    caption += [f"Warning: {text}." for text in dict.fromkeys(case.entries[0].warnings)]
    try:
        png = as_png(lambda axes: draw(axes, case.job.problem, outcome.answer.policy))
    except Exception as error:  # a user's picture must not cost the report
        png, cause = "", error if isinstance(error, ValueError) else describe(error)
        caption.append(f"There is no picture: {cause}.")
    return Picture(case.name, " ".join(caption), png)
