"""One self-contained HTML page: the totals, what stands out, the assumptions and every row."""

from dataclasses import replace
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from sparelab.planner.output.display import printable, view
from sparelab.planner.output.findings import Findings
from sparelab.tables.messages import Messages, counted

_LISTED = 5_000


def render_report(findings: Findings, messages: Messages) -> str:
    """The page. The template escapes every text that comes from the user's files."""
    output, lines = findings.output, messages.lines()
    faults = [fault for entry in findings.parts.entries for fault in entry.faults]
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.filters |= {"printable": printable, "sentence": _sentence}
    template = (files("sparelab.planner.output") / "report.html.jinja").read_text("utf-8")
    return environment.from_string(template).render(
        findings=findings,
        file=findings.parts.table.file,
        counted=counted,
        sections=findings.sections(),
        warnings=[line for kind, line in lines if kind == "warning"],
        notes=[line for kind, line in lines if kind in ("read", "note")],
        faults=faults[:_LISTED],
        faults_in_all=len(faults),
        everything=view(replace(output, rows=output.rows[:_LISTED]), findings.listed_columns),
    )


def _sentence(text: str) -> str:
    """With a full stop. The first word may be the name of a file or column, and keeps its case."""
    return printable(text).rstrip(".") + "."
