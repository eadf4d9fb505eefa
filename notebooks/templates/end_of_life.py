# ---
# jupyter:
#   sparelab:
#     experiments: [end_of_life, end_of_life_base, end_of_life_sensitivity]
#     tables: [table_4, table_5, table_6, table_7, table_8, table_9, table_10, table_11, table_12,
#       table_13, table_14, table_15, table_16, table_17, table_18, table_19, table_20, table_21,
#       table_22, table_23, table_24, table_25]
#     figures: [table_3, demand_shapes, switching_time, final_order, stopping_time,
#       value_of_flexibility]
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
#
# The parameters are the fields of the worked example. Change them here, or from outside:
# `papermill notebooks/end_of_life.ipynb out.ipynb -p setup_cost 50 -y "demand_rates: [9, 5, 2]"`.

# %% tags=["parameters"]
demand_rates = [8, 6, 4, 2, 1]
on_hand = 3
unit_cost = 100
setup_cost = 300
holding_cost = 1
shortage_penalty = 200
outside_cost = 200
outside_cost_decline = 0.01
scrap_cost = 25
discount_rate = 0.005
flexibility = "D/inf/F"
demand_uncertainty = 0
output = "."
quick = False

# %%
import numpy as np

from sparelab.models import end_of_life
from sparelab.papers.grids import need
from sparelab.papers.notebook import Notebook

book = Notebook("end_of_life", output=output, quick=quick)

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
# This is the part of the parameters above.

# %%
problem = end_of_life.Problem(
    demand_rates=demand_rates,
    on_hand=on_hand,
    unit_cost=unit_cost,
    setup_cost=setup_cost,
    holding_cost=holding_cost,
    shortage_penalty=shortage_penalty,
    outside_cost=outside_cost,
    outside_cost_decline=outside_cost_decline,
    scrap_cost=scrap_cost,
    discount_rate=discount_rate,
    flexibility=flexibility,
    demand_uncertainty=demand_uncertainty,
)
best = end_of_life.solve(problem)
best

# %%
best.policy

# %%
classical = end_of_life.solve(problem, "last_time_buy")
now = f"orders {best.order_quantity}" if best.order_quantity else f"{best.action}s"
book.say(
    f"The last-time buy orders {classical.order_quantity} units and costs "
    f"{classical.expected_cost:,.6g}. The best policy under {problem.flexibility} {now} now, and "
    f"costs {best.expected_cost:,.6g}."
)

# %% [markdown]
# ### The recursion, in plain NumPy
#
# `P[i, u]` is the chance of $i$ demands by time $u$ of the period. Stock $x$ then has a part on the
# shelf with chance `served[x, u]`, and Gauss's rule integrates the costs over $u$.


# %% tags=["show-code"]
def plain_cost(p):
    nodes, weights = np.polynomial.legendre.leggauss(64)
    u, weights = (nodes + 1) / 2, weights / 2 * np.exp(-p.discount_rate * (nodes + 1) / 2)
    x = np.arange(p.on_hand + 2 * int(sum(p.demand_rates)) + 40)
    V, outside, beta = p.scrap_cost * x, 0, np.exp(-p.discount_rate)
    for k, rate in reversed(list(enumerate(p.demand_rates))):
        mean = rate * np.append(u, 1)
        P = np.cumprod([np.exp(-mean), *(mean / i for i in x[1:])], axis=0)
        served = (P.cumsum(axis=0) - P)[:, :-1]
        price = p.outside_cost * np.exp(-p.outside_cost_decline * (k + u))
        C = p.holding_cost * served.cumsum(0) + rate * (1 - served) * (p.shortage_penalty + price)
        G = C @ weights + beta * V[np.maximum(x[:, None] - x, 0)] @ P[:, -1]
        ordering = p.setup_cost + np.minimum.accumulate((p.unit_cost * x + G)[::-1])[::-1]
        outside = rate * price @ weights + beta * outside
        V = np.min([p.scrap_cost * x + outside, G, ordering - p.unit_cost * x], axis=0)
    return V[p.on_hand]


with book.panel():
    steady = np.ndim(problem.unit_cost) == np.ndim(problem.setup_cost) == 0
    in_full = problem.flexibility == "D/inf/F" and not problem.demand_uncertainty
    need(steady and in_full, "these lines are for D/inf/F, with known rates and steady prices")
    rates = problem.demand_rates
    small = len(rates) * (problem.on_hand + 2 * sum(rates) + 40) ** 2 < 2e8
    gentle = max(*rates, problem.outside_cost_decline) <= 200
    need(small and gentle, "this part is too large for the plain recursion")
    book.agree(plain_cost(problem), best.expected_cost)

# %% [markdown]
# ### A simulation
#
# The simulator plays each demand in continuous time, and shares no formula with the solver. Both
# policies meet the same demands.

# %%
runs = {
    name: (plan.expected_cost, end_of_life.simulate(problem, plan.policy, seed=1))
    for name, plan in (("optimal", best), ("last-time buy", classical))
}
book.simulated(runs)

# %% [markdown]
# ## The paper's settings
#
# From here on, the results come from the experiment files, and not from the parameters. What is
# not in the cache yet is solved now.

# %%
from sparelab.papers.end_of_life import comparisons, figures, structure, tables
from sparelab.papers.end_of_life.cells import cells
from sparelab.papers.end_of_life.comparisons import rises_with, span
from sparelab.papers.end_of_life.findings import largest_shift
from sparelab.papers.end_of_life.instances import base_case

grid = comparisons.numbered(book.results("end_of_life"))
base = book.results("end_of_life_base")
sensitivity = book.results("end_of_life_sensitivity")
book.record(cells(grid, base, sensitivity))
caption = "The parameters of the end-of-life study."
book.table("table_4", book.parameters("end_of_life"), caption=caption, symbols=tables.SYMBOLS)

# %%
with book.panel(table="table_5", figure="demand_shapes"):
    shapes = tables.intensity_table(grid)
    caption = "The demand rate in period $t$, for each shape and horizon."
    book.table("table_5", shapes, caption=caption, symbols=tables.formula_symbols(shapes))
    book.figure("demand_shapes", figures.demand_shapes(grid), caption="The rates of Table 5.")
    if np.allclose(shapes["total"], shapes["total"].iloc[0]):
        book.say("Every shape has the same total, so they differ only in when demand comes.")

# %% [markdown]
# Later tables refer to settings by number. The paper's first setting is its **base case**.

# %%
with book.panel(table="table_25"):
    book.table(
        "table_25",
        tables.numbering_table(grid),
        caption="The parameter settings of the end-of-life study, by number.",
        decimals={},
        show=4,
        symbols=tables.SYMBOLS,
    )

# %% [markdown]
# ## What the optimal policy looks like
#
# The paper's Table 3 is a picture, for data from another study that it does not print. Our copy
# has no pictures either, so this one follows the caption and the text: it uses the base case, with
# the same setup cost as the original.
#
# There are two reasons to stop. At low stock, too little demand may be left to pay for a setup, and
# stopping spares the penalties. At high stock, holding may cost more than it saves.


# %%
def from_no_stock(setup_cost):
    case = tables.problem_of(base, setup_cost=setup_cost, on_hand=0, flexibility="D/inf/F")
    return case, end_of_life.solve(case).policy


with book.panel(figure="table_3"):
    mapped, policy = from_no_stock(2000)
    caption = "Where to order, continue and stop, in the base case with K = 2000."
    book.figure("table_3", figures.regions(mapped, policy), caption=caption)
    if not policy.learns and (periods := structure.interlocking(policy)):
        book.say(
            f"In {len(periods)} of the periods, first in period {periods[0]}, the policy stops at "
            "the very lowest stock but orders just above it. As the paper also finds, no single "
            "threshold describes it."
        )
    for zigzag in list(structure.zigzags(mapped, policy))[:1]:
        before, after = zigzag.itertuples()
        book.say(
            f"**The zigzag.** From no stock, period {before.period} orders {before.order} of the "
            f"{before.left:.0f} units still to be demanded, and expects {before.orders:.1f} orders "
            f"in all. Period {after.period} orders {after.order} of {after.left:.0f}, and expects "
            f"{after.orders:.1f}."
        )
        if before.orders - after.orders > 0.5:
            book.say(
                "The jump is no rounding error. Orders come in whole numbers, so the cost has one "
                "dip in the order-up-to level for each number of later orders. Once the demand "
                "left no longer pays for as many setups, the next dip is the deepest, and this "
                "order must last longer."
            )

# %% [markdown]
# ### When to switch (Section 3.3.1)
#
# The outside source needs notice. If no more orders will be placed and the date must be fixed now,
# Propositions 3.5 and 3.6 bound the best date without any optimisation. They allow a switch between
# reviews, so the best review may lie just outside them.

# %%
with book.panel(figure="switching_time"):
    case = tables.problem_of(base)
    stocks = tuple(round(share * sum(case.demand_rates)) for share in (0.5, 0.8, 0.96))
    caption = "The cost of each switching time in the base case, from stock x and with no orders."
    book.figure("switching_time", figures.switching_costs(case, stocks), caption=caption)
    widths = [np.ptp(end_of_life.switching_bounds(case.replace(on_hand=x))) for x in stocks]
    book.say(
        f"The bounds are {widths[0]:.1f} periods apart at $x = {stocks[0]}$, and "
        f"{widths[-1]:.1f} at $x = {stocks[-1]}$."
    )

# %% [markdown]
# ### The switching time and the final order (Section 3.3.2)
#
# Now one last order is placed, together with the choice of a date $\tau$. With
# $\mathcal{C}(y, \tau)$ the cost of the figure above, it is best to order up to
#
# $$S(\tau) = \arg\min_y \; [c\,y + \mathcal{C}(y, \tau)].$$
#
# Proposition 3.7 says when a later switch cannot lower that level. Let $\Lambda(u)$ be the expected
# demand until $u$, and suppose that the level has stalled: $S(\tau_1) \ge S(\tau_2)$ for some
# $\tau_1 < \tau_2$, and $S(\tau_1) \le \Lambda(\tau_2)$. If, for $u$ from $\tau_2$ to
# $\tau_2 + \epsilon$,
#
# $$c_1 \le \frac{\Lambda(u) - S(\tau_1)}{\Lambda(u)}\,\lambda(u)\,c_3(u),$$
#
# then $S(\tau_2) \le S(\tau_2 + \epsilon)$. The paper computes no example. We try every two
# reviews, with $\epsilon = 1$, in the paper's base case and in one where running out is cheap.

# %%
with book.panel(figure="final_order"):
    cases = {
        "Base case": base_case(setup_cost=0, on_hand=0),
        "No penalty, and c = 150": base_case(
            setup_cost=0, on_hand=0, shortage_penalty=0, unit_cost=150
        ),
    }
    caption = "The best final order-up-to level for each switching time."
    book.figure("final_order", figures.order_by_switching_time(cases), caption=caption)
    for name, case in cases.items():
        holds, levels = structure.proposition_3_7(case), structure.final_orders(case)["level"]
        book.say(
            f"{name}: the conditions hold for {len(holds) or 'no'} pairs of reviews"
            + (f", and the conclusion for {sum(holds)} of them. " if holds else ". ")
            + f"The level {'never' if levels.is_monotonic_increasing else 'sometimes'} falls."
        )

# %% [markdown]
# ### When will it stop? (Section 3.3.3)
#
# If the date is left open, it is random, and the policy gives its whole distribution. The paper
# derives it and shows none. The last bar means that stock is held to the end.

# %%
with book.panel(figure="stopping_time"):
    plans = {f"K = {cost}": from_no_stock(cost) for cost in (0, 1000, 5000)}
    caption = "When the optimal policy stops, in the base case from no stock."
    book.figure("stopping_time", figures.stopping_times(plans), caption=caption)
    early = [100 * end_of_life.stopping_distribution(*plan)[:-1].sum() for plan in plans.values()]
    book.say(f"It stops before the end with a chance of {min(early):.0f} % to {max(early):.0f} %.")

# %% [markdown]
# ## What each flexibility is worth

# %%
with book.panel(figure="value_of_flexibility"):
    caption = "The saving of each model over the classical last-time buy, in the base case."
    book.figure("value_of_flexibility", figures.value_of_flexibility(base), caption=caption)

# %% [markdown]
# The tables give these gaps in per cent: "A over B" is $100\,(A - B)/B$. They show the model as
# stated. Where A never stops, the print departs from it, as the section *Where print and text
# disagree* explains; the CSV files of those tables hold both variants.


# %%
def in_base_case(number, loss):
    """Show one table, and return the losses of each of its comparisons."""
    pairs = comparisons.BASE_CASE[number]
    compared = ", and in parentheses ".join(map(str, pairs))
    caption = f"The loss from {loss}, in the base case: {compared} (%)."
    frame, layout = tables.base_table(base, number), tables.base_layout(base, number)
    book.table(f"table_{number}", frame, caption=caption, **layout)
    return [comparisons.base_losses(base, pair) for pair in pairs]


def over_all_settings(number, loss):
    with book.panel(table=f"table_{number}"):
        frame, pair = tables.settings_table(grid, number), comparisons.ALL_SETTINGS[number]
        caption = f"The loss from {loss}, over all settings: {pair} (%)."
        book.table(f"table_{number}", frame, caption=caption, **tables.settings_layout(frame))
        book.say(f"The average loss runs {span(frame.set_index(['K', 'x'])['avg'])}.")


# %% [markdown]
# ### More than one order

# %%
with book.panel(table="table_6"):
    never, stopping = in_base_case(6, "a single order at time zero")
    if rises_with(-never, "setup_cost"):
        book.say("A single order at time zero loses most when setups are cheap.")
    if (never - stopping).min() > 0:
        book.say("Being able to stop makes up for part of the loss.")
over_all_settings(7, "a single order at time zero")

# %% [markdown]
# ### Stopping

# %%
with book.panel(table="table_8"):
    fixing, reacting = in_base_case(8, "a cruder way to stop")
    book.say(
        f"A date fixed in advance is worth up to {fixing.max():.1f} %, and reacting to demand up "
        f"to {reacting.max():.1f} % on top."
    )
with book.panel(table="table_9"):
    (losses,) = in_base_case(9, "never stopping, with unlimited orders")
    if rises_with(losses, "setup_cost"):
        book.say("With unlimited orders, stopping matters more as another order gets dearer.")
over_all_settings(10, "fixing the stopping time in advance")

# %% [markdown]
# ### Delaying the order

# %%
with book.panel(table="table_11"):
    if all(rises_with(losses, "on_hand") for losses in in_base_case(11, "not delaying the order")):
        book.say(
            "Delay pays more with more stock to live on. Waiting saves holding and interest, and "
            "shows how demand turns out."
        )
over_all_settings(12, "not delaying the order")

# %% [markdown]
# ### Together
#
# Table 13 repeats the parentheses of Table 6. Tables 14 and 15 measure the classical last-time buy
# against the full model, and against a single order that may wait, with stopping.

# %%
for number, loss in {
    13: "a single order at time zero, with stopping",
    14: "the last-time buy, against full flexibility",
    15: "the last-time buy, against one free order with stopping",
}.items():
    with book.panel(table=f"table_{number}"):
        book.say(f"It runs {span(in_base_case(number, loss)[0])}.")

# %% [markdown]
# ## How the cost responds to the parameters
#
# Each table gives the change in the least expected cost of D/inf/F, in per cent. Parameters not
# named are those of the base case.


# %%
def when_changed(number, change, then=lambda changes: ""):
    """Show one table and its range, and whatever `then` has to say of its changes."""
    with book.panel(table=f"table_{number}"):
        frame = tables.sensitivity_table(sensitivity, number)
        caption = f"The change in the least expected cost: {change} (%)."
        book.table(f"table_{number}", frame, caption=caption, **tables.stock_layout(frame))
        changes = comparisons.sensitivity_changes(sensitivity, number)
        book.say(f"The change runs {span(changes)}. {then(changes)}")


def later_demand(changes):
    """For a change that is positive where later demand costs more."""
    holds = changes.min() < 0 < changes.max() and changes.idxmin()[1] < changes.idxmax()[1]
    return "Later demand defers purchases, but keeps a large stock for longer." if holds else ""


def largest_at(changes):
    stocks = changes.index.unique("on_hand")
    holds = stocks.min() < changes.idxmax()[1] < stocks.max()
    return "It matters most at a stock in between." if holds else ""


def hardly(changes):
    holds = changes.abs().max() < 3
    return "It hardly matters: the policy can order or stop before it runs out." if holds else ""


# %% [markdown]
# **The shape of demand.** Concave demand comes later than convex.

# %%
when_changed(16, "concave over convex demand, with $T = 50$", later_demand)
when_changed(17, "concave over convex demand, with $T = 100$", later_demand)

# %% [markdown]
# **The outside source.**

# %%
when_changed(18, "a steady over a falling outside price, with $T = 100$", largest_at)

# %% [markdown]
# **The horizon.** The same total demand is spread over more periods.

# %%
when_changed(19, "$T = 50$ over $T = 100$", lambda changes: later_demand(-changes))

# %% [markdown]
# **The penalty.**

# %%
when_changed(20, "the high over the low penalty, with $T = 100$", hardly)
when_changed(21, "the high over the low penalty, with $T = 100$ and a steady outside price", hardly)

# %% [markdown]
# **Discounting.**

# %%
when_changed(22, "almost no discounting over the base rate, with $T = 100$", largest_at)

# %% [markdown]
# **Scrapping.**

# %%
when_changed(23, "a scrapping cost over an equal revenue, with $T = 100$")

# %% [markdown]
# **A wrong forecast.** Here the policy is made for a linear fall in demand, but the fall is convex:
# the total is right, and only the timing is wrong. Our [extension](extensions_end_of_life.ipynb)
# has the total unknown.

# %%
when_changed(24, "planning for linear demand when it is convex, with $T = 50$")

# %% [markdown]
# ## Where print and text disagree
#
# ### The never-stop models
#
# `as_published=True` charges T/1/Z, T/1/F and T/inf/F, and no other model, $C(k, y - 1)$ for a
# period that starts with $y$ units, as an array index that is off by one would do. The counts under
# the tables above say how many printed values need that. Simulation decides which cost is the true
# one, here in the paper's base case:

# %%
case = base_case(setup_cost=0, on_hand=100, flexibility="T/inf/F")
stated, published = (end_of_life.solve(case, as_published=flag) for flag in (False, True))
run = end_of_life.simulate(case, stated.policy, seed=1, replications=1000 if quick else 12_000)
book.say(
    f"For T/inf/F with $K = 0$ and $x = 100$, the model as stated gives "
    f"{stated.expected_cost:,.0f} and the variant {published.expected_cost:,.0f}. The stated "
    f"model's policy simulates to {run.mean:,.0f}, with a standard error of "
    f"{run.standard_error:.0f}."
)
if published.expected_cost - run.mean > 3 * run.standard_error:
    book.say("So a policy exists that costs less than the variant's optimum.")

# %%
with book.panel():
    (pair,) = comparisons.BASE_CASE[9]
    least = [comparisons.base_losses(base, pair, as_published=flag).min() for flag in (False, True)]
    book.say(
        f"The variant moves no comparison by more than {largest_shift(base):.2f} points. The least "
        f"value of stopping in Table 9 is {least[0]:.1f} % as stated, and {least[1]:.1f} % with it."
    )

# %% [markdown]
# ### The shortage formula
#
# Lemma 2.2 and Equation 3.5 count a demand at time $u$ as served with chance $P(N_u \le x)$. The
# model needs $x - 1$, since the shelf is empty once $x$ demands have come. Take one unit, one
# period and rate 1, and count only the lost demands.

# %% tags=["show-code"]
free = dict.fromkeys(["unit_cost", "setup_cost", "holding_cost", "outside_cost", "scrap_cost"], 0)
free |= {"outside_cost_decline": 0, "discount_rate": 0}
tiny = end_of_life.Problem(demand_rates=[1], on_hand=1, shortage_penalty=1, **free)
lost = end_of_life.simulate(tiny, end_of_life.Policy([[0]]), seed=1, replications=100_000)

u = (np.arange(1000) + 0.5) / 1000
to_x_minus_1, to_x = np.mean(1 - np.exp(-u)), np.mean(1 - np.exp(-u) * (1 + u))
book.say(
    f"Simulation loses {lost.mean:.3f} demands (standard error {lost.standard_error:.3f}). "
    f"The sum to $x - 1$ gives {to_x_minus_1:.3f}, and the printed sum to $x$ gives {to_x:.3f}."
)

# %% [markdown]
# ### The distribution of the stopping time
#
# Proposition E.2 sums over the demands $n$ that leave a stock of $x - n$, and so, read literally,
# drops every path with $n > x$. Give the same unit two idle periods more, and stop at time 2
# whatever happens.

# %% tags=["show-code"]
certain = end_of_life.Policy([[0], [0], [end_of_life.STOP]])
chance = end_of_life.stopping_distribution(tiny.replace(demand_rates=[1, 0, 0]), certain)[2]
literal = np.exp(-1) * (1 + 1)  # P(N = 0) + P(N = 1)
book.say(f"The chance of stopping at time 2 is {chance:.3f}. The literal sum gives {literal:.3f}.")

# %% [markdown]
# The [errata](../docs/errata.md) give the tests behind all of the above, and what was tried for the
# cells that stay unexplained.
#
# ## Changing the experiment
#
# The grids are [end_of_life.yaml](../workflow/experiments/end_of_life.yaml) (all settings),
# [end_of_life_base.yaml](../workflow/experiments/end_of_life_base.yaml) and
# [end_of_life_sensitivity.yaml](../workflow/experiments/end_of_life_sensitivity.yaml). Change a
# value and run `make`: only the new instances are solved. The ledger compares only those that the
# paper has too. `form: geometric` gives demand that falls by any factor, and
# `flexibility: D/3/F` limits the number of orders. The
# [model's page](../docs/models/end_of_life.md) lists every field.
