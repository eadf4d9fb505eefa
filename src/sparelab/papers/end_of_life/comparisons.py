"""What each of Tables 6 to 24 compares. Every entry is 100·(a − b)/b, for two expected costs."""

from typing import NamedTuple

import pandas as pd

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

_NOT_OF_A_SETTING = {
    *CELL,
    *("flexibility", "policy", "expected_cost", "action", "order_quantity", "switching_time"),
}


def base_costs(base: pd.DataFrame, *, as_published: bool = False) -> pd.DataFrame:
    """A column of expected costs per model, by setup cost and starting stock."""
    rows = base if as_published else base[~base["as_published"]]
    rows = rows.sort_values("as_published").drop_duplicates([*CELL, "flexibility"], keep="last")
    return rows.pivot(index=CELL, columns="flexibility", values="expected_cost")


def base_losses(base: pd.DataFrame, pair: Pair, *, as_published: bool = False) -> pd.Series:
    """Per cent, by setup cost and starting stock."""
    return _excess(base_costs(base, as_published=as_published), pair)


def setting_losses(grid: pd.DataFrame, pair: Pair) -> pd.Series:
    """Per cent, by setup cost, starting stock and setting number."""
    index = [*CELL, "setting"]
    costs = numbered(grid).pivot(index=index, columns="flexibility", values="expected_cost")
    return _excess(costs, pair)


def sensitivity_changes(sensitivity: pd.DataFrame, number: int) -> pd.Series:
    """Per cent, by setup cost and starting stock."""
    pair, stocks = SENSITIVITY[number]
    shown = sensitivity[sensitivity["on_hand"].isin(stocks)]
    return _excess(shown.pivot(index=CELL, columns="case", values="expected_cost"), pair)


def numbered(grid: pd.DataFrame) -> pd.DataFrame:
    """The results, with `setting` counting from 1 in the order of the experiment file."""
    describing = [name for name in grid.columns if name not in _NOT_OF_A_SETTING]
    return grid.assign(setting=grid.groupby(describing, sort=False, dropna=False).ngroup() + 1)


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


def _excess(costs: pd.DataFrame, pair: Pair) -> pd.Series:
    return (100 * (costs[pair.a] / costs[pair.b] - 1)).round(11) + 0.0
