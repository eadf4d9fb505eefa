import pickle
import shutil
from functools import wraps

import pytest

from sparelab.models import MODELS, load_model
from sparelab.papers import notebook
from sparelab.study.experiment import read_experiment
from sparelab.study.instances import build_rows
from sparelab.study.solving import solve_instance
from sparelab.study.table import results_table
from tests.documents import ROOT

_SUMMARIES, _CALLS = {}, {}


def _solved_in_memory(layout, name, quick):
    rows = build_rows(read_experiment(layout.experiment(name), quick=quick))
    for row in rows:
        if row.instance.key not in _SUMMARIES:
            _SUMMARIES[row.instance.key] = solve_instance(row.instance)
    return results_table(rows, _SUMMARIES)


def _remembering(function):
    @wraps(function)
    def remembered(*arguments, **options):
        key = function, pickle.dumps((arguments, options))
        if key not in _CALLS:
            _CALLS[key] = function(*arguments, **options)
        return _CALLS[key]

    return remembered


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A copy of the project as the working folder. Nothing is solved or simulated twice."""
    for folder in "workflow/experiments", "data/published", "notebooks/templates":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "Snakefile").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SPARELAB_BUILD", "1")
    monkeypatch.setattr(notebook, "load_results", _solved_in_memory)
    for model in map(load_model, MODELS):
        monkeypatch.setattr(model, "simulate", _remembering(model.simulate))
    return tmp_path
