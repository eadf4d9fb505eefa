# ---
# jupyter:
#   sparelab:
#     experiments: [repair, repair_assumption_2, repair_no_emergency, repair_scaling,
#       repair_stock_grid, repair_text]
#     tables: [table_1, table_2, table_a10_1, table_a10_2, table_a10_3, search_against_enumeration,
#       text_against_print, table_a10_2_text]
#     figures: [figure_1, figure_2, figure_3a, figure_3b, figure_4a, figure_4b, figure_a3_1,
#       figure_a4_1, figure_a10_1a, figure_a10_1b, example_policies, table_a10_2]
# ---

# %% [markdown]
# # Stock, priorities and emergency repairs in one repair shop
#
# Özkan and van Houtum (2023), "Joint inventory and scheduling control in a repair facility",
# *Operations Research* 71(5), 1498–1514, with its online appendix. Our copy has no pictures, so
# each figure is drawn from its caption and the text.
#
# The parameters are the fields of the worked example, for parts 1 and 2. Change them here, or from
# outside: `papermill notebooks/repair.ipynb out.ipynb -p installed_1 8`.

# %% tags=["parameters"]
installed_1 = 10
installed_2 = 10
failure_rate_1 = 0.0475
failure_rate_2 = 0.19
repair_rate_1 = 1
repair_rate_2 = 4
holding_cost_1 = 0.1
holding_cost_2 = 0.05
backorder_cost_1 = 4.9
backorder_cost_2 = 2.45
emergency_cost_1 = 40
emergency_cost_2 = 20
output = "."
quick = False

# %%
import numpy as np

from sparelab.models import repair
from sparelab.models.repair.forms import Study
from sparelab.papers.grids import need
from sparelab.papers.notebook import Notebook
from sparelab.papers.repair import figures, prose, schematics, tables
from sparelab.papers.repair.cells import STOCK_SHOP, cells
from sparelab.papers.repair.stock_map import StockMap

book = Notebook("repair", output=output, quick=quick)

# %% [markdown]
# ## The question
#
# A service provider keeps a fleet of machines running. A part that fails is swapped for a spare,
# and goes to a repair shop that is nearly always busy. If the shelf is empty, the machine either
# waits or gets an emergency repair, which is instant and dear.
#
# Three decisions hang together. How many spares of each part should we own? Which broken part
# should the shop repair next? And when is an emergency repair worth its price? The exact answer
# is a table over all states of the shop. The paper derives a simple rule, and measures its loss.

# %%
caption = "Parts circulate in a closed loop. A machine that is down has no part that could fail."
book.figure("figure_1", schematics.figure_1(), caption=caption)

# %% [markdown]
# ## The model
#
# Part $i$ is installed in $n_i$ machines, fails at rate $\lambda_i$ in each, and has $S_i$ spares.
# The shop repairs one part at a time, at rate $\mu_i$. It never idles while a part waits, and never
# interrupts a repair. All times are exponential, as in the paper's experiments.
#
# With $Q_i$ parts broken, $(Q_i - S_i)^+$ machines are down, each at a cost $b_i$ per unit time. A
# spare costs $h_i$ per unit time wherever it is, and an emergency repair costs $c_i$. If $e_i$ is
# the rate of those repairs, the long-run cost per unit time is
#
# $$\sum_i \left( h_i S_i + b_i E[(Q_i - S_i)^+] + c_i e_i \right).$$
#
# The load $\rho = \sum_i n_i \lambda_i / \mu_i$ may reach 1, since machines that are down send no
# work. For a given stock this is a Markov decision process, whose state is the vector $Q$ and the
# part under repair.
#
# ### The paper's approximation
#
# In a busy shop with many machines, all that matters is the *workload* $W = \sum_i Q_i / \mu_i$. It
# moves like a Brownian motion with drift $\theta = \rho - 1$ and variance
# $\Sigma = \sum_i 2 n_i \lambda_i / \mu_i^2$. The stock covers a workload of
# $S = \sum_i S_i / \mu_i$; any more leaves machines down. The cost $f'(W)$ of one more unit of work
# and the average cost $\gamma$ then solve the Bellman equation
#
# $$\frac{\Sigma}{2} f'' + \theta f' + (W - S)^+ \min_i (b_i \mu_i - \lambda_i f') = \gamma,$$
#
# with $f'(0) = 0$. We use real units throughout; the paper scales by the number of machines,
# $n = \sum_i n_i$. Two rules follow (Theorems 1 and 2).
#
# - **Priority.** Repair parts with an empty shelf first. Within each group, take the highest index
#   $b_i \mu_i - \lambda_i f'(W)$.
# - **Emergencies.** Use them only if they shed work more cheaply than idle machines do, that is, if
#   $\min_i c_i \mu_i < \min_i b_i \mu_i / \lambda_i$. Then use them only for the part $k$ of least
#   $c_k \mu_k$, from the *barrier* at which $f'$ reaches that price. Otherwise follow the
#   no-emergency-repair (NER) policy.
#
# Under *Assumption 2*, the part of least $b_i \mu_i$ also fails fastest. It is then always the one
# to backorder, and the equation has a closed form (Theorems 3 and 4).
#
# | paper | `policy` | decisions | stock |
# |---|---|---|---|
# | optimal | `optimal` | the best in every state | the best |
# | NER\* | `no_emergency` | the best without emergencies | the best |
# | proposed | `proposed` | the two rules | local search, a spare at a time |
# | PP1 | `pp1` | simplified by Assumption 2 | one small level for all parts but one |
# | PP2 | `pp2` | as PP1 | local search |
#
# ## A worked example
#
# This is the shop of the parameters above. Unless you change them, it is one of the paper's: the
# second part fails four times as often and is repaired four times as fast. Per unit of repair time,
# it costs twice as much.

# %%
first = repair.Part(
    installed=installed_1,
    failure_rate=failure_rate_1,
    repair_rate=repair_rate_1,
    holding_cost=holding_cost_1,
    backorder_cost=backorder_cost_1,
    emergency_cost=emergency_cost_1,
)
second = repair.Part(
    installed=installed_2,
    failure_rate=failure_rate_2,
    repair_rate=repair_rate_2,
    holding_cost=holding_cost_2,
    backorder_cost=backorder_cost_2,
    emergency_cost=emergency_cost_2,
)
problem = repair.Problem(parts=[first, second])
solutions = {name: repair.solve(problem, name) for name in ("optimal", "proposed")}
solutions

# %%
caption = "What each policy repairs next, and where a failure gets an emergency repair."
book.figure("example_policies", figures.policy_maps(problem, solutions), caption=caption)

# %% [markdown]
# ### The decision process, in plain NumPy
#
# Take the optimum's stock, and let `h[k, Q1, Q2]` be the extra cost of starting with part $k$ under
# repair. Work out in every state the rate at which cost accrues under the best decisions. Raise
# `h` where that is high, until it is the same everywhere. This is value iteration.


# %% tags=["show-code"]
def plain_cost(p, stock):
    Q = np.indices([part.installed + S + 1 for part, S in zip(p.parts, stock, strict=True)])
    h, possible = np.zeros(Q.shape), (Q > 0) | (Q.sum(axis=0) == 0)
    events = sum(part.installed * part.failure_rate + part.repair_rate for part in p.parts)
    for _ in range(100_000):
        best = np.where(possible, h, np.inf).min(axis=0)  # the choice of what to repair next
        h, g = np.where(Q > 0, h, best), np.zeros(Q.shape)
        for i, (part, S) in enumerate(zip(p.parts, stock, strict=True)):
            down, failure = np.maximum(Q[i] - S, 0), np.diff(h, axis=i + 1, append=0)
            failure = np.where(Q[i] >= S, np.minimum(failure, part.emergency_cost), failure)
            g += part.holding_cost * S + part.backorder_cost * down
            g += part.failure_rate * (part.installed - down) * failure
            g[i] += part.repair_rate * (Q[i] > 0) * (np.roll(best, 1, axis=i) - h[i])
        if np.ptp(g[possible]) < 1e-8 + 1e-7 * g[0, 0, 0]:
            return g[0, 0, 0]
        h += (g - g[0, 0, 0]) / events
    return None


with book.panel():
    stock = solutions["optimal"].stock
    states = (installed_1 + stock[0] + 1) * (installed_2 + stock[1] + 1)
    need(states <= 2500, "the shop is too large for value iteration")
    plain = plain_cost(problem, stock)
    need(plain is not None, "value iteration is too slow for rates this far apart")
    book.agree(plain, solutions["optimal"].expected_cost)

# %% [markdown]
# ### A simulation
#
# A simulation in continuous time, which shares no code with the solver, checks these costs and
# adds the service measures. Emergencies and delays are counted per unit time.

# %%
length = 10_000 if quick else 50_000
horizon = 4 * length / max(repair_rate_1, repair_rate_2)  # as many events for any unit of time
runs = {
    name: repair.simulate(problem, solution.policy, seed=1, horizon=horizon)
    for name, solution in solutions.items()
}
book.simulated({name: (solutions[name].expected_cost, run) for name, run in runs.items()})
loss = runs["proposed"] - runs["optimal"]
book.say(
    f"Both runs met the same failures, so their difference is sharp: {loss.mean:.3f}, with a "
    f"standard error of {loss.standard_error:.3f}."
)

# %% [markdown]
# ## Which part is left waiting
#
# The part of lowest index takes all the backorders. With little work in the shop, that is the one
# whose downtime is cheapest. With more, it pays to neglect the part that fails fastest: once
# repaired, it would soon be back.

# %%
caption = (
    "The paper's Example 1, on one of its shops with a small stock of 2 and 4. As the workload "
    "grows, part 1 is backordered, then part 2, and then emergency repairs start."
)
shop = Study(installed=10, load=0.95, repair_ratio=4, backorder_cost=4.9).problem()
book.figure("figure_2", schematics.figure_2(shop, (2, 4)), caption=caption)

# %% [markdown]
# The appendix's proofs rest on two functions. $F_0$ is the lowest index as a function of $f'$.
# $\beta$ is the work that does not arrive because machines are down: the backlog $(W - S)^+$ times
# the failure rate of the part that is backordered. We draw both for a solved shop of three parts.

# %%
caption = "$F_0$ is concave and decreasing, with a break point where another part becomes lowest."
book.figure("figure_a3_1", schematics.figure_a3_1(), caption=caption)
caption = r"$\beta$ is zero while the stock lasts, and jumps at each change of backordered part."
book.figure("figure_a4_1", schematics.figure_a4_1(), caption=caption)

# %% [markdown]
# ## How good is the proposed policy?
#
# From here on, the results come from the experiment files, and not from the parameters. What is
# not in the cache yet is solved now, which from an empty cache takes a few minutes.
#
# The study has two parts with $n_1 = n_2$ (`installed`) and equal loads. The first has $\mu_1 = 1$,
# $h_1 = 0.1$, $c_1 = 2n$ and $b_1$ (`backorder_cost`). The second has the repair rate $\mu_2$
# (`repair_ratio`) and twice those costs per unit of repair time. Assumption 2 fails. The
# files solve the heuristics `as_published`; a later section says what that is.

# %%
results = book.results
book.record(cells(results))
book.show(book.parameters("repair"))


# %%
def show_panels(number, caption):
    for letter in "ab":
        with book.panel(figure=f"figure_{number}{letter}"):
            curves = tables.curves(results, number)
            text = f"{caption} {prose.on_curves(curves, letter)}"
            figure = figures.cost_curves(figures.panel(curves, letter))
            book.figure(f"figure_{number}{letter}", figure, caption=text)


def show_table(name, table, caption, places=2, **how):
    how = {"symbols": tables.symbols(table), "decimals": tables.decimals(table, places)} | how
    book.table(name, table, caption=caption, **how)


def show_gaps(name, caption, subject="the gap"):
    with book.panel(table=name):
        show_table(name, tables.gap_table(results, name), caption, key=tables.in_gap_table)
        book.say(prose.on_gaps(tables.table_gaps(results, name), subject))


show_panels("3", r"Costs at $\rho = 0.95$ and $\mu_2 = 4$.")

# %% [markdown]
# The *switch point* is the $b_1$ from which the paper's rule asks for emergency repairs. Table 1
# takes the gap to the optimum over all values of $b_1$.

# %%
show_gaps("table_1", "Average and largest optimality gap of the proposed policy, in %.")

# %% [markdown]
# ### The local search
#
# Table A.10.2 shows what the search walks over. It starts without stock, and adds or removes the
# one spare that saves most. The paper's enumeration is no full one either: it raises each stock
# only until the cost first rises.

# %%
book.show(book.parameters("repair_stock_grid"))
with book.panel(table="table_a10_2", figure="table_a10_2"):
    caption = "The proposed policy's cost at each stock. A † marks one that differs from the print."
    figure = StockMap.of(results).figure(book.lines("table_a10_2"))
    book.figure("table_a10_2", figure, caption=caption)
    book.say(prose.on_stock_grid(results))
    caption = "The proposed policy's cost per unit time at each stock, as published."
    costs = tables.table_a10_2(results)
    show_table("table_a10_2", costs, caption, places=4, show=0, key=tables.in_stock_table)

# %% [markdown]
# The paper reports that enumeration beats the local search in 3 of 816 instances, by 0.0022 % on
# average over all of them and by 1.56 % at most. That largest case is the step from $(15, 10)$ to
# the printed cost at $(16, 9)$, one of three cells to which we return below.

# %%
with book.panel(table="search_against_enumeration"):
    book.say(prose.on_enumeration(results))
    caption = "The instances in which local search and enumeration end apart, with the gap in %."
    show_table("search_against_enumeration", tables.search_against_enumeration(results), caption)

# %% [markdown]
# ## The simplified policies
#
# With $\mu_2 = 1$ the two parts differ in their costs only, and Assumption 2 holds.

# %%
book.show(book.parameters("repair_assumption_2"))
show_panels("4", r"Costs at $\rho = 0.95$ under Assumption 2.")

# %%
show_gaps("table_2", "Average and largest optimality gap of PP1 under Assumption 2, in %.")

# %%
caption = "Average and largest distance of PP2's cost from PP1's under Assumption 2, in %."
show_gaps("table_a10_1", caption, "what the local search changes")

# %% [markdown]
# The theory lets the emergency cost grow in proportion to $n$. Figure A.10.1 tries other powers of
# $n$, which move the switch point.

# %%
show_panels("a10_1", r"Costs at $\rho = 0.95$ under Assumption 2, with another emergency cost.")

# %% [markdown]
# Table A.10.3 runs PP1 where it does not belong, on the instances of Table 1.

# %%
show_gaps("table_a10_3", "Average and largest optimality gap of PP1 without Assumption 2, in %.")

# %% [markdown]
# ## Where print and text disagree
#
# The printed costs of the heuristics come out only with conventions that the text does not state.
# That they reproduce the print does not prove that the authors used them. `solve` follows the
# text, and `as_published=True` selects these:
#
# | policy | the text | as published |
# |---|---|---|
# | all three | priorities are read once the repaired part has left | just before it leaves |
# | proposed | the barrier is where $f'$ reaches $c_k \mu_k$ | $0.01 n$ short of that |
# | proposed | parts in stock are ranked by the full index | by $b_i \mu_i$ alone |
# | PP1, PP2 | the barrier is the best point of a grid | the better one beside the first crossing |
# | PP1, PP2 | the barrier limits the whole workload | part $k$'s own workload |
#
# In both readings, PP1 rounds its closed-form stock to the nearest whole number. Our copy shows a
# floor there, but that is most likely our copy's fault: Section 6.1 defines only rounding to the
# nearest and rounding up.

# %%
with book.panel(table="text_against_print"):
    both = tables.text_against_print(results)
    size = tables.readings(results)["proposed", "fails"].index.unique("installed").min()
    caption = f"Optimality gaps of the heuristics in both readings, in %, for $n_1 = {size}$."
    show_table("text_against_print", both, caption)
    book.say(prose.on_readings(results))

# %%
with book.panel(table="table_a10_2_text"):
    caption = "The proposed policy's cost per unit time at each stock, as the text defines it."
    as_written = tables.table_a10_2(results, as_published=False)
    show_table("table_a10_2_text", as_written, caption, places=4, show=0)
    book.say(prose.on_stock_readings(results))

# %% [markdown]
# The barrier of PP1 shows how much a detail can matter. By the letter of the text it can jump to
# the first point of its grid, and the enumeration of the stock then stops at once.

# %%
shop = Study(installed=10, load=0.8, repair_ratio=1, backorder_cost=3.1).problem()
least = repair.solve(shop).expected_cost
for reading, as_published in ("By the text", False), ("As published", True):
    found = repair.solve(shop, "pp1", as_published=as_published)
    book.say(
        rf"{reading}, at $n_1 = 10$, $\rho = 0.8$ and $b_1 = 3.1$, PP1 stocks ${found.stock}$ and "
        f"costs {100 * (found.expected_cost / least - 1):.0f} % more than the optimum."
    )

# %% [markdown]
# Three cells of Table A.10.2 differ even with the conventions. Simulation says which number is the
# cost of the policy that reproduces the rest of that table. The [errata](../docs/errata.md) give
# the cause, and what we ruled out for Table 1.

# %%
shop, disputed = Study(**STOCK_SHOP).problem(), {}
for stock in (17, 5), (16, 9), (15, 13):
    found = repair.solve(shop, "proposed", stock=stock, as_published=True)
    printed = book.printed("table_a10_2", f"S1={stock[0]}", f"S2={stock[1]}")
    run = repair.simulate(shop, found.policy, seed=1, horizon=2 * length)
    disputed[f"{stock}, printed as {printed:.4f}"] = found.expected_cost, run
book.simulated(disputed)

# %% [markdown]
# ## Changing the experiment
#
# The grids are the files `workflow/experiments/repair*.yaml`. Add a load or a backorder cost, or
# set `as_published: false`, and run `make`: only new instances are solved. For shops of your own,
# drop `form: study` and list the `parts`; see [extending](../docs/extending.md) and the
# [model's page](../docs/models/repair.md). The [extensions](extensions_repair.ipynb) go on to three
# and more parts. A rule of your own needs no file:

# %%
fast_part_first = repair.Priorities([1, 2], emergency_part=0, barrier=13)
round(repair.evaluate(problem, repair.Policy(stock=(11, 9), rule=fast_part_first)), 3)
