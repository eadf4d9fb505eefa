"""Figures 3, 4 and A.10.1, of cost against the backorder cost, and the worked example."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from sparelab.models.repair import Problem, Solution
from sparelab.papers.grids import need, single
from sparelab.pictures.repair import draw_policy
from sparelab.pictures.style import BLUE, GREEN, GREY, ORANGE

_LOOKS = {
    "no_emergency": ("NER*: the best without emergency repairs", GREEN, "^"),
    "proposed": ("proposed policy", ORANGE, "s"),
    "pp1": ("PP1", ORANGE, "s"),
    "optimal": ("optimal policy", BLUE, "o"),
}


def panel(curves: pd.DataFrame, letter: str) -> pd.DataFrame:
    """The curves of panel "a" or "b": the lowest or the highest of what the panels vary."""
    varied = "emergency_exponent" if curves["emergency_exponent"].nunique() > 1 else "installed"
    value = {"a": curves[varied].min(), "b": curves[varied].max()}[letter]
    return single(curves[curves[varied] == value], ["backorder_cost", "policy"])


def excess(curves: pd.DataFrame) -> pd.DataFrame:
    """One panel's costs in percent above the optimum: a row per b1, a column per policy."""
    costs = curves.pivot(index="backorder_cost", columns="policy", values="expected_cost")
    need("optimal" in costs, "the grid lacks the optimum for this panel")
    above = 100 * (costs.div(costs["optimal"], axis=0) - 1)
    return above.mask(costs.eq(costs["optimal"], axis=0), 0.0).dropna(axis=1, how="all")


def cost_curves(curves: pd.DataFrame) -> Figure:
    """One panel, with the switch point from which the decision rule asks for emergency repairs."""
    figure = Figure(figsize=(6.0, 3.6))
    ax = figure.subplots()
    for policy, (label, colour, marker) in _LOOKS.items():
        curve = curves[curves["policy"] == policy].sort_values("backorder_cost")
        if len(curve):
            x, y = curve["backorder_cost"], curve["expected_cost"]
            ax.plot(x, y, color=colour, marker=marker, markersize=4, linewidth=1.2, label=label)
    first, dearest = curves.iloc[0], curves["backorder_cost"].max()
    label = f"switch point, {first['switch_point']:.3g}"
    if first["switch_point"] <= dearest:
        ax.axvline(first["switch_point"], color=GREY, linestyle="--", linewidth=1, label=label)
    else:
        ax.plot([], [], linestyle="none", label=f"{label}, lies beyond the axis")
    emergency_cost = 2 * (2 * first["installed"]) ** first["emergency_exponent"]
    ax.set(
        title=f"$n_1 = n_2 = {first['installed']}$, $c_1 = {emergency_cost:.4g}$",
        xlabel="backorder cost $b_1$ (per machine down per unit time)",
        ylabel="average cost per unit time",
        xlim=(0, 1.03 * dearest or 1),
    )
    ax.set_ylim(bottom=0)
    ax.legend(loc="lower right", frameon=True, edgecolor="none", fontsize="small")
    return figure


def policy_maps(problem: Problem, solutions: Mapping[str, Solution]) -> Figure:
    """The decisions of several policies side by side, each under its name and cost."""
    figure = Figure(figsize=(4.6 * len(solutions), 3.8))
    panels = figure.subfigures(1, len(solutions), squeeze=False)[0]
    for place, (name, solution) in zip(panels, solutions.items(), strict=True):
        place.suptitle(f"{name}: cost {solution.expected_cost:.3f}", fontsize="medium")
        draw_policy(place.subplots(), problem, solution.policy)
    return figure
