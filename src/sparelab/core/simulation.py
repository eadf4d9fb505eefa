"""The settings of a simulation, and the statistics of its runs."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparelab.core.errors import RareEventsWarning

_ENOUGH_EVENTS = 30
_UNSEEN_EVENTS = 3  # the most that can be expected, at 95 %, when none is seen


@dataclass(frozen=True, eq=False)
class Simulation:
    """The cost of each independent replication, and service measures over all of them.

    `measures` has `fill_rate`, `average_stock` and the model's own counts. `warning` says why the
    interval cannot be trusted, or is empty.
    """

    costs: NDArray[np.float64] = field(repr=False)
    measures: Mapping[str, float]
    warning: str = ""

    def __post_init__(self) -> None:
        require_replications(len(self.costs))

    @property
    def mean(self) -> float:
        """The estimate of `expected_cost`."""
        return float(self.costs.mean())

    @property
    def standard_error(self) -> float:
        """The standard error of `mean`."""
        return float(self.costs.std(ddof=1) / np.sqrt(len(self.costs)))

    @property
    def fill_rate(self) -> float:
        """The share of demand met at once from the shelf."""
        return self.measures["fill_rate"]

    @property
    def average_stock(self) -> float:
        """The average number of parts on the shelf."""
        return self.measures["average_stock"]

    def confidence_interval(self, level: float = 0.95) -> tuple[float, float]:
        """Student's interval for the expected cost."""
        from scipy.special import stdtrit

        if not 0 < level < 1:
            raise ValueError(f"level must lie between 0 and 1, not {level}")
        half_width = float(stdtrit(len(self.costs) - 1, (1 + level) / 2)) * self.standard_error
        return self.mean - half_width, self.mean + half_width

    def __sub__(self, other: "Simulation") -> "Simulation":
        """The paired difference. Runs with one seed share their random numbers, so it is sharp."""
        if len(self.costs) != len(other.costs):
            raise ValueError("a paired difference needs the same number of replications")
        measures = {name: value - other.measures[name] for name, value in self.measures.items()}
        return Simulation(self.costs - other.costs, measures, self.warning or other.warning)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Simulation)
            and np.array_equal(self.costs, other.costs)
            and self.measures == other.measures
        )

    def __hash__(self) -> int:
        return hash(self.mean)

    def __repr__(self) -> str:
        shown = {"mean": self.mean, "standard_error": self.standard_error, **self.measures}
        return f"Simulation({', '.join(f'{name}={value:.6g}' for name, value in shown.items())})"


def judged(
    costs: NDArray[np.float64],
    measures: Mapping[str, float],
    events: Mapping[str, tuple[float, float]],
) -> Simulation:
    """A simulation that warns if costly events were too rare for its interval to hold.

    `events` has each kind of event that can occur: how many separate ones all replications met
    together, and what one adds to a replication's cost.
    """
    run = Simulation(costs, measures)
    for kind, (seen, cost) in events.items():
        doubt = cost * max(math.sqrt(seen), _UNSEEN_EVENTS) / len(costs)
        if seen < _ENOUGH_EVENTS and doubt > run.standard_error / 2:
            warning = (
                f"costly events were too rare to judge ({kind}: {seen:.0f} in all), so the "
                "interval may miss the true cost; simulate for longer, or use `evaluate`"
            )
            warnings.warn(warning, RareEventsWarning, stacklevel=3)
            return replace(run, warning=warning)
    return run


def require_count(name: str, value: object, *, least: int = 0) -> int:
    """`value` as a Python integer, whose products cannot overflow as numpy's do."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be an integer of at least {least}, not {value!r}")
    return int(value)


def require_replications(replications: int) -> int:
    """Refuse a run too short for a standard error."""
    return require_count("replications", replications, least=2)


def require_times(warm_up: float, horizon: float) -> None:
    """Refuse a run in continuous time that measures nothing or never ends."""
    if not 0 <= warm_up < math.inf:
        raise ValueError(f"warm_up must be a finite time of zero or more, not {warm_up}")
    if not 0 < horizon < math.inf:
        raise ValueError(f"horizon must be a finite, positive time, not {horizon}")


def generator(seed: int) -> np.random.Generator:
    """The random numbers of one seed. There is no unseeded run: every result can be repeated."""
    return np.random.default_rng(require_count("seed", seed))


def fill_rate(served: ArrayLike, demanded: ArrayLike) -> float:
    """Total served over total demanded; without demand, nothing was missed."""
    total = float(np.sum(demanded))
    return float(np.sum(served)) / total if total else 1.0
