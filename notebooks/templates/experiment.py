# %% tags=["parameters"]
output = "."
quick = False
experiment = ""

# %%
from sparelab.papers.exploration import Exploration, as_plain_markdown
from sparelab.papers.notebook import Notebook

book = Notebook("experiments", output=output, quick=quick, file=f"experiments/{experiment}")
file, results = book.experiment(experiment), book.results(experiment)
exploration = Exploration.of(file, results)
book.say(f"# Experiment: {as_plain_markdown(experiment)}\n\n{as_plain_markdown(file.description)}")

# %% [markdown]
# ## What was solved

# %%
model = as_plain_markdown(file.model)
book.say(f"The model is {model}, as {book.link('this file', file.file.path)} sets it up.")
book.show(book.parameters(experiment))

# %% [markdown]
# ## Summary

# %%
book.show(exploration.summary(), decimals=3)
if caveats := exploration.caveats():
    book.say(caveats)

# %%
caption = "The cost" + ", and its gap to the optimum," * (exploration.gaps is not None)
caption += " along each key that the file varies. A mean is over whatever its panel does not show."
book.figure(experiment, exploration.figure(), caption=caption)

# %% [markdown]
# ## Results

# %%
preview = exploration.preview()
table = book.link("The whole table", book.write_results(experiment))
book.say(f"{len(preview)} of {len(results):,} rows. {table} has a column for every field.")
book.show(preview, decimals={"expected_cost": 4, "gap_percent": 2})
