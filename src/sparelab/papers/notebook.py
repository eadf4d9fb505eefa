"""What a notebook reads, shows and writes."""

import os
import re
from base64 import b64encode
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from math import isclose
from pathlib import Path
from textwrap import fill
from typing import Any
from urllib.parse import quote

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from sparelab.core.atomic import write_atomically
from sparelab.core.simulation import Simulation
from sparelab.papers import side_by_side
from sparelab.papers.cells import Cell
from sparelab.papers.formatting import Decimals, Sheet, Symbols, html_table
from sparelab.papers.grids import KEYS_SET, NotOnGrid, is_defined, need
from sparelab.papers.latex import latex_table
from sparelab.papers.ledger import DIGITS, KEYS, compare, read_text_table
from sparelab.papers.parameters import keys_set, parameter_table
from sparelab.papers.rendering import render
from sparelab.pictures.style import use_style
from sparelab.study.experiment import Experiment, read_experiment
from sparelab.study.layout import Layout
from sparelab.study.results import load_results
from sparelab.study.sealed import write_frame
from sparelab.study.table import csv_text

__all__ = ["Notebook"]


class Notebook:
    """A notebook's access to the results, and to its own folders of tables and figures.

    Only the workflow, which sets SPARELAB_BUILD, writes files. Run by hand, it only shows.
    """

    def __init__(
        self, name: str, *, output: str = ".", quick: bool = False, file: str | None = None
    ) -> None:
        # Jupyter starts in the notebook's folder, and the workflow in the project's.
        folders = (Path.cwd(), *Path.cwd().parents)
        project = next((path for path in folders if (path / "Snakefile").is_file()), folders[0])
        self.name, self.quick = name, quick
        self.layout = Layout(project, project / output)
        self._building = os.environ.get("SPARELAB_BUILD") == "1"
        self._home = self.layout.notebook(file or name).parent
        self._results: dict[str, pd.DataFrame] = {}
        self._state: list[tuple[Path, int]] = []
        self._lines: pd.DataFrame | None = None
        self._owed: set[tuple[str, str]] | None = None  # what the open panel has yet to give
        use_style()
        if quick:
            self.say("> **Quick run.** These numbers come from small grids, not from the papers'.")

    def results(self, experiment: str) -> pd.DataFrame:
        """An experiment's results table. By hand, what the cache lacks is solved first."""
        beside = self.layout.experiments.glob("[!.]*.*")
        state = [(path, path.stat().st_mtime_ns) for path in beside if path.is_file()]
        if state != self._state:  # a file was edited while the notebook was open
            self._state, self._results = state, {}
        if experiment not in self._results:
            table = load_results(self.layout, experiment, quick=self.quick)
            table.attrs[KEYS_SET] = keys_set(self.experiment(experiment))
            self._results[experiment] = table
        return self._results[experiment].copy()

    def write_results(self, experiment: str) -> Path:
        """Write an experiment's results table as CSV, as `sparelab run` does."""
        path = self.layout.table(self.name, experiment)
        if self._building:
            write_atomically(path, csv_text(self.results(experiment)))
        return path

    def experiment(self, name: str) -> Experiment:
        """An experiment's file, on this run's grids."""
        return read_experiment(self.layout.experiment(name), quick=self.quick)

    def parameters(self, experiment: str) -> pd.DataFrame:
        """The keys of an experiment's file, with their values."""
        return parameter_table(self.experiment(experiment))

    @contextmanager
    def panel(
        self, *, table: str | Iterable[str] = (), figure: str | Iterable[str] = ()
    ) -> Iterator[None]:
        """A block that is skipped, with the reason, if the grid lacks what it needs.

        Name the tables and figures that it gives: skipped, their files hold only the reason.
        """
        self._owed = {
            (kind, name)
            for kind, names in (("table", table), ("figure", figure))
            for name in ([names] if isinstance(names, str) else names)
        }
        try:
            yield
        except NotOnGrid as reason:
            text = f"Skipped, because {reason}."
            _display({"text/markdown": f"> {text}"})
            for kind, name in sorted(self._owed) if self._building else ():
                self._write_skipped(kind, name, text.replace("`", ""))
        finally:
            self._owed = None

    def say(self, markdown: str) -> None:
        """Show text that holds computed numbers. In a panel, none of them may be nan."""
        self._require_defined(markdown)
        _display({"text/markdown": markdown})

    def show(
        self, frame: pd.DataFrame, decimals: Decimals = 2, *, symbols: Symbols | None = None
    ) -> None:
        """Show a table without writing it."""
        if any(frame.index.names):
            frame = frame.reset_index()
        _display({"text/html": html_table(Sheet.of(frame, decimals, symbols))})

    def table(
        self,
        name: str,
        frame: pd.DataFrame,
        *,
        caption: str,
        decimals: Decimals = 2,
        show: int | None = 20,
        symbols: Symbols | None = None,
        layout: pd.DataFrame | None = None,
        key: side_by_side.PrintedAs | None = None,
    ) -> None:
        """Show a table's first `show` rows, or all, and write it as CSV and LaTeX.

        The CSV file is `frame`. A reader gets `layout`, by default the same, with `symbols` for
        its names. If the paper prints this table, `key` finds each cell in the ledger; those that
        differ are then marked, and a sentence says what the others need.
        """
        self._require_defined(caption)
        shown = frame if layout is None else layout
        sheet, remarks = Sheet.of(shown, decimals, symbols), []
        if key is not None:
            marks, other = side_by_side.marks(shown, key, self._lines_of(name))
            sheet = replace(sheet, marks=marks)
            visible = any(show is None or row < show for row, _ in marks)
            remarks.append(self._verdict_sentence(name))
            remarks += ["A marked cell has the printed value in brackets."] * visible
            remarks += ["Some cells above cover other instances than the paper's."] * other
        notes = [] if show is None or len(shown) <= show else [f"{len(shown):,} rows"]
        if notes and show:
            notes = [f"first {show} of {notes[0]}"]
        if self._building:
            csv, latex = self._write_table(name, frame, sheet, caption)
            notes += [self.link("CSV", csv), self.link("LaTeX", latex)]
        self._give("table", name, caption, notes)
        if show != 0:
            _display({"text/html": html_table(sheet, show)})
        if remarks:
            self.say(" ".join(remarks))

    def figure(self, name: str, figure: Figure, *, caption: str) -> None:
        """Show a figure, and write it as PNG and PDF."""
        self._require_defined(caption)
        picture = (
            self._write_figure(name, figure) if self._building else render(figure, "png")["png"]
        )
        size = {"image/png": {"width": round(100 * figure.get_figwidth())}}
        _display({"image/png": b64encode(picture).decode(), "text/plain": caption}, size)
        pdf = self.link("PDF", self.layout.figure(self.name, name, ".pdf"))
        self._give("figure", name, caption, [pdf] * self._building)

    def link(self, text: str, path: Path) -> str:
        """A Markdown link from this notebook to a file."""
        return f"[{text}]({self._address(path)})"

    @property
    def errata(self) -> str:
        """The address of the errata, spelt as the templates' own links to the docs are."""
        return self._address(self.layout.output / "docs" / "errata.md")

    def record(self, cells: Iterable[Cell]) -> None:
        """Set our values beside the printed ones, for the ledger and for this notebook's tables."""
        self._lines = compare(self.name, read_text_table(self.layout.published(self.name)), cells)
        if self._building:
            write_frame(self.layout.cells(self.name), self._lines)

    def beside_print(self, table: str) -> None:
        """Say how one table's printed values come out, and list those that do not match."""
        self.say(self._verdict_sentence(table))
        if len(apart := side_by_side.differences(self._lines_of(table))):
            self.show(apart)

    def lines(self, table: str) -> pd.DataFrame:
        """The ledger's lines for one printed table, by row and column."""
        return self._lines_of(table).set_index(["row", "column"])

    def printed(self, table: str, row: str, column: str) -> float:
        """One printed value."""
        published = read_text_table(self.layout.published(self.name))
        values: dict[Any, str] = published.set_index(KEYS)["value"].to_dict()
        return float(values[table, row, column])

    def agree(self, plain: float, library: float) -> None:
        """Say that a notebook's own recursion and the library agree, or fail if they do not."""
        text = f"The lines above give {plain:.7g}, and the library gives {library:.7g}."
        if not isclose(plain, library, rel_tol=1e-6, abs_tol=1e-8):
            raise AssertionError(text)
        self.say(text)

    def simulated(self, runs: Mapping[str, tuple[float, Simulation]]) -> None:
        """Show each label's exact cost beside its simulation."""
        columns = {
            label: {"exact cost": exact, "simulated cost": run.mean}
            | {"its standard error": run.standard_error}
            | {name.replace("_", " "): value for name, value in run.measures.items()}
            for label, (exact, run) in runs.items()
        }
        self.show(pd.DataFrame(columns).rename_axis("").reset_index(), decimals=3)
        apart = [
            abs(run.mean - exact) / run.standard_error
            for exact, run in runs.values()
            if run.standard_error
        ]
        for warning in dict.fromkeys(run.warning for _, run in runs.values() if run.warning):
            self.say(f"> In the simulation, {warning}.")
        if apart:
            self.say(
                f"Simulated and exact cost are at most {max(apart):.1f} standard errors apart."
            )

    def _lines_of(self, table: str) -> pd.DataFrame:
        if self._lines is None:
            raise RuntimeError("call `record` before comparing a table with the print")
        lines = self._lines[self._lines["table"] == table]
        if lines.empty:
            raise KeyError(f"{self.name} has no printed values under {table!r}")
        return lines

    def _verdict_sentence(self, table: str) -> str:
        return side_by_side.verdict_sentence(self._lines_of(table), self.errata)

    def _address(self, path: Path) -> str:
        return quote(Path(os.path.relpath(path, self._home)).as_posix())

    def _require_defined(self, text: str) -> None:
        if self._owed is not None:
            need(is_defined(text), "a number in it is not defined on this grid")

    def _give(self, kind: str, name: str, caption: str, notes: list[str]) -> None:
        if self._owed:
            self._owed.discard((kind, name))
        self.say(_titled(name, caption) + (f" ({', '.join(notes)})" if notes else ""))

    def _write_table(
        self, name: str, frame: pd.DataFrame, sheet: Sheet, caption: str
    ) -> tuple[Path, Path]:
        csv, latex = (self.layout.table(self.name, name, suffix) for suffix in (".csv", ".tex"))
        write_atomically(csv, csv_text(frame, DIGITS))
        write_atomically(latex, latex_table(sheet, caption, f"tab:{self.name}:{name}"))
        return csv, latex

    def _write_figure(self, name: str, figure: Figure) -> bytes:
        files = render(figure, "png", "pdf")
        for kind, content in files.items():
            write_atomically(self.layout.figure(self.name, name, f".{kind}"), content)
        return files["png"]

    def _write_skipped(self, kind: str, name: str, text: str) -> None:
        if kind == "table":
            frame = pd.DataFrame({"skipped": [text]})
            self._write_table(name, frame, Sheet.of(frame, 0), "This table is skipped.")
            return
        figure = Figure(figsize=(6.4, 1.2))
        figure.text(0.5, 0.5, fill(text, 80), ha="center", va="center", parse_math=False)
        self._write_figure(name, figure)


def _display(data: dict[str, str], metadata: dict[str, Any] | None = None) -> None:
    display(data, raw=True, metadata=metadata)


def _titled(name: str, caption: str) -> str:
    """The caption, after the paper's own number if `name` is one: table_a10_1 is Table A.10.1."""
    numbered = re.fullmatch(r"(table|figure)_(a?)(\d[\d_]*[a-z]?)", name)
    if not numbered or re.match(r"\W*(Table|Figure) ", caption):
        return re.sub(r"^((Table|Figure) \S+\.) ", r"**\1** ", caption)
    kind, appendix, number = numbered.groups()
    return f"**{kind.title()} {'A.' if appendix else ''}{number.replace('_', '.')}.** {caption}"
