"""The cache is never stale and never lost."""

import os
import signal
import time
from contextlib import contextmanager

import pandas as pd
import pytest

from sparelab.study.sealed import read_frame
from tests.workflow.sandbox import with_small_models

pytestmark = pytest.mark.xdist_group("cache")

RESULTS = "data/cache/results/squares.parquet"


def set_sizes(project, sizes):
    project.write("workflow/experiments/squares.yaml", f"model: toy\ngrid: {{size: {sizes}}}\n")


def solved_since_last_look(project):
    record = project.root / "solved"
    sizes = sorted(map(int, record.read_text().split())) if record.exists() else []
    record.unlink(missing_ok=True)
    return sizes


def costs(project):
    return list(read_frame(project.root / RESULTS)["expected_cost"])


@contextmanager
def edited(path):
    original, times = path.read_bytes(), path.stat()
    path.write_bytes(original + b"\n# edited\n")
    try:
        yield
    finally:
        path.write_bytes(original)
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = with_small_models(tmp_path_factory.mktemp("a folder with spaces"))
    set_sizes(project, [1, 2])
    project.run()
    return project


@pytest.fixture
def project(tmp_path):
    project = with_small_models(tmp_path)
    (tmp_path / "workflow/experiments/orders.yaml").unlink()
    return project


def test_a_sixth_model_and_a_new_file_give_a_table_and_a_notebook(built):
    table = pd.read_csv(built.root / "data/tables/experiments/orders.csv")
    best = table.query("demand_rate == 6 and policy == 'optimal'").iloc[0]
    assert (best["order"], best["expected_cost"]) == (8, pytest.approx(3.5701069458))
    assert '"image/png"' in (built.root / "notebooks/experiments/orders.ipynb").read_text()
    assert built.planned() == []


@pytest.mark.parametrize(
    ("file", "solved_again"),
    [
        ("src/sparelab/models/toy/__init__.py", {"toy"}),
        ("src/sparelab/core/problem.py", {"toy", "newsvendor"}),
        ("src/sparelab/core/names.py", {"newsvendor"}),
        ("src/sparelab/pictures/style.py", set()),
        ("notebooks/templates/experiment.py", set()),
    ],
)
def test_an_edit_runs_what_depends_on_it(built, file, solved_again):
    with edited(built.root / file):
        jobs = built.planned()
    assert {job.split()[1].split("/")[0] for job in jobs if "Solving" in job} == solved_again
    assert any(job.startswith("Executing") for job in jobs)


def test_a_deleted_figure_needs_only_its_notebook(built):
    figure = built.root / "figures/experiments/squares.pdf"
    before = figure.read_bytes()
    figure.unlink()
    assert "Solving" not in built.run()
    assert figure.read_bytes() == before


def test_only_what_is_new_failed_or_damaged_is_solved(project):
    set_sizes(project, [1, 2])
    project.write("fail at 2", "")
    output = project.run(RESULTS, succeeds=False)
    assert '"problem": {"size": 2}' in output
    assert "asked to fail" in output
    assert solved_since_last_look(project) == [1]

    (project.root / "fail at 2").unlink()
    project.run(RESULTS)
    assert (solved_since_last_look(project), costs(project)) == ([2], [1, 4])

    (shard,) = project.root.glob("data/cache/shards/toy/*/*.parquet")
    shard.write_bytes(shard.read_bytes()[:-1])
    assert f"{shard.name} was damaged" in project.run(str(shard.relative_to(project.root)))
    assert solved_since_last_look(project) == [1, 2]

    set_sizes(project, [1, 3, 2])
    project.run(RESULTS)
    assert (solved_since_last_look(project), costs(project)) == ([3], [1, 9, 4])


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
    project.write("workflow/experiments/typo.yaml", "model: toy\ngrid: {sise: [1]}\n")
    output = project.run(succeeds=False)
    assert "typo.yaml:2: grid.sise: unknown key 'sise'; did you mean 'size'?" in output
    assert "Traceback" not in output
    assert solved_since_last_look(project) == []
