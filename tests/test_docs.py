import doctest
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from urllib.parse import unquote

import pytest

from sparelab.models import MODELS
from sparelab.papers.ledger import read_text_table, standing_totals
from sparelab.study import run_experiment
from tests.documents import PAGES, ROOT, blocks

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def page_id(page):
    return str(page.relative_to(ROOT))


def runnable(page):
    return any(
        block.language == "python" or "\nsparelab " in f"\n{block.text}" for block in blocks(page)
    )


@pytest.mark.parametrize("page", list(filter(runnable, PAGES)), ids=page_id)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    for block in blocks(page):
        if block.file_name:
            Path(block.file_name).write_text(block.text)
            assert block.language == "python" or len(run_experiment(block.file_name)) > 0
        elif block.language == "python" and ">>>" in block.text:
            test = doctest.DocTestParser().get_doctest(block.text, names, page.name, str(page), 0)
            assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
            names = test.globs
        elif block.language == "python":
            exec(block.text, names)
        elif block.language == "sh":
            for command in re.findall(
                r"^sparelab .*", block.text.replace("\\\n", ""), re.MULTILINE
            ):
                done = subprocess.run(command, shell=True, capture_output=True, text=True)
                assert done.returncode == 0, f"{command}\n{done.stderr}"


@pytest.mark.parametrize("model", MODELS)
def test_package_docstring_example(model):
    result = doctest.testmod(import_module(f"sparelab.models.{model}"), optionflags=FLAGS)
    assert result.attempted > 0
    assert result.failed == 0


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_links_and_named_tests_exist(page):
    text = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
    links = re.findall(r"]\((?!https?:|#)([^)#\s]+)", text)
    assert [link for link in links if not (page.parent / unquote(link)).exists()] == []
    for file, name in re.findall(r"(tests/[\w/]+\.py)::(\w+)", text):
        assert f"def {name}(" in (ROOT / file).read_text()
    all_tests = "".join(path.read_text() for path in (ROOT / "tests").rglob("test_*.py"))
    assert [n for n in re.findall(r"`(test_\w+)`", text) if f"def {n}(" not in all_tests] == []


def test_readme_gives_the_ledgers_totals():
    rows = [line.split("|")[1:-1] for line in (ROOT / "README.md").read_text().splitlines()]
    for paper, *counts in standing_totals(read_text_table(ROOT / "data/ledger.csv")).to_numpy():
        row = next(cells for cells in rows if cells and f"`{paper}`" in cells[0])
        assert [int(cell) for cell in row[-len(counts) :]] == counts
