"""A folder that release 0.1's `init` laid out. The archive holds its workflow and templates."""

import re
import tarfile
from pathlib import Path

import pytest

from sparelab.workflow.plan import make_plan
from sparelab.workflow.scaffold import lay_out, upgrade
from tests.documents import ROOT
from tests.study.test_experiment_files import MINE
from tests.workflow.sandbox import Project


@pytest.fixture
def old(tmp_path):
    with tarfile.open(Path(__file__).parent / "stored/init_0_1.tar.xz") as archive:
        project = Project(tmp_path)
        for member in filter(tarfile.TarInfo.isfile, archive):
            project.write(member.name, archive.extractfile(member).read().decode())
    for published in (ROOT / "data/published").iterdir():
        project.write(f"data/published/{published.name}", published.read_text())
    project.write("workflow/experiments/mine.yaml", MINE)
    return project


def about_the_workflow(lines):
    return [line for line in lines[1:] if not re.match("Left out (README|docs|data/ex)", line)]


def edit(project, file):
    project.write(file, project.read(file) + '\n# %%\nprint("my own cell")\n')


def test_it_builds_with_its_edited_template_after_the_upgrade(old):
    edit(old, "notebooks/templates/contract.py")
    edited = old.read("notebooks/templates/contract.py")
    assert "sparelab init --upgrade" in old.run(succeeds=False)
    named = about_the_workflow(upgrade(old.root))
    assert [line.split(",")[0] for line in named] == ["Kept notebooks/templates/contract.py"]
    assert old.read("notebooks/templates/contract.py") == edited
    assert old.read("workflow/experiments/mine.yaml") == MINE
    old.run("--config", "quick=true", "only=contract")
    assert "my own cell" in old.read("quick/notebooks/contract.ipynb")


def test_an_unchanged_folder_becomes_a_new_one(old, tmp_path_factory):
    (old.root / "workflow/experiments/mine.yaml").unlink()
    assert about_the_workflow(upgrade(old.root)) == []
    lay_out(new := tmp_path_factory.mktemp("new"))
    files = [
        {
            path.relative_to(root): path.read_bytes()
            for path in root.rglob("[!.]*")
            if path.is_file() and path.relative_to(root).parts[0] not in ("docs", "data")
        }
        for root in (old.root, new)
    ]
    assert {**files[0], Path("README.md"): files[1][Path("README.md")]} == files[1]
    assert upgrade(old.root)[0].startswith("Renewed 0 files, and removed 0")


def test_what_the_user_deleted_or_still_writes_is_not_added(old, monkeypatch):
    edit(old, "notebooks/templates/extensions.py")
    for path in old.root.rglob("repair*"):
        path.unlink()
    lines = "\n".join(upgrade(old.root))
    assert "notebooks/templates/repair.py, which you deleted" in lines
    assert "extensions_repair.py, which writes the same files as your extensions.py" in lines
    assert list(old.root.glob("workflow/experiments/repair*")) == []
    monkeypatch.chdir(old.root)
    assert list(make_plan({"quick": True, "only": "mine"}, 2).notebooks) == ["experiments/mine"]


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "Snakefile").write_text("mine")
    with pytest.raises(ValueError, match="Snakefile would be overwritten"):
        lay_out(tmp_path)
    with pytest.raises(ValueError, match="leave out --upgrade"):
        upgrade(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
