"""Where each hold-back threshold is the best one, for two equal locations."""

import numpy as np
import pandas as pd

from sparelab.papers.grids import filled, need, select, single, spread

NO_LOSS = 1e-9  # per cent; less is rounding


def boundaries(results: pd.DataFrame, repair_capacity: str) -> pd.DataFrame:
    """By load, the cost ratio up to which the best threshold is at most T, for T = 1, ..., S.

    Each threshold's cost is a straight line in the ratio, so the boundaries are exact crossings.
    """
    rows = _equal_pairs(results, repair_capacity, policy="hold_back", cost_ratio=[0, 1])
    rows = filled(rows, "hold_back", lists=True)
    rows = rows[[first == second for first, second in rows["hold_back"]]]
    need(len(rows), "the grid has no `hold_back` that is equal at both locations")
    rows = single(rows.assign(kept=rows["hold_back"].str[0]), ["load", "cost_ratio", "kept"])
    costs = rows.pivot(
        index="load", columns=["cost_ratio", "kept"], values="expected_cost"
    ).dropna()
    stock = int(rows["stock"].max())
    need(
        stock
        and len(costs) > 1
        and costs.shape[1] == 2 * (stock + 1)
        and rows["stock"].min() == stock,
        "the regions need one stock above 0, every `hold_back` up to it, the cost ratios 0 and 1, "
        "and at least two loads",
    )
    emergencies = costs[0].sort_index(axis=1).to_numpy()
    transshipments = costs[1].sort_index(axis=1).to_numpy() - emergencies

    def boundary(threshold: int) -> np.ndarray:
        lower, higher = np.s_[:, :threshold, None], np.s_[:, None, threshold:]
        avoided = emergencies[higher] - emergencies[lower]
        borrowed = transshipments[lower] - transshipments[higher]
        need((borrowed > 0).all(), "at some load, two thresholds differ by less than rounding")
        crossings = avoided / borrowed
        return crossings.min(axis=2).max(axis=1)

    thresholds = range(1, emergencies.shape[1])
    return pd.DataFrame({threshold: boundary(threshold) for threshold in thresholds}, costs.index)


def hold_back_losses(results: pd.DataFrame) -> pd.DataFrame:
    """By load and cost ratio, what the best threshold costs over the optimum, in %."""
    rows = _equal_pairs(results, "single", policy=["optimal", "hold_back"])
    costs = spread(rows, ["load", "cost_ratio"], "policy")
    need(costs.shape[1] == 2, "the grid lacks the policy `optimal` or `hold_back`")
    return (100 * (costs["hold_back"] / costs["optimal"] - 1)).unstack(fill_value=0)


def _equal_pairs(results: pd.DataFrame, repair_capacity: str, **wanted: object) -> pd.DataFrame:
    rows = select(
        results, location_count=2, cost_spread=1, repair_capacity=repair_capacity, **wanted
    )
    need((rows["load"] > 0).any(), "the grid has no load above 0")
    return rows[rows["load"] > 0]


def sufficient_ratio(loads: pd.Index) -> np.ndarray:
    """Corollary 3.9: with ample repair, complete pooling is optimal up to this cost ratio."""
    return 1 / (1 + loads.to_numpy())


def area(ratios: pd.Series | np.ndarray, loads: pd.Index) -> float:
    """The share of the figure that lies under a curve, in %."""
    return 100 * float(np.trapezoid(ratios, loads) / (loads[-1] - loads[0]))


def lending_area(curves: pd.DataFrame) -> float:
    """The share of the figure in which the best threshold lends, in %."""
    return area(curves.iloc[:, -1], curves.index)


def corollary_coverage(curves: pd.DataFrame) -> float:
    """The share of the region of complete pooling that Corollary 3.9 finds, in %."""
    return 100 * area(sufficient_ratio(curves.index), curves.index) / area(curves[1], curves.index)
