# ---
# jupyter:
#   sparelab:
#     experiments: [maintenance, maintenance_value, maintenance_lead_time]
#     tables: [table_1, table_2, table_3, table_4, table_5, exact_long_run]
#     figures: [optimal_policies, value_of_delaying, lead_times]
# ---

# %% [markdown]
# # Safety stock when planned maintenance can wait

# %% tags=["parameters"]
output = "."
quick = False

# %%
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
from sparelab.models import maintenance

problem = maintenance.Problem(
    planned_demand=5,
    unplanned_rate=5,
    holding_cost=1,
    planned_delay_cost=1,
    unplanned_delay_cost=50,
    delays="unlimited",
)
cases = {delays: problem.replace(delays=delays) for delays in ("none", "once", "unlimited")}
best = {delays: maintenance.solve(case) for delays, case in cases.items()}
best["unlimited"]

# %%
never, once, freely = best.values()
book.say(
    f"Without delays, the workshop holds {never.safety_stock} parts of safety stock and pays "
    f"{never.expected_cost:.2f} a period. One delay brings that to {once.safety_stock} parts and "
    f"{once.expected_cost:.2f}. Unlimited delays cost {freely.expected_cost:.2f}: hold "
    f"{freely.safety_stock} parts, or {freely.policy.level(delayed=1)} once a job is waiting."
)

# %% [markdown]
# Each extra job in the buffer lowers the optimal safety stock by one part or by none (Lemma 7).
# The same holds when planned demand varies: give `planned_demand` a list, and the safety stock
# moves against it.

# %%
from sparelab.papers.maintenance import figures, tables

varying = problem.replace(planned_demand=[0, 1, 2, 4, 8, 8, 3, 0, 0, 6, 2, 1])
book.figure(
    "optimal_policies",
    figures.optimal_policies({"Steady planned demand": problem, "Varying planned demand": varying}),
    caption="Optimal safety stock with unlimited delays. The bounds are those of Corollary 9.",
)

# %% [markdown]
# A simulation that only counts parts, orders and waiting jobs checks the exact costs. It also
# shows the price of the saving: more jobs wait, nearly all of them planned.

# %%
book.simulated(
    {
        delays: (best[delays].expected_cost, maintenance.simulate(case, best[delays].policy))
        for delays, case in cases.items()
    }
)

# %% [markdown]
# ## The paper's experiment
#
# Tables 2 to 5 use `as_published=True`, which follows the two numerical conventions of
# Section 9.1: demand is cut off at $10 \lambda$, and the long run is the first horizon at which
# the cost per period moves by less than 0.01 %. The exact results follow further down.

# %%
from sparelab.papers.maintenance.cells import cells

results = book.results("maintenance")
book.record(cells(results))
published = tables.runs(results, as_published=True)
exact = tables.runs(results, as_published=False)
book.table("table_1", tables.table_1(published), caption="The settings, in every combination.")

# %% [markdown]
# ### What is delaying worth?

# %%
caption = "Extra cost over unlimited delays, in %."
book.table("table_2", tables.table_2(published), caption=caption, show=0)
book.beside_print("table_2")
gaps = tables.restriction_gaps(published)
book.say(
    f"Over the {len(gaps)} settings, forbidding delays adds {gaps['no_delay'].mean():.0f} % to the "
    f"cost. Allowing just one adds {gaps['one_delay'].mean():.2f} %, so the first delay brings "
    "nearly all of the gain."
)

# %%
caption = "Average extra cost over unlimited delays, in %, by parameter."
book.table("table_3", tables.table_3(published), caption=caption, show=0)
book.beside_print("table_3")
by_cost = gaps["no_delay"].groupby("planned_delay_cost").mean()
book.say(
    f"The cost of a planned delay matters most: forbidding delays adds {by_cost.iloc[0]:.0f} % at "
    f"$C_p$ = {by_cost.index[0]:g}, and {by_cost.iloc[-1]:.0f} % at $C_p$ = {by_cost.index[-1]:g}."
)

# %%
levels = tables.table_4(published)
book.table("table_4", levels, caption="Average optimal safety stock in the first period.", show=0)
book.beside_print("table_4")
total = levels.iloc[0]
book.say(
    f"One delay cuts the average safety stock from {total['no_delay']:.2f} to "
    f"{total['one_delay']:.2f} parts. Further delays hardly move it."
)

# %% [markdown]
# The paper's planned demand is never below the mean unplanned demand. The picture below goes down
# to no planned demand at all, where there is nothing to delay. The first few planned jobs bring
# most of the gain, and delays after the first add little anywhere.

# %%
book.figure(
    "value_of_delaying",
    figures.value_of_delaying(book.results("maintenance_value")),
    caption="The value of delaying, in the long run. The other parameters are the example's.",
)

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
caption = "Cost of each heuristic over the optimum, in %, with unlimited delays."
book.table("table_5", tables.table_5(published), caption=caption, show=0)
book.beside_print("table_5")
losses, hits = tables.heuristic_gaps(published), tables.times_optimal(published)
book.say(
    f"The upper bound is optimal in {hits['ub_myopic']} of {len(losses)} settings and loses at "
    f"most {losses['ub_myopic'].max():.2f} %. Setting the stock as if no job could wait loses "
    f"{losses['no_delay'].mean():.0f} % on average."
)

# %% [markdown]
# ### Lead times
#
# Section 8 lets orders take $L$ periods, for no delay and one delay, and computes nothing. $U$
# becomes the unplanned demand of $L + 1$ periods, but the buffer stays one period's planned jobs.
# So delaying saves a smaller share as the lead time grows, unless the buffer is ample.

# %%
book.figure(
    "lead_times",
    figures.lead_times(book.results("maintenance_lead_time")),
    caption="What one delay saves over none. The other parameters are the example's.",
)

# %% [markdown]
# ## Where print, text and our results differ
#
# **The long run.** The stopping rule ends while the empty start still weighs on the average. By
# default, `solve` gives the true long-run cost, for demand that is not cut off at $10 \lambda$.

# %%
both = tables.published_against_exact(published, exact)
book.table("exact_long_run", both, caption="Tables 2 and 5, as published and exact.", decimals=3)
if "stopped_after" in published:  # only a grid with the long run has it
    book.say(
        f"The rule stops after at most {published['stopped_after'].max():.0f} periods. The largest "
        f"one-delay gap is {tables.restriction_gaps(exact)['one_delay'].max():.2f} %, where "
        f"{book.printed('table_2', 'max', 'one_delay')} % is printed. The conclusions stand."
    )

# %% [markdown]
# **The middle horizon.** Tables 3 and 4 label it $T = 10$, and Table 1 has $T = 25$. The printed
# values are those of $T = 25$.
#
# **Ordering for every known job.** Observation 4.3 argues that it never pays to order less, and
# the model therefore has $S \ge 0$. When $C_p < C_h$ it can pay, because a job held back on
# purpose is a cheaper buffer than a part on the shelf. The paper's settings all have
# $C_p \ge C_h$, so no table changes. The [errata](../docs/errata.md) give a two-period example.
#
# ## Change the experiment
#
# Edit `workflow/experiments/maintenance.yaml` and run `make`, or copy it under a new name to keep
# the paper's tables. The [model's page](../docs/models/maintenance.md) lists the fields. A rule of
# your own is a list of safety stocks, by the number of delayed jobs:

# %%
mine = maintenance.Policy([7, 6, 5])
round(maintenance.evaluate(problem, mine), 4)
