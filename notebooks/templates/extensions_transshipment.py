# ---
# jupyter:
#   sparelab:
#     folder: extensions
#     experiments:
#       - extension_network
#       - extension_network_large
#       - extension_network_stock
#       - extension_network_wide
#     tables:
#       - network_losses
#       - network_overview
#       - network_stock
#       - network_wide
#     figures:
#       - network_losses
#       - network_policies
# ---

# %% [markdown]
# # More than two locations
#
# **Everything in this notebook is ours, and none of it is in the paper.** It is one of the
# [extensions](extensions.ipynb), and builds on the [paper's notebook](transshipment.ipynb).

# %% tags=["parameters"]
output = "."
quick = False

# %%
from sparelab.papers.notebook import Notebook

book = Notebook("extensions", file="extensions_transshipment", output=output, quick=quick)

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
from sparelab.papers.grids import filled, need, select

book.show(book.parameters("extension_network"))
with book.panel(figure="network_losses", table=["network_overview", "network_losses"]):
    losses = network.losses(book.results("extension_network"))
    caption = "What simple lending rules lose: the mean and the range over rows of locations."
    book.figure("network_losses", network.loss_figure(losses), caption=caption)
    caption = "What simple lending rules lose, and how many networks' optima have each form."
    book.table("network_overview", network.overview(losses), caption=caption)
    caption = "Each network's least cost, and what simple lending rules lose, in %."
    book.table("network_losses", losses, caption=caption, show=0)

# %%
with book.panel():
    losses = network.losses(book.results("extension_network"))
    pairs, wider = (losses.query(f"location_count {size} 2") for size in ("==", ">"))
    book.say(
        f"Beyond two locations the best hold-back policy loses {wider['hold_back_loss'].mean():.1f}"
        f" % on average and {wider['hold_back_loss'].max():.1f} % at worst, against "
        f"{pairs['hold_back_loss'].mean():.1f} % and {pairs['hold_back_loss'].max():.1f} % for two."
    )
    alike = wider.query("cost_spread == 1 and distance_surcharge == 0")
    if len(alike):
        book.say(
            f"It is optimal in {alike['is_hold_back'].sum()} of the {len(alike)} wider networks in "
            "which all locations and lenders are alike. Where they differ, one level cannot "
            "tell a cheap borrower from a dear one, nor a near one from a far one."
        )

# %% [markdown]
# ### Does the two-location structure survive?
#
# For two locations with equal costs, it is a theorem that a hold-back policy is optimal. With
# three, even equal ones, whether to lend can depend on the third shelf. Here is the largest loss
# that we found among three to five equal locations with up to four parts each.

# %%
from sparelab.models import transshipment

site = {"stock": 3, "demand_rate": 2.25, "repair_rate": 1}
triplets = transshipment.Problem(
    locations=[{**site, "transshipment_cost": 4.2, "emergency_cost": 10}] * 3
)
best, simple = (transshipment.solve(triplets, name) for name in ("optimal", "hold_back"))
loss = 100 * (simple.expected_cost / best.expected_cost - 1)
book.say(
    f"The optimum costs {best.expected_cost:.4f}; the best hold-back policy {loss:.2f} % more."
)
if not best.is_hold_back and loss < 1:
    book.say("So the theorem does not extend to three locations, but little is lost by that.")

# %% [markdown]
# For any number of locations, Theorems 3.4 and 3.5 would read: as one shelf fills, the source for a
# demand only moves from an emergency, through the other shelves, to that shelf.

# %%
with book.panel():
    wider = network.losses(book.results("extension_network")).query("location_count > 2")
    need(len(wider), "no network on the grid has more than two locations")
    book.say(f"That holds in {wider['has_thresholds'].sum()} of the {len(wider)} networks above.")

odd = transshipment.solve(network.broken_thresholds())
lenders = [odd.policy.source[3, 1, second, 1, 0] for second in (0, 1)]
before, after = ("calls an emergency" if j < 0 else f"borrows from {j + 1}" for j in lenders)
if not odd.has_thresholds:
    book.say(
        "It is no theorem. `network.broken_thresholds()` has four locations, and equal repair "
        f"rates. With shelves (1, 0, 1, 0) its location 4 {before}; with one part more, at "
        f"(1, 1, 1, 0), it {after}. Theorem 3.3 is what fails: a part can gain value when another "
        "shelf fills."
    )

# %% [markdown]
# ### A larger network
#
# Levels alone are easy to run: ask the cheapest willing lender, and of those the one with most to
# spare. That is the last row below.

# %%
book.show(book.parameters("extension_network_large"))
with book.panel(figure="network_policies"):
    large = select(book.results("extension_network_large"), policy="hold_back", exact=True)
    row, levels = network.problem_of(large), tuple(large["hold_back"].iloc[0])
    need(None not in row.stock, "the grid leaves the stock to be chosen")
    policies = {
        "optimal": transshipment.solve(row).policy,
        "best hold-back": transshipment.solve(row, "hold_back", hold_back=levels).policy,
    }
    rules = policies | {"its levels alone": transshipment.Policy.holding_back(row, levels)}
    book.simulated(
        {
            name: (transshipment.evaluate(row, policy), transshipment.simulate(row, policy))
            for name, policy in rules.items()
        }
    )
    caption = "Whether a location in a row lends, by the parts on its shelf."
    book.figure("network_policies", network.policy_figure(row, policies), caption=caption)

# %% [markdown]
# ## How much to hold, and where
#
# *This section is ours. The paper takes the stock as given.*
#
# Give each location a `holding_cost` and leave out its `stock`. The solver then chooses the stock
# with the policy, and proves that no other is cheaper. Here a depot without demand of its own
# holds parts more cheaply than the two sites that it serves.

# %%
plant = {"repair_rate": 1, "transshipment_cost": 3, "emergency_cost": 60, "holding_cost": 2}
depot = {**plant, "demand_rate": 0, "holding_cost": 1}
sites = [{**plant, "demand_rate": 2}, {**plant, "demand_rate": 0.5}, depot]
transshipment.solve(transshipment.Problem(locations=sites))

# %%
book.show(book.parameters("extension_network_stock"))
with book.panel(table="network_stock"):
    table = network.stock_table(book.results("extension_network_stock"))
    caption = "The best total stock in a row of locations and its cost, with and without lending."
    book.table("network_stock", table.drop(columns="standard error"), caption=caption, decimals=3)

# %% [markdown]
# ## Fifty locations
#
# *This section is ours.*
#
# Each further location multiplies the states. Past exact reach, the same call puts a price on every
# part and meets each demand from the source whose cost and price are least. It simulates that
# policy, and says that the result is not exact. Under the name `approximate` the method runs on any
# network, so it can be set beside the optimum.

# %%
with book.panel():
    rows = select(book.results("extension_network_stock"), policy="approximate")
    gaps = filled(rows, "gap_percent")["gap_percent"]
    book.say(
        f"On the {len(gaps)} networks above, choosing its own stock, it costs at most "
        f"{gaps.max():.2f} % more than the optimum."
    )

book.show(book.parameters("extension_network_wide"))
with book.panel(table="network_wide"):
    table = network.stock_table(book.results("extension_network_wide"))
    caption = (
        "A good total stock in a long row of locations and its cost, with and without lending."
    )
    book.table("network_wide", table, caption=caption, decimals=4)
