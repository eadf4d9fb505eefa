"""What a call of `solve` would refuse and cost, known without solving."""

import math
from collections.abc import Hashable

from sparelab.core.errors import refuse_above
from sparelab.models.repair.many_parts import optimum as many_parts
from sparelab.models.repair.practical import plan
from sparelab.models.repair.problem import Problem, Stock, as_stock, capacities, likely_stock
from sparelab.models.repair.simulation import search as simulated_search
from sparelab.models.repair.two_parts import chain

OPTIMA = ("optimal", "no_emergency")
_LONG_SEARCH = 3  # estimated seconds


def require_solvable(problem: Problem, policy: str, stock: Stock | None) -> None:
    """Refuse a shop that the method behind `policy` cannot solve."""
    if stock is None:
        _require_holding_costs(problem)
    else:
        stock = as_stock(stock, len(problem.parts))
    if policy == "proposed_enumerated" and stock is None:
        refuse_above(
            len(problem.parts),
            simulated_search.MAX_ENUMERATED_PARTS,
            of="nested loops over the stock",
            reduce='the parts, or use policy "proposed"',
        )
    if policy == "practical":
        plan.check(problem, stock)
    elif policy not in OPTIMA:
        if not within_reach(problem, stock):
            simulated_search.check(problem, stock)
    elif len(problem.parts) > 2:
        many_parts.check_optimum(problem, stock)
    else:
        chain.check_size(capacities(problem, stock or likely_stock(problem)))


def within_reach(problem: Problem, stock: Stock | None) -> bool:
    """Whether a heuristic is evaluated exactly, at `stock` or all through its stock search."""
    if len(problem.parts) <= 2:
        generous = stock or tuple(2 * level for level in likely_stock(problem))
        return chain.fits(capacities(problem, generous))
    if not many_parts.within_reach(problem, stock):
        return False
    # The paper's searches add one spare at a time, and in an overloaded shop they go far.
    is_long = many_parts.seconds(problem, stock, optimum=False) > _LONG_SEARCH
    return not (stock is None and problem.load > 1 and is_long)


def seconds(
    problem: Problem,
    policy: str = "optimal",
    *,
    stock: Stock | None = None,
    as_published: bool = False,
    seed: int = 0,
) -> float:
    """The rough CPU time of `solve`."""
    if policy == "practical":
        return plan.seconds(problem, stock)
    if policy not in OPTIMA and not within_reach(problem, stock):
        return simulated_search.seconds(problem, stock)
    if len(problem.parts) > 2:
        return many_parts.seconds(problem, stock, optimum=policy in OPTIMA)
    levels = stock or likely_stock(problem)
    evaluation = chain.seconds(capacities(problem, levels))
    if stock:
        return evaluation * (10 if policy in OPTIMA else 1)
    if policy in OPTIMA:  # the fuller the shop, the less a solved stock says about its neighbours
        return evaluation * (15 + 3 / max(1 - problem.load, 0.06))
    if policy == "proposed_enumerated":
        return evaluation * (15 + math.prod(level + 2 for level in levels) / 45)
    # The rules of PP1 and PP2 hardly depend on the costs, so a family shares most of their chains.
    return evaluation * (8 + sum(levels) * (0 if policy == "pp2" else 0.35))


def family(problem: Problem, policy: str = "optimal", **options: object) -> Hashable:
    """Shops that differ only in their costs meet the same Markov chains, which are remembered."""
    return tuple((part.installed, part.failure_rate, part.repair_rate) for part in problem.parts)


def _require_holding_costs(problem: Problem) -> None:
    if not any(part.backorder_cost for part in problem.parts if part.load > 0):
        return  # nothing is lost without stock
    for number, part in enumerate(problem.parts):
        if part.load > 0 and part.holding_cost == 0:
            raise ValueError(
                f"parts.{number}.holding_cost is 0, so no stock of it is too high; "
                "give it a holding cost, or fix the stock"
            )
