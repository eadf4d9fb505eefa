# ---
# jupyter:
#   sparelab:
#     experiments: [end_of_life, end_of_life_base, end_of_life_sensitivity]
#     tables: [table_4, table_5, table_6, table_7, table_8, table_9, table_10, table_11, table_12,
#       table_13, table_14, table_15, table_16, table_17, table_18, table_19, table_20, table_21,
#       table_22, table_23, table_24, table_25]
#     figures: [table_3, demand_shapes, switching_time, stopping_time, value_of_flexibility]
# ---

# %% [markdown]
# # End of life: last orders, and when to stop holding stock
#
# E. Ozyoruk, N. K. Erkip and Ç. Ararat (2021), *End-of-Life Inventory Management Problem: Results
# and Insights*, arXiv 2101.09729.
#
# A product has gone out of production, but its spare parts are owed to customers for years to
# come. The usual answer is one last-time buy, held to the end. How much is gained if that order
# may come later, if there may be several, or if the firm may scrap its stock at some point and
# send customers to an outside source, such as a third party or the next generation of the product?

# %% tags=["parameters"]
output = "."
quick = False

# %%
from sparelab.models import end_of_life
from sparelab.papers.end_of_life import comparisons, figures, tables
from sparelab.papers.end_of_life.cells import cells
from sparelab.papers.end_of_life.findings import largest_shift
from sparelab.papers.notebook import Notebook

book = Notebook("end_of_life", output=output, quick=quick)
grid = book.results("end_of_life")
base = book.results("end_of_life_base")
sensitivity = book.results("end_of_life_sensitivity")
book.record(cells(grid, base, sensitivity))

# %% [markdown]
# ## The model
#
# Demand is a Poisson process with rate $\lambda_k$ in period $k$, for $T$ periods. At the start of
# each period the firm sees its stock $x$ and does one of three things.
#
# - **Order** $m$ units for $K + c\,m$. They arrive at once.
# - **Continue** with what it has. Stock costs $c_1$ per unit and period. A demand at time $u$ that
#   finds none costs a penalty $c_2$ plus the outside price $c_3 e^{-\gamma u}$.
# - **Stop** for good: scrap the stock at $c_4$ a unit, and pay the outside price, with no penalty,
#   for all later demand. Call that cost $S(k, x)$.
#
# Costs accrue in continuous time and are discounted at rate $\delta$. With $C(k, y)$ the holding
# and shortage cost of a period that starts with $y$ units, and $N_k$ its demand, going on costs
#
# $$G(k, y) = C(k, y) + e^{-\delta}\, E\, V(k + 1, (y - N_k)^+)$$
#
# and the least expected cost, from $V(T, x) = c_4 x$ backwards, is
#
# $$V(k, x) = \min \{ S(k, x),\; G(k, x),\; \min_{m \ge 1} [K + c\,m + G(k, x + m)] \}$$
#
# The paper names a model a/b/c by the decisions that it leaves open (its Table 1):
#
# | | decision | values |
# |---|---|---|
# | a | when to stop | **D**: whenever it pays. **S**: at a time fixed at the start. **T**: never |
# | b | how many orders | **1**, any other number, or **inf** |
# | c | the first order | **Z**: at time zero. **F**: at any time |
#
# T/1/Z is the classical last-time buy. Earlier studies each relax part of it (its Table 2),
# giving T/1/F, T/inf/F, S/1/Z and D/1/Z; the paper's own model is D/inf/F.
#
# ## A worked example
#
# Five periods are left, and three units are on the shelf.

# %%
problem = end_of_life.Problem(
    demand_rates=[8, 6, 4, 2, 1],
    on_hand=3,
    unit_cost=100,
    setup_cost=300,
    holding_cost=1,
    shortage_penalty=200,
    outside_cost=200,
    outside_cost_decline=0.01,
    scrap_cost=25,
    discount_rate=0.005,
)
best = end_of_life.solve(problem)
classical = end_of_life.solve(problem, policy="last_time_buy")
book.say(
    f"The last-time buy orders {classical.order_quantity} units and costs "
    f"{classical.expected_cost:,.0f}. The optimal policy can correct itself later, so it orders "
    f"{best.order_quantity} and costs {best.expected_cost:,.0f}."
)

# %% [markdown]
# ## The paper's settings

# %%
book.table("table_4", book.parameters("end_of_life"), caption="The parameters of the study.")

# %% [markdown]
# Every shape of demand has the same total, so they differ only in when it comes.

# %%
book.table("table_5", tables.intensity_table(grid), caption="The demand rates, by period $t$.")
book.figure("demand_shapes", figures.demand_shapes(grid), caption="The rates of Table 5.")

# %% [markdown]
# Later tables refer to settings by number. Setting 1 is the **base case**.

# %%
numbering = tables.numbering_table(grid)
book.table("table_25", numbering, caption="The settings, by number.", decimals={}, show=4)

# %% [markdown]
# ## What the optimal policy looks like
#
# The paper's Table 3 is a picture, for data from another study that it does not print. Our copy
# has no pictures either, so this one follows the caption and the text: it uses the base case, with
# the same setup cost as the original.

# %%
mapped = tables.problem_of(base, setup_cost=2000, on_hand=0, flexibility="D/inf/F")
book.figure(
    "table_3",
    figures.regions(mapped, end_of_life.solve(mapped).policy),
    caption="Where to order, continue and stop, in the base case with K = 2000.",
)

# %% [markdown]
# Early on, low stock calls for an order. Later, too little demand is left to pay for a setup, and
# low stock calls for stopping before the penalties begin. Stock far above the remaining demand is
# also a reason to stop, since holding it costs more than it saves. Where the two low regions meet,
# the policy stops at the very lowest stock but orders just above it, as the paper also finds: no
# single threshold describes it.
#
# ### When will it stop? (Section 3.3)
#
# The outside source needs notice. If no more orders will be placed and the date must be fixed now,
# Propositions 3.5 and 3.6 bound the best date without any optimisation. They allow a switch between
# reviews, so the best review may lie just outside them. Here the upper bound is sharp, and the
# lower one says little once the stock is large.

# %%
book.figure(
    "switching_time",
    figures.switching_costs(mapped, stocks=(250, 400, 480)),
    caption="The cost of each switching time in the base case, from stock x and with no orders.",
)

# %% [markdown]
# If the date is left open, it is random, and the policy gives its whole distribution. The paper
# derives it and shows none. The last bar means that stock is held to the end.

# %%
cases = {}
for setup_cost in (0, 1000, 5000):
    case = mapped.replace(setup_cost=setup_cost)
    cases[f"K = {setup_cost}"] = case, end_of_life.solve(case).policy
book.figure(
    "stopping_time",
    figures.stopping_times(cases),
    caption="When the optimal policy stops, in the base case from no stock.",
)
early = [end_of_life.stopping_distribution(*case)[:-1].sum() for case in cases.values()]
book.say(
    f"It stops before the end in {100 * min(early):.0f} % to {100 * max(early):.0f} % of runs."
)

# %% [markdown]
# ## What each flexibility is worth

# %%
book.figure(
    "value_of_flexibility",
    figures.value_of_flexibility(base),
    caption="The saving of each model over the classical last-time buy, in the base case.",
)

# %% [markdown]
# More orders pay when setups are cheap. A free choice of when to stop pays when they are dear.
# Delaying the order pays when there is stock to live on meanwhile.
#
# The tables give these gaps in per cent: "A over B" is $100\,(A - B)/B$. Where A never stops, the
# print departs from the model as stated. Those tables have extra rows marked "as published", which
# the section *Where print and text disagree* explains.


# %%
def in_base_case(number, caption):
    book.table(f"table_{number}", tables.base_table(base, number), caption=caption, decimals=1)
    book.beside_print(f"table_{number}")


def over_all_settings(number, caption):
    table = tables.settings_table(grid, number)
    book.table(f"table_{number}", table, caption=caption, decimals=1)
    book.beside_print(f"table_{number}")
    book.say(
        f"The average loss runs from {table['avg'].min():.1f} % to {table['avg'].max():.1f} %."
    )


# %% [markdown]
# ### More than one order
#
# A single order at time zero loses most when setups are cheap. Being able to stop makes up for part
# of the loss.

# %%
in_base_case(6, "The loss from a single order at time zero, in the base case (%).")
over_all_settings(7, "D/1/Z over D/inf/F, across the settings (%).")

# %% [markdown]
# ### Stopping
#
# A date fixed in advance gains little over never stopping. The gain comes from reacting to demand.

# %%
in_base_case(8, "With one order at time zero: the loss from a cruder way to stop (%).")

# %% [markdown]
# With unlimited orders, stopping matters only where another order would be dear.

# %%
in_base_case(9, "With unlimited orders: the loss from never stopping (%).")
over_all_settings(10, "S/1/Z over D/1/Z, across the settings (%).")

# %% [markdown]
# ### Delaying the order
#
# Without stock the order is needed at once. With stock, waiting saves holding and interest, and
# shows how demand turns out.

# %%
in_base_case(11, "With one order: the loss from having to place it at time zero (%).")
over_all_settings(12, "D/1/Z over D/1/F, across the settings (%).")

# %% [markdown]
# ### Together
#
# Table 13 repeats the second half of Table 6. Tables 14 and 15 measure the classical last-time buy
# against the full model, and against a single order that may wait, with stopping.

# %%
in_base_case(13, "With stopping: the loss from a single order at time zero (%).")
in_base_case(14, "The last-time buy against full flexibility (%).")
in_base_case(15, "The last-time buy against one free order with stopping (%).")

# %% [markdown]
# ## How the cost responds to the parameters
#
# Each table gives the change in the least expected cost of D/inf/F, in per cent. Parameters not
# named are those of the base case.


# %%
def when_changed(number, caption):
    table = tables.sensitivity_table(sensitivity, number)
    book.table(f"table_{number}", table, caption=caption, decimals=1, show=0)
    book.beside_print(f"table_{number}")


# %% [markdown]
# **The shape of demand.** Concave demand comes later than convex. That is mostly cheaper while
# parts are still to be bought, since purchases are discounted, and dearer when a large stock waits.

# %%
when_changed(16, "Concave over convex demand, with $T = 50$ (%).")
when_changed(17, "Concave over convex demand, with $T = 100$ (%).")

# %% [markdown]
# **The outside source.** A falling outside price is worth most when the stock nearly covers demand
# and a further order is dear.

# %%
when_changed(18, "A steady over a falling outside price, with $T = 100$ (%).")

# %% [markdown]
# **The horizon.** Spreading the same demand over more periods defers purchases, but keeps a large
# stock on the shelf for longer.

# %%
when_changed(19, "$T = 50$ over $T = 100$ (%).")

# %% [markdown]
# **The penalty.** It hardly matters, because the policy orders or stops before it runs out.

# %%
when_changed(20, "The high over the low penalty, with $T = 100$ (%).")
when_changed(21, "The same with a steady outside price (%).")

# %% [markdown]
# **Discounting.** It matters most when the stock covers the early demand, so that the spending
# comes late.

# %%
when_changed(22, "Almost no discounting over the base rate, with $T = 100$ (%).")

# %% [markdown]
# **Scrapping.** Whether it costs or earns matters only once the stock reaches total demand.

# %%
when_changed(23, "A scrapping cost over an equal revenue, with $T = 100$ (%).")

# %% [markdown]
# **A wrong forecast.** Here the policy is made for a linear fall in demand, but the fall is convex.

# %%
when_changed(24, "The loss from planning for linear demand when it is convex (%).")
worst = comparisons.sensitivity_changes(sensitivity, 24).max()
book.say(f"The total is right and only the timing is wrong, yet the loss reaches {worst:.0f} %.")

# %% [markdown]
# ## Simulated against exact
#
# The simulator plays each demand in continuous time, and shares no formula with the solver. This is
# the base case with $K = 1000$ and $x = 100$.

# %%
replications = 300 if quick else 3000
runs = {}
for flexibility in ("T/1/Z", "S/1/Z", "D/1/Z", "D/1/F", "T/inf/F", "D/inf/F"):
    case = mapped.replace(setup_cost=1000, on_hand=100, flexibility=flexibility)
    plan = end_of_life.solve(case)
    run = end_of_life.simulate(case, plan.policy, seed=1, replications=replications)
    runs[flexibility] = plan.expected_cost, run
book.simulated(runs)

# %% [markdown]
# ## Where print and text disagree
#
# **The never-stop models.** The printed comparisons that involve T/1/Z, T/1/F or T/inf/F come out
# if those models, and no others, are charged $C(k, y - 1)$ for a period that starts with $y$ units,
# as an array index that is off by one would do. `as_published=True` does that. Simulation decides
# which cost is the true one:

# %%
case = mapped.replace(setup_cost=0, on_hand=100, flexibility="T/inf/F")
stated, published = (end_of_life.solve(case, as_published=flag) for flag in (False, True))
run = end_of_life.simulate(case, stated.policy, seed=1, replications=7 * replications)
book.say(
    f"For T/inf/F with $K = 0$ and $x = 100$, the model as stated gives "
    f"{stated.expected_cost:,.0f} and the variant {published.expected_cost:,.0f}. The stated "
    f"model's policy simulates to {run.mean:,.0f}, with a standard error of "
    f"{run.standard_error:.0f}."
)

# %%
stopping = [
    comparisons.base_losses(base, comparisons.BASE_CASE[9][0], as_published=flag).min()
    for flag in (False, True)
]
book.say(
    f"No comparison moves by more than {largest_shift(base):.2f} points, and the paper's "
    "conclusions stand. The value of stopping is somewhat smaller than printed: the least entry "
    f"of Table 9 is {stopping[0]:.1f} %, against {stopping[1]:.1f} %."
)

# %% [markdown]
# **The shortage formula.** Lemma 2.2 and Equation 3.5 sum to $x$, where the model needs $x - 1$.
# The tables follow $x - 1$, and so do we.
#
# Two cells remain unexplained, one each in Tables 12 and 14. The [errata](../docs/errata.md) give
# them, with the tests behind all of the above.
#
# ## Changing the experiment
#
# The grids are [end_of_life.yaml](../workflow/experiments/end_of_life.yaml) (all settings),
# [end_of_life_base.yaml](../workflow/experiments/end_of_life_base.yaml) and
# [end_of_life_sensitivity.yaml](../workflow/experiments/end_of_life_sensitivity.yaml). Change a
# value and run `make`: only the new instances are solved. To keep the paper's tables as they are,
# copy a file under a new name. `form: geometric` gives demand that falls by any factor, and
# `flexibility: D/3/F` limits the number of orders. The
# [model's page](../docs/models/end_of_life.md) lists every field.
