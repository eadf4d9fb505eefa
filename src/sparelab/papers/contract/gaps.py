"""Each policy beside the optimum of its instance, in the arithmetic of the paper's tables."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from sparelab.papers.grids import aligned, filled, holds, need, select

FIELDS = [
    *("periods", "systems", "allowed_long_downs", "failure_probability"),
    *("holding_cost", "emergency_cost", "penalty_cost", "on_hand"),
]
HEURISTICS = {"steady_state": "H1", "best_constant": "H2", "myopic": "H3"}
PRINTED, TEXT = "H1 as printed", "H1 as in the text"
CONSTANT, MYOPIC = "H2 best constant", "H3 myopic"
_SAME_COST = 1e-9  # relative; two recursions that give one cost agree to about this


def hundredths(cost: ArrayLike) -> NDArray[np.float64]:
    """A cost as a whole number of hundredths, rounded half-up."""
    return np.floor(np.round(np.asarray(cost) * 100, 8) + 0.5)


def rounded_twice(cost: float) -> float:
    """A cost rounded half-up to two decimals, and then to one."""
    return float((hundredths(cost) + 5) // 10 / 10)


def beside_optimum(rows: pd.DataFrame, *, exact: bool) -> pd.DataFrame:
    """The rows whose optimum is there, with `optimal_stock`, `optimal_cost` and `gap`, in %."""
    optimum = rows[rows["policy"] == "optimal"].drop_duplicates(FIELDS).set_index(FIELDS)
    names = {"base_stock": "optimal_stock", "expected_cost": "optimal_cost"}
    rows = rows.join(optimum[list(names)].rename(columns=names), on=FIELDS, how="inner")
    cost, least = (
        rows[name] if exact else hundredths(rows[name])
        for name in ("expected_cost", "optimal_cost")
    )
    excess = pd.Series(cost - least, rows.index)
    return rows.assign(gap=(100 * excess / least).where(excess > _SAME_COST * least, 0.0))


def gaps(results: pd.DataFrame, *, as_published: bool = True, exact: bool = False) -> pd.DataFrame:
    """The results of one variant, each beside its optimum.

    The printed gaps follow from costs rounded to two decimals; `exact` leaves them unrounded.
    """
    rows = filled(select(results, as_published=as_published), *FIELDS)
    select(rows, policy="optimal")
    return beside_optimum(rows, exact=exact).reset_index(drop=True)


def has_printed_variant(results: pd.DataFrame) -> bool:
    """Whether the grid has `as_published`, which the paper's tables then show."""
    return bool(holds(results, {"as_published": True}).any())


def tabled(results: pd.DataFrame, *, exact: bool = False) -> pd.DataFrame:
    """The gaps behind the paper's tables."""
    return gaps(results, as_published=has_printed_variant(results), exact=exact)


def of_policy(rows: pd.DataFrame, policy: str) -> pd.DataFrame:
    """One policy's rows, numbered by instance."""
    return rows[rows["policy"] == policy].reset_index(drop=True)


def heuristics(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The gaps of those of H1, H2 and H3 that the grid has, on the same instances."""
    return _on_the_same_instances({name: of_policy(rows, p) for p, name in HEURISTICS.items()})


def variants(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """As `heuristics`, under longer names, with Heuristic 1 in both its versions."""
    rows, named = tabled(results), {}
    for name, as_published in ((PRINTED, True), (TEXT, False)):
        if holds(results, {"as_published": as_published, "policy": "optimal"}).any():
            named[name] = of_policy(gaps(results, as_published=as_published), "steady_state")
    named |= {CONSTANT: of_policy(rows, "best_constant"), MYOPIC: of_policy(rows, "myopic")}
    return _on_the_same_instances(named)


def variant(results: pd.DataFrame, name: str) -> pd.DataFrame:
    """One of the `variants`, which must be there."""
    found = variants(results)
    need(name in found, f'the grid has no results of "{name}"')
    return found[name]


def _on_the_same_instances(named: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    there = {name: rows for name, rows in named.items() if len(rows)}
    need(there, "the grid has none of the paper's heuristics beside the optimum")
    return aligned(there)
