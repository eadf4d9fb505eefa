"""Statistics of simulation runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False)
class Simulation:
    """The cost of each independent replication, and service measures over all of them.

    `measures` has `fill_rate`, `average_stock` and the model's own counts.
    """

    costs: NDArray[np.float64] = field(repr=False)
    measures: Mapping[str, float]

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
        return Simulation(self.costs - other.costs, measures)

    def __repr__(self) -> str:
        shown = {"mean": self.mean, "standard_error": self.standard_error, **self.measures}
        return f"Simulation({', '.join(f'{name}={value:.6g}' for name, value in shown.items())})"


def require_replications(replications: int) -> None:
    """Refuse a run too short for a standard error."""
    if replications < 2:
        raise ValueError(f"replications must be at least 2, not {replications}")


def fill_rate(served: ArrayLike, demanded: ArrayLike) -> float:
    """Total served over total demanded; without demand, nothing was missed."""
    total = float(np.sum(demanded))
    return float(np.sum(served)) / total if total else 1.0
