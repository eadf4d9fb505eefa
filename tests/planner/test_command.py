"""Help, the thin commands, and a model that is registered later."""

import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from sparelab.planner.lists.columns import columns_of
from sparelab.planner.lists.layouts import LAYOUTS
from tests.planner.running import example, save, solve, sparelab


@pytest.mark.parametrize("model", LAYOUTS)
def test_help_lists_every_column_as_the_model_describes_it(model):
    layout = LAYOUTS[model]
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
    assert all(f"\n  {model} " in done.stdout for model in LAYOUTS)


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


OWN_MODEL = """
from dataclasses import dataclass
from pydantic import Field
from sparelab.core.problem import NonNegative, Validated

class Problem(Validated):
    demand_rate: NonNegative = Field(description="Units per week")
    rush: bool = Field(default=False, description="Whether to hurry")
    steps: list[float] = [1.0]

@dataclass
class Solution:
    expected_cost: float
    policy: None = None

    def summary(self):
        return {"expected_cost": self.expected_cost, "levels": [1, 2]}

POLICIES = {"optimal": None}
evaluate = None

def solve(problem, policy="optimal"):
    1 / problem.demand_rate
    return Solution(problem.demand_rate * (1 + problem.rush))

def measures(problem, policy):
    return {"doubled": 2 * problem.demand_rate}

def draw_policy(axes, problem, policy):
    axes.plot([0, problem.demand_rate])
"""


def test_a_model_in_a_users_file_needs_no_change_here():
    own = save(OWN_MODEL, "own.py")
    run = solve(own, "part,Demand rate,rush\nA,3,\nB,3,Yes\n", "--report", "report.html")
    assert (run.numbers("expected_cost"), run.column("levels")) == ([3, 6], ["1|2", "1|2"])
    assert run.numbers("doubled") == [6, 6]
    page = Path("report.html").read_text()
    assert ("<b>9.00</b>" in page, page.count("<img"), str(Path.cwd()) in page) == (True, 2, False)
    assert "Units per week" in sparelab("solve", own, "--help").text
    assert sparelab("example", own).text == "part,demand_rate\n"
    history = save("part,P1,P2\nA,1,4\n", "history.csv")
    assert sparelab("solve", own, "--history", history).numbers("expected_cost") == [2.5]


def test_a_mistake_in_a_users_model_costs_its_row_and_names_its_line():
    run = solve(save(OWN_MODEL, "own.py"), "part,demand_rate\nA,0\nB,3\n")
    line = OWN_MODEL.splitlines().index("    1 / problem.demand_rate") + 1
    assert (run.status, run.column("expected_cost")) == (1, ["", "3"])
    assert all(word in run.rows[0]["error"] for word in ("own.py", f":{line}:", "division"))
