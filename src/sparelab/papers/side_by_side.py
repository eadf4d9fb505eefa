"""How one table of ours stands to the printed one: which cells to mark, and what to say."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from math import isclose
from numbers import Real
from typing import Any

import pandas as pd

from sparelab.papers.ledger import BETWEEN_NEEDS, STANDINGS, standings

PrintedAs = Callable[[Mapping[str, Any], str], tuple[str, str] | None]
"""From a row of a table, with its label under "index", and a column's name, to the `row` and
`column` of the printed value."""

_APART = ("tie", "explained", "differs")


def marks(
    frame: pd.DataFrame, key: PrintedAs, lines: pd.DataFrame
) -> tuple[dict[tuple[int, int], str], bool]:
    """The printed value of each cell that differs, and whether any cell is not the ledger's.

    After an edit to a grid, an average may be over other instances than the paper's. Such a cell
    is not comparable with the print, and gets no mark.
    """
    ledger = {(line["row"], line["column"]): line for line in lines.to_dict("records")}
    marked, other = {}, False
    for down, (index, row) in enumerate(zip(frame.index, frame.to_dict("records"), strict=True)):
        record = {"index": index} | {str(name): value for name, value in row.items()}
        for across, (column, value) in enumerate(row.items()):
            place = key(record, str(column))
            if place not in ledger or not isinstance(value, Real) or value != value:
                continue
            line = ledger[place]
            if not line["computed"] or not _same(float(value), float(line["computed"])):
                other = True
            elif line["verdict"] in _APART:
                marked[down, across] = line["published"]
    return marked, other


def verdict_sentence(lines: pd.DataFrame, errata: str) -> str:
    """How many printed values come out, and what they need. `errata` is the link to that page."""
    counts = standings(lines).value_counts()
    stated, convention, unexplained, pending = (counts.get(name, 0) for name in STANDINGS)
    if stated == len(lines):
        return f"All {len(lines):,} printed values come out as the text states the model."
    if pending == len(lines):
        return "This run's grids lack instances of the paper's, so no printed value is judged."
    needs = lines["needs"].str.split(BETWEEN_NEEDS).explode()
    entries = (entry_link(entry, errata) for entry in needs[needs != ""].unique())
    parts = {
        f"as the text states the model: {stated:,}": stated,
        f"only with a convention: {convention:,} ({'; '.join(entries)})": convention,
        f"unexplained: {unexplained:,}": unexplained,
        f"not on this run's grids: {pending:,}": pending,
    }
    listed = ". ".join(text[0].upper() + text[1:] for text, count in parts.items() if count)
    return f"The paper prints {len(lines):,} values here. {listed}."


def entry_link(heading: str, errata: str) -> str:
    """A Markdown link to one entry of the errata."""
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"[{heading}]({errata}#{anchor})"


def differences(lines: pd.DataFrame) -> pd.DataFrame:
    """The cells that do not match, with ours to two more places than the print."""
    apart = lines[lines["verdict"].isin(_APART)]
    ours = [
        f"{float(computed):z.{2 - min(int(Decimal(printed).as_tuple().exponent), 0)}f}"
        for computed, printed in zip(apart["computed"], apart["published"], strict=True)
    ]
    keys = {name: apart[name].str.replace(";", ", ") for name in ("row", "column")}
    return pd.DataFrame(keys).assign(
        ours=ours, printed=apart["published"], verdict=apart["verdict"]
    )


def _same(value: float, in_ledger: float) -> bool:
    return isclose(value, in_ledger, rel_tol=1e-7, abs_tol=1e-9)
