"""The multiple-choice knapsack: one option from each class, for the most gain within a capacity.

Steps along each class's concave hull, taken by gain per weight, give a good choice and the bound
of the linear relaxation. Options whose reduced cost exceeds the gap between the two cannot be in
a better choice. A dynamic program over the rest, pruned by the same bound, closes the gap.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats
from sparelab.planner.targets.assortment import Counts, Flags

# The search stops after weighing this many partial choices, and keeps this many at a time.
_MOST_WORK, _MOST_AT_ONCE = 15_000_000, 2_000_000
_SAME = 1e-11  # gains this close, relative to their size, differ by rounding


@dataclass(frozen=True)
class Options:
    """Class i has the options `starts[i]` to `starts[i + 1]`, in order of weight and of gain."""

    starts: Counts
    weight: Floats
    gain: Floats

    @cached_property
    def steps(self) -> "Steps":
        """The steps of every class's concave hull."""
        origin, end = _hull(self.starts, self.weight, self.gain)
        weight, gain = self.weight[end] - self.weight[origin], self.gain[end] - self.gain[origin]
        owner = np.repeat(np.arange(len(self.starts) - 1), np.diff(end.searchsorted(self.starts)))
        order = np.argsort(-_slope(gain, weight), kind="stable")
        return Steps(owner[order], end[order], weight[order], gain[order])

    def after(self, taken: slice | Flags | Counts) -> Counts:
        """Each class's option once the steps `taken` are."""
        choice = self.starts[:-1].copy()
        np.maximum.at(choice, self.steps.owner[taken], self.steps.end[taken])
        return choice

    def only(self, kept: Flags) -> "Options":
        """Without the options that are not `kept`."""
        starts = np.flatnonzero(kept).searchsorted(self.starts)
        return Options(starts, self.weight[kept], self.gain[kept])


@dataclass(frozen=True)
class Steps:
    """Moves of the class `owner` to its option `end`, by falling gain per weight."""

    owner: Counts
    end: Counts
    weight: Floats
    gain: Floats


def best_choice(options: Options, capacity: float) -> tuple[Counts, float]:
    """An option for each class, and by how much gain the best choice may beat it; 0 if it is that.

    The first options must fit together.
    """
    steps, firsts = options.steps, options.starts[:-1]
    room = capacity - options.weight[firsts].sum()
    choice = options.after(_greedy(steps.owner, steps.weight, len(firsts), room))
    critical = steps.weight.cumsum().searchsorted(room, side="right")
    if critical == len(steps.weight):
        return choice, 0.0

    rate = steps.gain[critical] / steps.weight[critical]
    reduced = options.gain - rate * options.weight
    tops = np.maximum.reduceat(reduced, firsts)
    gain = options.gain[choice].sum()
    gap = tops.sum() + rate * capacity - gain
    kept = reduced >= np.repeat(tops - gap, np.diff(options.starts))
    kept[choice] = True
    better, doubt = _Search(options.only(kept), capacity, gain).run()
    return (choice if better is None else np.flatnonzero(kept)[better]), doubt


class _Search:
    """Decides one class after another, the coarsest first, since the rest then bound it tightly.

    A state is the weight and gain of a whole choice in which the open classes have their first
    option. It is kept unless another is lighter and better, or its bound is no better than `best`.
    """

    def __init__(self, options: Options, capacity: float, to_beat: float) -> None:
        self.options, self.capacity, self.best = options, capacity, to_beat
        firsts = options.starts[:-1]
        self.weight, self.gain = (
            options.weight[firsts].sum()[None],
            options.gain[firsts].sum()[None],
        )
        self.open = np.arange(len(options.steps.owner))
        self.trail: list[tuple[int, Counts, Counts]] = []
        self.choice: Counts | None = None
        self.bound = np.inf  # on what the kept states can reach
        self.dropped = -np.inf  # the same, for those given up for lack of room

    def run(self) -> tuple[Counts | None, float]:
        """A choice with more gain than `to_beat`, if one was found, and the doubt that is left."""
        steps, sizes = self.options.steps, np.diff(self.options.starts)
        coarseness = np.zeros(len(sizes))
        np.maximum.at(coarseness, steps.owner, steps.gain)
        order = np.argsort(-coarseness, kind="stable")[: np.count_nonzero(coarseness)].tolist()
        work = 0
        for owner in order:
            if work > _MOST_WORK or not len(self.weight):
                break
            self._keep_at_most(max(_MOST_AT_ONCE // sizes[owner], 1))
            work += len(self.weight) * sizes[owner] + len(self.open) // 4 + 1000
            self._decide(owner)
        doubt = max(self.bound if order else -np.inf, self.dropped) - self.best
        return self.choice, float(doubt) if doubt > _SAME * abs(self.best) else 0.0

    def _decide(self, owner: int) -> None:
        options, steps = self.options, self.options.steps
        own = np.arange(options.starts[owner], options.starts[owner + 1])
        weight = np.add.outer(options.weight[own] - options.weight[own[0]], self.weight).ravel()
        gain = np.add.outer(options.gain[own] - options.gain[own[0]], self.gain).ravel()
        self.open = self.open[steps.owner[self.open] != owner]
        more_weight = np.append(0, steps.weight[self.open].cumsum())
        more_gain = np.append(0, steps.gain[self.open].cumsum())

        bounds = gain + np.interp(self.capacity - weight, more_weight, more_gain)
        live = np.flatnonzero((weight <= self.capacity) & (bounds > self.best))
        live = live[np.argsort(weight[live], kind="stable")]
        live = live[gain[live] >= np.maximum.accumulate(gain[live])]
        option, parent = np.divmod(live, len(self.weight))
        self.trail.append((owner, own[option], parent))
        self.weight, self.gain, self.bounds = weight[live], gain[live], bounds[live]
        if len(live):
            taken = more_weight.searchsorted(self.capacity - self.weight, side="right") - 1
            completed = self.gain + more_gain[taken]
            if completed[state := int(completed.argmax())] > self.best:
                self.best, self.choice = completed[state], self._traced(state, taken[state])
        self._keep(np.flatnonzero(self.bounds > self.best + _SAME * abs(self.best)))
        self.bound = self.bounds.max(initial=-np.inf)

    def _keep_at_most(self, count: int) -> None:
        if len(self.weight) > count:
            order = np.argsort(-self.bounds, kind="stable")
            self.dropped = max(self.dropped, self.bounds[order[count]])
            self._keep(np.sort(order[:count]))

    def _keep(self, states: Counts) -> None:
        self.weight, self.gain = self.weight[states], self.gain[states]
        self.bounds = self.bounds[states]
        owner, option, parent = self.trail[-1]
        self.trail[-1] = (owner, option[states], parent[states])

    def _traced(self, state: int, open_steps: int) -> Counts:
        choice = self.options.after(self.open[:open_steps])
        for owner, option, parent in reversed(self.trail):
            choice[owner], state = option[state], parent[state]
        return choice


def _slope(gain: Floats, weight: Floats) -> Floats:
    with np.errstate(divide="ignore", over="ignore"):
        return gain / weight


@kernel(error_model="numpy")
def _hull(starts: Counts, weight: Floats, gain: Floats) -> tuple[Counts, Counts]:
    """The option at which each step of the concave hulls starts, and the one at which it ends."""
    origin, end = np.empty(len(weight), np.int64), np.empty(len(weight), np.int64)
    slopes, count = np.empty(len(weight)), 0
    for owner in range(len(starts) - 1):
        first_step, last = count, starts[owner]
        for option in range(starts[owner] + 1, starts[owner + 1]):
            if gain[option] <= gain[last]:
                continue
            slope = (gain[option] - gain[last]) / (weight[option] - weight[last])
            while count > first_step and slope > slopes[count - 1]:
                count -= 1
                last = origin[count]
                slope = (gain[option] - gain[last]) / (weight[option] - weight[last])
            origin[count], end[count], slopes[count] = last, option, slope
            count, last = count + 1, option
    return origin[:count], end[:count]


@kernel
def _greedy(owner: Counts, weight: Floats, classes: int, room: float) -> Flags:
    """Take each step that fits, unless an earlier step of its class did not."""
    taken, blocked = np.zeros(len(owner), np.bool_), np.zeros(classes, np.bool_)
    for step in range(len(owner)):
        if weight[step] > room:
            blocked[owner[step]] = True
        elif not blocked[owner[step]]:
            taken[step], room = True, room - weight[step]
    return taken
