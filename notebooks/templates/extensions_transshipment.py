# ---
# jupyter:
#   sparelab:
#     folder: extensions
#     experiments:
#       - extension_network
#       - extension_network_large
#     tables:
#       - network_losses
#       - network_overview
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
