"""Stock, repair priority and emergency repair in one repair shop (Özkan and van Houtum, 2023).

Part i is installed in n_i machines, fails at rate λ_i in each, and has S_i spares. One shop
repairs broken parts one at a time, at rate μ_i. It never idles while a part waits, and never
interrupts a repair.

State: the number q_i of broken parts of each kind, and the part y under repair. Then (q_i − S_i)⁺
machines are down, and part i fails at rate a_i = λ_i (n_i − (q_i − S_i)⁺).

Events and actions: a failure takes a spare if there is one. Otherwise the machine waits, at b_i
per unit time, or gets an instant emergency repair at c_i, which leaves the state as it was. When
a repair ends, the part goes to a waiting machine or the shelf, and the shop picks its next part.

The least average cost at a stock is Σ h_i S_i + γ, where for relative values J

    γ = Σ_i b_i (q_i − S_i)⁺ + μ_y (min_r J(q − e_y, r) − J(q, y))
        + Σ_i a_i min(J(q + e_i, y) − J(q, y), c_i if q_i ≥ S_i).

>>> from sparelab.models import repair
>>> slow = repair.Part(installed=10, failure_rate=0.05, repair_rate=1,
...                    holding_cost=0.1, backorder_cost=9.1, emergency_cost=40)
>>> quick = repair.Part(installed=10, failure_rate=0.2, repair_rate=4,
...                     holding_cost=0.05, backorder_cost=4.55, emergency_cost=20)
>>> problem = repair.Problem(parts=[slow, quick])
>>> repair.solve(problem)
Solution(expected_cost=3.54586, stock=(13, 11), exact=True)
>>> round(repair.solve(problem, "proposed", stock=(15, 10), as_published=True).expected_cost, 4)
3.9487
"""

from sparelab.models.repair.evaluation import evaluate, measures
from sparelab.models.repair.forms import FORMS as FORMS
from sparelab.models.repair.policy import Policy, Priorities, Table
from sparelab.models.repair.problem import Part, Problem
from sparelab.models.repair.simulation.simulator import simulate
from sparelab.models.repair.solution import Solution
from sparelab.models.repair.solver import POLICIES, solve
from sparelab.models.repair.solver import check as check
from sparelab.models.repair.workload import family as family
from sparelab.models.repair.workload import seconds as seconds

__all__ = [
    "POLICIES",
    "Part",
    "Policy",
    "Priorities",
    "Problem",
    "Solution",
    "Table",
    "evaluate",
    "measures",
    "simulate",
    "solve",
]
