"""The real DAG with the five papers, on the quick grids, in a folder made by `sparelab init`."""

import json
import re
from urllib.parse import unquote

import pytest

from sparelab.models import MODELS
from sparelab.papers.ledger import KEYS, read_text_table
from sparelab.study import write_experiment
from tests.documents import ROOT
from tests.study.test_experiment_files import MINE
from tests.workflow.sandbox import with_the_papers

pytestmark = pytest.mark.xdist_group("quick")

NOTEBOOKS = [p.stem for p in ROOT.glob("notebooks/templates/*.py") if p.stem != "experiment"]
NOTEBOOKS.sort()
QUICK = ("--config", "quick=true")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = with_the_papers(tmp_path_factory.mktemp("my study"))
    project.write("workflow/experiments/mine.yaml", MINE)
    project.run(*QUICK)
    return project


def test_it_writes_every_file_of_the_full_rebuild_but_apart_from_it(project):
    for pattern in ("data/tables/*/*", "figures/*/*", "notebooks/*.ipynb"):
        committed = {path.relative_to(ROOT) for path in ROOT.glob(pattern)}
        assert committed
        assert [path for path in committed if not (project.root / "quick" / path).exists()] == []
        assert list(project.root.glob(pattern)) == []


def test_a_second_run_does_nothing(project):
    assert "Nothing to be done" in project.run(*QUICK)


def test_what_it_computes_agrees_with_the_committed_ledger(project):
    quick = read_text_table(project.root / "quick/data/ledger.csv")
    full = read_text_table(ROOT / "data/ledger.csv")
    assert quick[["paper", *KEYS]].equals(full[["paper", *KEYS]])
    computed = quick.verdict != "pending"
    assert 0 < computed.sum() < len(full)
    ours, committed = (list(ledger.computed[computed].astype(float)) for ledger in (quick, full))
    assert ours == pytest.approx(committed, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_runs_cleanly_and_says_that_it_is_quick(project, name):
    text = (project.root / f"quick/notebooks/{name}.ipynb").read_text()
    code = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
    assert all(cell["execution_count"] for cell in code)
    assert "Quick run" in text or name == "extensions"  # which only links the others
    assert str(project.root) not in text
    assert (
        "Warning" not in (project.root / f"quick/data/cache/logs/notebook/{name}.log").read_text()
    )


def test_the_workflow_and_sparelab_run_write_the_same_table(project, tmp_path):
    direct = write_experiment(project.root / "workflow/experiments/mine.yaml", tmp_path)
    assert (
        direct.read_text() == (project.root / "quick/data/tables/experiments/mine.csv").read_text()
    )


def test_the_site_needs_no_network_and_has_no_dead_link_or_raw_formula(project):
    pages = list((project.root / "quick/site").rglob("*.html"))
    assert len(pages) > 2 * len(MODELS)
    assert (project.root / "quick/data/cache/logs/site.log").read_text() == ""
    assert "allowed_long_downs" in (project.root / "quick/site/searchindex.js").read_text()
    for page in pages:
        html = page.read_text()
        assert not re.search(r"src=\"http|<link[^>]*http", html)
        for link, anchor in re.findall(
            r'(?:href|src)="(?!https?:|data:|#)([^"#?]+)[^"#]*#?([^"]*)"', html
        ):
            assert (page.parent / unquote(link)).is_file(), (page, link)
            assert not anchor or f'id="{anchor}"' in (page.parent / link).read_text(), (page, link)
        prose = re.sub(
            r"<(svg|pre|code|style|script)\b.*?</\1>|<img[^>]*>", "", html, flags=re.DOTALL
        )
        assert not re.findall(r".{0,30}(?:\$|\\[a-zA-Z]{2}).{0,30}", prose), page


def test_lint_has_only_the_remark_that_does_not_apply(project):
    # Every rule runs in the project's one locked environment, so none names its own.
    remarks = re.findall(
        r"^\s+\* (.*):$", project.run("--lint", "text", *QUICK, succeeds=False), re.MULTILINE
    )
    assert set(remarks) == {"Specify a conda environment or container for each rule."}
