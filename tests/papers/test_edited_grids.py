"""The notebooks on grids that a user has edited.

SPARELAB_SEEDS=30 tries more edits, and SPARELAB_SEEDS=30-40 others. Either also runs the slower
tests here: the extensions, and the templates of version 0.1.
"""

import os
import re
import tarfile
from random import Random

import pytest
from ruamel.yaml import YAML

from sparelab.models import MODELS
from sparelab.papers import notebook
from sparelab.papers.ledger import read_text_table, write_ledger
from sparelab.study.layout import Layout
from tests.documents import ROOT
from tests.papers.edits import edit_file
from tests.papers.in_process import run_template, unrendered

pytestmark = pytest.mark.xdist_group("edited grids")

ASKED = os.environ.get("SPARELAB_SEEDS")
SEEDS = range(*map(int, (ASKED or "2").split("-")))
EXTENSIONS = sorted(path.stem for path in (ROOT / "notebooks/templates").glob("extensions_*.py"))


@pytest.fixture(autouse=True)
def figures_are_only_put_together(monkeypatch):
    monkeypatch.setattr(notebook, "render", unrendered)


def build(project, name, seed=None):
    """Run a notebook, after a seed's edits. It must write what it declares, and show no nan."""
    source = (project / f"notebooks/templates/{name}.py").read_text()
    header = re.sub(r"(?m)^# ?", "", source.split("# ---\n")[1])
    declared = YAML(typ="safe").load(header)["jupyter"]["sparelab"]
    for experiment in declared.get("experiments", []) if seed is not None else ():
        edit_file(Layout(project).experiment(experiment), Random(f"{experiment} {seed}"))
    shown = "\n".join(run_template(source, quick=True))
    assert not re.findall(r".{0,60}\bnan\b.{0,20}", shown, re.IGNORECASE)
    folder = declared.get("folder", name)
    for table in declared["tables"]:
        assert not re.search(
            r"\bnan\b", (project / f"data/tables/{folder}/{table}.tex").read_text()
        )
    for figure in declared["figures"]:
        assert (project / f"figures/{folder}/{figure}.pdf").is_file()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_notebooks_build_and_the_ledger_stays_true(project, seed):
    for paper in MODELS:
        build(project, paper, seed)
    write_ledger(Layout(project, project), MODELS)
    build(project, "overview", seed)

    edited, whole = (read_text_table(root / "data/ledger.csv") for root in (project, ROOT))
    judged = edited["verdict"] != "pending"
    assert list(edited["verdict"][judged]) == list(whole["verdict"][judged])
    ours, committed = (list(ledger["computed"][judged].astype(float)) for ledger in (edited, whole))
    assert ours == pytest.approx(committed, rel=1e-6, abs=1e-6)


@pytest.mark.skipif(not ASKED, reason="runs when SPARELAB_SEEDS is set")
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", EXTENSIONS)
def test_the_extensions_build(project, name, seed):
    build(project, name, seed)


@pytest.mark.skipif(not ASKED, reason="runs when SPARELAB_SEEDS is set")
@pytest.mark.parametrize("folders", [("notebooks/",), ("notebooks/", "workflow/experiments/")])
def test_the_templates_of_version_0_1_still_build(project, folders):
    with tarfile.open(ROOT / "tests/workflow/stored/init_0_1.tar.xz") as archive:
        for member in archive:
            if member.isfile() and os.path.normpath(member.name).startswith(folders):
                (project / member.name).write_bytes(archive.extractfile(member).read())
    for name in (*MODELS, "extensions"):
        build(project, name)
    write_ledger(Layout(project, project), MODELS)
    build(project, "overview")
    source = (project / "notebooks/templates/experiment.py").read_text()
    run_template(source, experiment="contract", quick=True)
    assert (project / "data/tables/experiments/contract.csv").is_file()
    assert (project / "figures/experiments/contract.pdf").is_file()
