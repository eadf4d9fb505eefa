"""A transshipment policy: the actions of two locations, the lending levels of more, or prices."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from sparelab.models.transshipment import EMERGENCY, Policy, Problem
from sparelab.models.transshipment.policy import form_of, require_fit
from sparelab.models.transshipment.rule import Rule
from sparelab.pictures.style import BLUE, GREY, ORANGE, SKY, draw_regions

# In the order of the paper's action numbers 0, 1 and 2.
ACTIONS = {"own shelf": SKY, "transshipment": BLUE, "emergency": ORANGE}
LEGEND: dict[str, Any] = {"ncols": 4, "handlelength": 1, "columnspacing": 1, "handletextpad": 0.4}
_MOST_RULED = 16  # cells along a side; more would be all lines


def draw_policy(ax: Axes, problem: Problem, policy: Policy) -> None:
    """Draw how `policy` meets a demand. Locations are numbered from one, as in the paper."""
    require_fit(problem, policy)
    if isinstance(policy.source, Rule) and policy.source.hold_back is None:
        _draw_prices(ax, policy.source)
        return
    if len(problem.locations) != 2 or isinstance(policy.source, Rule):
        _draw_lending(ax, problem, policy)
        return
    # The panels' labels lie inside `ax`, so that any layout leaves room for them.
    ax.set_axis_off()
    tables = np.array([actions(policy, here) for here in range(2)])
    shown = [_levels_worth_showing(tables, shelf) for shelf in range(2)]
    for here, table in enumerate(tables):
        panel = ax.inset_axes((0.11 + 0.52 * here, 0.27, 0.36, 0.62))
        handles = draw_actions(panel, table[: shown[0], : shown[1]])
        panel.set_title(f"Demand at location {here + 1}")
    if tuple(shown) != tables.shape[1:]:
        note = "With fuller shelves than shown, act as at the edge."
        ax.text(0.5, 0, note, transform=ax.transAxes, ha="center", va="top", fontsize="small")
    ax.legend(handles=handles, loc="lower center", borderaxespad=0.1, borderpad=0, **LEGEND)


def actions(policy: Policy, here: int) -> NDArray[np.int64]:
    """The paper's action numbers for a demand at `here`, by the parts on each shelf."""
    source = np.asarray(policy.source)[here]
    return np.select([source == here, source == EMERGENCY], [0, 2], default=1)


def draw_actions(
    ax: Axes, codes: NDArray[np.int64], colours: dict[str, str] = ACTIONS
) -> list[Patch]:
    """Colour each state of two locations by its action; return the legend's handles."""
    handles = draw_regions(ax, codes, colours)
    ax.set(xlabel="Parts at 1, $x_1$", ylabel="Parts at 2, $x_2$")
    for axis, size, rule in zip(
        (ax.xaxis, ax.yaxis), codes.shape, (ax.axvline, ax.axhline), strict=True
    ):
        axis.set_major_locator(_whole_numbers(9 if size <= 10 else 4))
        for edge in range(1, size if max(codes.shape) <= _MOST_RULED else 0):
            rule(edge - 0.5, color="white", linewidth=0.8)
    return handles


def _levels_worth_showing(tables: NDArray[np.int64], shelf: int) -> int:
    """A long shelf is cut where the actions stop changing, or the low levels could not be seen."""
    by_level = tables.swapaxes(0, shelf + 1)
    changes = np.flatnonzero((by_level != by_level[-1]).any(axis=(1, 2)))
    return min(len(by_level), max(_MOST_RULED, int(changes.max(initial=0)) + 3))


def _draw_lending(ax: Axes, problem: Problem, policy: Policy) -> None:
    """A bar for each shelf, with each part coloured by whether it is lent while it is on top."""
    form = form_of(policy, [location.demand_rate for location in problem.locations])
    keeps, refuses = form.keeps, form.refuses
    tops = [np.zeros(len(keeps)), np.array(keeps), np.maximum(keeps, refuses), policy.stock]
    layers = {"never lent": SKY, "sometimes refused": GREY, "lent if needed": BLUE}
    places = np.arange(1, len(keeps) + 1)
    for colour, bottom, top in zip(layers.values(), tops, tops[1:], strict=False):
        ax.bar(places, np.subtract(top, bottom), bottom=bottom, color=colour, width=0.7)
    spares_own = not form.own_shelf_first
    ax.set(
        xlabel="Location" + "\n(the own shelf is not always used first)" * spares_own,
        ylabel="Parts on the shelf",
        xticks=places[:: 1 + len(places) // 13],
        xlim=(0.3, len(places) + 0.7),
        ylim=(0, 1.22 * max(*policy.stock, 1)),
    )
    ax.yaxis.set_major_locator(_whole_numbers())
    handles = [Patch(color=colour, label=label) for label, colour in layers.items()]
    ax.legend(handles=handles, loc="upper center", borderaxespad=0, fontsize="small", **LEGEND)


def _draw_prices(ax: Axes, rule: Rule) -> None:
    """A column for each shelf, with each part coloured by its price while it is on top."""
    prices = rule.typical_prices()
    count, most = prices.shape
    image = ax.imshow(
        prices.T,
        cmap="viridis",
        origin="lower",
        aspect="auto",
        interpolation="nearest",
        extent=(0.5, count + 0.5, 0.5, most + 0.5),
    )
    ax.figure.colorbar(image, ax=ax, label="Price, while all shelves are equally full")
    ax.set(xlabel="Location\n(take the source with the least cost plus price)")
    ax.set(ylabel="Parts on the shelf")
    ax.grid(False)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(_whole_numbers())


def _whole_numbers(gaps: int = 9) -> MaxNLocator:
    return MaxNLocator(gaps, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
