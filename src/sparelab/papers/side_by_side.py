"""Our values beside the printed ones, for one table of the ledger."""

from decimal import Decimal

import pandas as pd

from sparelab.papers.formatting import html_table

MOST_CELLS = 100  # a longer table shows only the cells that do not match
MOST_DIFFERENCES = 16
SIGNS = {"tie": "=", "explained": "†", "differs": "≠"}
MEANINGS = {
    "match": "match",
    "tie": "tie (=)",
    "explained": "differ for a known cause (†)",
    "differs": "differ (≠)",
    "pending": "lie outside this run's grids",
}


def verdict_sentence(lines: pd.DataFrame) -> str:
    """How many of the printed values have each verdict."""
    counts = lines["verdict"].value_counts()
    if counts.get("match") == len(lines):
        return f"All {len(lines):,} printed values match ours."
    parts = [f"{counts[name]:,} {meaning}" for name, meaning in MEANINGS.items() if name in counts]
    return f"Of {len(lines):,} printed values, {', '.join(parts)}."


def side_by_side(lines: pd.DataFrame) -> tuple[str, str]:
    """A sentence on what is shown, and an HTML table; either may be empty."""
    lines = lines[lines["verdict"] != "pending"]
    if lines.empty:
        return "", ""
    if len(lines) <= MOST_CELLS:
        return "Each cell reads ours / printed.", _grid(lines)
    apart = lines[lines["verdict"] != "match"]
    if apart.empty:
        return "The first rows, as ours / printed:", _grid(
            lines[lines["row"].isin(lines["row"].unique()[:3])]
        )
    shown = apart.head(MOST_DIFFERENCES)
    which = "The cells" if len(shown) == len(apart) else f"The first {len(shown)} cells"
    table = pd.DataFrame(
        {
            "row": shown["row"].map(_spaced),
            "column": shown["column"].map(_spaced),
            "ours / printed": _pairs(shown),
        }
    )
    marked = pd.DataFrame({name: name == "ours / printed" for name in table}, index=table.index)
    return f"{which} that do not match:", html_table(table, {}, marked)


def _grid(lines: pd.DataFrame) -> str:
    cells = lines.assign(pair=_pairs(lines), apart=lines["verdict"] != "match")
    down, across = "row", "column"
    if cells[across].nunique() > max(6, cells[down].nunique()):
        down, across = across, down
    order = {"index": cells[down].unique(), "columns": cells[across].unique()}
    pairs, apart = (
        cells.pivot(index=down, columns=across, values=name).reindex(**order)
        for name in ("pair", "apart")
    )
    table = pairs.rename(index=_spaced, columns=_spaced).reset_index(names=" ")
    marked = apart.eq(True)
    marked.insert(0, " ", False)
    return html_table(table, {}, marked)


def _pairs(lines: pd.DataFrame) -> list[str]:
    pairs = []
    for printed, computed, verdict in lines[["published", "computed", "verdict"]].to_numpy():
        ours = float(computed)
        places = max(-int(Decimal(printed).as_tuple().exponent), 0)
        if places or not ours.is_integer():
            places += 1 if verdict == "match" else 2
        pairs.append(f"{ours:z.{places}f} / {printed} {SIGNS.get(verdict, '')}".rstrip())
    return pairs


def _spaced(key: str) -> str:
    return key.replace(";", ", ").replace("_", " ")
