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
#
# The parameters are the fields of the worked example, at locations 1 and 2. Change them here, or
# from outside: `papermill notebooks/transshipment.ipynb out.ipynb -p stock_1 6`.

# %% tags=["parameters"]
stock_1 = 4
stock_2 = 4
demand_rate_1 = 2
demand_rate_2 = 1
repair_rate_1 = 1 / 3
repair_rate_2 = 1 / 3
transshipment_cost_1 = 5
transshipment_cost_2 = 2
emergency_cost_1 = 25
emergency_cost_2 = 10
repair_capacity = "ample"
output = "."
quick = False

# %%
import numpy as np

from sparelab.models import transshipment
from sparelab.papers.grids import need, select
from sparelab.papers.notebook import Notebook
from sparelab.papers.transshipment import figures, regions, tables
from sparelab.papers.transshipment.cells import EXAMPLES, cells
from sparelab.papers.transshipment.tables import SYMBOLS
from sparelab.pictures.transshipment import ACTIONS, actions

book = Notebook("transshipment", output=output, quick=quick)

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
# This is the network of the parameters above: unless you change them, the paper's Example 1.

# %%
first = transshipment.Location(
    stock=stock_1,
    demand_rate=demand_rate_1,
    repair_rate=repair_rate_1,
    transshipment_cost=transshipment_cost_1,
    emergency_cost=emergency_cost_1,
)
second = transshipment.Location(
    stock=stock_2,
    demand_rate=demand_rate_2,
    repair_rate=repair_rate_2,
    transshipment_cost=transshipment_cost_2,
    emergency_cost=emergency_cost_2,
)
problem = transshipment.Problem(locations=[first, second], repair_capacity=repair_capacity)
best = transshipment.solve(problem)
best

# %% [markdown]
# `hold_back` gives the parts that each location never lends.
#
# ### The equations, in plain NumPy
#
# Guess $h$, and work out the right-hand side in every state. Raise $h$ where that is high, until
# it is the same everywhere: it is then $g$. This is value iteration.


# %% tags=["show-code"]
def plain_cost(p):
    x = np.indices([location.stock + 1 for location in p.locations])
    h, servers = np.zeros(x.shape[1:]), 1 if p.repair_capacity == "single" else np.inf
    events = 1 + sum(at.demand_rate + at.stock * at.repair_rate for at in p.locations)
    for _ in range(100_000):
        d, g = [-np.diff(h, axis=i, prepend=np.inf) for i in (0, 1)], 0
        for i, at in enumerate(p.locations):
            c = np.minimum(np.minimum(d[i], at.transshipment_cost + d[1 - i]), at.emergency_cost)
            repairs = np.minimum(at.stock - x[i], servers) * at.repair_rate
            g = g + at.demand_rate * c + repairs * np.diff(h, axis=i, append=0)
        if np.ptp(g) < 1e-9 * (1 + g.max()):
            return g.mean()
        h += (g - g.min()) / events
    return None


with book.panel():
    need((stock_1 + 1) * (stock_2 + 1) <= 2500, "the network is too large for value iteration")
    plain = plain_cost(problem)
    need(plain is not None, "value iteration is too slow for rates this far apart")
    book.agree(plain, best.expected_cost)

# %% [markdown]
# ### A simulation
#
# A simulation that follows each part checks the exact costs, and shows what the policies do. Its
# counts are per unit time.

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
# From here on, the results come from the experiment files, and not from the parameters. What is
# not in the cache yet is solved now.
#
# Our copy of the paper has no pictures, so all figures follow its captions and text. Figures 1 to
# 4 and 8 are sketches there. We draw them from solved instances of our own, with these values at
# locations 1 and 2.

# %%
schematics = book.results("transshipment_schematics")


def drawn(name):
    return tables.problem(schematics, "shows", name)


with book.panel():
    book.show(tables.parameters(tables.problems(schematics, "shows"), "shows"), symbols=SYMBOLS)

# %% [markdown]
# A part is worth less the more there are, on its own shelf above all (Theorem 3.3). Thresholds
# follow. As a location's own shelf fills, it moves from emergencies, to borrowing, to using its
# own stock (Theorem 3.4). As the other shelf fills, it moves from emergencies, to using its own
# stock, to borrowing (Theorem 3.5).

# %%
for name, along, shelf in ("figure_1", 0, "its own"), ("figure_2", 1, "the other"):
    with book.panel(figure=name):
        line = figures.threshold_line(drawn("thresholds"), along=along, other=5)
        book.figure(name, line, caption=f"A demand at location 1, as {shelf} shelf fills.")

# %% [markdown]
# Together they put the emergencies in the corner where stock is low, and split the other states
# along a rising curve.

# %%
with book.panel(figure="figure_3"):
    whole = figures.general_structure(drawn("thresholds"))
    book.figure("figure_3", whole, caption="A demand at location 1, in every state.")

# %% [markdown]
# The theorems need equal repair rates, or one repair server at each location (Theorem 4.3). It
# takes single servers to show the general form. With ample repair at equal rates it never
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
with book.panel(figure="figure_4"):
    holding, pooling = drawn("hold back"), drawn("pooling")
    for case, condition in (holding, "(12) hold back at 1"), (pooling, "(14) pool at 1"):
        met = tables.conditions({"": case}, "shows")[condition].all()
        need(met, f"its instance does not meet condition {condition}")
    caption = "A demand at location 1 under condition 12 (a), and under condition 14 (b and c)."
    book.figure("figure_4", figures.simple_policies(holding, pooling), caption=caption)

# %% [markdown]
# ## The three examples

# %%
results = book.results("transshipment")
book.record(cells(results))
with book.panel():
    examples = tables.problems(results, "example")
    book.show(tables.parameters(examples, "example"), symbols=SYMBOLS)
    book.show(tables.conditions(examples, "example"), symbols=SYMBOLS)

# %%
with book.panel(table="examples"):
    book.table(
        "examples",
        tables.examples(results),
        caption="Each policy's cost per unit time, and the parts that each location never lends.",
        symbols=SYMBOLS,
        key=tables.in_examples,
    )

# %% [markdown]
# The paper's hold-back levels are the least stock at which the *other* location lends: one more
# than that one keeps.


# %%
def show_example(number, figure):
    example = tables.problem(results, "example", number)
    caption = f"Example {number}'s optimal policy."
    book.figure(figure, figures.optimal_policy(example), caption=caption)
    names = "optimal", "hold_back", "pooling"
    optimal, held, pooled = (transshipment.solve(example, name) for name in names)
    for here in 0, 1:
        if (actions(optimal.policy, here).swapaxes(0, here)[1:] == 2).any():
            book.say(f"Location {here + 1} may call an emergency with a part on its own shelf.")
    if held.expected_cost > (1 + 1e-9) * optimal.expected_cost:
        book.say(
            f"No hold-back policy is optimal: the best of them costs {held.expected_cost:.2f}, "
            f"against {optimal.expected_cost:.2f}."
        )
    elif pooled.expected_cost > (1 + 1e-9) * optimal.expected_cost:
        saving = 100 * (1 - optimal.expected_cost / pooled.expected_cost)
        book.say(f"A hold-back policy is optimal, and saves {saving:.1f} % over complete pooling.")
    else:
        book.say("Complete pooling is optimal.")
    if not optimal.has_thresholds and len({at.repair_rate for at in example.locations}) > 1:
        book.say("The repair rates are unequal, and the policy has no thresholds.")


for number, figure in (1, "figure_5"), (2, "figure_6"), (3, "figure_7"):
    with book.panel(figure=figure):
        show_example(number, figure)

# %% [markdown]
# ## Two equal locations
#
# With ample repair, one number now fixes the optimal policy: a location lends when it has at
# least $T$ parts.

# %%
with book.panel(figure="figure_8"):
    twins = drawn("symmetry")
    alike = twins.locations[0] == twins.locations[1] and twins.repair_capacity == "ample"
    need(alike, "its instance does not have two equal locations with ample repair")
    threshold = transshipment.solve(twins).hold_back[0] + 1
    caption = f"The optimal policy for two equal locations, here with $T = {threshold}$."
    book.figure("figure_8", figures.optimal_policy(twins), caption=caption)

# %% [markdown]
# The best $T$ depends only on the load and on the ratio of the two costs. Each threshold's cost is
# a straight line in that ratio, so the boundaries below are exact at every load on the grid. The
# text does not give the range of loads; we chose it.

# %%
grid = book.results("transshipment_regions")
book.show(book.parameters("transshipment_regions"))
with book.panel(figure="figure_9a"):
    ample = regions.boundaries(grid, "ample")
    caption = "The optimal threshold with ample repair."
    book.figure("figure_9a", figures.ample_regions(ample), caption=caption)
    book.say(
        "Under the dashed curve, Corollary 3.9 guarantees that complete pooling is optimal. That "
        f"is {regions.corollary_coverage(ample):.0f} % of the area in which it is."
    )

# %%
servers = book.results("transshipment_single_server")
with book.panel(figure="figure_9b"):
    single = regions.boundaries(grid, "single")
    losses = regions.hold_back_losses(select(servers, stock=single.shape[1]))
    caption = "The best threshold with one repair server at each location."
    book.figure("figure_9b", figures.single_server_regions(single, losses), caption=caption)
    areas = [regions.lending_area(each) for each in (single, regions.boundaries(grid, "ample"))]
    book.say(
        f"Some lending pays in {areas[0]:.0f} % of this figure, against {areas[1]:.0f} % with "
        "ample repair."
    )
    if areas[0] < areas[1] and single.index[-1] > 1:
        book.say(
            "A single server cannot keep up once the load passes one, and a lender then soon "
            "needs every part itself."
        )

# %% [markdown]
# ## Where print and text disagree
#
# These are the paper's own instances, whatever the experiment files hold.
#
# **The costs of complete pooling.**

# %%
for number in 1, 2:
    cost = transshipment.solve(EXAMPLES[number], "pooling").expected_cost
    printed = book.printed("examples", f"example={number}", "pooling;cost")
    cut_off = ": the same number, cut off instead of rounded" * (0.05 < cost - printed < 0.1)
    book.say(f"In Example {number} it costs {cost:.3f}, and the paper prints {printed}{cut_off}.")

# %% [markdown]
# **Example 3.** The text says that it breaks Theorem 3.4, which is about a location's own shelf.
# Theorem 3.5 is about the other shelf, and allows no way back from borrowing to using own stock.

# %%
chosen = actions(transshipment.solve(EXAMPLES[3]).policy, 0)
along = [list(ACTIONS)[action] for action in chosen[1]]
book.say(f"With $x_1 = 1$, a demand at 1 is met at $x_2$ = 0, 1, 2 by: {', '.join(along)}.")
if along[1:] == ["transshipment", "own shelf"] and (np.diff(chosen, axis=0) <= 0).all():
    book.say("So the example keeps Theorem 3.4 and breaks Theorem 3.5, which makes the same point.")

# %% [markdown]
# **Figure 9b.** Its caption calls the best threshold optimal. But with single servers it can pay to
# borrow while the own shelf has stock, to give work to an idle server. No theorem is affected.

# %%
site = {"stock": 4, "demand_rate": 1, "repair_rate": 1, "emergency_cost": 1}
idle = transshipment.Problem(
    locations=[{**site, "transshipment_cost": 0.05}] * 2, repair_capacity="single"
)
optimal, held = (transshipment.solve(idle, name) for name in ("optimal", "hold_back"))
book.say(
    f"At load 1 and cost ratio 0.05, the optimum costs {optimal.expected_cost:.4f} and the best "
    f"threshold {held.expected_cost:.4f}. With shelves (1, 4), the optimum meets a demand at "
    f"location 1 by: {list(ACTIONS)[actions(optimal.policy, 0)[1, 4]]}."
)
with book.panel():
    losses = regions.hold_back_losses(servers).stack()
    if losses.max() > regions.NO_LOSS:
        load, ratio = losses.idxmax()
        book.say(
            f"On the grid of the hatched area, the best threshold costs up to {losses.max():.2g} % "
            f"more, at load {load:g} and cost ratio {ratio:g}."
        )

# %% [markdown]
# The [errata](../docs/errata.md) name the tests.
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
book.say(
    f"In the worked example it costs {transshipment.evaluate(problem, rule):.2f} per unit time."
)
