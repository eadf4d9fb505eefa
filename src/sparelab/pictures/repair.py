"""A repair shop's policy as a picture. Parts are numbered from 1, as in the paper."""

import math

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sparelab.models.repair import Policy, Problem, Table
from sparelab.models.repair.problem import capacities, count_states
from sparelab.models.repair.tabulate import tabulate
from sparelab.pictures.style import BLUE, GREY, ORANGE, SKY, draw_regions, whole_ticks

_MOST_MAPPED_STATES = 1_000_000
_MOST_LABELLED_PARTS = 20
_HATCHES = ("///", "\\\\\\")


def draw_policy(ax: Axes, problem: Problem, policy: Policy) -> None:
    """Map the decisions for one or two parts; for more, show each part's stock and treatment."""
    policy.check(problem)
    parts = len(problem.parts)
    mappable = min(capacities(problem, policy.stock)) > 0
    if parts > 2 or not mappable or count_states(problem, policy.stock) > _MOST_MAPPED_STATES:
        handles = _draw_stocks(ax, policy)
    elif parts == 2:
        handles = _draw_two_parts(ax, tabulate(problem, policy), policy)
    else:
        handles = _draw_one_part(ax, tabulate(problem, policy), policy)
    ax.legend(
        handles=handles,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=2,
        fontsize="small",
        borderaxespad=0.2,
    )


def _draw_one_part(ax: Axes, table: Table, policy: Policy) -> list[Artist]:
    urgent = table.emergency[:-1, 0, 0]
    codes = np.where(np.arange(len(urgent)) < policy.stock[0], 0, 1 + urgent)
    colours = {"take a spare": SKY, "the machine waits": GREY, "emergency repair": ORANGE}
    handles = draw_regions(ax, codes[:, None], colours)
    ax.set(xlabel="broken parts when another fails", yticks=[])
    return [handles[code] for code in np.unique(codes)]


def _draw_two_parts(ax: Axes, table: Table, policy: Policy) -> list[Artist]:
    """The next repair by the parts that wait, and the emergencies while that repair runs."""
    first, second = np.indices(table.next_repair.shape[:2])
    # The choice as a repair of part 1 ends; with all of part 1 waiting, it was one of part 2.
    choice = np.roll(table.next_repair[:, :, 0], -1, axis=0)
    choice[-1, :-1] = table.next_repair[-1, 1:, 1]
    choice[-1, -1] = choice[-1, -2]
    choice[0, :], choice[:, 0] = 1, 0
    colours = {"repair part 1 next": SKY, "repair part 2 next": ORANGE}
    handles: list[Artist] = [*draw_regions(ax, choice, colours)]

    for part, broken in enumerate((first, second)):
        can_run_out = (broken >= policy.stock[part]) & (broken < broken.max())
        urgent = table.emergency[first, second, choice, part] & can_run_out
        if urgent.any():
            # Cells are doubled, so that the outline follows their edges.
            x, y = (np.add.outer(range(size), [-0.49, 0.49]).ravel() for size in urgent.shape)
            cells = urgent.repeat(2, axis=0).repeat(2, axis=1).T
            ax.contourf(x, y, cells, levels=[0.5, 1.5], colors="none", hatches=[_HATCHES[part]])
            label = f"emergency for part {part + 1}"
            handles.append(Patch(fill=False, hatch=_HATCHES[part], label=label))

    ax.axvline(policy.stock[0] - 0.5, color="black", linestyle="--", linewidth=1)
    ax.axhline(policy.stock[1] - 0.5, color="black", linestyle="--", linewidth=1)
    label = f"shelves run out at {policy.stock[0]} and {policy.stock[1]}"
    handles.append(Line2D([], [], color="black", linestyle="--", linewidth=1, label=label))
    ax.set(xlabel="broken parts of kind 1", ylabel="broken parts of kind 2")
    return handles


def _draw_stocks(ax: Axes, policy: Policy) -> list[Artist]:
    rule, parts = policy.rule, len(policy.stock)
    numbers = np.arange(1, parts + 1)
    if isinstance(rule, Table):
        urgent = rule.emergency.reshape(-1, parts).any(axis=0)
        when = "emergency repair in some states"
    else:
        impatient = np.isfinite(rule.waits(parts)).any(axis=0)
        urgent = impatient | (numbers == rule.emergency_part + 1) & math.isfinite(rule.barrier)
        when = f"emergency from workload {rule.barrier:.3g}"
        when = "emergency if the wait is long" if impatient.any() else when
    bars = ax.bar(numbers, policy.stock, color=np.where(urgent, ORANGE, BLUE))
    ax.set(xlabel="part", ylabel="spares to own", ylim=(0, 1.15 * max(*policy.stock, 1)))
    ax.set_xlim(0.4, parts + 0.6)
    whole_ticks(ax)
    if parts <= _MOST_LABELLED_PARTS and not isinstance(rule, Table):
        places = np.argsort(np.argsort(-rule.ranks()[0, 0], kind="stable")) + 1
        ax.bar_label(bars, [str(place) for place in places], fontsize="x-small")
        ax.set_xlabel("part (on top: priority when short, at low workload)")
    kinds = ((BLUE, "never an emergency", ~urgent), (ORANGE, when, urgent))
    return [Patch(color=colour, label=label) for colour, label, shown in kinds if shown.any()]
