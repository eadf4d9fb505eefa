"""The paper's ways to choose a stock from its cost. None is sure to find the best."""

from collections.abc import Callable
from functools import cache
from itertools import count

from sparelab.models.repair.problem import Stock

Cost = Callable[[Stock], float]

SAME_COST = 1e-12  # costs closer than this share count as tied


def is_lower(cost: float, than: float) -> bool:
    """Whether `cost` is the lower by more than rounding."""
    return cost < than * (1 - SAME_COST)


def with_level(stock: Stock, part: int, level: int) -> Stock:
    """`stock` with one part's level changed."""
    return (*stock[:part], level, *stock[part + 1 :])


def local_search(cost: Cost, start: Stock) -> Stock:
    """Add or remove the one spare that saves most, until none saves anything (Section 6.1)."""
    cost, stock = cache(cost), start
    while True:
        neighbours = [
            with_level(stock, part, level + step)
            for step in (1, -1)
            for part, level in enumerate(stock)
            if level + step >= 0
        ]
        best = min(neighbours, key=cost)
        if not is_lower(cost(best), cost(stock)):
            return stock
        stock = best


def first_minimum(cost: Cost, stock_at: Callable[[int], Stock]) -> Stock:
    """The last of `stock_at(0)`, `stock_at(1)`, ... before the cost first fails to fall."""
    best = stock_at(0)
    for level in count(1):
        stock = stock_at(level)
        if not is_lower(cost(stock), cost(best)):
            break
        best = stock
    return best


def enumerate_stock(cost: Cost, parts: int) -> Stock:
    """Nested loops, the first part innermost, each ended by its first rise (Appendix A.10.2)."""
    cost = cache(cost)

    def completed(last: Stock) -> Stock:
        if len(last) == parts:
            return last
        return first_minimum(cost, lambda level: completed((level, *last)))

    return completed(())
