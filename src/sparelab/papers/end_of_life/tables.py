"""Tables 5 to 25, and the base case as a `Problem`."""

from typing import Any

import pandas as pd

from sparelab.models.end_of_life import Problem
from sparelab.models.end_of_life.forms import Shaped
from sparelab.papers.end_of_life.comparisons import (
    ALL_SETTINGS,
    BASE_CASE,
    CELL,
    base_losses,
    extremes,
    numbered,
    sensitivity_changes,
    setting_losses,
)

_SYMBOLS = {
    "setting": "setting",
    "shape": "shape",
    "periods": "T",
    "scrap_cost": "c4",
    "outside_cost_decline": "γ",
    "discount_rate": "δ",
    "shortage_penalty": "c2",
}


def problem_of(results: pd.DataFrame, **changes: Any) -> Problem:
    """The problem in the first row of `results`, with some of its form's fields changed."""
    row = results.iloc[0].dropna().to_dict()
    fields = {name: row[name] for name in Shaped.model_fields if name in row}
    return Shaped(**(fields | changes)).problem()


def intensities(grid: pd.DataFrame) -> dict[tuple[str, int], tuple[float, ...]]:
    """The demand rates of each shape and horizon."""
    rows = grid.drop_duplicates(["shape", "periods"])
    return {
        (shape, periods): problem_of(rows[position:]).demand_rates
        for position, (shape, periods) in enumerate(rows[["shape", "periods"]].to_numpy())
    }


def intensity_table(grid: pd.DataFrame) -> pd.DataFrame:
    """Table 5, with the λ0 that the paper leaves implicit."""
    rows = [
        (shape, periods, _formula(shape, rates), rates[0], rates[-1], sum(rates))
        for (shape, periods), rates in intensities(grid).items()
    ]
    return pd.DataFrame(rows, columns=["shape", "T", "λ(t)", "λ0", "last rate", "total"])


def base_table(base: pd.DataFrame, number: int) -> pd.DataFrame:
    """One of Tables 6, 8, 9, 11 and 13 to 15. A never-stop comparison comes in both variants."""
    blocks = []
    for pair in BASE_CASE[number]:
        for as_published in (False, True) if pair.never_stops else (False,):
            block = _by_stock(base_losses(base, pair, as_published=as_published))
            block.insert(0, "comparison", str(pair) + ", as published" * as_published)
            blocks.append(block)
    return pd.concat(blocks, ignore_index=True)


def settings_table(grid: pd.DataFrame, number: int) -> pd.DataFrame:
    """One of Tables 7, 10 and 12. Of several settings at an extreme, it names the first."""
    found = extremes(setting_losses(grid, ALL_SETTINGS[number]))
    columns = {
        "K": found["setup_cost"].map(_plain),
        "x": found["on_hand"],
        "max": found["max"],
        "max setting": found["max_settings"].map(min),
        "avg": found["avg"],
        "min": found["min"],
        "min setting": found["min_settings"].map(min),
        "settings at min": found["min_settings"].map(len),
    }
    return pd.DataFrame(columns)


def sensitivity_table(sensitivity: pd.DataFrame, number: int) -> pd.DataFrame:
    """One of Tables 16 to 24."""
    return _by_stock(sensitivity_changes(sensitivity, number))


def numbering_table(grid: pd.DataFrame) -> pd.DataFrame:
    """Table 25."""
    settings = numbered(grid).drop_duplicates("setting")
    return settings[list(_SYMBOLS)].rename(columns=_SYMBOLS).reset_index(drop=True)


def _by_stock(values: pd.Series) -> pd.DataFrame:
    table = values.unstack(CELL[1]).rename(index=_plain, columns=lambda stock: f"x = {stock}")
    return table.rename_axis(index="K", columns=None).reset_index()


def _plain(value: float) -> float:
    return int(value) if value.is_integer() else value


def _formula(shape: str, rates: tuple[float, ...]) -> str:
    if shape == "constant" or len(rates) == 1:
        return "λ0"
    if shape == "convex":
        return f"λ0 × {rates[1] / rates[0]:.4g}^t"
    fall = rates[0] - rates[1]
    return f"λ0 − {fall:.4g} t" if shape == "linear" else f"λ0 − ({fall ** (1 / 3):.4g} t)^3"
