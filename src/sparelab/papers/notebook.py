"""What a notebook reads, shows and writes."""

import io
import os
import re
from base64 import b64encode
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from sparelab.core.atomic import write_atomically
from sparelab.core.simulation import Simulation
from sparelab.papers.cells import Cell
from sparelab.papers.formatting import Decimals, html_table, latex_table
from sparelab.papers.ledger import DIGITS, KEYS, compare, read_text_table
from sparelab.papers.parameters import parameter_table
from sparelab.papers.side_by_side import side_by_side, verdict_sentence
from sparelab.pictures.style import use_style
from sparelab.study.experiment import Experiment, read_experiment
from sparelab.study.layout import Layout
from sparelab.study.sealed import read_frame, write_frame
from sparelab.study.table import csv_text

__all__ = ["Notebook"]


class Notebook:
    """A notebook's access to the results, and to its own folders of tables and figures."""

    def __init__(
        self, name: str, *, output: str = ".", quick: bool = False, file: str | None = None
    ) -> None:
        # Jupyter starts in the notebook's folder, and the workflow in the project's.
        folders = (Path.cwd(), *Path.cwd().parents)
        project = next((path for path in folders if (path / "Snakefile").is_file()), folders[0])
        self.name, self.quick = name, quick
        self.layout = Layout(project, project / output)
        self._home = self.layout.notebook(file or name).parent
        self._lines: pd.DataFrame | None = None
        use_style()
        if quick:
            self.say("> **Quick run.** These numbers come from small grids, not from the papers'.")

    def results(self, experiment: str) -> pd.DataFrame:
        """An experiment's results table."""
        path = self.layout.results(experiment)
        if not path.is_file():
            raise FileNotFoundError(f"{path} is missing; run `make` to compute it")
        return read_frame(path)

    def write_results(self, experiment: str) -> Path:
        """Write an experiment's results table as CSV, as `sparelab run` does."""
        path = self.layout.table(self.name, experiment)
        write_atomically(path, csv_text(self.results(experiment)))
        return path

    def experiment(self, name: str) -> Experiment:
        """An experiment's file, on this run's grids."""
        return read_experiment(self.layout.experiment(name), quick=self.quick)

    def parameters(self, experiment: str) -> pd.DataFrame:
        """The keys of an experiment's file, with their values."""
        return parameter_table(self.experiment(experiment))

    def say(self, markdown: str) -> None:
        """Show text that holds computed numbers."""
        _display({"text/markdown": markdown})

    def show(self, frame: pd.DataFrame, decimals: Decimals = 2) -> None:
        """Show a table without writing it."""
        if any(frame.index.names):
            frame = frame.reset_index()
        _display({"text/html": html_table(frame, decimals)})

    def table(
        self,
        name: str,
        frame: pd.DataFrame,
        *,
        caption: str,
        decimals: Decimals = 2,
        show: int = 20,
    ) -> None:
        """Write a table as CSV and LaTeX, and show its first `show` rows."""
        csv, latex = (self.layout.table(self.name, name, suffix) for suffix in (".csv", ".tex"))
        write_atomically(csv, csv_text(frame, DIGITS))
        write_atomically(latex, latex_table(frame, decimals, caption))
        size = f"First {show} of {len(frame):,} rows" if show else f"All {len(frame):,} rows"
        size = f"{size}: " if len(frame) > show else ""
        links = f"{self.link('CSV', csv)}, {self.link('LaTeX', latex)}"
        self.say(f"{_titled(name, caption)} ({size}{links})")
        if show:
            self.show(frame.head(show), decimals)

    def figure(self, name: str, figure: Figure, *, caption: str) -> None:
        """Write a figure as PNG and PDF, without dates or versions, and show it."""
        stamps = {"png": ("Software",), "pdf": ("CreationDate", "Creator", "Producer")}
        for kind, keys in stamps.items():
            buffer = io.BytesIO()
            figure.savefig(buffer, format=kind, metadata=dict.fromkeys(keys))
            write_atomically(self.layout.figure(self.name, name, f".{kind}"), buffer.getvalue())
            figure.set_layout_engine("none")  # laying out is slow, and once serves both
        picture = b64encode(self.layout.figure(self.name, name).read_bytes()).decode()
        size = {"image/png": {"width": round(100 * figure.get_figwidth())}}
        _display({"image/png": picture, "text/plain": caption}, size)
        pdf = self.link("PDF", self.layout.figure(self.name, name, ".pdf"))
        self.say(f"{_titled(name, caption)} ({pdf})")

    def link(self, text: str, path: Path) -> str:
        """A Markdown link from this notebook to a file."""
        return f"[{text}]({quote(Path(os.path.relpath(path, self._home)).as_posix())})"

    def record(self, cells: Iterable[Cell]) -> None:
        """Set our values beside the printed ones, for the ledger and for `beside_print`."""
        self._lines = compare(self.name, read_text_table(self.layout.published(self.name)), cells)
        write_frame(self.layout.cells(self.name), self._lines)

    def beside_print(self, table: str) -> None:
        """Show one table's values beside the printed ones, with the differences marked."""
        if self._lines is None:
            raise RuntimeError("call `record` before `beside_print`")
        lines = self._lines[self._lines["table"] == table]
        if lines.empty:
            raise KeyError(f"{self.name} has no printed values under {table!r}")
        lead, html = side_by_side(lines)
        self.say(f"{verdict_sentence(lines)} {lead}")
        if html:
            _display({"text/html": html})

    def printed(self, table: str, row: str, column: str) -> float:
        """One printed value."""
        published = read_text_table(self.layout.published(self.name))
        values: dict[Any, str] = published.set_index(KEYS)["value"].to_dict()
        return float(values[table, row, column])

    def simulated(self, runs: Mapping[str, tuple[float, Simulation]]) -> None:
        """Show each label's exact cost beside its simulation."""
        rows = [
            {"": label, "exact": exact, "simulated": run.mean, "standard error": run.standard_error}
            | {name.replace("_", " "): value for name, value in run.measures.items()}
            for label, (exact, run) in runs.items()
        ]
        table = pd.DataFrame(rows)
        largest = table.iloc[:, 1:].abs().max()
        self.show(
            table, {str(k): 1 if v >= 1000 else 2 if v >= 10 else 3 for k, v in largest.items()}
        )
        apart = [
            abs(run.mean - exact) / run.standard_error
            for exact, run in runs.values()
            if run.standard_error
        ]
        if apart:
            self.say(
                f"Simulated and exact cost are at most {max(apart):.1f} standard errors apart."
            )


def _display(data: dict[str, str], metadata: dict[str, Any] | None = None) -> None:
    display(data, raw=True, metadata=metadata)


def _titled(name: str, caption: str) -> str:
    """The caption, after the paper's own number if `name` is one: table_a10_1 is Table A.10.1."""
    numbered = re.fullmatch(r"(table|figure)_(a?)(\d[\d_]*[a-z]?)", name)
    if not numbered or re.match(r"\W*(Table|Figure) ", caption):
        return re.sub(r"^((Table|Figure) \S+\.) ", r"**\1** ", caption)
    kind, appendix, number = numbered.groups()
    return f"**{kind.title()} {'A.' if appendix else ''}{number.replace('_', '.')}.** {caption}"
