"""Tables 5 to 25, as files and in the paper's layout."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from sparelab.models.end_of_life import Problem
from sparelab.models.end_of_life.forms import Geometric, Shaped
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
from sparelab.papers.formatting import Symbols
from sparelab.papers.grids import NotOnGrid, filled

_SETTING_COLUMNS = {
    "setting": "setting",
    "shape": "shape",
    "periods": "T",
    "scrap_cost": "c4",
    "outside_cost_decline": "γ",
    "discount_rate": "δ",
    "shortage_penalty": "c2",
}
_PARENTHESIS = ";parenthesis"

SYMBOLS = {
    **{name: f"${name}$" for name in ("K", "T", "γ", "δ", "λ(t)")},
    **{f"{letter}{digit}": f"${letter}_{digit}$" for letter, digit in ("c2", "c4", "λ0")},
    "total_demand": "Total demand, $Λ(T)$",
    "shape": "Shape of $λ$",
    "setting": "Setting",
    "periods": "Periods, $T$",
    "on_hand": "Starting stock, $x$",
    "unit_cost": "Unit cost, $c$",
    "setup_cost": "Setup cost, $K$",
    "holding_cost": "Holding cost, $c_1$",
    "shortage_penalty": "Shortage penalty, $c_2$",
    "outside_cost": "Outside price, $c_3$",
    "scrap_cost": "Scrapping cost, $c_4$",
    "outside_cost_decline": "Decline of the outside price, $γ$",
    "discount_rate": "Discount rate, $δ$",
    "flexibility": "Model, a/b/c",
}


def problem_of(results: pd.DataFrame, **changes: Any) -> Problem:
    """The problem in the first row of `results`, with some of its form's fields changed."""
    row = results.iloc[0].dropna().to_dict()
    form = Shaped if "shape" in row else Geometric if "demand_decay" in row else Problem
    try:
        given = form(**{name: row[name] for name in form.model_fields if name in row} | changes)
    except ValueError as error:
        raise NotOnGrid(f"the grid's first instance is not valid with {changes}") from error
    return given if isinstance(given, Problem) else given.problem()


def intensities(grid: pd.DataFrame) -> dict[tuple[str, int], tuple[float, ...]]:
    """The demand rates of the first instance of each shape and horizon."""
    rows = filled(grid, "shape", "periods").drop_duplicates(["shape", "periods"])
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
    blocks = {}
    for pair in BASE_CASE[number]:
        blocks[str(pair)] = _by_stock(base_losses(base, pair))
        if pair.never_stops:
            with suppress(NotOnGrid):
                shifted = base_losses(base, pair, as_published=True)
                blocks[f"{pair}, as published"] = _by_stock(shifted)
    return pd.concat(blocks, names=["comparison"]).reset_index(0).reset_index(drop=True)


def base_layout(base: pd.DataFrame, number: int) -> dict[str, Any]:
    """For `Notebook.table`: the model as stated, with a second comparison in parentheses."""
    first, *second = (_by_stock(base_losses(base, p)).set_index("K") for p in BASE_CASE[number])
    columns = {}
    for name in first:
        columns[name] = first[name]
        columns |= {f"{name}{_PARENTHESIS}": other[name] for other in second if name in other}
    return stock_layout(pd.DataFrame(columns).reset_index())


def stock_layout(layout: pd.DataFrame) -> dict[str, Any]:
    """For `Notebook.table`: a row for each K, and columns for each x."""
    names = [str(name) for name in layout.columns[1:]]
    symbols = {name: "" if _PARENTHESIS in name else f"${name}$" for name in names}
    decimals = {name: "({:z.1f})" if _PARENTHESIS in name else 1 for name in names}
    return {
        "layout": layout,
        "symbols": SYMBOLS | symbols,
        "decimals": decimals,
        "key": _by_k_and_x,
    }


def settings_layout(table: pd.DataFrame) -> dict[str, Any]:
    """For `Notebook.table`: three rows for each K, and a loss and its setting for each x."""
    rows: dict[tuple[float, str], dict[str, float]] = {}
    symbols: dict[str, str | tuple[str, str]] = {"K": "$K$", "end": ""}
    for line in table.to_dict("records"):
        loss, setting = f"x={line['x']}", f"x={line['x']};setting"
        symbols |= {loss: (f"$x = {line['x']}$", "%"), setting: (f"$x = {line['x']}$", "Setting")}
        for end in ("max", "avg", "min"):
            row = rows.setdefault((line["K"], end.title()), {})
            row |= {loss: line[end], setting: line.get(f"{end} setting", float("nan"))}
    layout = pd.DataFrame({"K": cost, "end": end} | row for (cost, end), row in rows.items())
    decimals = {name: int(";" not in name) for name in symbols if name.startswith("x")}
    return {"layout": layout, "symbols": symbols, "decimals": decimals, "key": _by_end}


def formula_symbols(table: pd.DataFrame) -> Symbols:
    """Table 5's formulas as maths."""
    return SYMBOLS | {text: f"${text.replace('λ0', 'λ_0')}$" for text in table["λ(t)"]}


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
    settings = filled(numbered(grid), *_SETTING_COLUMNS).drop_duplicates("setting")
    return settings[list(_SETTING_COLUMNS)].rename(columns=_SETTING_COLUMNS).reset_index(drop=True)


def _by_k_and_x(row: Mapping[str, Any], column: str) -> tuple[str, str]:
    return f"K={row['K']:g}", column.replace(" ", "")


def _by_end(row: Mapping[str, Any], column: str) -> tuple[str, str]:
    stock, *setting = column.split(";")
    return f"K={row['K']:g}", ";".join([stock, row["end"].lower(), *setting])


def _by_stock(values: pd.Series) -> pd.DataFrame:
    table = values.unstack(CELL[1]).rename(index=_plain, columns=lambda stock: f"x = {stock}")
    return table.rename_axis(index="K", columns=None).reset_index()


def _plain(value: float) -> float:
    return int(value) if float(value).is_integer() else value


def _formula(shape: str, rates: tuple[float, ...]) -> str:
    if len(set(rates)) == 1:
        return "λ0"
    if shape == "convex":
        return f"λ0 × {rates[1] / max(rates[0], 1e-300):.4g}^t"
    fall = rates[0] - rates[1]
    return f"λ0 − {fall:.4g} t" if shape == "linear" else f"λ0 − ({fall ** (1 / 3):.4g} t)^3"
