# ---
# jupyter:
#   sparelab:
#     folder: extensions
#     experiments:
#       - extension_repair_industrial
#       - extension_repair_shop
#       - extension_repair_shop_large
#     tables:
#       - repair_industrial_gaps
#       - repair_shop_gaps
#       - repair_shop_large
#     figures:
#       - repair_industrial_gaps
#       - repair_shop_gaps
# ---

# %% [markdown]
# # Industrial costs, and more than two repairable parts
#
# **Everything in this notebook is ours, and none of it is in the paper.** It is one of the
# [extensions](extensions.ipynb), and builds on the [paper's notebook](repair.ipynb).
#
# The parameters describe the worked example, a shop of equal parts. Time is in hours.

# %% tags=["parameters"]
parts = 2
installed = 10
failure_rate = 1e-4
repair_hours = 336
holding_cost = 0.23
backorder_cost = 5000
emergency_cost = 50000
output = "."
quick = False

# %%
from sparelab.models import repair
from sparelab.papers.extensions import repair_industrial, repair_shop
from sparelab.papers.notebook import Notebook

book = Notebook("extensions", file="extensions_repair", output=output, quick=quick)

# %% [markdown]
# ## A rule for industrial costs
#
# *This section is ours. The paper derives its rule for a shop in heavy traffic, and tests it where
# a machine down costs at most about a hundred times as much as a spare, and an emergency repair
# as much as several repair times of downtime or more.*
#
# In industry downtime can be a million times dearer than a spare, and an emergency repair cheaper
# than the wait for an ordinary one. The paper's rule, `proposed`, sees only whether a shelf is
# empty, and calls emergency repairs for one part, once the workload passes a barrier.
# Our rule, `practical`, repairs the part whose shelf is dearest to neglect, and decides on an
# emergency repair for each part, by the wait that its machine faces. It takes any number of parts,
# and comes with a cost that no policy can beat. The [model's page](../docs/models/repair.md) has
# the formulas and the proof.

# %%
part = repair.Part(
    installed=installed,
    failure_rate=failure_rate,
    repair_rate=1 / repair_hours,
    holding_cost=holding_cost,
    backorder_cost=backorder_cost,
    emergency_cost=emergency_cost,
)
problem = repair.Problem(parts=[part] * parts)
solutions = {name: repair.solve(problem, name) for name in ("proposed", "practical")}
solutions

# %% [markdown]
# ### Where does the paper's rule stop working?
#
# We vary the load, the cost of downtime, and what an emergency repair costs in hours of downtime.
# Each policy chooses its own stock.

# %%
book.show(book.parameters("extension_repair_industrial"))
with book.panel(table="repair_industrial_gaps", figure="repair_industrial_gaps"):
    industrial = repair_industrial.gaps(book.results("extension_repair_industrial"))
    caption = "The cost of the paper's rule (solid) and of ours (dashed), over the optimum's."
    book.figure("repair_industrial_gaps", repair_industrial.gap_figure(industrial), caption=caption)
    book.say(repair_industrial.gap_sentences(industrial))
    book.table(
        "repair_industrial_gaps",
        industrial,
        caption="The optimal cost of repair shops of two equal parts, and two rules' gaps.",
        decimals=repair_industrial.DECIMALS,
        symbols=repair_industrial.SYMBOLS,
        show=None,
    )

# %% [markdown]
# ## A repair shop with three or more parts
#
# *This section is ours. The paper's policy is defined for any number of parts, but it is compared
# with the optimum for two only.*
#
# We keep the paper's slow part and its quick, dear one, and put a third between them. Each policy
# chooses its own stock. The optimum's stock is one that no change of one spare, in one part or in
# two, improves. The proposed policy follows the paper's text.

# %%
decimals = {"load": 2, "b1": 1, "optimal cost": 3, "proposed cost": 3, "gap (%)": 2}
symbols = {"b1": "$b_1$", "gap (%)": "proposed gap (%)"}
with book.panel(table="repair_shop_gaps", figure="repair_shop_gaps"):
    gaps = repair_shop.gaps(book.results("extension_repair_shop"))
    caption = "The gaps with three parts: the paper's rule solid, and ours dashed."
    book.figure("repair_shop_gaps", repair_shop.gap_figure(gaps), caption=caption)
    book.say(repair_shop.gap_sentence(gaps))
    caption = "Stocks and costs in repair shops of three parts."
    book.table("repair_shop_gaps", gaps, caption=caption, decimals=decimals, symbols=symbols)

# %% [markdown]
# The paper's appendix stops short of three parts with 33 units each. The next experiment has a
# shop of that size, with the same stock under every policy.

# %%
with book.panel(table="repair_shop_large"):
    large = repair_shop.gaps(book.results("extension_repair_shop_large"))
    caption = "A larger repair shop of three parts, at a given stock."
    book.table("repair_shop_large", large, caption=caption, decimals=decimals, symbols=symbols)

# %% [markdown]
# Each further part multiplies the states. Past exact reach, the same call simulates and says so.
# Here the example's load is spread over ten times as many parts.

# %%
many = repair.Problem(parts=[part.replace(failure_rate=failure_rate / 10)] * (10 * parts))
solution = repair.solve(many, "practical")
book.say(repair_industrial.solution_sentence(solution))
