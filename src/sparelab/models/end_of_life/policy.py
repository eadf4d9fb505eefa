"""A policy, and whether it keeps to a flexibility."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparelab.core.decisions import Decisions, ShowsDecisions
from sparelab.core.errors import refuse_above
from sparelab.core.policies import require_policy, whole_numbers
from sparelab.core.portable import Portable
from sparelab.models.end_of_life.flexibility import Flexibility
from sparelab.models.end_of_life.kernels import STOP, Ints
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.ranges import REDUCE, highest_stock, most_seen
from sparelab.models.end_of_life.runs import Runs, pairs_of

MAX_CELLS = 400_000_000


@dataclass(frozen=True, init=False, repr=False)
class Policy(Portable, ShowsDecisions):
    """`orders[placed, period, stock]` is a quantity to order, 0 to continue, or `STOP`.

    `placed` counts earlier orders; a table `[period, stock]` serves for any count. A policy that
    learns has the table `[placed, period, seen, stock]`, where `seen` is the demand so far. The
    last entry of an axis also holds for more, so the last column of stock cannot order.

    >>> policy = Policy([[5, 4, 0], [STOP, 0, 0]])
    >>> policy.decide(period=0, stock=1), policy.decide(period=1, stock=9)
    (4, 0)
    """

    runs: Runs
    """The table in the compact form in which it is stored."""

    def __init__(self, orders: ArrayLike | None = None, *, runs: Runs | None = None) -> None:
        if orders is not None or not isinstance(runs, Runs):
            table = _checked(orders)
            runs = Runs.joined(len(table), table.shape[-1], [*map(pairs_of, table.swapaxes(0, 1))])
        object.__setattr__(self, "runs", runs)

    @classmethod
    def from_rule(cls, problem: Problem, rule: Callable[..., int], *, learns: bool = False) -> Self:
        """Tabulate `rule(period, stock)` for every stock level that demand could use up.

        With `learns` it is `rule(period, stock, seen)`, where `seen` is the demand so far.
        """
        stocks, horizon = range(highest_stock(problem) + 1), len(problem.demand_rates)
        counts = (most_seen(problem)[:-1] + 1).tolist() if learns else [1] * horizon
        refuse_above(sum(counts) * len(stocks), MAX_CELLS, of="calls of the rule", reduce=REDUCE)
        periods = []
        for period, count in enumerate(counts):
            known = [(seen,) for seen in range(count)] if learns else [()]
            rows = [[rule(period, stock, *seen) for stock in stocks] for seen in known]
            periods.append(pairs_of(_checked(np.array(rows))))
        return cls(runs=Runs.joined(1, len(stocks), periods))

    @property
    def learns(self) -> bool:
        """Whether the decisions may depend on the demand so far."""
        return bool(self.runs.counts.max() > 1)

    @cached_property
    def orders(self) -> Ints:
        """The whole table, read-only. It is built on first use; `decide` does without it."""
        runs = self.runs
        shape = runs.layers, len(runs.counts), int(runs.counts.max()), runs.levels
        refuse_above(np.prod(shape, dtype=float), MAX_CELLS, of="cells", reduce="it to `decide`")
        table, stocks = np.empty(shape, dtype=np.int32), np.arange(runs.levels)
        for placed, period, seen in product(*map(range, shape[:3])):
            table[placed, period, seen] = runs.quantities(period, placed, seen, stocks)
        table.flags.writeable = False
        return table if self.learns else table[:, :, 0]

    def decide(self, period: int, stock: int, placed: int = 0, seen: int | None = None) -> int:
        """The quantity to order, 0 to continue, or `STOP`. A policy that learns needs `seen`."""
        periods = len(self.runs.counts)
        if not 0 <= period < periods or min(stock, placed, seen or 0) < 0:
            raise ValueError(
                f"period must be 0 to {periods - 1}; stock, placed and seen not negative"
            )
        if seen is None and period and self.learns:
            raise ValueError("this policy learns: pass the demand so far, served or not, as seen")
        return int(self.runs.quantities(period, placed, seen or 0, stock))

    def decisions(self) -> Decisions:
        """The stock levels of each action; for a policy that learns, its action at no stock."""
        periods = range(len(self.runs.counts))
        when = ", until the first order" if self.runs.layers > 1 else ""
        if not self.learns:
            cells = [_regions(self.runs, period) for period in periods]
            columns = ("order", "up to", "continue", "stop")
            return Decisions(
                f"The stock levels of each action{when}", "period", periods, columns, cells
            )
        most = int(self.runs.counts.max()) - 1
        seen = [n for n in (0, *np.outer(10 ** np.arange(5), (1, 2, 5)).flat) if n <= most]
        quantities = self.runs.quantities(np.array(periods)[:, None], 0, np.array(seen), 0)
        words = np.where(quantities == STOP, "stop", quantities.astype(str))
        cells = np.where(np.array(seen) < self.runs.counts[:, None], words, "").tolist()
        title = f"The order at no stock{when}"
        return Decisions(title, "period \\ demand so far", periods, seen, cells)

    def __reduce__(self) -> tuple[Callable[..., "Policy"], tuple[Runs]]:
        return _of_runs, (self.runs,)

    def __repr__(self) -> str:
        runs = self.runs
        shape = f"layers={runs.layers}, periods={len(runs.counts)}, stock_levels={runs.levels}"
        return f"Policy({shape}{', learns=True' * self.learns})"


def _of_runs(runs: Runs) -> Policy:
    return Policy(runs=runs)


def _checked(orders: Any) -> NDArray[Any]:
    """`orders` with all four axes."""
    meaning = "quantities from 0 to 10^9, or STOP"
    given = whole_numbers("orders", orders, low=STOP, high=10**9, meaning=meaning)
    if given.ndim not in (2, 3, 4):
        raise ValueError(
            "orders must be a table [period, stock], [orders placed, period, stock] or "
            "[orders placed, period, demand seen, stock]"
        )
    if given[..., -1].max() > 0:
        raise ValueError("the last column of orders holds for all higher stock: it cannot order")
    return given if given.ndim == 4 else given.reshape(-1, given.shape[-2], 1, given.shape[-1])


def _regions(runs: Runs, period: int) -> list[str]:
    """In words: the levels that order, up to where, the levels that continue, and that stop."""
    row = runs.first_row[period]
    own = slice(runs.first_run[row], runs.first_run[row + 1])
    actions = np.sign(runs.targets[own])
    changes = np.flatnonzero(np.diff(actions, prepend=2))
    levels: dict[int, list[str]] = {1: [], 0: [], STOP: []}
    edges = pairwise([*runs.starts[own][changes].tolist(), 0])
    for action, (start, end) in zip(actions[changes].tolist(), edges, strict=True):
        until = " or more" if not end else f"–{end - 1}" if end > start + 1 else ""
        levels[action].append(f"{start}{until}")
    targets = runs.targets[own][actions > 0]
    up_to = "–".join(map(str, sorted({targets.min(), targets.max()}))) if targets.size else ""
    return [", ".join(levels[1]), up_to, ", ".join(levels[0]), ", ".join(levels[STOP])]


def require_fit(problem: Problem, policy: Policy) -> None:
    """Refuse a policy for another horizon, or one that needs more than `problem.flexibility`."""
    require_policy(policy, Policy)
    periods, needed = len(policy.runs.counts), len(problem.demand_rates)
    if periods != needed:
        raise ValueError(f"the policy has {periods} periods, but demand_rates has {needed}")
    if breach := _breach(Flexibility.parse(problem.flexibility), policy, problem.on_hand):
        raise ValueError(f"the policy {breach}, which flexibility {problem.flexibility} forbids")


def _breach(allowed: Flexibility, policy: Policy, on_hand: int) -> str | None:
    """What the policy may do that is not allowed. After period 0, any stock counts as possible."""
    if allowed == Flexibility("D", None, "F"):
        return None
    runs, first = policy.runs, policy.decide(0, on_hand)
    if first == STOP:
        return "stops" if allowed.stopping == "T" else None
    stops = runs.targets == STOP
    may_stop, may_go_on = runs.anywhere(stops).tolist(), runs.anywhere(~stops).tolist()
    may_order = runs.may_order.tolist()
    most = int(first > 0)
    fewest = min(most, runs.layers - 1)
    for period in range(1, len(runs.counts)):
        can_stop = any(may_stop[period][fewest : most + 1])
        if can_stop and allowed.stopping == "T":
            return "stops"
        if not any(may_go_on[period][fewest : most + 1]):
            break
        if can_stop and allowed.stopping == "S":
            return "stops at a time that depends on demand"
        most += may_order[period][min(most, runs.layers - 1)]
    if most and not first and allowed.first_order == "Z":
        return "places its first order after time zero"
    if allowed.max_orders is not None and most > allowed.max_orders:
        return f"may place {most} order{'s' * (most > 1)}"
    return None
