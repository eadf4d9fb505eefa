"""Base stock under a contract that limits the number of long downs.

After Lamghari-Idrissi, Basten and van Houtum (2020). One stockpoint serves N systems for T periods.
A failure that finds the shelf empty needs an emergency shipment and is a *long down*. The contract
allows a fixed number of them, and each further one costs a penalty.

State
    (K, I): the long downs still allowed and the stock on hand, with t periods left.
Action
    The level S >= I to which the stock is raised. Orders are free and arrive at once.
Order of events
    Observe the state; order; X ~ Binomial(N, p) systems fail; pay for the stock left over, the
    emergency shipments and the long downs beyond the allowance.
Recursion
    C(K, S)   = E[ c_h (S − X)⁺ + c_e (X − S)⁺ + c_p (X − S − K)⁺ ]
    Ṽ_t(K, S) = C(K, S) + E V_{t−1}((K − (X − S)⁺)⁺, (S − X)⁺)
    V_t(K, I) = min over S >= I of Ṽ_t(K, S),    V_0 = 0

A base stock policy is optimal: raise the stock to S*_t(K), the lowest minimiser of Ṽ_t(K, ·).

>>> problem = Problem(periods=50, systems=10, allowed_long_downs=5, failure_probability=0.1,
...                   holding_cost=3, emergency_cost=30, penalty_cost=100)
>>> solve(problem)
Solution(expected_cost=303.104, base_stock=2)
>>> round(evaluate(problem, Policy(base_stock=3)), 2)
324.18

With `parts`, many parts draw on one allowance; the package `shared` has that recursion.
"""

from sparelab.models.contract.forms import FORMS as FORMS
from sparelab.models.contract.policies import POLICIES
from sparelab.models.contract.policy import Policy
from sparelab.models.contract.problem import Part, Problem
from sparelab.models.contract.shared.policy import SharedPolicy
from sparelab.models.contract.shared.split import Split
from sparelab.models.contract.simulator import simulate
from sparelab.models.contract.solver import Solution, best_split, evaluate, measures, solve
from sparelab.models.contract.workload import check as check
from sparelab.models.contract.workload import seconds as seconds

__all__ = [
    "POLICIES",
    "Part",
    "Policy",
    "Problem",
    "SharedPolicy",
    "Solution",
    "Split",
    "best_split",
    "evaluate",
    "measures",
    "simulate",
    "solve",
]
