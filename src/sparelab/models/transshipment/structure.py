"""Reading the form of a policy: its hold-back levels and its thresholds."""

from typing import NamedTuple

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.models.transshipment.lattice import Floats, Indices, Lattice, Sources
from sparelab.models.transshipment.problem import EMERGENCY
from sparelab.models.transshipment.rule import Rule, members


class Structure(NamedTuple):
    """What a policy does for the locations that have demand."""

    keeps: tuple[int, ...]
    """For each location, the most parts at or below which it never lends."""
    refuses: tuple[int, ...]
    """The most parts that it has while another, being empty, meets an emergency."""
    own_shelf_first: bool
    has_thresholds: bool | None
    """Whether, as any one shelf fills, the source only moves from an emergency, through the other
    shelves, to that shelf. For two locations this is Theorems 3.4 and 3.5 together."""

    @property
    def is_hold_back(self) -> bool:
        """Whether the levels `keeps` are the whole rule, but for the choice among lenders."""
        levels = zip(self.keeps, self.refuses, strict=True)
        return self.own_shelf_first and all(refused <= kept for kept, refused in levels)


def structure_of(lattice: Lattice, sources: Sources, demand_rates: Floats) -> Structure:
    """The form of the policy with these sources."""
    keeps, refuses, *flags = _read(sources, lattice.on_hand, lattice.up, demand_rates)
    return Structure(tuple(keeps.tolist()), tuple(refuses.tolist()), *flags)


def structure_of_rule(rule: Rule, demand_rates: Floats) -> Structure:
    """The same without a list of the states.

    With prices, `keeps` holds while the other shelves are full but for the borrower's, and
    `refuses` while they are all empty.
    """
    if rule.hold_back is not None:
        return Structure(rule.hold_back, rule.hold_back, True, None)
    count, full = len(rule.stock), np.array(rule.stock)
    savings = rule.costs[:, EMERGENCY:] - rule.costs[:, :EMERGENCY]
    inside = members(count, rule.parents)
    keeps, refuses = [], []
    for lender, owned in enumerate(rule.stock):
        levels, groups = np.arange(1, owned + 1), np.flatnonzero(inside[:, lender])
        borrowers = np.flatnonzero((demand_rates > 0) & (np.arange(count) != lender))
        entries = rule.starts[groups, None] + levels
        lends, refused = np.zeros(owned, bool), np.zeros(owned, bool)
        price_alone = rule.prices[entries].sum(axis=0)
        for here in borrowers:
            others = inside[groups] @ full - owned - inside[groups, here] * full[here]
            price = rule.prices[entries + others[:, None]].sum(axis=0)
            lends |= np.minimum(price, price_alone) < savings[here, lender]
            refused |= price_alone >= savings[here, lender]
        keeps.append(int(levels[lends].min(initial=owned + 1)) - 1)
        refuses.append(int(levels[refused].max(initial=0)))
    return Structure(tuple(keeps), tuple(refuses), False, None)


@kernel
def _read(
    sources: Sources, on_hand: Indices, up: Indices, demand_rates: Floats
) -> tuple[Indices, Indices, bool, bool]:
    states, locations = sources.shape
    keeps, refuses = on_hand[0].copy(), np.zeros(locations, np.int32)
    own_shelf_first = has_thresholds = True
    for state in range(states):
        for here in range(locations):
            if not demand_rates[here]:
                continue
            source, empty = sources[state, here], on_hand[state, here] == 0
            own_shelf_first &= empty or source == here
            if source != here and source != EMERGENCY:
                keeps[source] = min(keeps[source], on_hand[state, source] - 1)
            for shelf in range(locations):
                fuller = sources[up[state, shelf], here]
                if source == EMERGENCY and empty:
                    refuses[shelf] = max(refuses[shelf], on_hand[state, shelf])
                elif source != EMERGENCY and fuller != source:
                    has_thresholds &= fuller != EMERGENCY and source != shelf
    return keeps, refuses, own_shelf_first, has_thresholds
