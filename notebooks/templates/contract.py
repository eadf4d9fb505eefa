# ---
# jupyter:
#   sparelab:
#     experiments: [contract, contract_figure]
#     tables: [table_1, table_2, table_3, appendix_b, heuristic_1]
#     figures: [figure_1, heuristic_gaps]
# ---

# %% [markdown]
# # Stocking for a contract that limits long downs
#
# Lamghari-Idrissi, Basten and van Houtum (2020), "Spare parts inventory control under a fixed-term
# contract with a long-down constraint", *International Journal of Production Economics* 219,
# 123–137.
#
# The parameters are the fields of the worked example. Change them here, or from outside:
# `papermill notebooks/contract.ipynb out.ipynb -p systems 20`.

# %% tags=["parameters"]
periods = 50
systems = 10
allowed_long_downs = 5
failure_probability = 0.1
holding_cost = 3
emergency_cost = 30
penalty_cost = 100
on_hand = 0
output = "."
quick = False

# %%
from math import comb

import numpy as np

from sparelab.models import contract
from sparelab.papers.grids import need, select
from sparelab.papers.notebook import Notebook

book = Notebook("contract", output=output, quick=quick)

# %% [markdown]
# ## The question
#
# A manufacturer keeps spare parts next to a customer's machines. When a part fails and a spare is
# on the shelf, the machine is soon running again. When the shelf is empty, the part is flown in and
# the machine stands still for much longer: a *long down*. The service contract tolerates a fixed
# number of long downs over its term, and fines each further one.
#
# How many spares should be on the shelf? The answer moves as the contract runs. With few long downs
# left to spend and many weeks to go, caution pays; with an allowance to spare near the end, it does
# not. The paper finds the best way to react, and measures what three simpler rules lose.
#
# ## The model
#
# The contract covers $N$ systems for $T$ periods. Each period starts with $I$ parts on the shelf
# and $K$ long downs still allowed, and then:
#
# 1. the stock is raised to a level $S \ge I$, at once and at no cost;
# 2. each system fails with probability $p$, so the demand $X$ is binomial;
# 3. demand beyond $S$ is met by emergency shipments, and each of them is a long down;
# 4. a part left over costs $c^h$, an emergency shipment $c^e$, and a long down beyond the
#    allowance $c^p$ on top.
#
# With $x^+ = \max(x, 0)$, the expected cost of the period is
#
# $$C(K, S) = E\left[c^h (S - X)^+ + c^e (X - S)^+ + c^p (X - S - K)^+\right].$$
#
# Let $V_t(K, I)$ be the least expected cost of the last $t$ periods, with $V_0 = 0$. Then
#
# $$\tilde V_t(K, S) = C(K, S) + E\left[V_{t-1}\left((K - (X - S)^+)^+, (S - X)^+\right)\right],$$
#
# $$V_t(K, I) = \min_{S \ge I} \tilde V_t(K, S).$$
#
# Theorem 1 says that the best policy is a base stock policy: raise the stock to a level $S_t^*(K)$
# that does not depend on $I$. Each long down that is used up raises this level by one part or
# leaves it as it is. The proof carries multimodularity, a convexity for functions of whole numbers,
# from one period to the next. Its Table 4 lists three cases: a period's long downs stay within the
# allowance, exceed it by one, or exceed it by more. Our tests check each of the theorem's claims
# on random instances.
#
# The paper compares the optimum with three heuristics.
#
# | paper | `policy` | level |
# |---|---|---|
# | H1 | `steady_state` | Constant: the cheapest that averages at most $K/T$ long downs a period. |
# | H2 | `best_constant` | Constant: the one with the lowest cost over the whole contract. |
# | H3 | `myopic` | Follows $K$: the best for the coming period alone. |
#
# H1 is the kind of rule that, according to the paper, is most used in practice.
#
# ## A worked example
#
# This is the contract of the parameters above: unless you change them, that of the paper's
# Figure 1.

# %%
problem = contract.Problem(
    periods=periods,
    systems=systems,
    allowed_long_downs=allowed_long_downs,
    failure_probability=failure_probability,
    holding_cost=holding_cost,
    emergency_cost=emergency_cost,
    penalty_cost=penalty_cost,
    on_hand=on_hand,
)
best = contract.solve(problem)
best

# %%
spent = best.policy.level(periods_left=problem.periods, allowed_long_downs=0)
fixed_cost = contract.evaluate(problem, contract.Policy(base_stock=best.base_stock))
book.say(
    f"For {systems} systems, start at a level of {best.base_stock}, and expect to pay "
    f"{best.expected_cost:.1f} in all. With no long down to spend, the level would be {spent}. "
    f"Staying at {best.base_stock} whatever happens would cost {fixed_cost:.1f}."
)

# %% [markdown]
# ### The recursion, in plain NumPy
#
# One array holds every allowance $K$, level $S$ and demand $X$. The minimum over $S \ge I$ is a
# running minimum from the top.


# %% tags=["show-code"]
def plain_cost(p):
    chance = np.ones(1)
    for _ in range(p.systems):  # binomial demand, one system at a time
        chance = np.convolve(chance, [1 - p.failure_probability, p.failure_probability])
    K, S, X = np.ogrid[: p.allowed_long_downs + 1, : max(p.systems, p.on_hand) + 1, : len(chance)]
    left, short = np.maximum(S - X, 0), np.maximum(X - S, 0)
    cost = p.holding_cost * left + p.emergency_cost * short
    cost = cost + p.penalty_cost * np.maximum(short - K, 0)
    V = np.zeros((K.size, S.size))
    for _ in range(p.periods):
        after_ordering = (cost + V[np.maximum(K - short, 0), left]) @ chance
        V = np.minimum.accumulate(after_ordering[:, ::-1], axis=1)[:, ::-1]
    return V[p.allowed_long_downs, p.on_hand]


with book.panel():
    entries = (allowed_long_downs + 1) * (max(systems, on_hand) + 1) * (systems + 1)
    need(entries * max(periods, 50) < 3e8, "this contract is too large for the plain recursion")
    book.agree(plain_cost(problem), best.expected_cost)

# %% [markdown]
# ### A simulation
#
# A simulation that shares no cost or transition code with the solver plays the contract out under
# each policy, on the same failures.

# %%
names = "optimal", "steady_state", "best_constant", "myopic"
solutions = {name: contract.solve(problem, name) for name in names}
runs = {name: contract.simulate(problem, s.policy, seed=1) for name, s in solutions.items()}
book.simulated({name: (solutions[name].expected_cost, run) for name, run in runs.items()})

# %%
breach = {name: 100 * run.measures["breach_probability"] for name, run in runs.items()}
book.say(
    f"The optimal policy exceeds the allowance in {breach['optimal']:.0f} % of the simulated "
    f"contracts. H1, which meets the target on average, does so in {breach['steady_state']:.0f} %."
)

# %% [markdown]
# ## Figure 1: the optimal policy
#
# From here on, the results come from the experiment files, and not from the parameters. What is
# not in the cache yet is solved now.
#
# Our copy of the paper has no pictures, so this one is drawn from the caption and the text. A
# contract starts at the top left, moves right with time, and steps down with each long down.

# %%
from sparelab.papers.contract import figures, gaps, tables
from sparelab.papers.contract.cells import cells

book.show(book.parameters("contract_figure"))
with book.panel(figure="figure_1"):
    solved = book.results("contract_figure")
    caption = "The optimal level by periods left and long downs still allowed."
    book.figure("figure_1", figures.figure_1(solved), caption=caption)
    levels = figures.optimal_levels(solved).to_numpy()
    book.say(f"The level stays between {levels.min()} and {levels.max()} parts.")
    if np.isin(-np.diff(levels), (0, 1)).all():
        book.say("As Theorem 1 promises, each long down used raises it by one part or by none.")

# %% [markdown]
# ## Table 1: the test bed

# %%
results = book.results("contract")
book.record(cells(results))
with book.panel(table="table_1"):
    caption = "The test bed of service contracts."
    book.table("table_1", tables.table_1(results), caption=caption, symbols=tables.SYMBOLS)

# %% [markdown]
# ## Table 2: what the heuristics lose
#
# A *gap* is a policy's cost above the optimum, in per cent. As in the print, the gaps in Tables 2
# and 3 and Appendix B are taken between costs rounded to two decimals.

# %%
if gaps.has_printed_variant(results):
    book.say("In these tables, H1 is solved with `as_published=True`, which is explained below.")
with book.panel(table="table_2"):
    summary = tables.table_2(gaps.tabled(results))
    book.table(
        "table_2",
        summary,
        caption="Average and largest optimality gap of each heuristic, in %, by parameter value.",
        decimals=1,
        show=None,
        symbols=tables.SYMBOLS,
        layout=tables.table_2_layout(summary),
        key=tables.in_table_2,
    )

# %%
with book.panel():
    for name, rows in gaps.heuristics(gaps.tabled(results)).items():
        worst = rows.loc[rows["gap"].idxmax()]
        book.say(
            f"{name} loses {rows['gap'].mean():.1f} % on average. At worst it loses "
            f"{worst['gap']:,.0f} %, with $N$ = {worst['systems']}, "
            f"$K$ = {worst['allowed_long_downs']}, $p$ = {worst['failure_probability']:g} and "
            f"$c^h$ = {worst['holding_cost']:g}."
        )

# %% [markdown]
# ## Table 3: how often they lose it

# %%
with book.panel(table="table_3"):
    book.table(
        "table_3",
        tables.table_3(gaps.tabled(results)),
        caption="Number of instances by the optimality gap of each heuristic.",
        symbols=tables.SYMBOLS,
        key=tables.in_table_3,
    )

# %%
with book.panel():
    myopic = select(gaps.tabled(results), policy="myopic")
    unrounded = select(gaps.tabled(results, exact=True), policy="myopic")
    book.say(
        f'"Optimal" means equal to two decimals. H3 is so in {(myopic["gap"] == 0).sum()} of the '
        f"{len(myopic)} instances, and to nine significant digits in "
        f"{(unrounded['gap'] == 0).sum()}."
    )
    if len(poor := myopic[myopic["gap"] > 5]):
        book.say(
            "Section 6.2 says that H3's level is below the optimal one wherever its gap exceeds "
            f"5 %. In the first period, that holds in "
            f"{(poor['base_stock'] < poor['optimal_stock']).sum()} of these {len(poor)} instances."
        )

# %% [markdown]
# ## Appendix B: every instance
#
# $S$ is the level for the first period.

# %%
with book.panel(table="appendix_b"):
    appendix = tables.appendix_b(gaps.tabled(results))
    book.table(
        "appendix_b",
        appendix,
        caption="First base stock level $S$, expected cost (kEUR) and gap (%) of each policy.",
        decimals=tables.decimals(appendix),
        show=100,
        symbols=tables.SYMBOLS,
        key=tables.in_appendix_b,
    )

# %%
lifted = book.lines("appendix_b").query("verdict == 'explained'")
if len(lifted):
    cost = float(lifted["computed"].iloc[0])
    book.say(
        f"{len(lifted)} printed costs come out only if they are rounded twice: {cost:.4f} to "
        f"{gaps.hundredths(cost) / 100:.2f}, and that to {gaps.rounded_twice(cost):.1f}."
    )

# %% [markdown]
# ## Where print and text disagree: Heuristic 1
#
# Section 5.1 picks the cheapest level among those whose expected shortage meets the target,
#
# $$E\left[(X - S)^+\right] \le K / T.$$
#
# The printed levels are those of another rule. It replaces the demand $X$ by its mean $Np$, in this
# constraint and in the cost, and never stocks less than one part. That this rule reproduces the
# print does not prove that the authors used it. `solve` follows the text unless you pass
# `as_published=True`. Here is one of the paper's instances under both:

# %%
case = contract.Problem(
    periods=50,
    systems=9,
    allowed_long_downs=3,
    failure_probability=0.1,
    holding_cost=0.1,
    emergency_cost=10,
    penalty_cost=100,
)
demand = np.arange(10)
chance = np.array([comb(9, x) * 0.1**x * 0.9 ** (9 - x) for x in demand])
for name, as_published in ("The text's rule", False), ("The printed rule", True):
    rule = contract.solve(case, "steady_state", as_published=as_published)
    shortage = np.maximum(demand - rule.base_stock, 0) @ chance
    book.say(
        f"{name} stocks {rule.base_stock} and costs {rule.expected_cost:,.1f}. Its expected "
        f"shortage of {shortage:.3f} {'meets' if shortage <= 3 / 50 else '**breaks**'} the target "
        f"of {3 / 50}."
    )

# %%
with book.panel(table="heuristic_1"):
    both = tables.heuristic_1(results)
    book.show(tables.ranking(results), decimals=1)
    book.table(
        "heuristic_1",
        both,
        caption="Level $S$, cost and gap (%) of Heuristic 1, as printed and as in the text.",
        decimals=tables.decimals(both),
        show=0,
        symbols=tables.SYMBOLS,
    )
    mean = {name: rows["gap"].mean() for name, rows in gaps.variants(results).items()}
    printed, text = mean.pop(gaps.PRINTED), mean.pop(gaps.TEXT)
    book.say(
        f"The two versions choose the same level in {(both['printed S'] == both['text S']).sum()} "
        f"of the {len(both)} instances. The average gap is {printed:.1f} % as printed, and "
        f"{text:.1f} % by the text."
    )
    if len(mean) == 2 and text > max(mean.values()):
        book.say("**One conclusion stands:** by the text too, H1 is on average the weakest rule.")
    if text < 100 < printed:
        book.say(
            "**One does not:** that the rule of practice costs a multiple of the optimum on "
            "average holds for the printed variant only."
        )

# %% [markdown]
# The [errata](../docs/errata.md) give the details and the tests.
#
# ## The gaps in one picture
#
# This figure is ours. Each point is one instance.

# %%
with book.panel(figure="heuristic_gaps"):
    caption = (
        "The gap of each heuristic in each instance, by holding cost (kEUR per part per week)."
    )
    book.figure("heuristic_gaps", figures.heuristic_gaps(results), caption=caption)

# %%
with book.panel():
    by_holding = gaps.variant(results, gaps.MYOPIC).groupby("holding_cost")["gap"].mean()
    if by_holding.iloc[-1] > by_holding.iloc[0] + 1:
        book.say(
            f"H3's average gap rises from {by_holding.iloc[0]:.1f} % for the cheapest parts to "
            f"{by_holding.iloc[-1]:.1f} % for the dearest. Looking one period ahead, it treats an "
            "allowed long down as free of penalty, so where stock is dear it spends the allowance "
            "too early."
        )

# %% [markdown]
# ## Changing the experiment
#
# The test bed is `workflow/experiments/contract.yaml`, and Figure 1 comes from
# `contract_figure.yaml` beside it. Edit either and run `snakemake --cores 8`; the ledger compares
# only those instances that the paper has too. For a study of your own, add a new file such as this:
#
# ```yaml
# model: contract
# fixed: {periods: 50, systems: 12, allowed_long_downs: 4, holding_cost: 2, emergency_cost: 10}
# grid:
#   failure_probability: [0.02, 0.08]
#   penalty_cost: [50, 100, 500]
# policies: [optimal, steady_state, myopic]
# ```
#
# The [model's page](../docs/models/contract.md) lists the fields, and shows how to cost a rule of
# your own.
