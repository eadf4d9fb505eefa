# ---
# jupyter:
#   sparelab:
#     tables: [verdicts]
#     figures: [verdicts]
# ---

# %% [markdown]
# # Five spare-parts papers, rebuilt
#
# A spare part earns nothing on the shelf, and a machine that waits for one costs a great deal.
# Each of these papers weighs the two in a different setting. We solve every model again from its
# text, and set each number that the paper prints beside ours.

# %% tags=["parameters"]
output = "."
quick = False

# %%
from sparelab.papers import overview
from sparelab.papers.notebook import Notebook

book = Notebook("overview", output=output, quick=quick)

# %% [markdown]
# ## How much of the print comes back?
#
# The [ledger](../data/ledger.csv) of the last rebuild has a line for each printed number. A number
# *comes out* if ours is within half a unit of its last digit.
#
# | count | means |
# |---|---|
# | as stated | it comes out of the model as the paper's text states it |
# | with a convention | it comes out only with a convention, or a slip, that the errata name |
# | unexplained | it does not come out; the ledger's note says what was ruled out |

# %%
standings, counts = overview.ledger_standings(book), overview.ledger_totals(book)
caption = "How each paper's printed numbers come out, with the counts on the right."
book.figure("verdicts", overview.verdict_figure(standings), caption=caption)
book.table(
    "verdicts",
    counts.join(standings.drop(columns=["paper", "cells", "pending"], errors="ignore")),
    caption="The number of printed values of each paper, by how they come out.",
    layout=standings,
)

# %% [markdown]
# That a convention reproduces the print does not prove that the authors used it. The solvers
# follow the text unless asked for `as_published=True`. These are the entries of the
# [errata](../docs/errata.md) that printed numbers need, and how many need each:

# %%
book.say(overview.conventions(book) or "None, on this run's grids.")

# %% [markdown]
# In the ledger, `as_stated` is the value under the text, and `needs` names those entries. The
# `verdict` judges `computed`, the value in our tables.
#
# | verdict | means |
# |---|---|
# | match | it comes out |
# | tie | the number names a stock level or a setting, and ours is another with the same value |
# | explained | it differs, and a named test shows why |
# | differs | anything else |
# | pending | the grids lack one of the paper's instances behind it |
#
# These tables hold the numbers that are explained or differ:

# %%
book.show(overview.unmatched_tables(book))

# %% [markdown]
# ## What the papers find
#
# Every number here is computed by this rebuild. Each title leads to the paper's notebook.

# %%
for paper in counts["paper"][:-1]:
    book.say(overview.paper_section(book, paper))

# %% [markdown]
# ## Past the papers
#
# The [extensions](extensions.ipynb) are ours, and lift limits of the papers' models. To run a grid
# of your own, see
# [extending the experiments](../docs/extending.md); to solve a parts list, see
# [planning](../docs/planning.md).
