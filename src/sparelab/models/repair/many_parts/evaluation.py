"""The cost and the service of any policy for three or more parts."""

import math

import numpy as np

from sparelab.core.errors import ConvergenceError, TooLargeError, refuse_above
from sparelab.core.markov import Band, stationary
from sparelab.models.repair.many_parts.iteration import Bracket, narrow
from sparelab.models.repair.many_parts.shares import shares_by_iteration
from sparelab.models.repair.many_parts.states import Floats, ShopStates
from sparelab.models.repair.policy import Policy
from sparelab.models.repair.problem import Problem, holding_cost, states_within
from sparelab.models.repair.tabulate import tabulate

MAX_PARTS = 30
MAX_TRANSITIONS = 6_000_000  # states times parts

_QUICK_ELIMINATION, _SLOW_ELIMINATION = 1e7, 1e11  # multiplications
_LARGEST_BAND = 1e8


def check_size(most: tuple[int, ...]) -> None:
    """Refuse a chain with up to `most` broken parts if it is past the limits."""
    instead = 'or simulate: policy "practical" does so by itself'
    refuse_above(len(most), MAX_PARTS, of="parts", reduce=f"the parts, {instead}")
    refuse_above(
        states_within(most),
        MAX_TRANSITIONS // len(most),
        of=f"states with {len(most)} parts",
        reduce=f"the parts, the machines or the stock, {instead}",
    )


def fits(most: tuple[int, ...]) -> bool:
    """Whether the chain is within the limits."""
    return len(most) <= MAX_PARTS and states_within(most) <= MAX_TRANSITIONS // len(most)


def seconds(most: tuple[int, ...]) -> float:
    """The rough CPU time of one evaluation."""
    return 5e-4 + 3e-8 * states_within(most) ** (4 / 3)


def evaluate(problem: Problem, policy: Policy) -> float:
    """The long-run cost of `policy`, holding included, to within the iteration's tolerance."""
    states, band = _under(problem, policy)
    holding = holding_cost(problem, policy.stock)
    if band.work > _QUICK_ELIMINATION:
        found = _bracket(states, holding)
        if found.settled:
            return found.cost
        if not _can_eliminate(band):
            raise ConvergenceError(
                f"with stock {policy.stock}, the cost is only known to lie between "
                f"{found.lower:.9g} and {found.upper:.9g}: the shop is all but trapped. Simulate it"
            )
    return holding + float(stationary(states.chain, band) @ states.cost_rates)


def service(problem: Problem, policy: Policy) -> Floats:
    """Machines down, spares on the shelf, and emergencies, delays and repairs per unit time."""
    states, band = _under(problem, policy)
    if band.work > _QUICK_ELIMINATION:
        shares = shares_by_iteration(states.chain)
        if shares is not None and (problem.load <= 1 or _give_the_cost(states, shares)):
            return states.service(shares)
        if not _can_eliminate(band):
            raise TooLargeError("this shop is all but trapped, and too large to eliminate")
    return states.service(stationary(states.chain, band))


def _under(problem: Problem, policy: Policy) -> tuple[ShopStates, Band]:
    most = policy.rule.most_broken(problem, policy.stock)
    check_size(most)
    states = ShopStates(problem, policy.stock, most)
    states.follow(tabulate(problem, policy, most))
    return states, Band.of(states.chain.earlier, states.chain.later)


def _bracket(states: ShopStates, holding: float) -> Bracket:
    return narrow(states, holding, np.zeros(len(states)), reduction=1e-5)


def _can_eliminate(band: Band) -> bool:
    """Elimination never subtracts, and so survives any trap."""
    return band.work <= _SLOW_ELIMINATION and band.entries <= _LARGEST_BAND


def _give_the_cost(states: ShopStates, shares: Floats) -> bool:
    """Between the traps of an overloaded shop so little flows that wrong shares can balance."""
    found = _bracket(states, 0.0)
    return found.settled and math.isclose(shares @ states.cost_rates, found.cost, rel_tol=1e-8)
