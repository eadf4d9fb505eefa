"""Reading the form of a policy: its hold-back levels and its thresholds.

Each function takes a policy's table, and looks only at the locations that have demand.
"""

import numpy as np
from numpy.typing import NDArray

from sparelab.models.transshipment.lattice import Floats, Sources
from sparelab.models.transshipment.problem import EMERGENCY


def lending_range(table: Sources, demand_rates: Floats) -> tuple[list[int], list[int]]:
    """For each location, the most parts at or below which it never lends, and the most that it
    has while another, being empty, meets an emergency.

    Hold-back levels describe the policy only if the second nowhere exceeds the first.
    """
    keeps, refuses = [size - 1 for size in table.shape[1:]], [0] * len(table)
    for here in np.flatnonzero(demand_rates).tolist():
        stranded = table[here].take([0], axis=here) == EMERGENCY
        for lender in range(len(table)):
            if lender != here:
                lends_at = _stock_levels(table[here] == lender, lender)
                keeps[lender] = min([keeps[lender], *(level - 1 for level in lends_at)])
                refuses[lender] = max([refuses[lender], *_stock_levels(stranded, lender)])
    return keeps, refuses


def own_shelf_first(table: Sources, demand_rates: Floats) -> bool:
    """Whether a location with a part on its shelf always uses it for its own demand."""
    return all(
        (table[here].swapaxes(0, here)[1:] == here).all()
        for here in np.flatnonzero(demand_rates).tolist()
    )


def has_thresholds(table: Sources, demand_rates: Floats) -> bool:
    """Whether, as any one shelf fills, the source only moves from an emergency, through the other
    shelves, to that shelf. For two locations this is Theorems 3.4 and 3.5 together.
    """
    table = table[demand_rates > 0]
    from_a_shelf = (table != EMERGENCY).astype(np.int8)
    for shelf in range(table.ndim - 1):
        rank = (from_a_shelf + (table == shelf)).swapaxes(0, shelf + 1)
        if (rank[1:] < rank[:-1]).any():
            return False
    return True


def _stock_levels(where: NDArray[np.bool_], shelf: int) -> list[int]:
    """The stock levels of one shelf that occur among the marked states."""
    others = tuple(axis for axis in range(where.ndim) if axis != shelf)
    return np.flatnonzero(where.any(axis=others)).tolist()
