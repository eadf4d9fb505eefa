"""A search for the stock, by a cost that may be known only up to noise."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

import numpy as np

from sparelab.models.repair.columns import Columns, Floats
from sparelab.models.repair.problem import Stock
from sparelab.models.repair.simulation.dispatch import Integers
from sparelab.models.repair.simulation.estimate import Estimate, Shortages

FEW_PARTS = 6

_TRUSTED_GAIN = 0.15  # what a run that has not settled must seem to save, as a share of the cost
_NO_GAIN = 1e-4
_FINEST = 0.02  # the smallest step, as a share of the stock that it changes
# What a spare must save to be added, and to be kept, in multiples of its holding cost.
_BARS = ((1, 1), (2, 1 / 2), (1, 0), (np.inf, 1), (1 / 2, 0), (np.inf, 3), (np.inf, 10))


class Descent:
    """Keeps the `best` stock since its last start, and the `winner` of all its starts.

    It ends after `runs` simulations at the latest.
    """

    def __init__(self, judge: Callable[[Stock], Estimate], start: Stock, runs: int) -> None:
        self._judge, self._runs_left = judge, runs
        self._known: dict[Stock, Estimate] = {}
        self.best = self.winner = start
        self._is_new(start)

    @property
    def estimate(self) -> Estimate:
        """That of `best`."""
        return self._known[self.best]

    def restart(self, start: Stock) -> None:
        """Go on from `start`, whatever it costs."""
        if self._is_new(start):
            self._take(start)

    def moves_to(self, levels: Iterable[float]) -> bool:
        """Take the nearest stock if it is new, and costs less than chance would explain."""
        stock = tuple(max(round(value), 0) for value in levels)
        if moves := self._is_new(stock) and _beats(self._known[stock], self.estimate):
            self._take(stock)
        return moves

    def _is_new(self, stock: Stock) -> bool:
        """Judge `stock`, unless that has been done or the runs are used up."""
        if stock in self._known or self._runs_left <= 0:
            return False
        self._known[stock] = self._judge(stock)
        self._runs_left -= self._known[stock].shortages is not None
        return True

    def _take(self, stock: Stock) -> None:
        self.best = stock
        if _beats(self._known[stock], self._known[self.winner]):
            self.winner = stock

    def restock(self, parts: Columns, kind: Integers) -> None:
        """Move all stocks at once, to the newsvendor levels that the last run suggests.

        Those ignore what one part's stock does for the others, so bolder and more careful moves
        are tried too. The number of runs does not grow with the number of parts.
        """
        while self.estimate.shortages is not None:
            stock = np.array(self.best)
            means = (np.bincount(kind, row) / np.bincount(kind) for row in self.estimate.shortages)
            seen = Shortages(*(mean[kind] for mean in means))
            changes = (_change(parts, stock, seen, *bar) for bar in _BARS)
            if not any(self.moves_to(stock + change) for change in changes):
                return

    def descend(self, directions: Sequence[Floats]) -> None:
        """Step along each direction in turn, further while that pays, until no short step does."""
        steps = [max(round(self._extent(direction) / 6), 1) for direction in directions]
        settled = False
        while not settled:
            settled = True
            for number, direction in enumerate(directions):
                step = steps[number]
                for change in (step, -step):
                    if self.moves_to(self.best + change * direction):
                        while self.moves_to(self.best + change * direction):
                            change *= 2
                        steps[number], settled = int(change / 2) or change, False
                        break
                else:
                    if abs(step) > max(_FINEST * self._extent(direction), 1):
                        steps[number], settled = int(step / 3) or step // abs(step), False

    def _extent(self, direction: Floats) -> float:
        """How many steps along `direction` would empty a stock that each step changes."""
        moved = np.abs(direction) >= 1
        return float((np.array(self.best)[moved] / np.abs(direction[moved])).min())


def _beats(found: Estimate, best: Estimate) -> bool:
    """The best so far was probably lucky, and the noisier its run, the luckier."""
    margin = found.cost * (_NO_GAIN if found.settled else _TRUSTED_GAIN)
    return found.cost + 1.5 * found.standard_error + margin < best.cost + best.standard_error


def _change(
    parts: Columns, stock: Floats, seen: Shortages, to_add: float, to_remove: float
) -> Floats:
    """Add spares that save `to_add` times their holding cost; remove those below `to_remove`."""
    cost, empty, low = seen
    # An empty shelf is seen far more often than the failure that finds it so.
    cost = (cost + empty * parts.demand * np.maximum(parts.stake(parts.fluid_price), 0)) / 2
    taper = np.clip(empty / np.maximum(low, 1e-300), 1e-9, 0.999)
    ahead = np.where(stock > 1, taper, np.minimum(parts.overtaking, 0.999))
    worth = np.maximum(cost / np.maximum(parts.holding_cost, 1e-100), 1e-100)
    added = np.ceil(np.log(np.maximum(worth * (1 - ahead) / to_add, 1)) / -np.log(ahead))
    removed = np.floor(np.log(np.maximum(to_remove / worth / (1 - taper), 1)) / -np.log(taper))
    # A part that was never short says nothing of its worth: only a bold move cuts a large stock.
    removed = np.where(empty > 0, removed, (to_remove > 1) * (stock > 2) * stock)
    reach = np.maximum(stock // 3, 1)
    return np.where(added > 0, np.minimum(added, reach), -np.minimum(removed, reach))


def stock_directions(parts: Columns, kind: Integers, stock: Stock) -> list[Floats]:
    """A spare of one part, a trade between two that covers the same work, and all in proportion.

    Among many parts, a run cannot see one spare. Then each `kind` moves as one, if those are few.
    """
    failing = np.flatnonzero(parts.load)
    labels = np.arange(len(stock)) if len(failing) <= FEW_PARTS else kind
    kinds = np.unique(labels[failing])
    in_proportion = [np.divide(stock, max(stock))] if any(stock) else []
    if len(kinds) > FEW_PARTS:
        return in_proportion
    moves = [1.0 * (labels == label) for label in kinds]
    moves.sort(key=lambda move: -move @ (1 / parts.repair_rate))
    trades = [
        more - less * (more @ (1 / parts.repair_rate)) / (less @ (1 / parts.repair_rate))
        for more, less in combinations(moves, 2)
    ]
    return moves + trades + in_proportion
