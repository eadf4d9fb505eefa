"""The cost and the service of any policy for one or two parts."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from sparelab.models.repair.policy import Policy, Priorities
from sparelab.models.repair.problem import Problem
from sparelab.models.repair.tabulate import tabulate
from sparelab.models.repair.two_parts.chain import (
    DELAYS,
    DOWN,
    EMERGENCIES,
    ON_SHELF,
    Dynamics,
    Shop,
    averages,
    dynamics,
    prices,
)
from sparelab.models.repair.two_parts.decisions import Decisions
from sparelab.models.repair.two_parts.rows import JOINING, Floats

_MOST_KNOWN = 20_000


def running_costs(problem: Problem) -> Callable[[Policy], float]:
    """The cost without holding, as a function of any policy that fits `problem`."""
    moves, price = dynamics(problem), prices(problem)
    return lambda policy: float(_averages(problem, moves, policy) @ price)


def service(problem: Problem, policy: Policy) -> Floats:
    """Machines down, spares on the shelf, and emergencies, delays and repairs per unit time."""
    rates = _averages(problem, dynamics(problem), policy)
    down, emergencies = rates[DOWN].sum(), rates[EMERGENCIES].sum()
    return np.array([down, rates[ON_SHELF], emergencies, rates[DELAYS], rates[JOINING]])


def _averages(problem: Problem, moves: Dynamics, policy: Policy) -> Floats:
    stock, rule, known = policy.stock, policy.rule, _known_averages(moves)
    if (rates := known.get(policy)) is not None:
        return rates
    most = rule.most_broken(problem, stock)
    shop = Shop.of(moves, stock, most)
    if len(stock) == 2 and isinstance(rule, Priorities) and _is_the_papers_kind(rule):
        rates = averages(shop, Decisions.of_priorities(rule, stock, most, shop.repair_rates))
    else:
        rates = averages(shop, Decisions.of_table(tabulate(problem, policy, most), stock))
    if len(known) >= _MOST_KNOWN:
        known.clear()
    if isinstance(rule, Priorities):  # a table is large, and its owner may change it
        known[policy] = rates
    return rates


@lru_cache(maxsize=2)
def _known_averages(moves: Dynamics) -> dict[Policy, Floats]:
    """The cost is linear in the prices, so shops that differ only in those share these."""
    return {}


def _is_the_papers_kind(rule: Priorities) -> bool:
    return rule.down is None and rule.per_spare is None and rule.patience is None
