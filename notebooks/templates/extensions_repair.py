# ---
# jupyter:
#   sparelab:
#     folder: extensions
#     experiments:
#       - extension_repair_shop
#       - extension_repair_shop_large
#     tables:
#       - repair_shop_gaps
#       - repair_shop_large
#     figures:
#       - repair_shop_gaps
# ---

# %% [markdown]
# # More than two repairable parts
#
# **Everything in this notebook is ours, and none of it is in the paper.** It is one of the
# [extensions](extensions.ipynb), and builds on the [paper's notebook](repair.ipynb).

# %% tags=["parameters"]
output = "."
quick = False

# %%
from sparelab.papers.notebook import Notebook

book = Notebook("extensions", file="extensions_repair", output=output, quick=quick)

# %% [markdown]
# ## A repair shop with three or more parts
#
# *This section is ours. The paper's policy is defined for any number of parts, but it is compared
# with the optimum for two only.*
#
# We keep the paper's slow part and its quick, dear one, and put a third between them. Each policy
# chooses its own stock, and every cost is exact. The optimum's stock is one that no change of one
# spare, in one part or in two, improves. The proposed policy follows the paper's text.

# %%
from sparelab.papers.extensions import repair_shop

gaps = repair_shop.gaps(book.results("extension_repair_shop"))
caption = "The proposed policy's gap with three parts."
book.figure("repair_shop_gaps", repair_shop.gap_figure(gaps), caption=caption)
book.say(repair_shop.gap_sentence(gaps))
decimals = {"load": 2, "b1": 1, "optimal cost": 3, "proposed cost": 3, "gap (%)": 2}
book.table("repair_shop_gaps", gaps, caption="Stocks and costs in each shop.", decimals=decimals)

# %% [markdown]
# The paper's appendix stops short of three parts with 33 units each. Here is such a shop, with the
# same stock under both policies. The solver ends when it has proved each cost to about ten digits.

# %%
large = repair_shop.gaps(book.results("extension_repair_shop_large"))
book.table(
    "repair_shop_large", large, caption="A larger shop, at a given stock.", decimals=decimals
)

# %% [markdown]
# Each further part multiplies the states. Past exact reach, the same call simulates the proposed
# policy and says so. Leave out `stock`, and it also searches the stock by simulation.

# %%
from sparelab.models import repair

parts = [
    repair.Part(
        installed=20,
        failure_rate=0.005 * rate,
        repair_rate=rate,
        holding_cost=0.1,
        backorder_cost=3,
        emergency_cost=100,
    )
    for rate in range(1, 9)
]
solution = repair.solve(repair.Problem(parts=parts), "proposed", stock=(2,) * 8)
low, high = solution.confidence_interval
book.say(
    f"With {len(parts)} parts, `solution.exact` is `{solution.exact}`: the cost is "
    f"{solution.expected_cost:.3f}, with a 95 % confidence interval from {low:.3f} to {high:.3f}."
)
