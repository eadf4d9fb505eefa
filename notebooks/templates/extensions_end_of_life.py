# ---
# jupyter:
#   sparelab:
#     folder: extensions
#     experiments:
#       - extension_orders
#       - extension_orders_free
#       - extension_uncertain_demand
#       - extension_price_jump
#     tables:
#       - orders_needed
#       - uncertain_demand
#       - price_jump
#     figures:
#       - orders_share
#       - uncertain_demand_policy
#       - uncertain_demand_worth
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
from sparelab.papers.end_of_life import tables
from sparelab.papers.extensions import orders

results = pd.concat([book.results("extension_orders"), book.results("extension_orders_free")])
with book.panel():
    runs = {}
    for flexibility in ("D/1/F", "D/3/F", "D/inf/F"):
        problem = tables.problem_of(results, flexibility=flexibility)
        best = end_of_life.solve(problem)
        run = end_of_life.simulate(problem, best.policy, seed=1, replications=1000)
        runs[flexibility] = best.expected_cost, run
    book.say("The first case of the grid:")
    book.simulated(runs)

# %% [markdown]
# The value of unlimited orders is what they save over a single one. With $V_M$ the least expected
# cost under at most $M$ orders, the share captured is
#
# $$\frac{V_1 - V_M}{V_1 - V_\infty}$$
#
# Read each count below beside the saving: where unlimited orders are worth next to nothing, so is
# 99 % of them.

# %%
with book.panel(figure="orders_share", table="orders_needed"):
    caption = "The share of the value of unlimited orders that M orders capture, from least stock."
    book.figure("orders_share", orders.share_figure(results), caption=caption)
    needed = orders.orders_needed(results)
    book.say(orders.verdict(needed))
    book.table(
        "orders_needed",
        needed,
        caption="The fewest end-of-life orders that capture 99 % of the value of unlimited ones.",
        decimals={"saving of unlimited orders (%)": 2, "share with 2 (%)": 1},
        show=32,
        symbols={"K": "$K$", "x": "$x$"},
    )

# %% [markdown]
# ## When demand is not known
#
# *These results are ours. Section 5 of the paper names a random demand rate as future work.*
#
# Nobody knows the demand of the next ten years. `demand_uncertainty` multiplies all rates by one
# unknown factor $\Theta$, which is gamma distributed with mean 1 and that coefficient of variation,
# $1/\sqrt{a}$. After $n$ demands where $\Lambda$ were forecast,
#
# $$E[\Theta \mid n] = \frac{a + n}{a + \Lambda},$$
#
# and nothing else in the past matters. So $n$ joins the state, and the recursion stays exact. The
# experiment has a fifth of the base case's demand, in 20 longer periods.

# %%
from sparelab.papers.extensions import uncertain_demand as uncertain

book.show(book.parameters("extension_uncertain_demand"), symbols=uncertain.SYMBOLS)
results = book.results("extension_uncertain_demand")
with book.panel(figure="uncertain_demand_policy"):
    problem = uncertain.example(results)
    plans = {name: end_of_life.solve(problem, name) for name in ("optimal", "trust_forecast")}
    book.figure(
        "uncertain_demand_policy",
        uncertain.policy_figure(problem, plans["optimal"].policy),
        caption=f"The policy that learns, at an uncertainty of {problem.demand_uncertainty:g}.",
    )
    book.simulated(
        {
            name: (plan.expected_cost, end_of_life.simulate(problem, plan.policy, seed=1))
            for name, plan in plans.items()
        }
    )

# %% [markdown]
# `trust_forecast` is the paper's policy: the best one if the rates were certain. It reacts to the
# stock, but draws no conclusion from it. The left panel shows what that costs above the optimum.
# The right one shows what a second order and the freedom to stop each save on the last-time buy,
# when the policy is the best for the uncertainty.

# %%
with book.panel(table="uncertain_demand", figure="uncertain_demand_worth"):
    table = uncertain.overview(results)
    caption = "What ignoring the uncertainty costs, and what flexibility is worth under it."
    book.figure("uncertain_demand_worth", uncertain.worth_figure(table), caption=caption)
    book.table(
        "uncertain_demand",
        table,
        caption="End of life under uncertain demand: the loss from trusting the forecast, and the "
        "saving on the last-time buy from each flexibility (%).",
        decimals=dict.fromkeys(table.columns[1:], 1),
        symbols=uncertain.SYMBOLS,
    )
    book.say(uncertain.verdict(table))

# %% [markdown]
# ## When the price jumps
#
# *These results are ours. Section 5 of the paper suggests order costs that vary over time.*
#
# `unit_cost` and `setup_cost` take a value for each period. Here production ends after the first
# review, and later orders pay more for each unit.

# %%
with book.panel(table="price_jump"):
    table = uncertain.price_jump(book.results("extension_price_jump"))
    book.table(
        "price_jump",
        table,
        caption="The first order, and the saving on the last-time buy, when the unit cost jumps "
        "after the first period.",
        decimals={"saving (%)": 1, "orders": 2},
        symbols=uncertain.SYMBOLS,
    )
    for spread, rows in table.groupby("demand_uncertainty"):
        low, high = rows.iloc[0], rows.iloc[-1]
        book.say(
            f"At an uncertainty of {spread:g}, a jump of {high['jump']:g} % in place of "
            f"{low['jump']:g} % takes the first order from {low['first order']:.0f} to "
            f"{high['first order']:.0f} units, and the saving from {low['saving (%)']:.1f} % to "
            f"{high['saving (%)']:.1f} %."
        )
