"""A contract policy as a map: the base stock level by time and by long downs still allowed."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from sparelab.models.contract import Policy, Problem

_MOST_IN_LEGEND = 7
_SHADES = ListedColormap(colormaps["Blues"](np.linspace(0.2, 0.95, 256)))


def draw_policy(ax: Axes, problem: Problem, policy: Policy) -> None:
    """Draw the level that `policy` stocks up to in every period and state."""
    draw_levels(ax, policy.table(problem))


def draw_levels(ax: Axes, levels: ArrayLike) -> None:
    """Draw levels indexed by [period, long downs still allowed]. Time runs from left to right."""
    table = np.asarray(levels)
    periods, allowances = table.shape
    distinct = np.unique(table)
    scale = Normalize(distinct[0] - 0.5, distinct[-1] + 0.5)
    image = ax.imshow(
        table.T,
        cmap=_SHADES,
        norm=scale,
        extent=(periods + 0.5, 0.5, -0.5, allowances - 0.5),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    ax.set(xlabel="Periods left in the contract, $t$", ylabel="Long downs still allowed, $K$")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(_whole_numbers())
    if len(distinct) > _MOST_IN_LEGEND:
        ax.figure.colorbar(image, ax=ax, label="Base stock (parts)", ticks=_whole_numbers())
        return
    handles = [Patch(color=_SHADES(scale(level)), label=f"{level:,}") for level in distinct[::-1]]
    ax.legend(handles=handles, title="Base stock\n(parts)", loc="upper left", bbox_to_anchor=(1, 1))


def _whole_numbers() -> MaxNLocator:
    return MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
