"""When should one location lend a repairable part to another?

The model of van Wijk, Adan and van Houtum (2009), for any number of locations.

State
    x = (x_1, ..., x_n), the parts on each shelf, 0 ≤ x_i ≤ S_i. The others are in repair.
Events
    Demands reach location i as a Poisson process of rate λ_i. Repairs end there at rate
    r_i(x) = (S_i − x_i) μ_i with ample capacity, or μ_i with a single server that has work.
Action
    On each demand, where the part comes from: the location's own shelf, free; the shelf of a
    lender j, at cost c_ij; or an emergency procedure, at cost e_i. The failed part is repaired
    for the shelf that supplied the good one. An emergency leaves every shelf as it was.
Recursion
    With c_ii = 0 and u_j the j-th unit vector, the least long-run cost per unit time, g, and
    the relative values h satisfy

        g = Σ_i r_i(x) [h(x + u_i) − h(x)]
          + Σ_i λ_i min{e_i, min over j with x_j > 0 of c_ij + h(x − u_j) − h(x)}.
Stock
    Owning a part at location i costs h_i per unit time. Where S_i is not given, it is chosen to
    minimise g + Σ_i h_i S_i.

The paper's Example 2, in which the first location keeps its last part for itself:

>>> from sparelab.models import transshipment
>>> problem = transshipment.Problem(locations=[
...     dict(stock=4, demand_rate=2, repair_rate=1 / 3, transshipment_cost=5, emergency_cost=25),
...     dict(stock=4, demand_rate=1, repair_rate=1 / 3, transshipment_cost=4, emergency_cost=20),
... ])
>>> transshipment.solve(problem)
Solution(expected_cost=22.9403, stock=(4, 4), hold_back=(1, 0), is_hold_back=True)
"""

from sparelab.models.transshipment.conditions import hold_back_suffices, pooling_suffices
from sparelab.models.transshipment.evaluation import evaluate, measures
from sparelab.models.transshipment.forms import FORMS as FORMS
from sparelab.models.transshipment.policy import Policy
from sparelab.models.transshipment.problem import EMERGENCY, Location, Problem
from sparelab.models.transshipment.simulator import simulate
from sparelab.models.transshipment.solution import Solution
from sparelab.models.transshipment.solver import POLICIES, solve
from sparelab.models.transshipment.solver import check as check
from sparelab.models.transshipment.workload import seconds as seconds

__all__ = [
    "EMERGENCY",
    "POLICIES",
    "Location",
    "Policy",
    "Problem",
    "Solution",
    "evaluate",
    "hold_back_suffices",
    "measures",
    "pooling_suffices",
    "simulate",
    "solve",
]
