"""An experiment's results table, for a notebook: never stale, and computed if need be."""

import json
import os
from pathlib import Path

import pandas as pd

from sparelab.study.layout import Layout
from sparelab.study.run import solve_file
from sparelab.study.sealed import read_frame

COLLECTED_VARIABLE = "SPARELAB_COLLECTED"


def load_results(layout: Layout, name: str, *, quick: bool = False) -> pd.DataFrame:
    """The table of the experiment `name`, as its file and the code are now.

    The workflow says which tables it has just collected. Any other is put together from the cache,
    and what that lacks is solved.
    """
    collected = os.environ.get(COLLECTED_VARIABLE)
    if collected and layout.results(name).resolve() in map(Path, json.loads(collected)):
        return read_frame(layout.results(name))
    cores = 1 if collected else None  # the workflow's other jobs have the rest
    return solve_file(layout.experiment(name), quick=quick, cores=cores, shards=layout.shards)
