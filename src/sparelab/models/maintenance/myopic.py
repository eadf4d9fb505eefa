"""Safety stocks from one period's costs: Theorem 1, Lemma 3 and Corollary 9."""

import numpy as np
from numpy.typing import NDArray

from sparelab.core.demand import Demand
from sparelab.models.maintenance.demand import unit_costs
from sparelab.models.maintenance.problem import Problem

# Two levels whose costs agree this closely are tied, and the smaller is taken.
TIE = 1e-12


def myopic_levels(
    problem: Problem, demand: Demand, buffers: NDArray[np.int64], *, credit: float = 0.0
) -> NDArray[np.int64]:
    """The best safety stock for each buffer, if a delayed planned job saves `credit` later.

    It is the smallest S with

        (Cu − Cp + credit) P(U > S + B)  <=  Ch P(U <= S) − (Cp − credit) P(U > S).

    Both sides are monotone, so one search finds the buffer that each S needs, and a second one
    inverts that.
    """
    holding, planned, premium = unit_costs(problem)
    allowance = holding * (1 + TIE) * demand.at_most - (planned - credit) * demand.beyond
    cover = (-(premium + credit) * demand.beyond).searchsorted(-allowance)
    needed = np.where(allowance < 0, np.inf, cover - np.arange(len(cover)))
    return (-needed).searchsorted(-buffers)
