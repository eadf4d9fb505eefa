"""The exact cost of any policy."""



from sparelab.models.repair.chain import Decisions, Shop, averages, check_size, prices
from sparelab.models.repair.policy import Policy
from sparelab.models.repair.problem import Problem, holding_cost
from sparelab.models.repair.tabulate import tabulate


def evaluate(problem: Problem, policy: Policy) -> float:
    """The long-run cost of `policy` per unit time, holding included."""
    if not isinstance(policy, Policy):
        raise ValueError(f"policy must be a repair Policy, such as solve(...).policy: {policy!r}")
    policy.check(problem)
    if len(problem.parts) > 2:
        from sparelab.models.repair import many_parts

        return many_parts.evaluate(problem, policy)
    check_size(problem, policy.stock)
    decisions = Decisions.of(tabulate(problem, policy), policy.stock)
    rates = averages(Shop.of(problem, policy.stock), decisions)
    return float(rates @ prices(problem)) + holding_cost(problem, policy.stock)
