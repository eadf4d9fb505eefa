"""Running the command in this process, and the example lists as rows."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

from typer.testing import CliRunner

from sparelab.cli import app
from sparelab.core.bundled import bundled


@dataclass
class Run:
    status: int
    text: str
    messages: str

    @property
    def rows(self):
        return parse(self.text)

    def column(self, name):
        return [row[name] for row in self.rows]

    def numbers(self, name):
        return [float(cell) for cell in self.column(name)]


def sparelab(*arguments):
    result = CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)
    return Run(result.exit_code, result.stdout, result.stderr)


def solve(model, text, *options):
    """Solve `text` as the file parts.csv of the current folder."""
    return sparelab("solve", model, save(text), *options)


def save(content, name="parts.csv"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def parse(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"), newline="")))


def unparse(rows, **dialect):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n", **dialect)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def example(model):
    return (bundled("data/examples") / f"{model}.csv").read_text("utf-8")


def edited(model, changes):
    """The example with `changes[row number][column]`. A new column is blank elsewhere."""
    added = {name: "" for change in changes.values() for name in change}
    rows = [row | {n: "" for n in added if n not in row} for row in parse(example(model))]
    return unparse([row | changes.get(number, {}) for number, row in enumerate(rows, start=2)])
