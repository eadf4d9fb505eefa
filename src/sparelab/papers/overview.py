"""The five papers at a glance."""

from importlib import import_module
from importlib.util import find_spec

import pandas as pd
from matplotlib.figure import Figure

from sparelab.papers.ledger import VERDICTS, read_text_table, totals
from sparelab.papers.notebook import Notebook
from sparelab.pictures.style import BLUE, GREY, ORANGE, RED, SKY

COLOURS = dict(zip(VERDICTS, (BLUE, SKY, ORANGE, RED, GREY), strict=True))


def ledger_totals(book: Notebook) -> pd.DataFrame:
    """The verdicts per paper, with their sum as a last row."""
    counts = totals(read_text_table(book.layout.ledger), "paper")
    counts.loc[len(counts)] = ["all", *counts.drop(columns="paper").sum()]
    return counts


def unmatched_tables(book: Notebook) -> pd.DataFrame:
    """The printed tables in which some cell is explained or differs."""
    ledger = read_text_table(book.layout.ledger)
    counts = totals(ledger.assign(table=ledger["paper"] + ", " + ledger["table"]), "table")
    return counts[counts["explained"] + counts["differs"] > 0]


def verdict_figure(counts: pd.DataFrame) -> Figure:
    """One bar per paper, split by verdict."""
    papers = counts[counts["paper"] != "all"]
    figure = Figure(figsize=(7.2, 1.2 + 0.36 * len(papers)))
    ax = figure.add_subplot()
    names = [
        f"{name} ({cells:,})" for name, cells in zip(papers["paper"], papers["cells"], strict=True)
    ]
    left = pd.Series(0.0, index=papers.index)
    for verdict in (name for name in VERDICTS if name in papers):
        share = 100 * papers[verdict] / papers["cells"]
        bars = ax.barh(names, share, left=left, color=COLOURS[verdict], label=verdict, height=0.7)
        labels = [
            str(n) if wide else "" for n, wide in zip(papers[verdict], share > 3.5, strict=True)
        ]
        ax.bar_label(
            bars,
            labels,
            label_type="center",
            color="black" if verdict in ("tie", "explained") else "white",
        )
        left += share
    ax.set(xlim=(0, 100), xlabel="share of the paper's printed numbers (%)")
    ax.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=len(VERDICTS))
    return figure


def paper_section(book: Notebook, paper: str) -> str:
    """A paper's title, a link to its notebook, and what its `findings` module has to say."""
    template = (book.layout.templates / f"{paper}.py").read_text(encoding="utf-8")
    title = next((line[4:] for line in template.splitlines() if line.startswith("# # ")), paper)
    lines = [f"### {book.link(title, book.layout.notebook(paper))}", ""]
    package = f"sparelab.papers.{paper}"
    if find_spec(package) and find_spec(f"{package}.findings"):
        lines += [
            f"- {text}" for text in import_module(f"{package}.findings").findings(book.results)
        ]
    return "\n".join(lines)
