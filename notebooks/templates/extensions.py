# ---
# jupyter:
#   sparelab:
#     experiments:
#       - extension_network
#       - extension_network_large
#       - extension_repair_shop
#       - extension_repair_shop_large
#       - extension_lumpy_demand
#       - extension_orders
#       - extension_orders_free
#     tables:
#       - network_losses
#       - network_overview
#       - repair_shop_gaps
#       - repair_shop_large
#       - lumpy_demand_losses
#       - orders_needed
#     figures:
#       - network_losses
#       - network_policies
#       - repair_shop_gaps
#       - lumpy_demand_losses
#       - orders_share
# ---

# %% [markdown]
# # Past where the papers stop
#
# **Everything in this notebook is ours, and none of it is in the five papers.**
#
# Each section lifts one limit of a paper: two locations, two parts, Poisson demand, and the choice
# between one last order and any number. All use the same `Problem`, `solve` and `simulate`. To
# change an experiment, edit its `extension_*.yaml` in `workflow/experiments/` and run `make`.

# %% tags=["parameters"]
output = "."
quick = False

# %%
from sparelab.papers.notebook import Notebook

book = Notebook("extensions", output=output, quick=quick)

# %% [markdown]
# ## Transshipment among three or more locations
#
# *This section is ours. The paper treats two locations, and leaves more as an open problem.*
#
# A policy must now also choose the lender, and `transshipment_cost` may differ by lender. Under a
# hold-back policy each location uses its own shelf first, and borrows whenever another is above
# its level. We find the best levels exactly and let the policy choose best among the willing
# lenders, so no hold-back rule loses less than shown here.
#
# The networks are rows of locations. Borrowing from a neighbour costs `cost_ratio` of an emergency,
# and each further step adds `distance_surcharge`. All costs rise along the row, by a factor of
# `cost_spread` from end to end.

# %%
from sparelab.papers.extensions import network

network_losses = network.losses(book.results("extension_network"))
book.show(book.parameters("extension_network"))
caption = "What the simple rules lose: the mean and the range over the networks."
book.figure("network_losses", network.loss_figure(network_losses), caption=caption)

# %%
caption = "The rules' losses, and the number of networks whose optimum has each form."
book.table("network_overview", network.overview(network_losses), caption=caption)
book.table("network_losses", network_losses, caption="Every network; losses in %.", show=0)

# %%
pairs, wider = (network_losses.query(f"location_count {size} 2") for size in ("==", ">"))
alike = wider.query("cost_spread == 1 and distance_surcharge == 0")
book.say(
    f"Beyond two locations the best hold-back policy loses {wider['hold_back_loss'].mean():.1f} % "
    f"on average and {wider['hold_back_loss'].max():.1f} % at worst, against "
    f"{pairs['hold_back_loss'].mean():.1f} % and {pairs['hold_back_loss'].max():.1f} % for two. "
    f"It is optimal in {alike['is_hold_back'].sum()} of the {len(alike)} wider networks in which "
    "all locations and lenders are alike. Where they differ, one level cannot tell a cheap "
    "borrower from a dear one, nor a near one from a far one."
)

# %% [markdown]
# ### Does the two-location structure survive?
#
# **The optimality of hold-back policies does not.** For two locations with equal costs it is a
# theorem. With three, even equal ones, whether to lend can depend on the third shelf.

# %%
from sparelab.models import transshipment

site = {"stock": 2, "demand_rate": 1, "repair_rate": 1}
triplets = transshipment.Problem(
    locations=[{**site, "transshipment_cost": 6, "emergency_cost": 10}] * 3
)
transshipment.solve(triplets), transshipment.solve(triplets, "hold_back")

# %% [markdown]
# **The thresholds nearly do.** For any number of locations, Theorems 3.4 and 3.5 would read: as
# one shelf fills, the source for a demand only moves from an emergency, through the other shelves,
# to that shelf.

# %%
odd = transshipment.solve(network.broken_thresholds())
lenders = [odd.policy.source[3, 1, second, 1, 0] for second in (0, 1)]
before, after = ("calls an emergency" if j < 0 else f"borrows from {j + 1}" for j in lenders)
book.say(
    f"That holds in {wider['has_thresholds'].sum()} of the {len(wider)} networks above, but it is "
    "no theorem. `network.broken_thresholds()` has four locations, and equal repair rates. With "
    f"shelves (1, 0, 1, 0) its location 4 {before}; with one part more, at (1, 1, 1, 0), it "
    f"{after}. Theorem 3.3 is what fails: a part can gain value when another shelf fills."
)

# %% [markdown]
# ### A larger network
#
# Levels alone are easy to run: ask the cheapest willing lender, and of those the one with most to
# spare. That is the last row below.

# %%
large = book.results("extension_network_large")
row = network.problem_of(large)
levels = tuple(large.set_index("policy").loc["hold_back", "hold_back"])
policies = {
    "optimal": transshipment.solve(row).policy,
    "best hold-back": transshipment.solve(row, "hold_back", hold_back=levels).policy,
    "its levels alone": transshipment.Policy.holding_back(row, levels),
}
book.show(book.parameters("extension_network_large"))
book.simulated(
    {
        name: (transshipment.evaluate(row, policy), transshipment.simulate(row, policy))
        for name, policy in policies.items()
    }
)

# %%
shown = {name: policies[name] for name in ("optimal", "best hold-back")}
caption = "Whether a location lends, by the parts on its shelf."
book.figure("network_policies", network.policy_figure(row, shown), caption=caption)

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

# %% [markdown]
# ## Lumpy demand
#
# *This section is ours. The paper's theory allows any distribution, but it computes with Poisson
# demand only.*
#
# Poisson demand has a variance equal to its mean. Real breakdowns often come in clusters. Give
# `maintenance` an `unplanned_variance`, and demand is negative binomial. The policy
# `assume_poisson` keeps the stock that Poisson demand would call for, and pays the true cost.

# %%
from sparelab.models import maintenance

lumpy = maintenance.Problem(
    planned_demand=5,
    unplanned_rate=5,
    unplanned_variance=15,
    holding_cost=1,
    planned_delay_cost=5,
    unplanned_delay_cost=50,
    delays="unlimited",
)
rules = {name: maintenance.solve(lumpy, name) for name in ("optimal", "assume_poisson")}
book.simulated(
    {
        f"{name}: stock {rule.safety_stock}": (
            rule.expected_cost,
            maintenance.simulate(lumpy, rule.policy),
        )
        for name, rule in rules.items()
    }
)

# %% [markdown]
# The experiment keeps these costs, and raises the variance from one to six times the mean.

# %%
from sparelab.papers.extensions import lumpy_demand

losses = lumpy_demand.poisson_losses(book.results("extension_lumpy_demand"))
caption = "What assuming Poisson demand costs over the optimum, in %."
book.figure("lumpy_demand_losses", lumpy_demand.loss_figure(losses), caption=caption)
book.table("lumpy_demand_losses", losses, caption="Stocks and costs in every setting.", show=0)
book.show(lumpy_demand.at_whole_ratios(losses), decimals=1)

# %%
worst = losses.groupby("variance_ratio")["loss_percent"].max()
by_plan = losses.groupby("planned_demand")["loss_percent"].mean()
book.say(
    f"At twice the Poisson variance the assumption costs up to {worst.loc[2]:.0f} %, and at "
    f"{worst.index[-1]:g} times up to {worst.iloc[-1]:.0f} %. Planned jobs soften the mistake, as "
    f"they absorb part of a cluster: the average loss is {by_plan.iloc[0]:.0f} % with "
    f"{by_plan.index[0]} of them a period, and {by_plan.iloc[-1]:.0f} % with {by_plan.index[-1]}."
)

# %% [markdown]
# Any other distribution can be given as the probabilities of 0, 1, 2, ... jobs. Here most periods
# are quiet, and one in ten brings a batch of eight:

# %%
batches = lumpy.replace(unplanned_distribution=[0.7, 0.2, 0, 0, 0, 0, 0, 0, 0.1])
maintenance.solve(batches)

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
