# %% [markdown]
# # Past where the papers stop
#
# **Everything in these notebooks is ours, and none of it is in the five papers.**
#
# Each lifts limits of one paper, with the same `Problem`, `solve` and `simulate`.
#
# | notebook | the paper stops at |
# |---|---|
# | [`contract`](extensions_contract.ipynb) | one part |
# | [`transshipment`](extensions_transshipment.ipynb) | two locations, and a given stock |
# | [`maintenance`](extensions_maintenance.ipynb) | Poisson demand, and a level schedule |
# | [`end_of_life`](extensions_end_of_life.ipynb) | known demand and steady prices |
# | [`repair`](extensions_repair.ipynb) | two parts |
#
# To change an experiment, edit its `extension_*.yaml` in `workflow/experiments/` and run `make`.

# %% tags=["parameters"]
output = "."
quick = False
