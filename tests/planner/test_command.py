"""Help, the thin commands, and a model that is registered later."""

import subprocess
import sys
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from types import ModuleType

import pytest
from pydantic import Field

from sparelab import models
from sparelab.core.problem import NonNegative, Validated
from sparelab.planner.lists import layouts
from sparelab.planner.lists.columns import columns_of
from sparelab.planner.lists.help import fields_by_import, fields_in_source, policy_names
from sparelab.planner.lists.layouts import LAYOUTS
from tests.planner.running import example, save, solve, sparelab


@pytest.mark.parametrize("model", LAYOUTS)
def test_help_lists_every_column_as_the_model_describes_it(model):
    layout = LAYOUTS[model]
    assert fields_in_source(layout) == fields_by_import(layout)
    assert policy_names(layout) == list(models.load_model(model).POLICIES)
    first_words = {
        line.split()[0] for line in sparelab("solve", model, "-h").text.split("\n") if line
    }
    assert first_words >= {*columns_of(layout), *layout.results}
    assert sparelab("example", model).text == example(model)


def test_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "sparelab", "solve", "--help"]
    done = subprocess.run(command, capture_output=True, check=True, encoding="utf-8")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "openpyxl", "matplotlib"}
    assert all(f"\n{model}:" in done.stdout for model in LAYOUTS)


def test_version():
    assert sparelab("--version").text == f"sparelab {version('sparelab')}\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve contrct parts.csv", "did you mean 'contract'"),
        ("example repairs", "did you mean 'repair'"),
        ("solve contract", "name a parts list"),
        ("solve contract absent.csv", "absent.csv: No such file"),
        ("solve contract parts.csv --gaps zero", "need --history"),
        ("fit .", "Is a directory"),
        ("run absent.yaml -o out", "absent.yaml"),
    ],
)
def test_mistakes_get_a_message_and_no_traceback(arguments, message):
    run = sparelab(*arguments.split())
    assert run.status == 2
    assert message in run.messages


def test_run_writes_an_experiment():
    fixed = "periods: 5, systems: 2, allowed_long_downs: 1, emergency_cost: 10, penalty_cost: 100"
    grid = "failure_probability: [0.02, 0.08], holding_cost: [1]"
    save(f"model: contract\nfixed: {{{fixed}}}\ngrid: {{{grid}}}\n", "mine.yaml")
    assert sparelab("run", "mine.yaml", "-o", "out").status == 0
    assert len(Path("out/mine.csv").read_text().splitlines()) == 3


def test_init_lays_out_the_workflow_and_overwrites_nothing():
    assert sparelab("init", "study").status == 0
    Path("study/Snakefile").write_text("mine")
    assert sparelab("init", "study").status == 2


class Problem(Validated):
    demand_rate: NonNegative = Field(description="Units per week")
    rush: bool = Field(default=False, description="Whether to hurry")


@dataclass
class Solution:
    expected_cost: float
    policy: None = None

    def summary(self):
        return {"expected_cost": self.expected_cost, "levels": [1, 2]}


def test_a_model_registered_later_needs_no_change_here(monkeypatch):
    module = ModuleType("sparelab.models.sixth")
    module.__path__, module.Problem, module.POLICIES = [], Problem, {"optimal": None}
    module.solve = lambda problem, policy: Solution(problem.demand_rate * (1 + problem.rush))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    for name in ("sparelab.models", "sparelab.cli", layouts.__name__):
        monkeypatch.setattr(f"{name}.MODELS", (*models.MODELS, "sixth"))

    run = solve("sixth", "part,Demand rate,rush\nA,3,\nB,3,Yes\n", "--report", "report.html")
    assert (run.numbers("expected_cost"), run.column("levels")) == ([3, 6], ["1|2", "1|2"])
    assert "<b>9.00</b>" in Path("report.html").read_text()
    assert "Units per week" in sparelab("solve", "sixth", "--help").text
    assert sparelab("example", "sixth").text == "part,demand_rate\n"
    history = save("part,P1,P2\nA,1,4\n", "history.csv")
    assert sparelab("solve", "sixth", "--history", history).numbers("expected_cost") == [2.5]
