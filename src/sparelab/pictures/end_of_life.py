"""An end-of-life policy as a map: where to order, to continue and to stop."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sparelab.models.end_of_life import Policy, Problem
from sparelab.pictures.style import BLUE, ORANGE, SKY, draw_regions

# In the order of the sign of a policy's entry.
_REGIONS = {"stop": ORANGE, "continue": "#EEEEEE", "order": SKY}
_MOST_ROWS = 2000


def draw_policy(ax: Axes, problem: Problem, policy: Policy) -> None:
    """The action in each period at each stock level, and the level that an order reaches."""
    levels = _order_up_to(policy)
    highest = max(np.nanmax(levels, initial=0), problem.on_hand, sum(problem.demand_rates) / 2, 5)
    handles = draw_map(ax, policy, top=int(1.15 * highest) + 1)
    handles += ax.plot(0, problem.on_hand, "k>", label="stock now", clip_on=False)
    title = "until the first order" if len(policy.orders) > 1 else None
    ax.legend(
        handles=handles,
        title=title,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=3,
        borderaxespad=0.2,
        fontsize="small",
        title_fontsize="small",
    )


def draw_map(ax: Axes, policy: Policy, *, top: int) -> list[Artist]:
    """Draw the map up to stock `top`, with no order placed yet; return the legend's handles."""
    table = policy.orders[0]
    stocks = np.linspace(0, top, min(top + 1, _MOST_ROWS)).round().astype(int)
    codes = np.sign(table[:, np.minimum(stocks, table.shape[1] - 1)]) + 1
    patches = draw_regions(ax, codes, _REGIONS)
    handles: list[Artist] = [patches[code] for code in np.unique(codes)[::-1]]
    periods, heights = (-0.5, len(table) - 0.5), (-0.5, top + 0.5)
    ax.images[-1].set_extent((*periods, *heights))
    levels = _order_up_to(policy)
    if not np.isnan(levels).all():
        handles += ax.plot(levels, ".-", color=BLUE, linewidth=1, label="order up to")
    ax.set(xlim=periods, ylim=heights, xlabel="Period", ylabel="Stock at the review (units)")
    if len(table) == 1:
        ax.set_xticks([0])
    return handles


def _order_up_to(policy: Policy) -> np.ndarray:
    """Per period, the stock after an order from the lowest level that orders; NaN if none does."""
    table = policy.orders[0]
    lowest = (table > 0).argmax(axis=1)
    quantity = table[np.arange(len(table)), lowest]
    return np.where(quantity > 0, lowest + quantity, np.nan)
