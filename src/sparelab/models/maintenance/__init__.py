"""Safety stock for a part that serves both planned and unplanned maintenance.

Each period, P planned jobs become known, parts are ordered and arrive, and U unplanned jobs occur.
A job takes one part. When parts run short, unplanned jobs take those meant for the planned jobs
that may still wait. The number of such jobs is the *buffer* B: 0 if `delays` is "none", P if
"once", and P + d if "unlimited". Parts left over and jobs left waiting are then charged.
The paper assumes Cu > Cp. If Cp is the higher, no delay pays, so planned jobs go first and B is 0.

The state is d, the number of planned jobs already delayed. The action is the safety stock S >= 0,
the parts in excess of all known jobs after ordering. One period costs

    C(S, B) = Ch E(S − U)⁺ + Cp E(U − S)⁺ + (Cu − Cp) E(U − S − B)⁺.

With at most one delay, it is optimal to minimise C in each period; with a lead time L, U is then
the demand of L + 1 periods. With unlimited delays, a job delayed today enlarges tomorrow's buffer:

    V_t(d) = min over S of  C(S, P_t + d) + E V_{t+1}(min((U − S)⁺, P_t + d)),    V_{T+1} = 0.

If P_t is drawn from a `planned_distribution`, it is seen before S is chosen, and V_t(d) is the
expectation of that minimum.

`expected_cost` is V_1(0) / T, or its limit if `periods` is absent.

>>> problem = Problem(planned_demand=5, unplanned_rate=5, holding_cost=1, planned_delay_cost=1,
...                   unplanned_delay_cost=50, delays="unlimited")
>>> solution = solve(problem)
>>> solution.safety_stock, solution.policy.level(delayed=1)
(6, 5)
>>> round(solve(problem.replace(delays="none")).expected_cost, 4)
6.1316
"""

from sparelab.models.maintenance.evaluation import evaluate, measures
from sparelab.models.maintenance.forms import FORMS as FORMS
from sparelab.models.maintenance.policies import POLICIES
from sparelab.models.maintenance.policy import Policy
from sparelab.models.maintenance.problem import Problem
from sparelab.models.maintenance.simulator import simulate
from sparelab.models.maintenance.solver import Solution, solve
from sparelab.models.maintenance.workload import check as check
from sparelab.models.maintenance.workload import seconds as seconds

__all__ = ["POLICIES", "Policy", "Problem", "Solution", "evaluate", "measures", "simulate", "solve"]
