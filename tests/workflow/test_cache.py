"""The solvers' cache is never stale and never lost."""

import os
import signal
import time

import pytest

from sparelab.core.bundled import PACKAGE
from sparelab.study import run_experiment
from sparelab.study.code import Code
from sparelab.study.errors import InstanceError
from sparelab.study.sealed import read_frame
from tests.workflow.sandbox import with_a_toy_model

RESULTS = "data/cache/results/squares.parquet"


def set_sizes(project, sizes):
    project.write("workflow/experiments/squares.yaml", f"model: toy.py\ngrid: {{size: {sizes}}}\n")


def solved_since_last_look(project):
    record = project.root / "solved"
    sizes = sorted(map(int, record.read_text().split())) if record.exists() else []
    record.unlink(missing_ok=True)
    return sizes


def costs(project):
    return list(read_frame(project.root / RESULTS)["expected_cost"])


@pytest.fixture
def project(tmp_path):
    return with_a_toy_model(tmp_path)


def test_a_model_depends_on_its_own_files_and_those_of_core_that_it_imports():
    files = {file.relative_to(PACKAGE).as_posix() for file in Code("contract").files()}
    assert {"models/contract/recursion.py", "core/demand.py", "study/solving.py"} <= files
    assert {name.split("/")[0] for name in files} == {"core", "models", "study"}
    assert not [name for name in files if "repair" in name or "markov" in name]


def test_results_are_not_filed_under_code_that_was_edited_since_it_was_loaded(monkeypatch):
    code = Code("contract")
    code.require_unedited(code.place())
    monkeypatch.setattr("sparelab.study.code.IMPORTED_AT", -1)
    with pytest.raises(InstanceError, match="restart the kernel"):
        code.require_unedited(code.place())


def test_only_what_is_new_failed_damaged_or_forced_is_solved(project, monkeypatch):
    set_sizes(project, [1, 2])
    project.write("fail at 2", "")
    output = project.run(RESULTS, succeeds=False)
    assert '"problem": {"size": 2}' in output
    assert "workflow/experiments/toy.py:28: ArithmeticError: asked to fail" in output
    assert solved_since_last_look(project) == [1]

    (project.root / "fail at 2").unlink()
    monkeypatch.chdir(project.root)
    run_experiment("workflow/experiments/squares.yaml", cache=True)  # as `sparelab run` does
    assert solved_since_last_look(project) == [2]
    set_sizes(project, [1, 3, 2])
    project.run(RESULTS)
    assert (solved_since_last_look(project), costs(project)) == ([3], [1, 9, 4])

    shard = next(project.root.glob("data/cache/shards/*/*/[!r]???????????????.parquet"))
    shard.write_bytes(shard.read_bytes()[:-1])
    set_sizes(project, [1, 3, 2])
    assert f"{shard.name} was damaged" in project.run(RESULTS, "--forceall")
    assert not list(shard.parent.glob("run-*"))
    assert (solved_since_last_look(project), costs(project)) == ([1, 2, 3], [1, 9, 4])


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT], ids=["kill", "ctrl-c"])
def test_a_stopped_run_resumes_with_its_finished_shards(project, stop):
    set_sizes(project, [1, 2, 3])  # two shards: 1 and 3, and 2
    project.write("hang at 2", "")
    process = project.start(RESULTS, "--resources", "slots=2")
    try:
        next(line for line in process.stdout if "steps" in line and "done" in line)
        deadline = time.monotonic() + 60
        while not (project.root / "hanging").exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        if stop == signal.SIGKILL:
            assert "Another rebuild" in project.run(RESULTS, succeeds=False)
    finally:
        os.killpg(process.pid, stop)
        process.communicate()
    assert solved_since_last_look(project) == [1, 3]

    (project.root / "hang at 2").unlink()
    project.run(RESULTS)
    assert (solved_since_last_look(project), costs(project)) == ([2], [1, 4, 9])


def test_a_mistake_stops_the_run_before_any_job(project):
    set_sizes(project, [1])
    project.write("workflow/experiments/typo.yaml", "model: toy.py\ngrid: {sise: [1]}\n")
    output = project.run(succeeds=False)
    assert "typo.yaml:2: grid.sise: unknown key 'sise'; did you mean 'size'?" in output
    assert "Traceback" not in output
    assert solved_since_last_look(project) == []
