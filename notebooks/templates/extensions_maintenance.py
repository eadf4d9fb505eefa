# ---
# jupyter:
#   sparelab:
#     folder: extensions
#     experiments:
#       - extension_lumpy_demand
#       - extension_uneven_schedule
#     tables:
#       - lumpy_demand_losses
#       - uneven_schedule_costs
#     figures:
#       - lumpy_demand_losses
#       - uneven_schedule_policy
#       - uneven_schedule_costs
# ---

# %% [markdown]
# # Maintenance with lumpy demand or an uneven schedule
#
# **Everything in this notebook is ours, and none of it is in the paper.** It is one of the
# [extensions](extensions.ipynb), and builds on the [paper's notebook](maintenance.ipynb).

# %% tags=["parameters"]
output = "."
quick = False

# %%
from matplotlib.figure import Figure

from sparelab.models import maintenance
from sparelab.papers.extensions import lumpy_demand, uneven_schedule
from sparelab.papers.notebook import Notebook
from sparelab.pictures.maintenance import draw_policy

book = Notebook("extensions", file="extensions_maintenance", output=output, quick=quick)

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
# The experiment raises the variance as a multiple of the mean.

# %%
with book.panel(table="lumpy_demand_losses", figure="lumpy_demand_losses"):
    losses = lumpy_demand.poisson_losses(book.results("extension_lumpy_demand"))
    caption = "What assuming Poisson demand costs over the optimum, in %."
    book.figure("lumpy_demand_losses", lumpy_demand.loss_figure(losses), caption=caption)
    caption = "Stocks and costs under lumpy demand, for the optimum and if it is taken for Poisson."
    book.table("lumpy_demand_losses", losses, caption=caption, show=0)
    book.show(lumpy_demand.at_whole_ratios(losses), decimals=1)
    worst = losses.loc[losses["loss_percent"].idxmax()]
    book.say(
        f"The assumption costs up to {worst['loss_percent']:.0f} %, at {worst['variance_ratio']:g} "
        "times the Poisson variance."
    )
    by_plan = losses.groupby("planned_demand")["loss_percent"].mean()
    if by_plan.iloc[-1] < by_plan.iloc[0]:
        book.say(
            "Planned jobs soften the mistake, as they absorb part of a cluster: the average loss "
            f"is {by_plan.iloc[0]:.0f} % with {by_plan.index[0]} of them a period, and "
            f"{by_plan.iloc[-1]:.0f} % with {by_plan.index[-1]}."
        )

# %% [markdown]
# Any other distribution can be given as the probabilities of 0, 1, 2, ... jobs. Here most periods
# are quiet, and one in ten brings a batch of eight:

# %%
batches = lumpy.replace(unplanned_distribution=[0.7, 0.2, 0, 0, 0, 0, 0, 0, 0.1])
maintenance.solve(batches)

# %% [markdown]
# ## An uneven schedule
#
# *This section is ours. The paper's Section 3 draws the planned jobs at random, but its experiments
# keep them constant.*
#
# With a `planned_distribution`, each period's planned jobs $P$ are drawn, and seen before ordering.
# Their parts are the buffer that breakdowns may take, so the safety stock follows the draw. With
# unlimited delays and $d$ jobs already waiting,
#
# $$V_t(d) = E_P \min_S \left[ C(S, P + d) + E\, V_{t+1}\big(\min((U - S)^+, P + d)\big) \right].$$
#
# Here a period has one planned job or five, with equal chance.

# %%
uneven = maintenance.Problem(
    planned_distribution={1: 0.5, 5: 0.5},
    unplanned_rate=2,
    holding_cost=1,
    planned_delay_cost=2,
    unplanned_delay_cost=30,
    delays="unlimited",
)
schedules = {"1 or 5 jobs": uneven, "always 3": uneven.replace(planned_demand=3)}
solved = {name: maintenance.solve(problem) for name, problem in schedules.items()}
solved["1 or 5 jobs"].policy

# %%
figure = Figure(figsize=(6.4, 3.2))
draw_policy(figure.subplots(), uneven, solved["1 or 5 jobs"].policy)
caption = "The optimal safety stock when one or five jobs are planned, with equal chance."
book.figure("uneven_schedule_policy", figure, caption=caption)
book.simulated(
    {
        name: (best.expected_cost, maintenance.simulate(schedules[name], best.policy))
        for name, best in solved.items()
    }
)

# %% [markdown]
# The experiment spreads the planned jobs further and further around one mean.

# %%
with book.panel(table="uneven_schedule_costs", figure="uneven_schedule_costs"):
    costs = uneven_schedule.uneven_costs(book.results("extension_uneven_schedule"))
    caption = "What an uneven maintenance schedule costs over a level one of the same mean, in %."
    book.figure("uneven_schedule_costs", uneven_schedule.extra_cost_figure(costs), caption=caption)
    caption = "The optimal cost per period under uneven and under level maintenance schedules."
    book.table("uneven_schedule_costs", costs, caption=caption, decimals=3, show=0)
    most = costs.groupby("delays")["extra_percent"].max()
    by_rule = (f"{extra:.0f} % with `{delays}`" for delays, extra in most.items())
    book.say(f"By the rule for delays, unevenness costs up to {', '.join(by_rule)}.")
    if most.get("none") == 0:
        book.say("Jobs that may not wait lend no parts, so their schedule does not matter.")
