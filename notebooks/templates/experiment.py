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
book.say(f"The model is `{file.model}`, as {book.link('this file', file.file.path)} sets it up.")
book.show(book.parameters(experiment))

# %% [markdown]
# ## Summary

# %%
book.show(exploration.summary(), decimals=3)

# %%
book.figure(
    experiment,
    exploration.figure(),
    caption="The cost along each axis, averaged over any axis that the panel does not show.",
)

# %% [markdown]
# ## Results

# %%
preview = exploration.preview()
table = book.link("The whole table", book.write_results(experiment))
book.say(f"{len(preview)} of {len(results):,} rows. {table} has a column for every field.")
book.show(preview, decimals={"expected_cost": 4})
