"""A policy: the stock, and a rule for what to repair next and when to use an emergency repair."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from sparelab.core.decisions import Decisions, ShowsDecisions
from sparelab.core.labelled import in_order
from sparelab.core.portable import Portable
from sparelab.models.repair.problem import Problem, Stock, as_stock, capacities

# A workload is a sum of fractions: rounding must not decide whether it has reached a level.
REACHED = 1 - 1e-12

Ranks = Sequence[float] | Sequence[Sequence[float]]


def _frozen(name: str, value: object) -> object:
    """Sequences as tuples in the order of their labels, so that a rule can be a key."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        return value
    return tuple(_frozen(name, item) for item in in_order(name, value))


def _spread(
    name: str, values: Ranks | None, default: float, shape: tuple[int, ...]
) -> NDArray[np.float64]:
    try:
        return np.full(shape, default if values is None else values, dtype=float)
    except ValueError:
        raise ValueError(f"{name} needs a value per part, in the shape {shape}") from None


@dataclass(frozen=True)
class Priorities(Portable):
    """Repair the waiting part of highest rank, the first on a tie. Suits any number of parts.

    A part has its rank in `short` while its shelf is empty, and in `stocked` (by default the
    same) otherwise. Ranks may depend on the workload, Σ broken / repair_rate: give one row for
    below the first of `switch_levels`, and one more from each level on.

    A failure of `emergency_part` that finds its shelf empty and the workload at `barrier` or
    above gets an emergency repair. With `own_workload`, only that part's workload counts there.
    With `count_finished`, ranks are read as if the part just repaired were still broken.

    A part's rank falls by `per_spare` for each spare on its shelf, and is that in `down` (by
    default `short`) while a machine waits for it. `patience` decides emergencies for each part,
    in rows like the ranks: a failure at an empty shelf gets one if the machine would wait that
    long or longer. That wait is the mean time of the repair under way, and then of this part's
    own repairs, up to the one that serves this machine.
    """

    short: Ranks
    stocked: Ranks | None = None
    _: KW_ONLY
    switch_levels: Sequence[float] = ()
    emergency_part: int = 0
    barrier: float = math.inf
    own_workload: bool = False
    count_finished: bool = False
    down: Ranks | None = None
    per_spare: Sequence[float] | None = None
    patience: Ranks | None = None

    def __post_init__(self) -> None:
        for name in ("short", "stocked", "switch_levels", "down", "per_spare", "patience"):
            try:
                hash(value := getattr(self, name))
            except TypeError:
                object.__setattr__(self, name, _frozen(name, value))

    def ranks(self) -> NDArray[np.float64]:
        """The ranks, indexed by [levels reached, 0 for short or 1 stocked or 2 down, part]."""
        stocked = self.short if self.stocked is None else self.stocked
        down = self.short if self.down is None else self.down
        rows = len(self.switch_levels) + 1
        try:
            short = np.asarray(self.short, dtype=float)
            ranks = np.empty((rows, 3, short.shape[-1]))
            ranks[:, 0], ranks[:, 1], ranks[:, 2] = short, stocked, down
        except (ValueError, IndexError):
            raise ValueError(
                f"down, short and stocked each need a rank per part, in one row or in {rows}"
            ) from None
        return ranks

    def falls(self, parts: int) -> NDArray[np.float64]:
        """`per_spare`, indexed by part."""
        return _spread("per_spare", self.per_spare, 0.0, (parts,))

    def waits(self, parts: int) -> NDArray[np.float64]:
        """`patience`, indexed by [levels reached, part]."""
        return _spread("patience", self.patience, math.inf, (len(self.switch_levels) + 1, parts))

    def check(self, parts: int) -> None:
        """Refuse a rule that does not describe `parts` parts."""
        ranks = self.ranks()
        if ranks.shape[2] != parts or not np.isfinite(ranks).all():
            raise ValueError(f"the priorities need a finite rank for each of {parts} parts")
        if self.emergency_part not in range(parts):
            raise ValueError(f"emergency_part must be 0 to {parts - 1}, not {self.emergency_part}")
        if not np.isfinite(self.falls(parts)).all():
            raise ValueError("per_spare must be finite")
        if not (self.waits(parts) >= 0).all():
            raise ValueError("patience must be 0 or more")
        if not self.barrier >= 0:
            raise ValueError(f"barrier must be 0 or more, not {self.barrier}")
        if not all(low <= high for low, high in pairwise((0, *self.switch_levels))):
            raise ValueError("switch_levels must be 0 or more, in increasing order")

    def most_broken(self, problem: Problem, stock: Stock) -> tuple[int, ...]:
        """The most of each part that can be broken: there, every failure is an emergency."""
        most = list(capacities(problem, stock))
        if self.patience is not None:
            for i, wait in enumerate(self.waits(len(most)).max(axis=0).tolist()):
                waiting = min(wait * problem.parts[i].repair_rate, most[i] + 1)
                most[i] = min(stock[i] + max(math.ceil(waiting) - 1, 0), most[i])
        i = int(self.emergency_part)
        at_barrier = min(self.barrier * problem.parts[i].repair_rate, most[i])
        most[i] = min(max(math.ceil(at_barrier), stock[i]), most[i])
        return tuple(most)

    def decisions(self, stock: Stock) -> Decisions:
        """Each part's stock, its ranks at a low workload, and when it gets an emergency repair."""
        cells = []
        for i, (short, stocked, down) in enumerate(self.ranks()[0].T):
            wait = self.waits(len(stock))[0, i]
            when = [f"from a wait of {wait:.4g}"] if math.isfinite(wait) else []
            if i == self.emergency_part and math.isfinite(self.barrier):
                when.append(f"from a workload of {self.barrier:.4g}")
            ranks = (f"{rank:.4g}" for rank in (stocked, short, down))
            cells.append([stock[i], *ranks, " or ".join(when) or "never"])
        title = "The waiting part of highest rank is repaired first"
        title += ", here at a low workload" if self.switch_levels else ""
        columns = ["stock", "rank when stocked", "when short", "when down", "emergency repair"]
        return Decisions(title, "part", range(len(stock)), columns, cells)


@dataclass(frozen=True, eq=False)
class Table(Portable):
    """A decision for every state: the broken parts of each kind, and the part under repair.

    `next_repair[*broken, repairing]` is the part to start when that repair ends; `broken` still
    counts the part under repair. `emergency[*broken, repairing, failed]` says whether a failure
    gets an emergency repair, and is read only if that part's shelf is empty. The idle shop is
    `broken` all zero with `repairing` 0. Entries for states that cannot occur are ignored.
    """

    next_repair: NDArray[np.int8] = field(repr=False)
    emergency: NDArray[np.bool_] = field(repr=False)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Table)
            and np.array_equal(self.next_repair, other.next_repair)
            and np.array_equal(self.emergency, other.emergency)
        )

    def __hash__(self) -> int:
        return hash(np.shape(self.next_repair))

    def check(self, most_broken: tuple[int, ...]) -> None:
        """Refuse a table of another shape, or one that starts a part that is not waiting."""
        parts = len(most_broken)
        shape = (*(count + 1 for count in most_broken), parts)
        for name, needed, kinds in (
            ("next_repair", shape, "iu"),
            ("emergency", (*shape, parts), "b"),
        ):
            given = getattr(self, name)
            if not isinstance(given, np.ndarray) or given.dtype.kind not in kinds:
                wanted = "booleans" if kinds == "b" else "integers"
                raise ValueError(f"{name} must be an array of {wanted}")
            if given.shape != needed:
                raise ValueError(f"{name} needs shape {needed} for this problem, not {given.shape}")
        *broken, repairing = np.indices(shape, sparse=True)
        possible, anything_waits, starts_waiting = np.zeros((3, *shape), dtype=bool)
        for part, count in enumerate(broken):
            waits = count - (repairing == part) > 0
            possible |= (repairing == part) & (count > 0)
            anything_waits |= waits
            starts_waiting |= waits & (self.next_repair == part)
        wrong = np.argwhere(possible & anything_waits & ~starts_waiting)
        if len(wrong):
            raise ValueError(f"next_repair{wrong[0].tolist()} is not a part that is waiting")

    def most_broken(self, problem: Problem, stock: Stock) -> tuple[int, ...]:
        """The most of each part that the table provides for."""
        return capacities(problem, stock)

    def decisions(self, stock: Stock) -> Decisions:
        """For two parts, a map of the states. Otherwise, each part's stock and emergencies."""
        parts = len(stock)
        if parts == 2:
            return self._map(stock)
        cells = []
        for i, level in enumerate(stock):
            by_broken = np.moveaxis(self.emergency[..., i], i, 0)[level:-1]
            down = np.flatnonzero(by_broken.any(axis=tuple(range(1, parts + 1))))
            cells.append([level, down[0] if len(down) else "never"])
        columns = ["stock", "fewest machines down at an emergency repair"]
        return Decisions("The decisions depend on the state", "part", range(parts), columns, cells)

    def _map(self, stock: Stock) -> Decisions:
        one, other = np.indices(self.next_repair.shape[:2])[:, 1:]
        cells = np.where((one == 1) & (other == 0), "idle", self.next_repair[1:, :, 0].astype(str))
        for i, (broken, mark) in enumerate(((one, "*"), (other, "†"))):
            possible = (broken >= stock[i]) & (broken < self.next_repair.shape[i] - 1)
            cells = np.char.add(cells, np.where(possible & self.emergency[1:, :, 0, i], mark, ""))
        title = (
            f"With stock {stock} and a part 0 under repair: the part to repair next, and whether "
            "a failure of part 0 (*) or part 1 (†) gets an emergency repair"
        )
        rows, columns = range(1, len(cells) + 1), range(cells.shape[1])
        return Decisions(title, "broken parts 0 \\ parts 1", rows, columns, cells)


@dataclass(frozen=True)
class Policy(Portable, ShowsDecisions):
    """The spares to own, and the rule that runs the shop. Parts are numbered from 0.

    >>> Policy(stock=(3, 2), rule=Priorities([1, 2], emergency_part=0, barrier=6)).stock
    (3, 2)
    """

    stock: Stock
    rule: Priorities | Table

    def __post_init__(self) -> None:
        object.__setattr__(self, "stock", as_stock(self.stock))

    def check(self, problem: Problem) -> None:
        """Raise a `ValueError` unless this policy fits `problem`."""
        as_stock(self.stock, len(problem.parts))
        if isinstance(self.rule, Table):
            self.rule.check(capacities(problem, self.stock))
        elif isinstance(self.rule, Priorities):
            self.rule.check(len(problem.parts))
        else:
            raise ValueError(f"rule must be Priorities or a Table, not {self.rule!r}")

    def decisions(self) -> Decisions:
        """What the policy does, as a table."""
        return self.rule.decisions(self.stock)
