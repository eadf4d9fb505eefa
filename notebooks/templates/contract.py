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

# %% tags=["parameters"]
output = "."
quick = False

# %%
from sparelab.papers.notebook import Notebook

book = Notebook("contract", output=output, quick=quick)

# %%
from sparelab.models import contract
from sparelab.papers.contract import figures, tables
from sparelab.papers.contract.cells import cells
from sparelab.papers.contract.gaps import gaps, variants

results = book.results("contract")
book.record(cells(results))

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
# Take the contract of the paper's Figure 1.

# %%
problem = contract.Problem(
    periods=50,
    systems=10,
    allowed_long_downs=5,
    failure_probability=0.1,
    holding_cost=3,
    emergency_cost=30,
    penalty_cost=100,
)
best = contract.solve(problem)
best

# %%
cautious = best.policy.level(periods_left=40, allowed_long_downs=2)
fixed_cost = contract.evaluate(problem, contract.Policy(base_stock=best.base_stock))
book.say(
    f"Start with {best.base_stock} parts, and expect to pay {best.expected_cost:.1f} in all. If "
    f"only two long downs are left with 40 periods to go, stock {cautious}. Staying at "
    f"{best.base_stock} whatever happens would cost {fixed_cost:.1f}."
)

# %% [markdown]
# A simulation that shares no cost or transition code with the solver plays the contract out under
# each policy, on the same failures.

# %%
solutions = {name: contract.solve(problem, name) for name in contract.POLICIES}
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
# Our copy of the paper has no pictures, so this one is drawn from the caption and the text. A
# contract starts at the top left, moves right with time, and steps down with each long down.

# %%
levels = book.results("contract_figure")
book.figure(
    "figure_1",
    figures.figure_1(levels),
    caption="Figure 1. The optimal level by periods left and long downs still allowed.",
)
book.show(book.parameters("contract_figure"))

# %%
book.say(
    f"The level stays between {levels['base_stock'].min()} and {levels['base_stock'].max()} parts. "
    "As Theorem 1 promises, it never falls when the allowance shrinks, and never jumps by two."
)

# %% [markdown]
# ## Table 1: the test bed

# %%
rows = gaps(results)
printed, text, constant, myopic = variants(results).values()
book.table("table_1", tables.table_1(results), caption="Table 1. The test bed.")
book.say(f"All combinations of these values make {len(myopic)} instances.")

# %% [markdown]
# ## Table 2: what the heuristics lose
#
# A *gap* is a policy's cost above the optimum, in per cent. Tables 2 and 3 and Appendix B follow
# two conventions that reproduce the print: H1 is solved with `as_published=True`, which is
# explained below, and gaps are taken between costs rounded to two decimals.

# %%
book.table(
    "table_2",
    tables.table_2(rows),
    caption="Table 2. Average and largest gap of each heuristic, by parameter value.",
    decimals=1,
)
book.beside_print("table_2")

# %%
worst = myopic.loc[myopic["gap"].idxmax()]
book.say(
    f"H3 loses {myopic['gap'].mean():.1f} % on average and H2 {constant['gap'].mean():.1f} %. "
    f"Neither is safe: H2 loses up to {constant['gap'].max():.0f} %, and H3 {worst['gap']:.0f} % "
    f"with {worst['systems']} systems, {worst['allowed_long_downs']} allowed long downs, "
    f"$p$ = {worst['failure_probability']:g} and $c^h$ = {worst['holding_cost']:g}."
)

# %% [markdown]
# ## Table 3: how often they lose it

# %%
book.table("table_3", tables.table_3(rows), caption="Table 3. Number of instances by gap.")
book.beside_print("table_3")

# %%
unrounded = gaps(results, exact=True).query("policy == 'myopic'")
book.say(
    f"H3 is within 5 % of the optimum in {(myopic['gap'] <= 5).sum()} of the {len(myopic)} "
    f'instances. "Optimal" means equal to two decimals: H3 is so in {(myopic["gap"] == 0).sum()} '
    f"instances, and equal to nine significant digits in {(unrounded['gap'] < 1e-7).sum()}."
)

# %% [markdown]
# ## Appendix B: every instance
#
# S is the level for the first period. The costs here are exact. The printed ones look as if they
# were rounded to two decimals and then to one, which lifts a few of them by a last digit.

# %%
appendix = tables.appendix_b(rows)
book.table(
    "appendix_b",
    appendix,
    caption="Appendix B. First level, expected cost (kEUR) and gap of each policy.",
    decimals={name: 1 if "gap" in name else 2 for name in appendix.select_dtypes(float)},
    show=9,
)
book.beside_print("appendix_b")

# %%
same_start = (constant["base_stock"] == constant["optimal_stock"]).sum()
book.say(
    f"H2 starts at the optimal level in {same_start} of the {len(constant)} instances. In those, "
    "whatever it loses comes from not adjusting the level later."
)

# %% [markdown]
# ## Where print and text disagree: Heuristic 1
#
# Section 5.1 picks the cheapest level among those whose expected shortage meets the target,
#
# $$E\left[(X - S)^+\right] \le K / T.$$
#
# The printed levels are those of another rule. It replaces the demand $X$ by its mean $Np$, in this
# constraint and in the cost, and never stocks less than one part. It is blind to the spread of
# demand, so it often stocks far too little. That this rule reproduces the print does not prove that
# the authors used it. `solve` follows the text unless you pass `as_published=True`.

# %%
book.show(tables.ranking(results), decimals=1)
book.table(
    "heuristic_1",
    tables.heuristic_1(results),
    caption="Heuristic 1 as printed and as the text defines it, for every instance.",
    decimals=2,
    show=0,
)

# %%
agreeing = (printed["base_stock"] == text["base_stock"]).sum()
book.say(
    f"The two versions choose the same level in {agreeing} of the {len(text)} instances. The "
    f"average gap is {printed['gap'].mean():.1f} % as printed and {text['gap'].mean():.1f} % by "
    f"the text; the largest is {printed['gap'].max():,.0f} % against {text['gap'].max():,.0f} %."
)

# %% [markdown]
# **Does the conclusion survive?** In part. H1 remains the weakest of the three on average, and it
# still pays to watch the allowance and the calendar. But the finding that the rule of practice
# costs a multiple of the optimum on average holds for the printed variant only. The
# [errata](../docs/errata.md) give the details and the tests.
#
# ## The gaps in one picture
#
# This figure is ours. Each point is one instance.

# %%
book.figure(
    "heuristic_gaps",
    figures.heuristic_gaps(results),
    caption="The gap of each heuristic in each instance, by holding cost (kEUR per part per week).",
)

# %%
by_holding = myopic.groupby("holding_cost")["gap"].mean()
book.say(
    f"H3's average gap goes from {by_holding.iloc[0]:.1f} % for the cheapest parts to "
    f"{by_holding.iloc[-1]:.1f} % for the dearest. Looking one period ahead, it treats an allowed "
    "long down as free of penalty, so where stock is dear it spends the allowance too early."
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
