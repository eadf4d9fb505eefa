"""The named policies, each sent to the method that suits the network's size."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from types import MappingProxyType

import numpy as np

from sparelab.core.errors import ConvergenceError, TooLargeError
from sparelab.core.names import look_up
from sparelab.core.simulation import require_count
from sparelab.models.transshipment.erlang import alone, stock_alone
from sparelab.models.transshipment.evaluation import evaluate
from sparelab.models.transshipment.hold_back import best_levels
from sparelab.models.transshipment.iteration import Optimum, optimise
from sparelab.models.transshipment.large.overflow import likely_stock
from sparelab.models.transshipment.large.prices import BATCHES, Pricing
from sparelab.models.transshipment.large.search import checked_stock
from sparelab.models.transshipment.lattice import Floats, lattice_of, within_reach
from sparelab.models.transshipment.network import Network
from sparelab.models.transshipment.policy import Policy, as_levels, form_of
from sparelab.models.transshipment.problem import Problem, Sites, Stock
from sparelab.models.transshipment.solution import Solution
from sparelab.models.transshipment.stock import Method, StockSearch
from sparelab.models.transshipment.structure import structure_of
from sparelab.models.transshipment.workload import require_size

Levels = tuple[int, ...]


def solve(
    problem: Problem,
    policy: str = "optimal",
    *,
    as_published: bool = False,
    hold_back: tuple[int, ...] | None = None,
    seed: int = 0,
) -> Solution:
    """The named policy and its cost, with the best stock for it wherever the problem gives none.

    `hold_back` fixes the levels of the policy "hold_back"; without it the best are found.
    `as_published` changes nothing: the paper's numbers follow from the model in its text.
    `seed` matters only where the solution is not `exact`.
    """
    check(problem, policy, hold_back=hold_back, seed=seed)
    if hold_back is not None:
        return _with_levels(problem, seed, as_levels(problem, hold_back))
    if policy in _METHODS:
        return _METHODS[policy](problem, seed)
    chosen = POLICIES[policy](problem)
    return _described(problem, chosen, evaluate(problem, chosen))


def check(
    problem: Problem,
    policy: str = "optimal",
    *,
    as_published: bool = False,
    hold_back: tuple[int, ...] | None = None,
    seed: int = 0,
) -> None:
    """Raise what `solve` would for the problem's size, the policy or an option."""
    look_up("policy", policy, POLICIES)
    require_count("seed", seed)
    if hold_back is not None:
        if policy != "hold_back":
            raise ValueError(f"hold_back fixes the levels of policy 'hold_back', not of {policy!r}")
        hold_back = as_levels(problem, hold_back)
    require_size(problem, policy, hold_back)


def _no_transshipment(problem: Problem, seed: int) -> Solution:
    stock = stock_alone(problem)
    owning = problem.with_stock(stock) if None in problem.stock else problem
    return Solution(alone(problem, stock)[0], Policy.holding_back(owning, stock), stock, True, True)


def _with_levels(problem: Problem, seed: int, levels: Levels | None = None) -> Solution:
    """The hold-back policy that chooses best among the willing lenders; by default, pooling."""
    levels = levels or (0,) * len(problem.locations)
    if levels == problem.stock:
        return _no_transshipment(problem, seed)
    return _best(partial(_choosing_lenders, levels), problem, seed, levels)


def _best_hold_back(problem: Problem, seed: int) -> Solution:
    return _best(best_levels, problem, seed, (0,) * len(problem.locations))


def _choosing_lenders(
    levels: Levels, network: Network, values: Floats | None = None, to_beat: float = math.inf
) -> Optimum:
    fixed = np.array(levels, np.int32)
    return optimise(network, (fixed, fixed), values, to_beat)


def _best(method: Method, problem: Problem, seed: int, levels: Levels | None = None) -> Solution:
    """The exact `method`'s policy, or beyond its reach the approximate one with these levels."""
    if len(problem.locations) == 1:
        return _no_transshipment(problem, seed)
    sites = Sites.of(problem)
    stock = likely_stock(problem, sites)
    if not within_reach(stock):
        return _priced(problem, sites, stock, levels, seed)
    try:
        search = StockSearch(problem, sites, method, stock)
        proved = search.run()
    except ConvergenceError:  # rates too far apart for floating point
        return _priced(problem, sites, stock, levels, seed)
    sources = search.best.sources
    form = structure_of(lattice_of(search.stock), sources, sites.demand_rates)
    policy = Policy._of_sources(search.stock, sources)
    solution = Solution(search.cost, policy, form.keeps, form.is_hold_back, form.has_thresholds)
    return solution if proved else _unproved(solution)


def _approximate(problem: Problem, seed: int) -> Solution:
    sites = Sites.of(problem)
    return _priced(problem, sites, likely_stock(problem, sites), None, seed)


def _priced(
    problem: Problem, sites: Sites, stock: Stock, levels: Levels | None, seed: int
) -> Solution:
    from scipy.special import stdtrit

    stock = checked_stock(problem, sites, stock, levels, seed)
    if not any(stock):
        return _unproved(_no_transshipment(problem.with_stock(stock), seed))
    pricing = Pricing(sites, stock, levels, seed)
    policy = Policy(pricing.rule)
    with suppress(TooLargeError, ConvergenceError):
        return _unproved(_described(problem, policy, evaluate(problem, policy)))
    shortages, error, measures = pricing.estimate()
    holding, half_width = sites.holding(stock), float(stdtrit(BATCHES - 1, 0.975)) * error
    interval = (holding + max(shortages - half_width, 0.0), holding + shortages + half_width)
    solution = _described(problem, policy, holding + shortages)
    return replace(solution, standard_error=error, confidence_interval=interval, measures=measures)


def _described(problem: Problem, policy: Policy, cost: float) -> Solution:
    form = form_of(policy, [location.demand_rate for location in problem.locations])
    return Solution(cost, policy, form.keeps, form.is_hold_back, form.has_thresholds)


def _unproved(solution: Solution) -> Solution:
    cost = solution.expected_cost
    return replace(solution, standard_error=0.0, confidence_interval=(cost, cost))


_METHODS: dict[str, Callable[[Problem, int], Solution]] = {
    "optimal": partial(_best, optimise),
    "no_transshipment": _no_transshipment,
    "pooling": _with_levels,
    "hold_back": _best_hold_back,
    "approximate": _approximate,
}


def _policy_of(name: str, problem: Problem) -> Policy:
    return solve(problem, name).policy


# Each maps a problem to a policy. One without an entry in _METHODS is evaluated as it comes.
POLICIES: Mapping[str, Callable[[Problem], Policy]] = MappingProxyType(
    {name: partial(_policy_of, name) for name in _METHODS}
)
