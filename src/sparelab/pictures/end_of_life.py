"""An end-of-life policy as a map: where to order, to continue and to stop."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sparelab.models.end_of_life import Policy, Problem
from sparelab.models.end_of_life.runs import Index
from sparelab.pictures.style import BLUE, ORANGE, SKY, draw_regions

# In the order of the sign of a policy's entry.
_REGIONS = {"stop": ORANGE, "continue": "#EEEEEE", "order": SKY}
_MOST_ROWS, _MOST_DOTS = 2000, 200


def draw_policy(ax: Axes, problem: Problem, policy: Policy) -> None:
    """The action in each period at each stock level, and the level that an order reaches.

    One that learns is shown for demand as forecast, with its levels if demand runs high or low.
    """
    forecast = np.cumsum([0, *problem.demand_rates[:-1]])
    spread = min(problem.demand_uncertainty, 0.9) if policy.learns else 0
    seen, above, below = (np.rint(forecast * (1 + s)).astype(int) for s in (0, spread, -spread))
    levels = np.nan_to_num([_order_up_to(policy, seen), _order_up_to(policy, above)]).max()
    highest = max(levels, problem.on_hand, sum(problem.demand_rates) / 2, 5)
    handles = draw_map(ax, policy, top=int(1.15 * highest) + 1, seen=seen)
    for counts, side, style in ((above, "above", "--"), (below, "below", ":")) if spread else ():
        label = f"if {100 * spread:.3g} % {side}"
        handles += _draw_levels(ax, _order_up_to(policy, counts), style, label)
    handles += ax.plot(0, problem.on_hand, "k>", label="stock now", clip_on=False)
    notes = {"with demand so far as forecast": policy.learns}
    notes["until the first order"] = policy.runs.layers > 1
    ax.legend(
        handles=handles,
        title=", ".join(note for note, holds in notes.items() if holds) or None,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=3,
        borderaxespad=0.2,
        fontsize="small",
        title_fontsize="small",
    )


def draw_map(ax: Axes, policy: Policy, *, top: int, seen: Index = 0) -> list[Artist]:
    """Draw the map up to stock `top`, with no order placed yet; return the legend's handles.

    `seen` is the demand before each period.
    """
    horizon = len(policy.runs.counts)
    stocks = np.linspace(0, top, min(top + 1, _MOST_ROWS)).round().astype(int)
    shown = np.linspace(0, horizon - 1, min(horizon, _MOST_ROWS)).round().astype(int)[:, None]
    quantities = policy.runs.quantities(shown, 0, np.broadcast_to(seen, horizon)[shown], stocks)
    codes = np.sign(quantities) + 1
    patches = draw_regions(ax, codes, _REGIONS)
    handles: list[Artist] = [patches[code] for code in np.unique(codes)[::-1]]
    periods, heights = (-0.5, horizon - 0.5), (-0.5, top + 0.5)
    ax.images[-1].set_extent((*periods, *heights))
    style = ".-" if horizon <= _MOST_DOTS else "-"
    handles += _draw_levels(ax, _order_up_to(policy, seen), style, "order up to")
    ax.set(xlim=periods, ylim=heights, xlabel="Period", ylabel="Stock at the review (units)")
    if horizon == 1:
        ax.set_xticks([0])
    return handles


def _draw_levels(ax: Axes, levels: np.ndarray, style: str, label: str) -> list[Artist]:
    if np.isnan(levels).all():
        return []
    return [*ax.plot(levels, style, color=BLUE, linewidth=1, label=label)]


def _order_up_to(policy: Policy, seen: Index) -> np.ndarray:
    """Per period, the stock after an order from the lowest level that orders; NaN if none does."""
    runs = policy.runs
    rows = runs.row(np.arange(len(runs.counts)), 0, seen)
    ordering = np.append(np.flatnonzero(runs.targets > 0), len(runs.targets))
    first = ordering[ordering.searchsorted(runs.first_run[rows])]
    return np.where(first < runs.first_run[rows + 1], runs.targets.take(first, mode="clip"), np.nan)
