# ---
# jupyter:
#   sparelab:
#     folder: extensions
#     experiments:
#       - extension_lumpy_demand
#     tables:
#       - lumpy_demand_losses
#     figures:
#       - lumpy_demand_losses
# ---

# %% [markdown]
# # Maintenance beyond Poisson demand
#
# **Everything in this notebook is ours, and none of it is in the paper.** It is one of the
# [extensions](extensions.ipynb), and builds on the [paper's notebook](maintenance.ipynb).

# %% tags=["parameters"]
output = "."
quick = False

# %%
from sparelab.papers.notebook import Notebook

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
from sparelab.models import maintenance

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
# The experiment keeps these costs, and raises the variance from one to six times the mean.

# %%
from sparelab.papers.extensions import lumpy_demand

losses = lumpy_demand.poisson_losses(book.results("extension_lumpy_demand"))
caption = "What assuming Poisson demand costs over the optimum, in %."
book.figure("lumpy_demand_losses", lumpy_demand.loss_figure(losses), caption=caption)
book.table("lumpy_demand_losses", losses, caption="Stocks and costs in every setting.", show=0)
book.show(lumpy_demand.at_whole_ratios(losses), decimals=1)

# %%
worst = losses.groupby("variance_ratio")["loss_percent"].max()
by_plan = losses.groupby("planned_demand")["loss_percent"].mean()
book.say(
    f"At twice the Poisson variance the assumption costs up to {worst.loc[2]:.0f} %, and at "
    f"{worst.index[-1]:g} times up to {worst.iloc[-1]:.0f} %. Planned jobs soften the mistake, as "
    f"they absorb part of a cluster: the average loss is {by_plan.iloc[0]:.0f} % with "
    f"{by_plan.index[0]} of them a period, and {by_plan.iloc[-1]:.0f} % with {by_plan.index[-1]}."
)

# %% [markdown]
# Any other distribution can be given as the probabilities of 0, 1, 2, ... jobs. Here most periods
# are quiet, and one in ten brings a batch of eight:

# %%
batches = lumpy.replace(unplanned_distribution=[0.7, 0.2, 0, 0, 0, 0, 0, 0, 0.1])
maintenance.solve(batches)
