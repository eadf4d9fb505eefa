"""Each policy beside the optimum of its instance, in the arithmetic of the paper's tables."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from sparelab.models.contract import Problem

FIELDS = list(Problem.model_fields)
HEURISTICS = {"steady_state": "H1", "best_constant": "H2", "myopic": "H3"}


def hundredths(cost: ArrayLike) -> NDArray[np.float64]:
    """A cost as a whole number of hundredths, rounded half-up."""
    return np.floor(np.round(np.asarray(cost) * 100, 8) + 0.5)


def rounded_twice(cost: float) -> float:
    """A cost rounded half-up to two decimals, and then to one."""
    return float((hundredths(cost) + 5) // 10 / 10)


def gaps(results: pd.DataFrame, *, as_published: bool = True, exact: bool = False) -> pd.DataFrame:
    """The results of one variant, with `optimal_stock`, `optimal_cost` and `gap`, in per cent.

    The printed gaps follow from costs rounded to two decimals; `exact` leaves them unrounded.
    """
    rows = results[results["as_published"] == as_published]
    optimum = rows[rows["policy"] == "optimal"].rename(
        columns={"base_stock": "optimal_stock", "expected_cost": "optimal_cost"}
    )
    rows = rows.merge(optimum[[*FIELDS, "optimal_stock", "optimal_cost"]], on=FIELDS)
    costs = rows[["expected_cost", "optimal_cost"]]
    costs = costs if exact else costs.apply(hundredths)
    excess = costs["expected_cost"] - costs["optimal_cost"]
    return rows.assign(gap=(100 * excess / costs["optimal_cost"]).where(excess > 0, 0.0))


def of_policy(rows: pd.DataFrame, policy: str) -> pd.DataFrame:
    """One policy's rows, numbered by instance."""
    return rows[rows["policy"] == policy].reset_index(drop=True)


def variants(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The gaps of the heuristics by name, with Heuristic 1 in both its versions."""
    printed, text = gaps(results), gaps(results, as_published=False)
    return {
        "H1 as printed": of_policy(printed, "steady_state"),
        "H1 as in the text": of_policy(text, "steady_state"),
        "H2 best constant": of_policy(printed, "best_constant"),
        "H3 myopic": of_policy(printed, "myopic"),
    }
