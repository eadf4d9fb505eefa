# ---
# jupyter:
#   sparelab:
#     experiments: [repair, repair_assumption_2, repair_no_emergency, repair_scaling,
#       repair_stock_grid, repair_text]
#     tables: [table_1, table_2, table_a10_1, table_a10_2, table_a10_3, search_against_enumeration,
#       text_against_print, table_a10_2_text]
#     figures: [figure_1, figure_2, figure_3a, figure_3b, figure_4a, figure_4b, figure_a3_1,
#       figure_a4_1, figure_a10_1a, figure_a10_1b, example_policies]
# ---

# %% [markdown]
# # Stock, priorities and emergency repairs in one repair shop
#
# Özkan and van Houtum (2023), "Joint inventory and scheduling control in a repair facility",
# *Operations Research* 71(5), 1498–1514, with its online appendix. Our copy has no pictures, so
# each figure is drawn from its caption and the text.

# %% tags=["parameters"]
output = "."
quick = False

# %%
from sparelab.papers.notebook import Notebook

book = Notebook("repair", output=output, quick=quick)

# %%
from sparelab.models import repair
from sparelab.papers.repair import figures, prose, schematics, tables
from sparelab.papers.repair.cells import cells

results = book.results
book.record(cells(results))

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
# One of the paper's shops: the second part fails four times as often and is repaired four times as
# fast. Per unit of repair time, it costs twice as much.

# %%
slow = repair.Part(
    installed=10,
    failure_rate=0.0475,
    repair_rate=1,
    holding_cost=0.1,
    backorder_cost=4.9,
    emergency_cost=40,
)
fast = repair.Part(
    installed=10,
    failure_rate=0.19,
    repair_rate=4,
    holding_cost=0.05,
    backorder_cost=2.45,
    emergency_cost=20,
)
problem = repair.Problem(parts=[slow, fast])
solutions = {name: repair.solve(problem, name) for name in ("optimal", "proposed")}
solutions

# %%
caption = "What each policy repairs next, and where a failure gets an emergency repair."
book.figure("example_policies", figures.policy_maps(problem, solutions), caption=caption)

# %% [markdown]
# A simulation in continuous time, which shares no code with the solver, checks these costs and
# adds the service measures. Emergencies and delays are counted per unit time.

# %%
horizon = 20_000 if quick else 200_000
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
    "The paper's Example 1, on the shop above with a small stock of 2 and 4. As the workload "
    "grows, part 1 is backordered, then part 2, and then emergency repairs start."
)
book.figure("figure_2", schematics.figure_2(problem, (2, 4)), caption=caption)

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
# The study has two parts with $n_1 = n_2$ (`installed`) and equal loads. The first has $\mu_1 = 1$,
# $h_1 = 0.1$, $c_1 = 2n$ and $b_1$ (`backorder_cost`). The second has the repair rate $\mu_2$
# (`repair_ratio`) and twice those costs per unit of repair time. Assumption 2 fails. In this
# section and the next, the heuristics are `as_published`; the section after them says what that is.

# %%
book.show(book.parameters("repair"))


# %%
def show_panels(number, caption):
    curves = tables.curves(results, number)
    for letter in "ab":
        figure = figures.cost_curves(figures.panel(curves, letter))
        text = f"{caption} {prose.on_curves(curves, letter)}"
        book.figure(f"figure_{number}{letter}", figure, caption=text)


show_panels("3", r"Costs at $\rho = 0.95$ and $\mu_2 = 4$.")

# %% [markdown]
# The *switch point* is the $b_1$ from which the paper's rule asks for emergency repairs. Table 1
# takes the gap to the optimum over all values of $b_1$; in the tables, `n` is $n_1 = n_2$.

# %%
caption = "Average and largest gap of the proposed policy to the optimum, in %."
book.table("table_1", tables.table_1(results), caption=caption)
book.say(prose.on_gaps(tables.gaps(results("repair"), "proposed"), "the gap"))
book.beside_print("table_1")

# %% [markdown]
# ### The local search
#
# Table A.10.2 shows what the search walks over, for $n_1 = 10$, $\mu_2 = 4$, $\rho = 1$ and
# $b_1 = 9.1$. Its rows are $S_1$ and its columns $S_2$.

# %%
caption = "The proposed policy's cost at each stock."
book.table("table_a10_2", tables.table_a10_2(results), caption=caption, decimals=4, show=0)
book.say(prose.on_stock_grid(results))
book.beside_print("table_a10_2")

# %% [markdown]
# The paper also chooses the stock by enumeration. It reports a better result in 3 of 816
# instances, by 0.0022 % on average over all of them and by 1.56 % at most. That largest case
# is the step from $(15, 10)$ to the printed cost at $(16, 9)$, one of the cells marked above.

# %%
book.say(prose.on_enumeration(results))
book.table(
    "search_against_enumeration",
    tables.search_against_enumeration(results),
    caption="Where the local search and the enumeration part; the gap is in %.",
    decimals={"rho": 2, "b1": 1, "search cost": 4, "enumeration cost": 4, "gap": 2},
)

# %% [markdown]
# ## The simplified policies
#
# With $\mu_2 = 1$ the two parts differ in their costs only, and Assumption 2 holds.

# %%
book.show(book.parameters("repair_assumption_2"))
show_panels("4", r"Costs at $\rho = 0.95$ under Assumption 2.")

# %%
assumed = results("repair_assumption_2")
caption = "Average and largest gap of PP1 to the optimum under Assumption 2, in %."
book.table("table_2", tables.table_2(results), caption=caption, show=0)
book.say(prose.on_gaps(tables.gaps(assumed, "pp1"), "the gap"))
book.beside_print("table_2")

# %%
caption = "Average and largest distance of PP2's cost from PP1's, in %."
book.table("table_a10_1", tables.table_a10_1(results), caption=caption, show=0)
book.say(prose.on_gaps(tables.gaps(assumed, "pp2", base="pp1"), "what the local search changes"))
book.beside_print("table_a10_1")

# %% [markdown]
# The theory lets the emergency cost grow in proportion to $n$. Figure A.10.1 tries a much lower and
# a much higher one, which moves the switch point to either end.

# %%
show_panels("a10_1", r"As Figure 4b, with $c_1 = 2 \sqrt{n}$ (a) or $2 n^{1.5}$ (b).")

# %% [markdown]
# Table A.10.3 runs PP1 where it does not belong, on the instances of Table 1.

# %%
caption = "Average and largest gap of PP1 to the optimum where Assumption 2 fails, in %."
book.table("table_a10_3", tables.table_a10_3(results), caption=caption)
book.say(prose.on_gaps(tables.gaps(results("repair"), "pp1"), "the gap"))
book.beside_print("table_a10_3")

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
# | PP1, PP2 | PP1 rounds the closed-form stock down | to the nearest whole number |
# | PP1, PP2 | the barrier is the best point of a grid | the better one beside the first crossing |
# | PP1, PP2 | the barrier limits the whole workload | part $k$'s own workload |

# %%
caption = "Gaps to the optimum in %, under both readings, with 10 machines per part."
book.table("text_against_print", tables.text_against_print(results), caption=caption)
book.say(prose.on_readings(results))
as_written = tables.table_a10_2(results, as_published=False)
caption = "The costs of Table A.10.2 under the text's policy."
book.table("table_a10_2_text", as_written, caption=caption, decimals=4, show=0)

# %% [markdown]
# Three cells of Table A.10.2 differ even so. Simulation says which number is the cost of the policy
# that reproduces the rest of that table. The [errata](../docs/errata.md) give the cause, and what
# we ruled out for Table 1.

# %%
from sparelab.models.repair.forms import Study

shop = Study(installed=10, repair_ratio=4, load=1, backorder_cost=9.1).problem()
disputed = {}
for first, second in (17, 5), (16, 9), (15, 13):
    found = repair.solve(shop, "proposed", stock=(first, second), as_published=True)
    printed = book.printed("table_a10_2", f"S1={first}", f"S2={second}")
    run = repair.simulate(shop, found.policy, seed=1, horizon=horizon)
    disputed[f"({first}, {second}), printed as {printed:.4f}"] = found.expected_cost, run
book.simulated(disputed)

# %% [markdown]
# ## Changing the experiment
#
# The grids are the files `workflow/experiments/repair*.yaml`. Add a load or a backorder cost, or
# set `as_published: false`, and run `make`: only new instances are solved. For shops of your own,
# drop `form: study` and list the `parts`; see [extending](../docs/extending.md) and the
# [model's page](../docs/models/repair.md). The [extensions](extensions.ipynb) go on to three and
# more parts. A rule of your own needs no file:

# %%
fast_part_first = repair.Priorities([1, 2], emergency_part=0, barrier=13)
round(repair.evaluate(problem, repair.Policy(stock=(11, 9), rule=fast_part_first)), 3)
