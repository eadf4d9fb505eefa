"""The stock for the practical rule, its cost, and the bound beside it."""

from functools import partial

from sparelab.models.repair import evaluation
from sparelab.models.repair.columns import Columns
from sparelab.models.repair.first_stock import first_stock
from sparelab.models.repair.practical.bound import lower_bound
from sparelab.models.repair.practical.rule import practical_policy
from sparelab.models.repair.problem import Problem, Stock
from sparelab.models.repair.simulation import search
from sparelab.models.repair.solution import Solution

MAX_PARTS = 2000


def solve(problem: Problem, stock: Stock | None, *, seed: int) -> Solution:
    """The rule at `stock`, or at the best that a search finds."""
    parts = Columns.of(problem)
    rule = partial(practical_policy, parts)
    policy = rule(search.best_stock(problem, rule, even_handed=True) if stock is None else stock)
    return search.solution(problem, policy, seed, least=lower_bound(parts))


def check(problem: Problem, stock: Stock | None) -> None:
    """Refuse a shop that is too large to plan."""
    search.check(problem, stock, MAX_PARTS)


def seconds(problem: Problem, stock: Stock | None) -> float:
    """Rough CPU time."""
    parts = Columns.of(problem)
    likely = practical_policy(parts, first_stock(parts) if stock is None else stock)
    return 0.005 + search.seconds(problem, stock, evaluation.seconds(problem, likely))
