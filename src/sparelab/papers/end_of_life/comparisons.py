"""What each of Tables 6 to 24 compares. Every entry is 100·(a − b)/b, for two expected costs."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from sparelab.papers.grids import describing, need, select, spread

CELL = ["setup_cost", "on_hand"]


class Pair(NamedTuple):
    a: str
    b: str

    def __str__(self) -> str:
        return f"{self.a} over {self.b}"

    @property
    def never_stops(self) -> bool:
        return self.a.startswith("T/")


# Models in the base case. A second pair is the number that the paper prints in parentheses.
BASE_CASE = {
    6: (Pair("T/1/Z", "T/inf/F"), Pair("D/1/Z", "D/inf/F")),
    8: (Pair("T/1/Z", "S/1/Z"), Pair("S/1/Z", "D/1/Z")),
    9: (Pair("T/inf/F", "D/inf/F"),),
    11: (Pair("T/1/Z", "T/1/F"), Pair("D/1/Z", "D/1/F")),
    13: (Pair("D/1/Z", "D/inf/F"),),
    14: (Pair("T/1/Z", "D/inf/F"),),
    15: (Pair("T/1/Z", "D/1/F"),),
}

# Models over all settings.
ALL_SETTINGS = {
    7: Pair("D/1/Z", "D/inf/F"),
    10: Pair("S/1/Z", "D/1/Z"),
    12: Pair("D/1/Z", "D/1/F"),
}

# Cases of the sensitivity experiment, and the starting stocks that the paper shows.
SENSITIVITY = {
    16: (Pair("short_concave", "short"), (0, 100, 250, 300, 400)),
    17: (Pair("concave", "long"), (0, 100, 250, 300, 400)),
    18: (Pair("steady_source", "long"), (0, 100, 250, 350, 450, 550, 700)),
    19: (Pair("short", "long"), (0, 100, 250, 331, 400, 435)),
    20: (Pair("high_penalty", "long"), (0, 100, 250, 300)),
    21: (Pair("steady_source_high_penalty", "steady_source"), (0, 100, 250, 600)),
    22: (Pair("undiscounted", "long"), (0, 100, 250, 350, 450)),
    23: (Pair("long", "scrap_revenue"), (0, 100, 250, 450, 500, 550)),
    24: (Pair("short_misjudged", "short"), (0, 100, 250, 450, 550, 650)),
}


def base_costs(
    base: pd.DataFrame, models: Iterable[str], *, as_published: bool = False
) -> pd.DataFrame:
    """A column of expected costs for each of `models`, by setup cost and starting stock."""
    rows = pd.concat(
        select(
            base, policy="optimal", flexibility=name, as_published=as_published and name[0] == "T"
        )
        for name in models
    )
    return spread(rows.assign(as_published=as_published), CELL, "flexibility")


def base_losses(base: pd.DataFrame, pair: Pair, *, as_published: bool = False) -> pd.Series:
    """Per cent, by setup cost and starting stock."""
    return excess(base_costs(base, pair, as_published=as_published), pair)


def setting_losses(grid: pd.DataFrame, pair: Pair) -> pd.Series:
    """Per cent, by setup cost, starting stock and setting number."""
    grid = numbered(grid)
    rows = pd.concat(select(grid, policy="optimal", flexibility=name) for name in pair)
    return excess(spread(rows, [*CELL, "setting"], "flexibility"), pair)


def sensitivity_changes(sensitivity: pd.DataFrame, number: int) -> pd.Series:
    """Per cent, by setup cost and starting stock."""
    pair, stocks = SENSITIVITY[number]
    rows = pd.concat(
        select(sensitivity, policy="optimal", case=name, on_hand=list(stocks)) for name in pair
    )
    return excess(spread(rows, CELL, "case"), pair)


def numbered(grid: pd.DataFrame) -> pd.DataFrame:
    """The results, with `setting` counting from 1 in the order of the experiment file."""
    if "setting" in grid:
        return grid
    names = [name for name in describing(grid) if name not in (*CELL, "flexibility")]
    # A list, as of the unit costs by period, can be grouped only as text.
    keys = [grid[name].map(str) if grid[name].dtype == object else grid[name] for name in names]
    return grid.assign(setting=grid.groupby(keys, sort=False, dropna=False).ngroup() + 1)


def extremes(losses: pd.Series) -> pd.DataFrame:
    """The largest, mean and least of `setting_losses`, with all the settings that attain each."""
    rows = []
    for (setup_cost, on_hand), group in losses.reset_index(name="loss").groupby(CELL):
        loss = group.set_index("setting")["loss"]
        row = {"setup_cost": setup_cost, "on_hand": on_hand, "avg": loss.mean()}
        for name, value in (("max", loss.max()), ("min", loss.min())):
            # Equal costs from different recursions agree to rounding error, not to the bit.
            row |= {name: value, f"{name}_settings": loss.index[abs(loss - value) < 1e-9].tolist()}
        rows.append(row)
    return pd.DataFrame(rows)


def excess(costs: pd.DataFrame, pair: Pair) -> pd.Series:
    """Column a over column b, in per cent."""
    need((costs[pair.b] > 0).all(), f"a cost of {pair.b} is not positive, so it has no per cent")
    return (100 * (costs[pair.a] / costs[pair.b] - 1)).round(11) + 0.0


def span(losses: pd.Series) -> str:
    """The least and the largest loss, with their cells, as part of a sentence."""
    ends = ((losses.min(), losses.idxmin()), (losses.max(), losses.idxmax()))
    least, most = (
        f"{loss:z.1f} % at $K = {cell[0]:g}$, $x = {cell[1]}$"  # type: ignore[index]
        for loss, cell in ends
    )
    return f"from {least} to {most}"


def rises_with(losses: pd.Series, name: str) -> bool:
    """Whether the loss rises along one of `CELL`, at every value of the other."""
    (other,) = set(CELL) - {name}
    steps = losses.sort_index().groupby(other).diff().dropna()
    return bool(len(steps) and (steps > 0).all())
