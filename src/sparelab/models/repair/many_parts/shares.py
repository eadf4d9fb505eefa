"""The share of time in each state of a large chain, from which every measure follows at once."""

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.markov import Chain
from sparelab.models.repair.many_parts.states import Floats, Indices

_BALANCED = 1e-12  # the flow that may stay out of balance, as a share of all flow
_ROUNDS, _STEPS = 6, 500


def shares_by_iteration(chain: Chain) -> Floats | None:
    """The stationary distribution, or None if it does not settle.

    A sweep up the states and down again maps the flows of finished repairs to better ones.
    BiCGSTAB finds the flows that it leaves as they are.
    """
    from scipy.sparse.linalg import LinearOperator, bicgstab

    leaving = chain.earlier_rates[:, 0] + chain.later_rates.sum(axis=1)
    shares = np.eye(1, len(leaving))[0]
    if not leaving[0]:
        return shares

    def swept(flows: Floats) -> Floats:
        return _sweep(*chain, leaving, flows, shares, np.zeros((2, len(flows))))

    def imbalance(flows: Floats) -> Floats:
        """With `start` to stand for their sum, which balance alone leaves open."""
        return flows - swept(flows) + start * flows.sum()

    matrix = LinearOperator((len(shares), len(shares)), imbalance, dtype=np.float64)
    flows = swept(shares.copy())
    for _ in range(_ROUNDS):
        start = flows / flows.sum()
        with np.errstate(all="ignore"):
            found = bicgstab(matrix, start, x0=start, rtol=0.1 * _BALANCED, maxiter=_STEPS)[0]
        found = np.maximum(found, 0) if np.isfinite(found).all() and found.max() > 0 else start
        flows = swept(found)
        if np.abs(flows - found).sum() <= _BALANCED * flows.sum():
            return shares / shares.sum()
    return None


@kernel(error_model="numpy")
def _sweep(
    earlier: Indices,
    earlier_rates: Floats,
    later: Indices,
    later_rates: Floats,
    leaving: Floats,
    flows: Floats,
    shares: Floats,
    inflows: Floats,
) -> Floats:
    """Gauss and Seidel's method. `inflows`, by failures and by repairs, start at zero."""
    for state in range(len(flows)):
        share = (flows[state] + inflows[0, state]) / leaving[state]
        for part in range(later.shape[1]):
            inflows[0, np.uint32(later[state, part])] += share * later_rates[state, part]
    for state in range(len(flows) - 1, -1, -1):
        shares[state] = (inflows[0, state] + inflows[1, state]) / leaving[state]
        inflows[1, np.uint32(earlier[state, 0])] += shares[state] * earlier_rates[state, 0]
    return inflows[1]
