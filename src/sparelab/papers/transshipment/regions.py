"""Where each hold-back threshold is the best one, for two equal locations."""

import numpy as np
import pandas as pd


def boundaries(results: pd.DataFrame, repair_capacity: str) -> pd.DataFrame:
    """By load, the cost ratio up to which the best threshold is at most T, for T = 1, ..., S.

    Each threshold's cost is a straight line in the ratio, so the boundaries are exact crossings.
    """
    rows = results[results["repair_capacity"] == repair_capacity]
    costs = rows.assign(kept=rows["hold_back"].str[0]).pivot(
        index="load", columns=["cost_ratio", "kept"], values="expected_cost"
    )
    emergencies = costs[0].sort_index(axis=1).to_numpy()
    transshipments = costs[1].sort_index(axis=1).to_numpy() - emergencies

    def boundary(threshold: int) -> np.ndarray:
        lower, higher = np.s_[:, :threshold, None], np.s_[:, None, threshold:]
        avoided = emergencies[higher] - emergencies[lower]
        crossings = avoided / (transshipments[lower] - transshipments[higher])
        return crossings.min(axis=2).max(axis=1)

    thresholds = range(1, emergencies.shape[1])
    return pd.DataFrame({threshold: boundary(threshold) for threshold in thresholds}, costs.index)


def hold_back_losses(results: pd.DataFrame) -> pd.DataFrame:
    """By load and cost ratio, what the best threshold costs over the optimum, in %."""
    costs = results.pivot(index="load", columns=["policy", "cost_ratio"], values="expected_cost")
    return pd.DataFrame(100 * (costs["hold_back"] / costs["optimal"] - 1))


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
