"""What a run found, in the form that the terminal, the workbook and the report all take."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from sparelab.planner.lists.entries import PartsList
from sparelab.planner.output.display import View
from sparelab.tables.cells import Cell
from sparelab.tables.messages import Messages
from sparelab.tables.writing import Output


@dataclass(frozen=True)
class Total:
    """A figure for the whole list: a `name` for programs, and `text` and `label` for people."""

    name: str
    value: float
    text: str
    label: str


@dataclass(frozen=True)
class Picture:
    """`png` is in base 64, or empty if there is only a caption."""

    title: str
    caption: str
    png: str


@dataclass(frozen=True)
class Section:
    """Part of a report. `bars` has a length up to 1 for each row, or None to continue a row."""

    title: str
    text: str = ""
    table: View | None = None
    bars: Sequence[float | None] = ()
    pictures: Sequence[Picture] = ()


@dataclass(frozen=True)
class Findings:
    """The terminal shows the `key_columns` and `summary`, and the report the `listed_columns`.

    `sections` draws pictures, so only a report calls it. `caution` is for whoever acts on the rows.
    """

    parts: PartsList
    question: str
    output: Output
    key_columns: list[int]
    listed_columns: list[int]
    meanings: Mapping[str, str]
    totals: Sequence[Total]
    summary: Sequence[str]
    assumptions: list[str]
    sections: Callable[[], list[Section]]
    caution: str = ""

    @property
    def failed_rows(self) -> int:
        """The number of rows that were not solved."""
        return sum(bool(entry.faults) for entry in self.parts.entries)

    def workbook(self, messages: Messages) -> Output:
        """The output with its totals and assumptions. They get sheets, so that it stays a list."""
        totals: list[list[Cell]] = [[total.value, total.label] for total in self.totals]
        if self.failed_rows:
            totals.append([self.failed_rows, "rows not solved, and not in the totals"])
        notes = [("caution", self.caution)] if self.caution else []
        notes += [("assumed", line) for line in self.assumptions]
        meanings = [
            f"{n}: {text}" for n, text in self.meanings.items() if n in self.output.headings
        ]
        sheet = Output(["figure", "for the whole list"], totals, amounts=frozenset({0}))
        output = replace(self.output, appendices={"totals": sheet})
        return with_assumptions(output, messages, notes, [("column", text) for text in meanings])


def with_assumptions(
    output: Output,
    messages: Messages,
    before: Sequence[tuple[str, str]] = (),
    after: Sequence[tuple[str, str]] = (),
) -> Output:
    """With a sheet of what the run understood and warned of."""
    lines = [line for line in messages.lines() if line[0] != "error"]
    sheet = Output(["kind", "statement"], [*before, *lines, *after])
    return replace(output, appendices={**output.appendices, "assumptions": sheet})


def with_description(parts: PartsList, columns: list[int]) -> list[int]:
    """`columns`, with the list's descriptions after those that name a row."""
    described = parts.table.find("description")
    if described is None or described in columns:
        return columns
    labels = [parts.places.get(label) for label in parts.layout.labels]
    after = max((at + 1 for at, column in enumerate(columns) if column in labels), default=0)
    return [*columns[:after], described, *columns[after:]]
