# ---
# jupyter:
#   sparelab:
#     experiments: [transshipment, transshipment_schematics, transshipment_regions,
#       transshipment_single_server]
#     tables: [examples]
#     figures: [figure_1, figure_2, figure_3, figure_4, figure_5, figure_6, figure_7, figure_8,
#       figure_9a, figure_9b]
# ---

# %% [markdown]
# # When should one location lend a part to another?
#
# Van Wijk, Adan and van Houtum (2009), *Optimal lateral transshipment policy for a two location
# inventory problem*, Eurandom report 2009-027.
#
# Two warehouses stock the same repairable part. A machine breaks down near the first, whose shelf
# is empty. Borrowing from the second, a *lateral transshipment*, is cheaper than an emergency
# repair. But the lender may need that part an hour later, and then the network pays for both.
# When should it lend, and when should it hold back?

# %% tags=["parameters"]
output = "."
quick = False

# %%
from sparelab.papers.notebook import Notebook
from sparelab.papers.transshipment import figures, regions, tables
from sparelab.papers.transshipment.cells import cells

book = Notebook("transshipment", output=output, quick=quick)
results = book.results("transshipment")
book.record(cells(results))

# %% [markdown]
# ## The model
#
# Location $i$ owns $S_i$ parts, of which $x_i$ are on its shelf and the rest in repair. Demands
# arrive there as a Poisson process of rate $\lambda_i$, and each part in repair comes back at rate
# $\mu_i$. Every demand is met at once, in one of three ways.
#
# | action | extra cost | effect |
# |---|---|---|
# | own shelf | none | one part fewer here, until the failed one is repaired |
# | transshipment | $P_{LT_i}$ | one part fewer at the lender, which gets the failed one |
# | emergency | $P_{EP_i}$ | no shelf changes |
#
# Any action may be taken whenever it is possible: a location can call an emergency while it has
# stock. The aim is the least long-run cost per unit time, $g$. Let $h(x)$ be the extra cost of
# starting in state $x$, and $d_j(x)$ the rise in $h$ when shelf $j$ loses a part. A demand at
# location 1 then costs
#
# $$c_1(x) = \min ( d_1(x), P_{LT_1} + d_2(x), P_{EP_1} ),$$
#
# and likewise at location 2. With $u_i$ standing for one part at location $i$, in every state
#
# $$g = \sum_i \lambda_i c_i(x) - \sum_i (S_i - x_i) \mu_i d_i(x + u_i).$$
#
# We solve these equations exactly, by [policy iteration](../docs/models/transshipment.md).
#
# ## A worked example
#
# This is the paper's Example 1. The first location has more demand, and dearer stock-outs.

# %%
from sparelab.models import transshipment

shared = {"stock": 4, "repair_rate": 1 / 3}
problem = transshipment.Problem(
    locations=[
        {**shared, "demand_rate": 2, "transshipment_cost": 5, "emergency_cost": 25},
        {**shared, "demand_rate": 1, "transshipment_cost": 2, "emergency_cost": 10},
    ]
)
transshipment.solve(problem)

# %% [markdown]
# `hold_back` gives the parts that each location never lends. A simulation that follows each part
# checks the exact costs, and shows what the policies do. Its counts are per unit time.

# %%
solutions = {label: transshipment.solve(problem, n) for n, label in tables.POLICY_NAMES.items()}
book.simulated(
    {
        label: (solution.expected_cost, transshipment.simulate(problem, solution.policy))
        for label, solution in solutions.items()
    }
)

# %% [markdown]
# ## The form of the optimal policy
#
# Our copy of the paper has no pictures, so all figures follow its captions and text. Figures 1 to
# 4 and 8 are sketches there. We draw them from solved instances of our own, with these values at
# locations 1 and 2.

# %%
drawn = tables.problems(book.results("transshipment_schematics"), "shows")
book.show(tables.parameters(drawn, "shows"))

# %% [markdown]
# A part is worth less the more there are, on its own shelf above all (Theorem 3.3). Thresholds
# follow. As a location's own shelf fills, it moves from emergencies, to borrowing, to using its
# own stock (Theorem 3.4). As the other shelf fills, it moves from emergencies, to using its own
# stock, to borrowing (Theorem 3.5).

# %%
line = figures.threshold_line(drawn["thresholds"], along=0, other=5)
book.figure("figure_1", line, caption="A demand at location 1, as its own shelf fills.")
line = figures.threshold_line(drawn["thresholds"], along=1, other=5)
book.figure("figure_2", line, caption="A demand at location 1, as the other shelf fills.")

# %% [markdown]
# Together they put the emergencies in the corner where stock is low, and split the other states
# along a rising curve.

# %%
whole = figures.general_structure(drawn["thresholds"])
book.figure("figure_3", whole, caption="A demand at location 1, in every state.")

# %% [markdown]
# The theorems need equal repair rates, or one repair server at each location (Theorem 4.3). This
# instance has single servers, to show the general form. With ample repair at equal rates it never
# pays to borrow while the own shelf has a part: the paper's proof of its inequality (20) needs no
# condition on the costs.
#
# ## When a simple policy is optimal
#
# Under a *hold-back* policy a location always uses its own shelf first, and lends only above a
# fixed level. Location 1 should use its own shelf first (Theorem 3.6, condition 12) if
#
# $$P_{EP_2} \leq P_{LT_2} + (1 + \mu / \lambda_2) P_{EP_1}.$$
#
# Under *complete pooling* that level is zero. Location 1 should borrow even the other's last part
# (Theorem 3.7, condition 14) if
#
# $$P_{LT_1} + \frac{\lambda_2}{\lambda_2 + \mu} P_{EP_2} \leq P_{EP_1}.$$
#
# Conditions 13 and 15 say the same of location 2. They are `hold_back_suffices` and
# `pooling_suffices` in the library.

# %%
simple = figures.simple_policies(drawn["hold back"], drawn["pooling"])
caption = "A demand at location 1 under condition 12 (a), and under condition 14 (b and c)."
book.figure("figure_4", simple, caption=caption)

# %% [markdown]
# ## The three examples

# %%
examples = tables.problems(results, "example")
book.show(tables.parameters(examples, "example"))
book.show(tables.conditions({number: examples[number] for number in (1, 2)}, "example"))

# %%
caption = "The examples' costs, and the parts that each location keeps for itself."
book.table("examples", tables.examples(results), caption=caption)
book.beside_print("examples")

# %%
cost, saving = (tables.savings(results)[name] for name in ("expected_cost", "saving"))
book.figure("figure_5", figures.optimal_policy(examples[1]), caption="Example 1's optimal policy.")
book.say(
    "Location 1 pools completely. Location 2 calls an emergency even with a part on its shelf, to "
    "save that part for its dearer neighbour. No hold-back policy does so, and the best of them "
    f"costs {cost[1, 'hold_back']:.2f} against the optimal {cost[1, 'optimal']:.2f}."
)

# %%
book.figure("figure_6", figures.optimal_policy(examples[2]), caption="Example 2's optimal policy.")
book.say(
    "With location 2's costs doubled, a hold-back policy is optimal. It differs from complete "
    f"pooling in one state, and saves {saving[2, 'pooling']:.1f} % over it. The paper's hold-back "
    "levels are the least stock at which the *other* location lends: one more than that one keeps."
)

# %%
book.figure("figure_7", figures.optimal_policy(examples[3]), caption="Example 3's optimal policy.")
book.say(
    "With unequal repair rates the thresholds can fail. At $x_1 = 1$, location 1 uses its own "
    "part, then borrows, then uses its own part again as the other shelf fills."
)

# %% [markdown]
# ## Two equal locations
#
# With ample repair, one number now fixes the optimal policy: a location lends when it has at
# least $T$ parts.

# %%
threshold = transshipment.solve(drawn["symmetry"]).hold_back[0] + 1
caption = f"The optimal policy for two equal locations, here with $T = {threshold}$."
book.figure("figure_8", figures.optimal_policy(drawn["symmetry"]), caption=caption)

# %% [markdown]
# The best $T$ depends only on the load and on the ratio of the two costs. Each threshold's cost is
# a straight line in that ratio, so the boundaries below are exact at every load on the grid. The
# text does not give the range of loads; we chose it.

# %%
grid = book.results("transshipment_regions")
ample, single = regions.boundaries(grid, "ample"), regions.boundaries(grid, "single")
book.show(book.parameters("transshipment_regions"))

# %%
caption = "The optimal threshold with ample repair."
book.figure("figure_9a", figures.ample_regions(ample), caption=caption)
book.say(
    "Under the dashed curve, Corollary 3.9 guarantees that complete pooling is optimal. That is "
    f"{regions.corollary_coverage(ample):.0f} % of the area in which it is."
)

# %%
losses = regions.hold_back_losses(book.results("transshipment_single_server"))
caption = "The best threshold with one repair server at each location."
book.figure("figure_9b", figures.single_server_regions(single, losses), caption=caption)
book.say(
    f"Some lending pays in {regions.lending_area(single):.0f} % of this figure, against "
    f"{regions.lending_area(ample):.0f} % with ample repair. A single server cannot keep up once "
    "the load passes one, and a lender then soon needs every part itself."
)

# %% [markdown]
# ## Where print and text disagree

# %%
printed = [book.printed("examples", f"example={number}", "pooling;cost") for number in (1, 2)]
book.say(
    f"Complete pooling costs {cost[1, 'pooling']:.3f} and {cost[2, 'pooling']:.3f} in Examples 1 "
    f"and 2. The paper prints {printed[0]} and {printed[1]}: the same numbers, cut off instead of "
    "rounded. Its savings agree with the exact costs, so no conclusion changes."
)

# %%
load, ratio = losses.stack().idxmax()
book.say(
    "Figure 9's caption calls the best threshold optimal. With single servers that fails in the "
    "hatched area of Figure 9b. There the optimum borrows while the own shelf has stock, to give "
    "work to an idle server. On our grid the best threshold costs up to "
    f"{losses.loc[load, ratio]:.0f} % more, at load {load:g} and cost ratio {ratio:g}. No theorem "
    "is affected, nor the conclusion that lending pays less often with single servers."
)

# %% [markdown]
# The text says that Example 3 breaks Theorem 3.4. Figure 7 keeps to that theorem and breaks
# Theorem 3.5, which makes the same point. The [errata](../docs/errata.md) name the tests.
#
# ## Changing the experiment
#
# Edit [transshipment.yaml](../workflow/experiments/transshipment.yaml) for the examples or
# [transshipment_regions.yaml](../workflow/experiments/transshipment_regions.yaml) for Figure 9,
# and run `make`. A rule of your own is a function from the location of the demand and the shelves
# to a source. This one takes every part from the fuller shelf.


# %%
def fuller_shelf(here, shelves):
    if not any(shelves):
        return transshipment.EMERGENCY
    return here if shelves[here] == max(shelves) else 1 - here


rule = transshipment.Policy.from_rule(problem, fuller_shelf)
book.say(f"In Example 1 it costs {transshipment.evaluate(problem, rule):.2f} per unit time.")
