# ---
# jupyter:
#   sparelab:
#     folder: extensions
#     experiments:
#       - extension_orders
#       - extension_orders_free
#     tables:
#       - orders_needed
#     figures:
#       - orders_share
# ---

# %% [markdown]
# # More choices at end of life
#
# **Everything in this notebook is ours, and none of it is in the paper.** It is one of the
# [extensions](extensions.ipynb), and builds on the [paper's notebook](end_of_life.ipynb).

# %% tags=["parameters"]
output = "."
quick = False

# %%
from sparelab.papers.notebook import Notebook

book = Notebook("extensions", file="extensions_end_of_life", output=output, quick=quick)

# %% [markdown]
# ## At most M orders at end of life
#
# *These results are ours. Section 2.3.5 of the paper describes the model and computes nothing.*
#
# A supplier who is closing a line will seldom take any number of orders, but may agree to a few.
# How many are worth asking for? `flexibility="D/3/F"` allows three, at any time: the number placed
# so far joins the state of the [end-of-life model](end_of_life.ipynb).

# %%
import pandas as pd

from sparelab.models import end_of_life
from sparelab.papers.end_of_life.tables import problem_of
from sparelab.papers.extensions import orders

results = pd.concat([book.results("extension_orders"), book.results("extension_orders_free")])
runs = {}
for flexibility in ("D/1/F", "D/3/F", "D/inf/F"):
    problem = problem_of(results, flexibility=flexibility)
    best = end_of_life.solve(problem)
    runs[flexibility] = best.expected_cost, end_of_life.simulate(problem, best.policy, seed=1)
book.say(f"The base case, with $K = {problem.setup_cost:g}$ and $x = {problem.on_hand}$:")
book.simulated(runs)

# %% [markdown]
# The value of unlimited orders is what they save over a single one. With $V_M$ the least expected
# cost under at most $M$ orders, the share captured is
#
# $$\frac{V_1 - V_M}{V_1 - V_\infty}$$

# %%
book.figure(
    "orders_share",
    orders.share_figure(results),
    caption="The share of the value of unlimited orders that M orders capture, from no stock.",
)
needed = orders.orders_needed(results)
book.say(orders.verdict(needed))

# %% [markdown]
# Without a setup cost every further order trims the stock held, so the curve keeps creeping up.
# A setup cost caps the number of orders that anyone would place. Read each count beside the saving:
# where unlimited orders are worth next to nothing, so is 99 % of them.

# %%
book.table(
    "orders_needed",
    needed,
    caption="The fewest orders that capture 99 % of the value of unlimited ones, over 50 periods.",
    decimals={"saving of unlimited orders (%)": 2, "share with 2 (%)": 1},
    show=32,
)
