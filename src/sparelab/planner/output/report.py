"""One self-contained HTML page: totals, the parts that cost most, and their policies."""

import base64
from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from io import BytesIO
from typing import Any

from jinja2 import Environment, StrictUndefined

from sparelab.core.user_code import describe
from sparelab.models import get_model
from sparelab.pictures import picture_of
from sparelab.planner.output.display import View, printable, shown, view
from sparelab.planner.output.results import Outcome
from sparelab.planner.plan import POLICIES_KEPT, Plan
from sparelab.tables.messages import counted
from sparelab.tables.writing import Output

_DEAREST = 15
_LISTED = 5_000
_PICTURE_INCHES = (5.4, 3.5)


@dataclass(frozen=True)
class _Picture:
    title: str
    caption: str
    png: str


def render_report(plan: Plan, remarks: list[str]) -> str:
    """The page. The template escapes every text that comes from the user's files."""
    layout = plan.parts.layout
    ranked = sorted(plan.outcomes, key=lambda outcome: -outcome.answer.cost)
    failed = [fault for entry in plan.parts.entries for fault in entry.faults]
    everything = Output(plan.output.headings, plan.output.rows[:_LISTED], plan.output.labels)
    dearest, shares = _dearest(plan, ranked[:_DEAREST])

    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.filters |= {"shown": shown, "printable": printable}
    template = (files("sparelab.planner.output") / "report.html.jinja").read_text("utf-8")
    return environment.from_string(template).render(
        plan=plan,
        layout=layout,
        counted=counted,
        dearest=dearest,
        shares=shares,
        concentration=_concentration(plan, ranked),
        pictures=_pictures(plan, ranked[:POLICIES_KEPT]),
        remarks=list(dict.fromkeys(remarks)),
        faults=failed[:_LISTED],
        faults_in_all=len(failed),
        everything=view(everything, plan.key_columns),
    )


def _dearest(plan: Plan, outcomes: list[Outcome]) -> tuple[View, list[float | None]]:
    """The rows of `outcomes`, and for the first row of each its cost over the highest."""
    entries = [entry for outcome in outcomes for entry in outcome.case.entries]
    rows = [plan.output.rows[entry.index] for entry in entries]
    costs = (
        "expected_cost",
        "simple_rule_cost",
        "saving",
        "saving_percent",
        "cost_low",
        "cost_high",
    )
    headings, highest = plan.output.headings, outcomes[0].answer.cost if outcomes else 0
    shares: list[float | None] = []
    for outcome in outcomes:
        shares.append(max(outcome.answer.cost, 0) / highest if highest > 0 else 0)
        shares += [None] * (len(outcome.case.entries) - 1)
    # A group's cost is shown once, so that the column adds up.
    rows = [
        [
            "" if share is None and heading in costs else cell
            for heading, cell in zip(headings, row, strict=True)
        ]
        for row, share in zip(rows, shares, strict=True)
    ]
    columns = [at for at in plan.key_columns if headings[at] != "warning"]
    return view(Output(headings, rows, plan.output.labels), columns), shares


def _concentration(plan: Plan, ranked: list[Outcome]) -> str:
    if len(ranked) <= _DEAREST or ranked[-1].answer.cost < 0 or not plan.total_cost:
        return ""
    share = sum(outcome.answer.cost for outcome in ranked[:_DEAREST]) / plan.total_cost
    return f"These {_DEAREST} of {len(ranked):,} make up {100 * share:.1f} % of the expected cost."


def _pictures(plan: Plan, outcomes: list[Outcome]) -> list[_Picture]:
    layout = plan.parts.layout
    draw = picture_of(get_model(layout.model))
    if draw is None:
        return []
    pictures = []
    for outcome in outcomes:
        entries = outcome.case.entries
        caption = [f"Expected cost {shown(outcome.answer.cost)} {layout.cost_unit}."]
        if layout.grouping:
            label = layout.grouping.member_label
            names = (f"{label} {n} is {e.values[label]}" for n, e in enumerate(entries, start=1))
            caption.append(f"Here {', '.join(names)}.")
        caption += [f"Warning: {text}." for text in dict.fromkeys(entries[0].warnings)]
        try:
            png = _draw(draw, outcome)
        except Exception as error:  # a user's picture must not cost the report
            png = ""
            cause = error if isinstance(error, ValueError) else describe(error)
            caption.append(f"There is no picture: {cause}.")
        pictures.append(_Picture(entries[0].values[layout.subject], " ".join(caption), png))
    return pictures


def _draw(draw: Callable[[Any, Any, Any], None], outcome: Outcome) -> str:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from sparelab.pictures.style import STYLE

    buffer = BytesIO()
    with rc_context(STYLE):
        figure = Figure(figsize=_PICTURE_INCHES)
        draw(figure.add_subplot(), outcome.case.job.problem, outcome.answer.policy)
        figure.savefig(buffer, format="png", dpi=170, metadata={"Software": None})
    return base64.b64encode(buffer.getvalue()).decode()
