"""A policy's cost from one split run of a set length, with an interval that can be trusted."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sparelab.core.simulation import Simulation
from sparelab.models.repair.columns import Columns
from sparelab.models.repair.policy import Policy
from sparelab.models.repair.problem import Problem, Stock, holding_cost
from sparelab.models.repair.simulation import splitting
from sparelab.models.repair.simulation.dispatch import Floats, dispatch_of

_BATCHES, _GROUPS = 256, 32  # the groups of batches count as independent
_CHANCES_AT_A_TIME = 1 << 15
_OVERRUN = 4  # a run that takes this many times its planned events is given up
_SLOWEST_PACE = 0.1
_ENOUGH_EVENTS, _UNSEEN_EVENTS = 30, 3
_NOTABLE_DOUBT = 0.01  # as a share of the cost
_LONG_MEMORY = 0.8  # the correlation of successive batches past which groups are not independent


class Shortages(NamedTuple):
    """Per part: the net cost of its shortages, and its shares of time with at most 0 or 1 spare."""

    cost: Floats
    empty: Floats
    low: Floats


@dataclass(frozen=True, eq=False)
class Estimate:
    """A cost with holding. One that was computed, and not simulated, has nothing else."""

    cost: float
    standard_error: float = 0.0
    shortages: Shortages | None = None
    seen_enough: bool = True
    settled: bool = True

    @property
    def warning(self) -> str:
        """Why the interval cannot be trusted, or empty."""
        if self.settled and self.seen_enough:
            return ""
        cause = "costly events were too rare" if self.settled else "the shop settles too slowly"
        return f"{cause} to judge, so the interval may miss the true cost"

    def confidence_interval(self) -> tuple[float, float]:
        """Student's interval at 95 %."""
        from scipy.special import stdtrit

        half_width = float(stdtrit(_GROUPS - 1, 0.975)) * self.standard_error
        return self.cost - half_width, self.cost + half_width


def estimate(
    problem: Problem, policy: Policy, events: int, random: np.random.Generator
) -> Estimate:
    """Warm up for a quarter of `events`, then measure for about as many as `events`.

    An overloaded shop must shed its excess load, at best the cheapest. That cost is added by
    formula, and the run charges only for departures from it: idling, repairing what should be
    shed, and shedding at a higher price. That removes most of the noise.
    """
    parts, holding = Columns.of(problem), holding_cost(problem, policy.stock)
    if not parts.load.any():
        return Estimate(holding)
    price = parts.fluid_price
    run = _Run(problem, parts, policy, random)
    run.calibrate(events // 4)
    batches, tally = run.measure(events)
    time = batches[:, splitting.TIME]
    rate = batches[:, splitting.COST].sum() / time.sum()
    cost = holding + (np.minimum(parts.shedding_price, price) @ parts.load - price) + rate
    residuals = (batches[:, splitting.COST] - rate * time) / time.mean()
    error = Simulation(residuals.reshape(_GROUPS, -1).mean(axis=1), {}).standard_error

    is_rare = rate**2 <= _ENOUGH_EVENTS * error**2
    if is_rare:
        error = math.hypot(2 * error, _UNSEEN_EVENTS * run.unseen_cost() / time.sum())
    # Idleness is the rare event of an overloaded shop, and is not split for.
    idle_spell = price * parts.mean_job / max(problem.load - 1, 0.2)
    error = math.hypot(error, _UNSEEN_EVENTS * idle_spell / time.sum())
    return Estimate(
        float(cost),
        error,
        Shortages(*tally[[splitting.SPENT, splitting.EMPTY, splitting.LOW]] / time.sum()),
        seen_enough=not is_rare or error <= _NOTABLE_DOUBT * cost,
        settled=_correlation(batches[:, splitting.WORKLOAD]) <= _LONG_MEMORY,
    )


def _correlation(series: Floats) -> float:
    centred = series - series.mean()
    return float(centred[1:] @ centred[:-1] / (centred @ centred)) if centred.any() else 0.0


class _Run:
    """A shop that opens with full shelves, and keeps its state from one measurement to the next."""

    def __init__(
        self, problem: Problem, parts: Columns, policy: Policy, random: np.random.Generator
    ) -> None:
        self.parts, self.stock, self.random = parts, policy.stock, random
        self.rule, self.rates = dispatch_of(problem, policy), _rates(parts, policy.stock)
        self.broken = np.zeros(len(policy.stock), dtype=np.int64)
        self.repairing = splitting.IDLE
        self.thresholds = np.empty(0)
        self.pace = 1.0  # the original run's share of the events

    def calibrate(self, events: int) -> None:
        """A plain run underrates the mean risk, so it is measured again with splitting."""
        for _ in range(3):
            self._set_thresholds(self._advance(events // 3)[0])

    def measure(self, events: int) -> tuple[Floats, Floats]:
        """The batches and the tally. If the copies multiply beyond plan, it splits less."""
        for _ in range(2):
            batches, tally, is_whole = self._advance(events)
            if is_whole:
                return batches, tally
            self._set_thresholds(batches, least=8 * self.thresholds[0])
        self.thresholds, self.pace = np.empty(0), 1.0
        return self._advance(events)[:2]

    def _set_thresholds(self, batches: Floats, least: float = 0) -> None:
        """Copies then take most of the events. They start above the usual risk, so they end."""
        usual = np.quantile(batches[batches[:, splitting.TIME] > 0, splitting.LAST_RISK], 0.8)
        mean = batches[:, splitting.RISK].sum() / batches[:, splitting.TIME].sum()
        self.thresholds = max(mean / 4, 1.1 * usual, least) * 2.0 ** np.arange(
            splitting.MOST_DOUBLINGS
        )

    def _advance(self, planned: int) -> tuple[Floats, Floats, bool]:
        """Run for about `planned` events, and say whether that filled all the batches."""
        batch_steps = max(int(planned * max(self.pace, _SLOWEST_PACE)) // _BATCHES, 1)
        batches, tally = np.zeros((_BATCHES, 5)), np.zeros((4, len(self.stock)))
        paused, sums = splitting.paused_runs(len(self.stock)), np.zeros(4)
        cursor, events = splitting.Cursor(self.repairing), 0
        is_whole = False
        while events < _OVERRUN * planned and not is_whole:
            *fields, used = splitting.advance(
                self.random.random(_CHANCES_AT_A_TIME),
                *(self.rates, self.rule, self.thresholds, self.broken, paused, cursor),
                *(batch_steps, batches, tally, sums),
            )
            cursor, events = splitting.Cursor(*fields), events + used
            is_whole = used < _CHANCES_AT_A_TIME
        self.repairing, self.pace = cursor.repairing, cursor.steps / events
        if cursor.depth:  # cut short within a copy
            self.broken, self.repairing = paused.broken[0], int(paused.repairing[0])
        return batches, tally, is_whole

    def unseen_cost(self) -> float:
        """What one shortage would add, at the weight that a run has with that shelf empty."""
        at_empty = self.rates.risks[self.rates.first_risk + self.stock]
        copies = 2.0 ** np.searchsorted(self.thresholds, at_empty, side="right")
        return float((self.parts.stake(0) / copies)[self.parts.load > 0].max())


def _rates(parts: Columns, stock: Stock) -> splitting.Rates:
    """A part's risk rises evenly, in logarithms, from a spare's holding cost to a shortage's."""
    levels = np.array(stock)
    stake = np.where(parts.load > 0, np.maximum(parts.stake(parts.fluid_price), 1e-100), 1e-100)
    least = np.clip(parts.holding_cost * parts.mean_job / stake, 1e-12, 1)
    factor = np.maximum(least ** (1 / (levels + 1)), parts.overtaking**2)
    first = np.concatenate([[0], np.cumsum(levels + 1)])
    part = np.repeat(np.arange(len(stock)), levels + 1)
    to_go = first[part + 1] - np.arange(len(part))
    shed_at = np.minimum(parts.shedding_price, parts.fluid_price)
    return splitting.Rates(
        np.concatenate([[0], parts.demand.cumsum()]),
        parts.failure_rate.copy(),
        *parts.net_costs(shed_at),
        parts.fluid_price - np.append(shed_at, 0),
        stake[part] * factor[part] ** to_go,
        first[:-1],
        np.arange(len(stock)),
    )
