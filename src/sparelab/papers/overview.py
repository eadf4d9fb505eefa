"""The five papers at a glance."""

from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec

import pandas as pd
from matplotlib.figure import Figure

from sparelab.papers.grids import NotOnGrid, is_defined
from sparelab.papers.ledger import (
    BETWEEN_NEEDS,
    STANDINGS,
    VERDICTS,
    read_text_table,
    standing_totals,
    totals,
)
from sparelab.papers.notebook import Notebook
from sparelab.papers.side_by_side import entry_link
from sparelab.pictures.style import BLUE, GREY, ORANGE, RED, SKY

COLOURS = dict(zip(VERDICTS, (BLUE, SKY, ORANGE, RED, GREY), strict=True))
COLOURS |= dict(zip(STANDINGS, (BLUE, SKY, RED, GREY), strict=True))


def ledger_totals(book: Notebook) -> pd.DataFrame:
    """The verdicts per paper, with their sum as a last row."""
    return _with_sum(totals(read_text_table(book.layout.ledger), "paper"))


def ledger_standings(book: Notebook) -> pd.DataFrame:
    """Per paper and in all: as stated, with a convention, and unexplained."""
    return _with_sum(standing_totals(read_text_table(book.layout.ledger)))


def _with_sum(counts: pd.DataFrame) -> pd.DataFrame:
    counts.loc[len(counts)] = ["all", *counts.drop(columns="paper").sum()]
    return counts


def conventions(book: Notebook) -> str:
    """A Markdown list of the entries of the errata, with the number of cells that need each."""
    ledger = read_text_table(book.layout.ledger)
    needed = ledger.assign(entry=ledger["needs"].str.split(BETWEEN_NEEDS)).explode("entry")
    counts = needed[needed["entry"] != ""].value_counts(["paper", "entry"], sort=False)
    return "\n".join(
        f"- `{paper}`: {entry_link(entry, book.errata)} ({count:,})"
        for paper, entry, count in counts.reset_index().to_numpy()
    )


def unmatched_tables(book: Notebook) -> pd.DataFrame:
    """The printed tables in which some cell is explained or differs."""
    ledger = read_text_table(book.layout.ledger)
    counts = totals(ledger.assign(table=ledger["paper"] + ", " + ledger["table"]), "table")
    return counts[counts["explained"] + counts["differs"] > 0]


def verdict_figure(counts: pd.DataFrame) -> Figure:
    """One bar per paper, split as its cells are in `counts`, with those numbers beside it."""
    papers = counts[counts["paper"] != "all"]
    kinds = [str(name) for name in papers if name in COLOURS]
    figure = Figure(figsize=(7.2, 1.2 + 0.36 * len(papers)))
    ax = figure.add_subplot()
    left = pd.Series(0.0, index=papers.index)
    for kind in kinds:
        share = 100 * papers[kind] / papers["cells"]
        ax.barh(papers["paper"], share, left=left, color=COLOURS[kind], label=kind, height=0.7)
        left += share
    beside = ax.secondary_yaxis("right")
    beside.set_yticks(range(len(papers)), [" / ".join(map(str, n)) for n in papers[kinds].values])
    beside.tick_params(length=0)
    beside.spines["right"].set_visible(False)
    ax.set(xlim=(0, 100), xlabel="share of the paper's printed numbers (%)")
    ax.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=len(kinds))
    return figure


def paper_section(book: Notebook, paper: str) -> str:
    """A paper's title, a link to its notebook, and what its `findings` module has to say."""
    template = (book.layout.templates / f"{paper}.py").read_text(encoding="utf-8")
    title = next((line[4:] for line in template.splitlines() if line.startswith("# # ")), paper)
    heading = f"### {book.link(title, book.layout.notebook(paper))}"
    return "\n".join([heading, "", *(f"- {text}" for text in _findings(book, paper))])


def _findings(book: Notebook, paper: str) -> Iterator[str]:
    package = f"sparelab.papers.{paper}"
    if not (find_spec(package) and find_spec(f"{package}.findings")):
        return
    try:
        yield from filter(is_defined, import_module(f"{package}.findings").findings(book.results))
    except NotOnGrid as reason:
        yield f"Some findings are skipped, because {reason}."
