# ---
# jupyter:
#   sparelab:
#     experiments: [maintenance, maintenance_value, maintenance_lead_time]
#     tables: [table_1, table_2, table_3, table_4, table_5, exact_long_run]
#     figures: [optimal_policies, value_of_delaying, lead_times]
# ---

# %% [markdown]
# # Safety stock when planned maintenance can wait
#
# The parameters are the fields of the worked example. Change them here, or from outside:
# `papermill notebooks/maintenance.ipynb out.ipynb -p unplanned_rate 2`.

# %% tags=["parameters"]
planned_demand = 5
unplanned_rate = 5
holding_cost = 1
planned_delay_cost = 1
unplanned_delay_cost = 50
delays = "unlimited"
periods = None  # the long run
output = "."
quick = False

# %%
from itertools import product
from math import lgamma

import numpy as np

from sparelab.models import maintenance
from sparelab.papers.grids import need
from sparelab.papers.notebook import Notebook

book = Notebook("maintenance", output=output, quick=quick)

# %% [markdown]
# A workshop uses one part for two kinds of job. Planned jobs are known in time to order for them.
# Unplanned jobs are breakdowns: they come without notice, and a machine stands still until they
# are done. When breakdowns exhaust the safety stock, the workshop can take a part that was meant
# for a planned job, and let that job wait. **How much is that freedom worth, and how much safety
# stock is still needed?**
#
# This notebook rebuilds the five tables of a paper on that question. Our copy has no title page,
# so we name no authors. The paper has no figures; those below are ours.
#
# ## The model
#
# In each period:
#
# 1. $P$ planned jobs become known. Another $d$ are still waiting from earlier periods.
# 2. We order a part for every known job, plus a safety stock $S \ge 0$. The parts arrive at once.
# 3. A random number $U$ of unplanned jobs occurs, Poisson with mean $\lambda$.
# 4. Parts go first to planned jobs that may not wait, then to unplanned jobs, then to the rest.
# 5. A part left over costs $C_h$, a waiting planned job $C_p$, and a waiting unplanned job
#    $C_u > C_p$.
#
# The planned jobs that may wait form a *buffer* $B$ behind the safety stock. The paper's three
# cases differ only in its size:
#
# | a planned job may be delayed | `delays` | buffer |
# |---|---|---|
# | never | `"none"` | $B = 0$ |
# | once | `"once"` | $B = P$ |
# | any number of times | `"unlimited"` | $B = P + d$ |
#
# Every missing part delays a job. Only those beyond the buffer delay an unplanned one:
#
# $$C(S, B) = C_h \, E(S - U)^+ + C_p \, E(U - S)^+ + (C_u - C_p) \, E(U - S - B)^+$$
#
# In the first two cases it is optimal to minimise this in each period (Theorems 1 and 4). In the
# third, a job delayed today enlarges tomorrow's buffer, which calls for a dynamic program:
#
# $$V_t(d) = \min_{S \ge 0} \; C(S, P + d) + E \, V_{t+1}(\min((U - S)^+, P + d))$$
#
# The objective is the cost per period, $V_1(0) / T$, over $T$ periods or in the long run.
#
# ## A worked example

# %%
problem = maintenance.Problem(
    planned_demand=planned_demand,
    unplanned_rate=unplanned_rate,
    holding_cost=holding_cost,
    planned_delay_cost=planned_delay_cost,
    unplanned_delay_cost=unplanned_delay_cost,
    delays=delays,
    periods=periods,
)
cases = {allowed: problem.replace(delays=allowed) for allowed in ("none", "once", "unlimited")}
best = {allowed: maintenance.solve(case) for allowed, case in cases.items()}
best[delays]

# %%
never, once, freely = best.values()
book.say(
    f"Without delays, the workshop holds a safety stock of {never.safety_stock} and pays "
    f"{never.expected_cost:.2f} a period. With one delay, that is {once.safety_stock} and "
    f"{once.expected_cost:.2f}. Unlimited delays cost {freely.expected_cost:.2f}: hold "
    f"{freely.safety_stock}, or {freely.policy.level(delayed=1)} once a job is waiting."
)

# %% [markdown]
# ### The recursion, in plain NumPy
#
# One array holds every number of delayed jobs $d$, safety stock $S$ and demand $U$. In the long
# run, the cost per period is what one more period adds to $V$.


# %% tags=["show-code"]
def plain_cost(p, most):
    d, S, U = np.ogrid[:most, :most, :most]
    chance = np.exp([u * np.log(p.unplanned_rate) - lgamma(u + 1) for u in range(most)])
    chance /= chance.sum()  # Poisson
    B = {"none": 0 * d, "once": p.planned_demand + 0 * d, "unlimited": p.planned_demand + d}
    short = np.maximum(U - S, 0)
    delayed = np.minimum(short, B[p.delays])
    cost = p.holding_cost * np.maximum(S - U, 0) + p.planned_delay_cost * delayed
    cost = (cost + p.unplanned_delay_cost * (short - delayed)) @ chance
    V = np.zeros(most)
    for _ in range(p.periods or 2 * most):
        V, before = (cost + V[delayed] @ chance).min(axis=1), V
    return V[0] / p.periods if p.periods else V[0] - before[0]


with book.panel():
    most = int(unplanned_rate + 9 * unplanned_rate**0.5 + 12)  # more demand has no real chance
    steady = isinstance(problem.planned_demand, int) and unplanned_rate > 0
    need(steady and planned_delay_cost <= unplanned_delay_cost, "the case is not the paper's")
    need(most**3 * (periods or 2 * most) < 1e9, "the case is too large for the plain recursion")
    book.agree(plain_cost(problem, most), best[delays].expected_cost)

# %% [markdown]
# ### The optimal policy
#
# Each extra job in the buffer lowers the optimal safety stock by one part or by none (Lemma 7).
# The same holds when planned demand varies: give `planned_demand` a list, and the safety stock
# moves against it.

# %%
from sparelab.papers.maintenance import figures, tables

steady = cases["unlimited"]
varying = steady.replace(planned_demand=[0, 1, 2, 4, 8, 8, 3, 0, 0, 6, 2, 1], periods=None)
book.figure(
    "optimal_policies",
    figures.optimal_policies({"Steady planned demand": steady, "Varying planned demand": varying}),
    caption="Optimal safety stock with unlimited delays. The bounds are those of Corollary 9.",
)

# %% [markdown]
# A simulation that only counts parts, orders and waiting jobs checks the exact costs. It also
# shows how many jobs of each kind wait.

# %%
book.simulated(
    {
        allowed: (best[allowed].expected_cost, maintenance.simulate(case, best[allowed].policy))
        for allowed, case in cases.items()
    }
)

# %% [markdown]
# ## The paper's experiment
#
# From here on, the results come from the experiment files, and not from the parameters. What is
# not in the cache yet is solved now.
#
# Where the grid has it, Tables 2 to 5 use `as_published=True`. That follows the two numerical
# conventions of Section 9.1: demand is cut off at $10 \lambda$, and the long run is the first
# horizon at which the cost per period moves by less than 0.01 %. Exact results follow further down.

# %%
from sparelab.papers.maintenance.cells import SETTINGS, cells

results = book.results("maintenance")
book.record(cells(results))


def show_table(name, table, caption, key=tables.in_ledger, **how):
    book.table(name, table, caption=caption, symbols=tables.symbols(table), key=key, **how)


with book.panel(table="table_1"):
    caption = "The settings of the maintenance experiment."
    show_table("table_1", tables.table_1(tables.tabled(results)), caption, key=None)

# %% [markdown]
# ### What is delaying worth?

# %%
with book.panel(table=["table_2", "table_3"]):
    rows = tables.tabled(results)
    caption = "Extra cost of restricting the delays of planned jobs, over unlimited delays, in %."
    show_table("table_2", tables.table_2(rows), caption)
    gaps = tables.restriction_gaps(rows)
    mean = gaps.mean()
    if len(mean) == 2 and mean["one_delay"] < 0.05 * mean["no_delay"]:
        book.say(
            f"The first delay brings nearly all of the gain. Over the {len(gaps)} settings, "
            f"forbidding delays adds {mean['no_delay']:.0f} % to the cost, and allowing just one "
            f"adds {mean['one_delay']:.2f} %."
        )
    caption = "Average extra cost over unlimited delays, in %, by parameter value."
    show_table("table_3", tables.table_3(rows), caption, show=None)
    if "no_delay" in gaps:
        means = {field: gaps["no_delay"].groupby(field).mean() for field in tables.FACTORS}
        field = max(means, key=lambda field: np.ptp(means[field]))
        if np.ptp(means[field]) > 1:
            book.say(
                f"`{field}` matters most: by its value, forbidding delays adds from "
                f"{means[field].min():.0f} % to {means[field].max():.0f} %."
            )

# %%
with book.panel(table="table_4"):
    levels = tables.table_4(tables.tabled(results))
    caption = "Average optimal safety stock in the first period, by parameter value."
    show_table("table_4", levels, caption, show=None)
    total = levels.iloc[0]
    if {"no_delay", "one_delay", "unlimited;delayed=0"} <= set(levels):
        book.say(
            f"The average safety stock is {total['no_delay']:.2f} without delays, "
            f"{total['one_delay']:.2f} with one, and {total['unlimited;delayed=0']:.2f} with any "
            "number, while no job is waiting."
        )

# %% [markdown]
# The paper's planned demand is never below the mean unplanned demand. The next picture has a grid
# of its own, to show what happens where there is little to delay.

# %%
book.show(book.parameters("maintenance_value"))
with book.panel(figure="value_of_delaying"):
    figure = figures.value_of_delaying(book.results("maintenance_value"))
    book.figure("value_of_delaying", figure, caption="The value of delaying, by planned demand.")

# %% [markdown]
# ### Is the dynamic program needed?
#
# Four simple rules set the safety stock while jobs may wait without limit:
#
# | policy | takes the safety stock that is best |
# |---|---|
# | `lb_myopic` | for this period, if each delayed job saved $C_h$ in the next: a lower bound |
# | `ub_myopic` | for this period alone, with the delayed jobs in the buffer: an upper bound |
# | `no_delay` | when no job may wait |
# | `one_delay` | when a job may wait once |

# %%
with book.panel(table="table_5"):
    rows = tables.tabled(results)
    caption = "Optimality gap of each heuristic, in %, with unlimited delays."
    show_table("table_5", tables.table_5(rows), caption)
    losses, hits = tables.heuristic_gaps(rows), tables.times_optimal(rows)
    name = losses.mean().idxmin()
    book.say(
        f"On average `{name}` loses least. It is optimal in {hits[name]} of {len(losses)} "
        f"settings, and loses at most {losses[name].max():.2f} %."
    )

# %% [markdown]
# ### Lead times
#
# Section 8 lets orders take $L$ periods, for no delay and one delay, and computes nothing. $U$
# becomes the unplanned demand of $L + 1$ periods, but the buffer stays one period's planned jobs.

# %%
book.show(book.parameters("maintenance_lead_time"))
with book.panel(figure="lead_times"):
    solved = book.results("maintenance_lead_time")
    book.figure("lead_times", figures.lead_times(solved), caption="What one delay saves over none.")
    saved = figures.one_delay_savings(solved).iloc[:, 0].dropna()
    if saved.iloc[-1] < saved.iloc[0] - 1:
        book.say(
            f"So delaying saves a smaller share as the lead time grows. With $P$ = {saved.name} it "
            f"saves {saved.iloc[0]:.0f} % at $L$ = {saved.index[0]}, and {saved.iloc[-1]:.0f} % at "
            f"$L$ = {saved.index[-1]}."
        )

# %% [markdown]
# ## Where print, text and our results differ
#
# **The long run.** The stopping rule ends while the empty start still weighs on the average. By
# default, `solve` gives the true long-run cost, for demand that is not cut off at $10 \lambda$.

# %%
with book.panel(table="exact_long_run"):
    published, exact = (tables.runs(results, as_published=flag) for flag in (True, False))
    both = tables.published_against_exact(published, exact)
    caption = "Gaps in % under the paper's stopping rule (as published) and in the exact long run."
    show_table("exact_long_run", both, caption, key=None, decimals=3)
    if "stopped_after" in published and published["stopped_after"].notna().any():
        book.say(f"The rule stops after at most {published['stopped_after'].max():.0f} periods.")
    moved = (both["average, exact"] - both["average, as published"]).abs().max()
    if moved < 0.5:
        book.say(f"No average moves by more than {moved:.2f} points, so the conclusions stand.")

# %% [markdown]
# **The middle horizon.** Tables 3 and 4 label it $T = 10$, and Table 1 has $T = 25$. Table 3's
# one-delay gap tells them apart:


# %%
def one_delay_gap(setting, periods):
    case = maintenance.Problem(**setting, periods=periods, delays="once")
    restricted, free = (
        maintenance.solve(case.replace(delays=allowed), as_published=True).expected_cost
        for allowed in ("once", "unlimited")
    )
    return 100 * (restricted / free - 1)


at = {T: np.mean([one_delay_gap(setting, T) for setting in SETTINGS]) for T in (10, 25)}
book.say(
    f"Over the paper's settings it is {at[10]:.2f} % with $T = 10$, and {at[25]:.2f} % with "
    f"$T = 25$. The paper prints {book.printed('table_3', 'T=25', 'one_delay')} %."
)

# %% [markdown]
# **Ordering for every known job.** Observation 4.3 argues that it never pays to order less, and
# the model therefore has $S \ge 0$. When $C_p < C_h$ it can pay, because a job held back on
# purpose is a cheaper buffer than a part on the shelf. The paper's settings all have
# $C_p \ge C_h$, so no table changes. Take two periods with 2 and 0 planned jobs, and 0 or 1
# unplanned jobs in each. Order one part at first, and then one for each job that waits.

# %% tags=["show-code"]
cheap_delay = maintenance.Problem(
    planned_demand=[2, 0],
    unplanned_distribution=[0.5, 0.5],
    holding_cost=1,
    planned_delay_cost=0.1,
    unplanned_delay_cost=50,
    delays="unlimited",
)
waits = []
for first, second in product((0, 1), repeat=2):
    waiting = 2 - (1 - first)  # a breakdown takes the one part; otherwise a planned job does
    waits.append(waiting + second)  # a second breakdown takes a part that a waiting job had
book.say(
    f"That costs {cheap_delay.planned_delay_cost * np.mean(waits):.3f} in all. The best policy "
    f"that orders for every known job costs {2 * maintenance.solve(cheap_delay).expected_cost:.3f}."
)

# %% [markdown]
# The [errata](../docs/errata.md) give the details and the tests.
#
# ## Change the experiment
#
# Edit `workflow/experiments/maintenance.yaml` and run `make`, or copy it under a new name to keep
# the paper's tables. The [model's page](../docs/models/maintenance.md) lists the fields. A rule of
# your own is a list of safety stocks, by the number of delayed jobs:

# %%
mine = maintenance.Policy([7, 6, 5])
round(maintenance.evaluate(cases["unlimited"], mine), 4)
