# ---
# jupyter:
#   sparelab:
#     folder: extensions
#     experiments:
#       - extension_shared_contract
#       - extension_shared_contract_size
#     tables:
#       - shared_contract_gaps
#       - shared_contract_savings
#     figures:
#       - shared_contract_policy
#       - shared_contract_savings
# ---

# %% [markdown]
# # One contract for many parts
#
# **Everything in this notebook is ours, and none of it is in the paper.** It is one of the
# [extensions](extensions.ipynb), and builds on the [paper's notebook](contract.ipynb).

# %% tags=["parameters"]
periods = 12
systems = 4
allowed_long_downs = 2
penalty_cost = 60
output = "."
quick = False

# %%
from matplotlib.figure import Figure

from sparelab.models import contract
from sparelab.papers.extensions import shared_contract
from sparelab.papers.notebook import Notebook
from sparelab.pictures.contract import draw_policy

book = Notebook("extensions", file="extensions_contract", output=output, quick=quick)

# %% [markdown]
# ## Sharing one allowance
#
# *This section is ours. The paper has one part, and its Section 7 asks for a model of many.*
#
# A contract counts the long downs of the whole machine, whichever part caused them. Part $i$ has
# its own shelf $I_i$, level $S_i$ and failures $X_i$, and the long downs of all parts,
# $L = \sum_i (X_i - S_i)^+$, draw on one allowance $K$:
#
# $$V_t(K, I) = \min_{S \ge I} E\Big[\sum_i \big(c^h_i (S_i - X_i)^+ + c^e_i (X_i - S_i)^+\big)
# + c^p (L - K)^+ + V_{t-1}\big((K - L)^+, (S - X)^+\big)\Big].$$
#
# The alternative is to split the allowance beforehand, and to run the paper's model for each part.

# %%
problem = contract.Problem(
    periods=periods,
    systems=systems,
    allowed_long_downs=allowed_long_downs,
    penalty_cost=penalty_cost,
    parts=[
        {"failure_probability": 0.1, "holding_cost": 1, "emergency_cost": 5},
        {"failure_probability": 0.2, "holding_cost": 2, "emergency_cost": 7},
    ],
)
best, split = contract.solve(problem), contract.best_split(problem)
best

# %%
book.say(
    f"Shared, the allowance gives a cost of {best.expected_cost:.2f}. Its best split is "
    f"{' and '.join(map(str, split.allowances))} long downs, and costs {split.expected_cost:.2f}."
)
figure = Figure(figsize=(6.4, 2.8))
draw_policy(figure.subplots(), problem, best.policy)
caption = "The optimal levels of two parts that share one allowance, from empty shelves."
book.figure("shared_contract_policy", figure, caption=caption)
book.simulated({"optimal": (best.expected_cost, contract.simulate(problem, best.policy))})

# %% [markdown]
# ## Policies for more parts
#
# The optimum lists every combination of shelves, so it reaches only a handful of parts. These
# policies look at no more than the periods and the allowance left.
#
# | `policy` | levels |
# |---|---|
# | `steady_state` | Constant, and averaging at most $K/T$ long downs a period. |
# | `priced` | Each part is a newsvendor that pays one common price for a long down. |
# | `coordinated` | Each part does its best, given the others' long downs and its own leftovers. |
#
# The price comes from a relaxed problem, whose cost is also a lower bound; the
# [model's page](../docs/models/contract.md) has the proof. Here all are set against the optimum.

# %%
with book.panel(table="shared_contract_gaps"):
    gaps = shared_contract.gaps(book.results("extension_shared_contract"))
    caption = "Cost over the exact optimum, in %, on contracts for a few parts drawn at random."
    book.table("shared_contract_gaps", gaps, caption=caption)

# %% [markdown]
# ## What sharing saves
#
# Past exact reach, `solve` answers with the best heuristic, names it in `method`, and simulates its
# cost. The cost of the best split stays exact.

# %%
with book.panel(table="shared_contract_savings", figure="shared_contract_savings"):
    savings = shared_contract.savings(book.results("extension_shared_contract_size"))
    book.figure(
        "shared_contract_savings",
        shared_contract.savings_figure(savings),
        caption="What one shared allowance saves over its best fixed split. Where a heuristic "
        "answers, the shading reaches up to the saving at the lower bound.",
    )
    caption = "One shared allowance against its best fixed split, by the number of parts."
    book.table("shared_contract_savings", savings, caption=caption)
    most = savings.loc[savings["saving_percent"].idxmax()]
    book.say(
        f"The largest saving is {most['saving_percent']:.1f} %, for {most['part_count']} parts "
        f"and an allowance of {most['allowed_long_downs']}."
    )
    if len(simulated := savings[savings["method"] != "optimal"]):
        book.say(
            "Where a heuristic answers, its cost is at most "
            f"{simulated['above_bound_percent'].max():.1f} % above the lower bound."
        )
