"""The one look of every figure."""

from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

# Okabe and Ito's palette, whose colours stay apart under the common colour blindnesses.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, YELLOW, GREY = "#CC79A7", "#56B4E9", "#F0E442", "#777777"
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY, YELLOW)
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10.5,
    "figure.constrained_layout.use": True,
    "figure.figsize": (6.4, 3.8),
    "font.size": 10,
    "image.cmap": "cividis",
    "legend.frameon": False,
    "lines.markersize": 4.5,
    "savefig.dpi": 130,
}


def use_style() -> None:
    """Make the style matplotlib's default in this process."""
    mpl.rcParams.update(STYLE)


def whole_ticks(ax: Axes, axes: str = "xy") -> None:
    """Put ticks on whole numbers only, for counts."""
    for name in axes:
        getattr(ax, f"{name}axis").set_major_locator(MaxNLocator("auto", integer=True))


def draw_regions(ax: Axes, codes: ArrayLike, colours: dict[str, str]) -> list[Patch]:
    """Colour cell (x, y) with entry number `codes[x, y]` of `colours`; return legend handles."""
    ax.imshow(
        np.transpose(codes),
        cmap=ListedColormap(list(colours.values())),
        vmin=-0.5,
        vmax=len(colours) - 0.5,
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    whole_ticks(ax)
    return [Patch(color=colour, label=label) for label, colour in colours.items()]
