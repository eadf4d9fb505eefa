"""Long-run averages of a continuous-time Markov chain in which every state can reach state 0.

With Q the generator and c the cost rates, the average cost g and the relative values h satisfy

    g = c + Q h,    h[0] = 0.

For any h, g is the stationary mean of the residual c + Q h, so it lies between that residual's
least and greatest entries. Solving for h directly would divide by the chance of reaching state 0,
which some load always makes vanish. So `Elimination` and `Krylov` solve slightly discounted
equations, and their corrections are repeated until the bracket is as narrow as the caller needs.
"""

from sparelab.core.markov.averages import Equations
from sparelab.core.markov.chain import Chain, Residual
from sparelab.core.markov.elimination import Band, Elimination, stationary
from sparelab.core.markov.krylov import Krylov

__all__ = ["Band", "Chain", "Elimination", "Equations", "Krylov", "Residual", "stationary"]
