"""Transshipment among three or more locations: what simple rules lose, and what form remains."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from sparelab.models.transshipment import Location, Policy, Problem
from sparelab.models.transshipment.forms import Line
from sparelab.papers.grids import need, select, single, spread
from sparelab.papers.transshipment.tables import POLICY_NAMES
from sparelab.pictures.style import MARKERS, whole_ticks
from sparelab.pictures.transshipment import draw_policy

_SETTING = [name for name in Line.model_fields if name != "holding_cost"]
_RULES = [name for name in POLICY_NAMES if name != "optimal"]


def losses(results: pd.DataFrame) -> pd.DataFrame:
    """A row for each network: the optimum's cost and form, and what each rule costs more, in %."""
    costs = spread(select(results, policy=list(POLICY_NAMES)), _SETTING, "policy")
    need(set(costs) == set(POLICY_NAMES), "the grid lacks one of the four exact policies")
    costs = costs[costs["optimal"] > 0]
    need(len(costs), "no network on the grid has a cost")
    optimum = single(select(results, policy="optimal"), _SETTING).set_index(_SETTING)
    table = optimum.loc[
        optimum.index.isin(costs.index), ["expected_cost", "is_hold_back", "has_thresholds"]
    ]
    for rule in _RULES:
        # Rounded, so that equal policies show no loss from the last bits of two solutions.
        table[f"{rule}_loss"] = (100 * (costs[rule] / costs["optimal"] - 1)).round(7) + 0.0
    return table.reset_index()


def overview(table: pd.DataFrame) -> pd.DataFrame:
    """`losses` by the spread of costs and the number of locations."""
    summary = table.groupby(["cost_spread", "location_count"]).agg(
        networks=("expected_cost", "size"),
        mean=("hold_back_loss", "mean"),
        worst=("hold_back_loss", "max"),
        pooling=("pooling_loss", "mean"),
        hold_back=("is_hold_back", "sum"),
        thresholds=("has_thresholds", "sum"),
    )
    headings = [
        *("cost spread", "locations", "networks", "hold-back: mean loss (%)", "worst (%)"),
        *("pooling: mean loss (%)", "optimum is hold-back", "optimum has thresholds"),
    ]
    return summary.reset_index().set_axis(headings, axis=1)


def loss_figure(table: pd.DataFrame) -> Figure:
    """The mean and range of each rule's loss, by the number of locations."""
    spreads = table.groupby("cost_spread")
    figure = Figure(figsize=(7.2, 3.5))
    axes = figure.subplots(1, spreads.ngroups, sharey=True, squeeze=False)[0]
    for ax, (factor, rows) in zip(axes, spreads, strict=True):
        for index, rule in enumerate(("hold_back", "pooling")):
            loss = rows.groupby("location_count")[f"{rule}_loss"].agg(["mean", "min", "max"])
            ax.errorbar(
                loss.index.to_numpy() + 0.12 * (index - 0.5),
                loss["mean"],
                np.abs(loss[["min", "max"]].to_numpy().T - loss["mean"].to_numpy()),
                marker=MARKERS[index],
                capsize=3,
                elinewidth=0.8,
                label=POLICY_NAMES[rule],
            )
        title = "Equal costs" if factor == 1 else f"Last location {factor:g} times as dear"
        ax.set(title=title, xlabel="Locations")
        whole_ticks(ax, "x")
    axes[0].set_ylabel("Cost over the optimum (%)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def problem_of(results: pd.DataFrame) -> Problem:
    """The network of an experiment's first row."""
    first = results.reindex(columns=list(Line.model_fields)).iloc[0].dropna()
    return Line.model_validate(first.to_dict()).problem()


def policy_figure(problem: Problem, policies: dict[str, Policy]) -> Figure:
    """Policies side by side, under their names."""
    figure = Figure(figsize=(4.1 * len(policies), 3.4))
    axes = figure.subplots(1, len(policies), squeeze=False)[0]
    for ax, (name, policy) in zip(axes, policies.items(), strict=True):
        draw_policy(ax, problem, policy)
        ax.set_title(name)
    return figure


def stock_table(results: pd.DataFrame) -> pd.DataFrame:
    """By the number of locations: the parts and cost with lending, and without."""
    need("stock_result" not in results or results["stock"].isna().all(), "the grid gives the stock")
    stocks = results["stock_result" if "stock_result" in results else "stock"]
    rows = results.assign(parts=stocks.map(sum))
    chosen = select(rows, policy=["optimal", "no_transshipment"])
    costs, parts = (
        spread(chosen, ["location_count"], "policy", v) for v in ("expected_cost", "parts")
    )
    need(costs.shape[1] == 2, "the grid lacks `optimal` or `no_transshipment`")
    best = single(select(rows, policy="optimal"), ["location_count"]).set_index("location_count")
    table = {
        "parts": parts["optimal"].astype(int),
        "cost": costs["optimal"],
        "exact": best["exact"],
        "standard error": best["standard_error"].astype(float),
        "parts without lending": parts["no_transshipment"].astype(int),
        "cost without lending": costs["no_transshipment"],
        "saving (%)": (100 * (1 - costs["optimal"] / costs["no_transshipment"])).round(7) + 0.0,
    }
    return pd.DataFrame(table, costs.index).rename_axis("locations").reset_index()


def broken_thresholds() -> Problem:
    """A network in which a part more at the second location stops the first from lending.

    The fourth location has no stock, and can usefully borrow only from the first.
    """
    rows = [(1, 1, 60, 100), (1, 1, 50, 100), (1, 8, 0, 20), (0, 0.5, (54.5, 100, 100, 0), 100)]
    names = ("stock", "demand_rate", "transshipment_cost", "emergency_cost")
    sites = ({"repair_rate": 1, **dict(zip(names, row, strict=True))} for row in rows)
    return Problem(locations=tuple(map(Location.model_validate, sites)))
