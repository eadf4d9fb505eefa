"""Policies and models in files beside an experiment."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pytest

from sparelab.conformance import check_model
from sparelab.core.sources import sources_of
from sparelab.models import contract, get_model
from sparelab.study import ExperimentError, InstanceError, run_experiment
from sparelab.study.experiment import read_experiment
from sparelab.study.instances import Instance, build_rows
from tests.documents import ROOT, blocks
from tests.study.test_experiment_files import MINE

RULES = """\
from pathlib import Path

from levels import LEVEL
from sparelab.models import contract


def careful(problem):
    with Path(__file__).with_name("calls.txt").open("a") as log:
        log.write(".")
    return contract.Policy(base_stock=LEVEL)
"""
NEWSVENDOR = next(b for b in blocks(ROOT / "docs/extending.md") if "def critical_" in b.text).text


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "rules.py").write_text(RULES)
    (tmp_path / "levels.py").write_text("LEVEL = 2")
    (tmp_path / "mine.yaml").write_text(f"{MINE}policies: [optimal, rules.py:careful]")
    return tmp_path


def own_costs(folder, **options):
    table = run_experiment(folder / "mine.yaml", **options)
    return list(table.query("policy == 'rules.py:careful'")["expected_cost"])


def costs_at(level, folder):
    rules = {"fixed": lambda problem: contract.Policy(base_stock=level)}
    (folder / "plain.yaml").write_text(MINE)
    table = run_experiment(folder / "plain.yaml", policies=rules)
    return list(table.query("policy == 'fixed'")["expected_cost"])


def test_an_edit_to_a_neighbour_solves_its_rows_and_no_others(folder):
    assert own_costs(folder, cache=True) == costs_at(2, folder)
    assert own_costs(folder, cache=True) == costs_at(2, folder)
    assert (folder / "calls.txt").read_text() == "...."
    before = set(folder.glob(".sparelab-cache/*/*/*"))
    (folder / "levels.py").write_text("LEVEL = 3")  # the same size, within the same second
    assert own_costs(folder, cache=True) == costs_at(3, folder)
    (added,) = set(folder.glob(".sparelab-cache/*/*/*")) - before
    assert added.parent not in {path.parent for path in before}
    (folder / "levels.py").write_text("LEVEL = 2")
    assert own_costs(folder, cache=True) == costs_at(2, folder)
    assert (folder / "calls.txt").read_text() == "." * 8


@pytest.mark.parametrize(
    "path", ["HERE / 'in/l.json'", "HERE / 'in' / 'l.txt'", "Path('UP/l.csv')"]
)
def test_a_data_file_that_the_code_names_is_followed(folder, monkeypatch, path):
    monkeypatch.chdir(folder.parent)
    (folder / "in").mkdir()
    (folder / "levels.py").write_text(
        "from pathlib import Path\nHERE = Path(__file__).parent\n"
        f"LEVEL = int(({path.replace('UP', folder.name)}).read_text())"
    )
    for level in (2, 3):
        for name in ("in/l.json", "in/l.txt", "l.csv"):
            (folder / name).write_text(str(level))
        assert own_costs(folder, cache=True) == costs_at(level, folder)


def test_a_cached_kernel_of_the_users_follows_a_neighbours_constant(folder):
    (folder / "levels.py").write_text(
        "import numba\nfrom deeper import VALUE\n@numba.njit(cache=True)\ndef level(): return VALUE"
    )
    (folder / "rules.py").write_text(RULES.replace("=LEVEL", "=level()").replace("LEVEL", "level"))
    for level in (2, 3):
        (folder / "deeper.py").write_text(f"VALUE = {level}")
        assert own_costs(folder) == costs_at(level, folder)


def newsvendor_with(folder, fields, given, options=""):
    model = NEWSVENDOR.replace("\n\n@dataclass", f"{fields}\n\n@dataclass")
    model = model.replace('= "optimal")', f'= "optimal"{options})').replace('"order"', '"policy"')
    imports = "from datetime import date\nfrom typing import Annotated\nimport pydantic\n"
    (folder / "own.py").write_text(imports + model)
    fixed = f"holding_cost: 1, shortage_cost: 4, demand_rate: 6, {given}"
    (folder / "own.yaml").write_text(f"model: own.py\nfixed: {{{fixed}}}")
    return folder / "own.yaml"


def test_an_alias_and_a_date_reach_a_job_and_a_result_may_be_called_policy(tmp_path):
    fields, options = "    rate: float = Field(alias='lambda')", ", *, day: date | None = None"
    file = newsvendor_with(tmp_path, fields, "lambda: 2, day: 2024-01-31", options)
    (row,) = build_rows(read_experiment(file))
    assert Instance.from_text(row.instance.text, tmp_path) == row.instance
    assert run_experiment(file)[["policy", "policy_result"]].to_numpy().tolist() == [["optimal", 8]]


@pytest.mark.parametrize(
    "field",
    [
        "float = Field(1, exclude=True)",
        "Annotated[float, pydantic.AfterValidator(lambda x: x / 2)]",
    ],
)
def test_a_problem_that_its_json_does_not_give_back_is_refused(tmp_path, field):
    with pytest.raises(ExperimentError, match=r"rate=\d.0 comes back from it as 1"):
        run_experiment(newsvendor_with(tmp_path, f"    rate: {field}", "rate: 4"))


@pytest.mark.parametrize(
    ("use", "followed"),
    [("print(1, file=open(LOG, 'a'))", False), ("LOG.write_text(LOG.read_text())", True)],
)
def test_a_file_that_is_only_written_is_no_input(folder, use, followed):
    (folder / "levels.py").write_text(f"LOG = HERE / 'out.txt'\n{use}")
    (folder / "out.txt").touch()
    assert (folder / "out.txt" in sources_of([folder / "rules.py"], beside=folder)) is followed


def test_two_folders_may_use_the_same_names(folder, tmp_path_factory):
    other = tmp_path_factory.mktemp("other")
    for name in ("rules.py", "mine.yaml"):
        (other / name).write_text((folder / name).read_text())
    (other / "levels.py").write_text("LEVEL = 5")
    assert (own_costs(folder), own_costs(other)) == (costs_at(2, folder), costs_at(5, folder))


def test_the_gap_is_to_the_optimum_of_the_same_problem(folder):
    table = run_experiment(folder / "mine.yaml", cores=2)
    best, own = (table["expected_cost"][first::2].to_numpy() for first in (0, 1))
    assert list(table["gap_percent"][::2]) == [0] * 4
    assert list(table["gap_percent"][1::2]) == pytest.approx(100 * (own / best - 1))
    assert table["gap_percent"].max() > 10


@pytest.mark.parametrize(
    ("levels", "error", "message"),
    [
        ("\nLEVEL = (", ExperimentError, r"mine.yaml:6: .*levels.py:2: SyntaxError"),
        ("\n\nLEVEL = nothing", ExperimentError, r"levels.py:3: NameError"),
        ("raise SystemExit(0)", ExperimentError, r"levels.py:1: SystemExit"),
        ("LEVEL = -1", InstanceError, r'"holding_cost": 0.5.*\n.*rules.py:10: ValueError: base_'),
    ],
)
def test_a_mistake_gets_its_file_and_line(folder, levels, error, message):
    (folder / "levels.py").write_text(levels)
    with pytest.raises(error, match=message):
        own_costs(folder)


def test_a_function_that_returns_no_policy_is_named(folder):
    (folder / "rules.py").write_text("\ndef careful(problem):\n    return 2")
    with pytest.raises(InstanceError, match=r"rules.py:2: .*must be this model's Policy"):
        own_costs(folder)


@pytest.mark.parametrize(
    ("policy", "message"),
    [
        ("../rules.py:careful", "must lie in the folder"),
        ("link.py:careful", "must lie in the folder"),
        ("absent.py:careful", "no such file"),
        ("rules.py:carful", "did you mean 'careful'"),
        ("rules.py", "name the function too"),
    ],
)
def test_only_a_function_in_a_neighbour_is_taken(folder, policy, message):
    inner = folder / "inner"
    inner.mkdir()
    (inner / "link.py").symlink_to(folder / "rules.py")
    (inner / "rules.py").write_text("def careful(problem): ...")
    (inner / "mine.yaml").write_text(f"{MINE}policies: ['{policy}']")
    with pytest.raises(ExperimentError, match=message):
        run_experiment(inner / "mine.yaml")


def test_a_model_in_a_file_and_its_problems_reach_a_new_process(tmp_path):
    (tmp_path / "news.vendor.py").write_text(NEWSVENDOR)
    (tmp_path / "one.yaml").write_text(
        "model: news.vendor.py\nfixed: {holding_cost: 1, shortage_cost: 4, demand_rate: 6}"
    )
    assert run_experiment(tmp_path / "one.yaml")["expected_cost"][0] == pytest.approx(3.5701069458)
    model = get_model(str(tmp_path / "news.vendor.py"))
    problem = model.Problem(demand_rate=6, holding_cost=1, shortage_cost=4)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(pickle.loads, pickle.dumps(problem)).result() == problem


def test_a_file_that_is_no_model_is_told_what_it_lacks(tmp_path):
    (tmp_path / "half.py").write_text("POLICIES = {}\ndef solve(problem): ...")
    (tmp_path / "one.yaml").write_text("model: half.py")
    with pytest.raises(ExperimentError, match=r"one.yaml:1: model: .* lacks Problem, evaluate"):
        run_experiment(tmp_path / "one.yaml")


def test_a_label_keeps_a_name_that_is_also_a_results(tmp_path):
    (tmp_path / "one.yaml").write_text(f"{MINE}instances: [{{label.gap_percent: mine}}]")
    table = run_experiment(tmp_path / "one.yaml")
    assert (set(table["gap_percent"]), set(table["gap_percent_result"])) == ({"mine"}, {0})


def test_the_conformance_test_takes_a_field_with_an_alias(tmp_path):
    newsvendor_with(tmp_path, "    rate: float = Field(1, alias='lambda')", "")
    check_model(tmp_path / "own.py", [{"holding_cost": 1, "shortage_cost": 4, "demand_rate": 6}])
