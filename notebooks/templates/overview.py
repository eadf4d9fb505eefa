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
# The [ledger](../data/ledger.csv) gives each printed number one verdict.
#
# | verdict | means |
# |---|---|
# | match | ours is within half a unit of the last printed digit |
# | tie | the number names a stock level or a setting, and ours is another with the same value |
# | explained | it differs, and a named test shows why |
# | differs | anything else; the ledger's note says what was ruled out |

# %%
counts = overview.ledger_totals(book)
book.figure("verdicts", overview.verdict_figure(counts), caption="The verdicts, by paper.")
book.table("verdicts", counts, caption="The number of printed values with each verdict.")

# %% [markdown]
# A match says that we computed what the authors computed. In places, that takes a convention
# which the paper's text does not state. The solvers follow the text unless asked for
# `as_published=True`, and the [errata](../docs/errata.md) set the two side by side. These tables
# hold the numbers that do not match:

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
# The [extensions](extensions.ipynb) are ours: more than two locations, more than two parts, lumpy
# demand, and a limit on the number of last orders. To run a grid of your own, see
# [extending the experiments](../docs/extending.md); to solve a parts list, see
# [planning](../docs/planning.md).
