"""Stock for a whole list at once, to a fill rate or within a budget.

Each part is a `maintenance` stock point with one level S. With Xₙ its unplanned demand in n
periods, L its lead time and B the planned jobs that can lend their parts, it serves at once

    served(S) = E(S + B − X_L)⁺ − E(S + B − X_{L+1})⁺

units a period. The list's fill rate is Σ criticality · served over Σ criticality · E X₁, and its
stock value is Σ price · S. One is fixed, and the other is made as good as it can be.

history → `learning` → `forecast` → `service` → `allocation` (`knapsack`) → levels → `replay`
"""
