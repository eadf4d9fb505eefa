"""A user's template, and the user's files among our outputs."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from sparelab.study.layout import Layout
from sparelab.workflow.jobs import Job, hash_of, hashes
from sparelab.workflow.keeping import keep_front_page, retire
from sparelab.workflow.plan import make_plan
from sparelab.workflow.settings import read_settings
from sparelab.workflow.site.build import publish
from tests.workflow.sandbox import NO_SITE, Project, with_a_toy_model

pytestmark = pytest.mark.xdist_group("templates")

MINE = """\
# ---
# jupyter:
#   sparelab:
#     experiments: [listed]
# ---

# %% tags=["parameters"]
output = "."
quick = False

# %%
%matplotlib inline
from pathlib import Path

from _helpers import WORD
from sparelab.study.layout import Layout
from sparelab.study.results import load_results

list(Path("inputs").glob("*.csv")), Path("optional.csv").exists()
cost = load_results(Layout(), "un" + "listed")["expected_cost"][0]
print(WORD, Path("note.txt").read_text(), cost)
"""


def printed(project):
    return json.loads(project.read("notebooks/mine.ipynb"))["cells"][-1]["outputs"][0]["text"][0]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    root = with_a_toy_model(tmp_path_factory.mktemp("own")).root
    (long_folder := root / ("long" * 30)).mkdir()
    project = Project(root, {"TMPDIR": str(long_folder), "MPLCONFIGDIR": str(root / "fonts")})
    for name in ("listed", "unlisted"):
        project.write(f"workflow/experiments/{name}.yaml", "model: toy.py\nfixed: {size: 3}")
    project.write("notebooks/templates/mine.py", MINE)
    project.write("notebooks/templates/_helpers.py", "WORD = 'first'")
    project.write("note.txt", "note")
    fonts = "import matplotlib.font_manager"  # so that the notebook reads this cache, not writes it
    subprocess.run([sys.executable, "-c", fonts], env=os.environ | project.environment, check=True)
    project.write("inputs/one.csv", "")
    project.run(*NO_SITE, "--config", "colour=red")
    return project


@pytest.fixture
def stale(built, monkeypatch):
    """Whether the user's notebook would run, after `file` gets `text` and keeps its time."""
    monkeypatch.chdir(built.root)

    def after(file, text):
        path, job = built.root / file, make_plan({}, 2).notebooks["mine"]
        original, times = path.read_text(), path.stat()
        assert job.changed_files() == []
        try:
            path.write_text(text)
            os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
            return job.changed_files()
        finally:
            path.write_text(original)
            os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))

    return after


def test_it_runs_with_a_magic_a_long_tmpdir_and_a_config_key_of_the_users(built):
    assert printed(built) == "first note 9\n"
    assert "generated from [`notebooks/templates/mine.py`]" in built.read("notebooks/mine.ipynb")


def test_a_librarys_cache_in_the_project_is_no_input(built):
    assert list((built.root / "fonts").iterdir())
    assert "fonts/" not in built.read("data/cache/jobs/notebook/mine.receipt")


def test_an_experiment_that_it_lists_still_gets_its_table(built):
    assert "3,optimal,9" in built.read("data/tables/experiments/listed.csv")


@pytest.mark.parametrize(
    "file",
    [
        "note.txt",
        "notebooks/templates/_helpers.py",
        "workflow/experiments/unlisted.yaml",
        "workflow/experiments/power.py",
    ],
)
def test_it_follows_what_it_reads_without_declaring(stale, file):
    assert stale(file, "# changed") == [file]
    assert stale("README.md", "changed") == []


@pytest.mark.parametrize(("file", "seen"), [("inputs/two.csv", "inputs"), ("optional.csv",) * 2])
def test_it_follows_a_file_that_appears_where_it_looked(built, monkeypatch, file, seen):
    monkeypatch.chdir(built.root)
    job = make_plan({}, 2).notebooks["mine"]
    built.write(file, "")
    changed = job.changed_files()
    Path(file).unlink()
    assert (changed, job.changed_files()) == ([seen], [])


def test_it_waits_for_the_tables_that_it_names_but_never_for_itself(tmp_path, monkeypatch):
    project = with_a_toy_model(tmp_path)
    project.write("workflow/experiments/a.yaml", "model: toy.py\nfixed: {size: 3}")
    for name in ("one", "two"):
        header = MINE.replace("experiments: [listed]", "tables: [t]").partition("# %%")[0]
        project.write(f"notebooks/templates/{name}.py", header + 'open(f"data/tables/{name}")')
    monkeypatch.chdir(tmp_path)
    jobs = make_plan({}, 2).notebooks
    tables = [
        [p.parent.name for p in jobs[name].reads if p.suffix == ".csv"] for name in ("one", "two")
    ]
    assert tables == [["experiments", "two"], ["experiments"]]


def test_an_edited_notebook_is_kept_before_it_is_replaced(built):
    notebook = json.loads(built.read("notebooks/mine.ipynb"))
    notebook["cells"].append({"cell_type": "markdown", "metadata": {}, "source": "My thought."})
    built.write("notebooks/mine.ipynb", json.dumps(notebook))
    built.write("notebooks/templates/_helpers.py", "WORD = 'second'")
    assert "Your version is kept/notebooks/mine.ipynb" in built.run(*NO_SITE)
    assert json.loads(built.read("kept/notebooks/mine.ipynb")) == notebook
    assert printed(built) == "second note 9\n"
    assert built.planned() == []


def test_a_renamed_experiments_outputs_are_found_without_the_cache(built, tmp_path):
    for folder in ("notebooks", "figures", "data/tables"):
        shutil.copytree(built.root / folder, tmp_path / folder)
    shutil.copy(tmp_path / "notebooks/mine.ipynb", tmp_path / "notebooks/my copy.ipynb")
    planned = {path for path in tmp_path.rglob("*") if path.stem in ("unlisted", "mine")}
    assert len(list(retire(Layout(output=tmp_path), planned, dry_run=True))) == 4
    assert not (tmp_path / "kept").exists()
    assert len(list(retire(Layout(output=tmp_path), planned, dry_run=False))) == 4
    assert {path.parts[len(tmp_path.parts)] for path in tmp_path.rglob("listed.*")} == {"kept"}
    assert (tmp_path / "notebooks/my copy.ipynb").exists()


def test_a_stale_jobs_order_is_newer_than_its_outputs_whatever_their_time(tmp_path):
    source, output = tmp_path / "in", tmp_path / "out"
    job = Job("kind", tmp_path / "order.json", [source], [output])
    source.write_text("1")
    job.renew_if_stale(hash_of)
    output.write_text("1")
    job.sign(hashes(job.reads))
    order = job.order.read_text()
    job.renew_if_stale(hash_of)
    assert job.order.read_text() == order
    output.write_text("restored")
    os.utime(output, (2e9, 2e9))
    job.renew_if_stale(hash_of)
    assert job.order.read_text() != order
    assert job.order.stat().st_mtime > output.stat().st_mtime


def test_the_site_replaces_only_what_we_wrote(tmp_path):
    layout, project = Layout(output=tmp_path), Project(tmp_path)
    for name in ("CNAME", "index.html"):
        project.write(f"site/{name}", "mine")
    assert "kept" in next(keep_front_page(layout))
    publish(layout, dict.fromkeys(map(Path, ["index.html", "old.html", "edited.html"]), b"ours"))
    project.write("site/edited.html", "mine")
    publish(layout, {Path("index.html"): b"ours again"})
    assert list(keep_front_page(layout)) == []
    pages = {path.name: path.read_text() for path in layout.site.glob("[!.]*")}
    assert pages == {"CNAME": "mine", "edited.html": "mine", "index.html": "ours again"}
    assert [path.read_text() for path in layout.kept.rglob("*.html")] == ["mine"]


@pytest.mark.parametrize("key", ["quik", "Quick", "ouput", "onyl", "outputs"])
def test_a_near_miss_of_a_config_key_is_refused(key):
    with pytest.raises(ValueError, match="did you mean"):
        read_settings({key: 1})
    assert not read_settings({"input": 1, "quiet": 1, "seed": 1}).quick


def test_an_empty_working_folder_is_refused(built, tmp_path):
    assert "has no experiments" in built.run("-d", str(tmp_path), succeeds=False)
