"""The ledger: each printed number beside ours, with a verdict."""

from collections.abc import Iterable
from decimal import Decimal
from math import isclose, isfinite
from pathlib import Path

import pandas as pd

from sparelab.core.atomic import write_atomically
from sparelab.models import MODELS
from sparelab.papers.cells import Cell
from sparelab.study.layout import Layout
from sparelab.study.sealed import read_frame

KEYS = ["table", "row", "column"]
COLUMNS = ["paper", *KEYS, "published", "computed", "verdict", "note", "as_stated", "needs"]
VERDICTS = ("match", "tie", "explained", "differs", "pending")
STANDINGS = ("as stated", "with a convention", "unexplained", "pending")
BETWEEN_NEEDS = "; "
DIGITS = 9


def read_text_table(path: Path) -> pd.DataFrame:
    """A CSV file as text: "5.0" and "5" are printed to different precision."""
    return pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")


def matches(printed: str, value: float) -> bool:
    """Whether `value` is within half a unit of the last printed digit."""
    if not isfinite(value):
        return False
    number = Decimal(printed)
    half_unit = Decimal(5).scaleb(int(number.as_tuple().exponent) - 1)
    # Twelve digits, so that binary noise cannot move an exact half to either side.
    return abs(Decimal(f"{value:.12g}") - number) <= half_unit


def judge(printed: str, cell: Cell | None) -> tuple[str, str]:
    """The verdict and the note for one printed value."""
    if cell is None:
        return "pending", "not on the grids of this run"
    if matches(printed, cell.computed):
        return "match", ""
    if any(matches(printed, other) for other in cell.ties):
        return "tie", f"{printed} and {cell.computed:g} have the same value"
    for cause in cell.causes:
        if matches(printed, cause.value):
            return "explained", f"{cause.note.rstrip('.')}. See {cause.test}"
    return "differs", cell.ruled_out or "no cause has been looked for"


def needs(printed: str, cell: Cell) -> list[str]:
    """The entries of the errata without which a printed value does not come out."""
    stated, verdict = cell.under_the_text, judge(printed, cell)[0]
    if stated is None or verdict == "differs" or matches(printed, stated):
        return []
    without = {c.entry: stated if c.without is None else c.without for c in cell.conventions}
    if verdict == "explained":
        cause = next(cause for cause in cell.causes if matches(printed, cause.value))
        used = [entry for entry, value in without.items() if not isclose(value, cell.computed)]
        return [*used, cause.entry or cause.note]
    # If any one of several conventions is enough, each is named.
    return [entry for entry, value in without.items() if not matches(printed, value)] or [*without]


def compare(paper: str, published: pd.DataFrame, cells: Iterable[Cell]) -> pd.DataFrame:
    """The ledger's lines for one paper, in the order of its printed values."""
    ours: dict[tuple[str, str, str], Cell] = {}
    for given in cells:
        if ours.setdefault((given.table, given.row, given.column), given) is not given:
            raise ValueError(f"{paper}: two cells for {given.table}, {given.row}, {given.column}")
    lines = []
    for table, row, column, printed in published[[*KEYS, "value"]].itertuples(index=False):
        cell = ours.get((table, row, column))
        computed, stated = (cell.computed, cell.under_the_text) if cell else (None, None)
        entries = BETWEEN_NEEDS.join(needs(printed, cell)) if cell else ""
        ours_text = (_spelt(computed), *judge(printed, cell), _spelt(stated), entries)
        lines.append((paper, table, row, column, printed, *ours_text))
    return pd.DataFrame(lines, columns=COLUMNS)


def _spelt(value: float | None) -> str:
    return "" if value is None else f"{value + 0.0:.{DIGITS}g}"


def write_ledger(layout: Layout, papers: Iterable[str]) -> None:
    """Join the lines that the papers' notebooks recorded."""
    ordered = sorted(papers, key=lambda name: (*MODELS, name).index(name))
    parts = [read_frame(layout.cells(paper)) for paper in ordered]
    ledger = pd.concat(parts) if parts else pd.DataFrame(columns=COLUMNS)
    write_atomically(layout.ledger, ledger.to_csv(index=False, lineterminator="\n"))


def standings(ledger: pd.DataFrame) -> pd.Series:
    """For each line, which of `STANDINGS` it has."""
    stated, convention, unexplained, pending = STANDINGS
    given = ledger[["as_stated", "needs"]].fillna("") != ""
    standing = pd.Series(stated, ledger.index).mask(given["needs"], convention)
    return standing.mask(~given["as_stated"], pending).mask(
        ledger["verdict"] == "differs", unexplained
    )


def totals(ledger: pd.DataFrame, by: str) -> pd.DataFrame:
    """The number of cells with each verdict, per value of the column `by`."""
    return _counts(ledger[by], ledger["verdict"], VERDICTS)


def standing_totals(ledger: pd.DataFrame, by: str = "paper") -> pd.DataFrame:
    """The number of cells that come out as stated, with a convention, and not at all."""
    return _counts(ledger[by], standings(ledger), STANDINGS)


def _counts(groups: pd.Series, kinds: pd.Series, names: tuple[str, ...]) -> pd.DataFrame:
    counts = pd.crosstab(groups.to_numpy(), kinds.to_numpy())
    shown = [name for name in names if name != "pending" or name in counts]
    counts = counts.reindex(index=groups.unique(), columns=shown, fill_value=0)
    counts.insert(0, "cells", counts.sum(axis=1))
    return counts.rename_axis(index=str(groups.name), columns=None).reset_index()
