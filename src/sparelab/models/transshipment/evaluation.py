"""The exact cost and measures of any policy."""

import numpy as np

from sparelab.models.transshipment.erlang import alone, as_measures
from sparelab.models.transshipment.network import Network
from sparelab.models.transshipment.policy import Policy, form_of, require_fit, sources_of
from sparelab.models.transshipment.problem import EMERGENCY, Problem, Sites
from sparelab.models.transshipment.rule import Rule


def evaluate(problem: Problem, policy: Policy) -> float:
    """The exact long-run cost per unit time of any policy, with the holding of its stock."""
    require_fit(problem, policy)
    if _each_is_alone(problem, policy):
        return alone(problem, policy.stock)[0]
    sources, sites = sources_of(policy), Sites.of(problem)
    return sites.holding(policy.stock) + Network(sites, policy.stock).cost(sources)


def measures(problem: Problem, policy: Policy) -> dict[str, float]:
    """The measures of `simulate`, exactly; a `TooLargeError` where `evaluate` raises one."""
    require_fit(problem, policy)
    if _each_is_alone(problem, policy):
        return alone(problem, policy.stock)[1]
    sources, sites = sources_of(policy), Sites.of(problem)
    network = Network(sites, policy.stock)
    own, emergency = sources == np.arange(len(policy.stock)), sources == EMERGENCY
    supplies = (kind @ sites.demand_rates for kind in (own, ~(own | emergency), emergency))
    parts = network.lattice.on_hand.sum(axis=1, dtype=float)
    return as_measures(*network.equations.averages(network.chain(sources)[0], *supplies, parts))


def _each_is_alone(problem: Problem, policy: Policy) -> bool:
    if isinstance(policy.source, Rule):
        return not policy.source.lends
    form = form_of(policy, [location.demand_rate for location in problem.locations])
    return form.own_shelf_first and form.keeps == policy.stock
