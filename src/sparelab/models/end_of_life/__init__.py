"""Last orders, and when to stop holding stock (Ozyoruk, Erkip and Ararat, 2021).

A part must be supplied for T more periods. Demand is a Poisson process with rate λ_k in period k.

State: the period k, the stock x and, if orders are limited, the number placed so far.

Action, at the start of a period: order m units for K + c·m, delivered at once; continue; or stop
for good, which scraps the stock at c4 a unit and sends all later demand to an outside source at
c3(u) = c3·exp(−γu) a unit.

Events, after ordering or continuing: demands arrive one by one. Stock costs c1 a unit and period
for as long as it is held, and a demand that finds none costs c2 + c3(u). What is left at T is
scrapped. Every cost is discounted by exp(−δu) from the moment u at which it falls.

With C(k, y) the holding and shortage cost of a period that starts with y units, and N_k its demand,

    V(T, x) = c4·x
    S(k, x) = c4·x + ∫_k^T exp(−δ(u − k))·c3(u)·λ(u) du
    G(k, y) = C(k, y) + exp(−δ)·E V(k + 1, (y − N_k)⁺)
    V(k, x) = min{S(k, x), G(k, x), min over m ≥ 1 of K + c·m + G(k, x + m)}

`flexibility` takes actions away from this recursion. With `demand_uncertainty` the state also has
the number n of demands seen so far: N_k, C and S depend on it, and it grows by N_k.

>>> from sparelab.models import end_of_life
>>> problem = end_of_life.Problem(
...     demand_rates=[8, 6, 4, 2, 1], on_hand=3, unit_cost=100, setup_cost=300, holding_cost=1,
...     shortage_penalty=200, outside_cost=200, outside_cost_decline=0.01, scrap_cost=25,
...     discount_rate=0.005)
>>> end_of_life.solve(problem)
Solution(expected_cost=2612.08, action='order', order_quantity=17)
>>> end_of_life.solve(problem, "last_time_buy")
Solution(expected_cost=2812.51, action='order', order_quantity=20)
"""

from sparelab.models.end_of_life.evaluation import evaluate, measures, stopping_distribution
from sparelab.models.end_of_life.forms import FORMS as FORMS
from sparelab.models.end_of_life.kernels import STOP
from sparelab.models.end_of_life.policies import POLICIES
from sparelab.models.end_of_life.policy import Policy
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.simulator import simulate
from sparelab.models.end_of_life.solver import Solution, solve
from sparelab.models.end_of_life.switching import switching_bounds
from sparelab.models.end_of_life.workload import check as check
from sparelab.models.end_of_life.workload import family as family
from sparelab.models.end_of_life.workload import seconds as seconds

__all__ = [
    "POLICIES",
    "STOP",
    "Policy",
    "Problem",
    "Solution",
    "evaluate",
    "measures",
    "simulate",
    "solve",
    "stopping_distribution",
    "switching_bounds",
]
