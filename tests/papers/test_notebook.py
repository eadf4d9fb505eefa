"""What a notebook shows and writes."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from sparelab.models import contract, maintenance, repair, transshipment
from sparelab.papers import notebook
from sparelab.papers.cells import Cell
from sparelab.papers.exploration import Exploration
from sparelab.papers.formatting import Sheet
from sparelab.papers.grids import need
from sparelab.papers.latex import latex_table
from sparelab.papers.notebook import Notebook
from sparelab.papers.rendering import render
from tests.documents import ROOT
from tests.papers.in_process import run_template, unrendered
from tests.study.test_own_code import NEWSVENDOR

FRAME = pd.DataFrame({"line": ["a", "b"], "cost": [1.0, 2.5]})


@pytest.fixture
def shown(monkeypatch):
    texts = []
    monkeypatch.setattr(notebook, "_display", lambda data, _=None: texts.extend(data.values()))
    return texts


@pytest.fixture
def book(project):
    (project / "data/published/mine.csv").write_text(
        "table,row,column,value\nt,a,cost,1.0\nt,b,cost,2.4\n"
    )
    return Notebook("mine")


def test_by_hand_nothing_is_written(project, book, shown, monkeypatch):
    monkeypatch.delenv("SPARELAB_BUILD")
    before, book = set(project.rglob("*")), Notebook("mine")
    book.record([])
    book.table("t", FRAME, caption="A table.")
    book.figure("f", Figure(), caption="A figure.")
    with book.panel(table="u", figure="g"):
        need(False, "it must")
    assert set(project.rglob("*")) == before
    assert {"A table.", "A figure.", "> Skipped, because it must."} <= set(shown)


def test_results_follow_an_edit_made_while_the_notebook_is_open(project, book):
    file = project / "workflow/experiments/maintenance_lead_time.yaml"
    assert set(book.results(file.stem)["holding_cost"]) == {1}
    file.write_text(file.read_text().replace("holding_cost: 1", "holding_cost: 2"))
    assert set(book.results(file.stem)["holding_cost"]) == {2}


def test_a_skipped_panel_replaces_only_the_files_that_it_did_not_give(project, book, shown):
    book.table("late", FRAME, caption="Of an earlier run.")
    with book.panel(table=["early", "late"]):
        book.table("early", FRAME, caption="Whole.")
        book.say(f"It loses {float('nan'):.1f} %.")
    early, late = (pd.read_csv(project / f"data/tables/mine/{n}.csv") for n in ("early", "late"))
    assert (list(early), list(late)) == (list(FRAME), ["skipped"])
    assert not any("loses" in text for text in shown)


def test_a_mistake_in_a_panel_is_not_a_skip(book):
    with pytest.raises(KeyError), book.panel():
        FRAME["costs"]


@pytest.mark.parametrize(("in_ledger", "marks"), [(2.5, ["2.50 [2.4]"]), (2.6, [])])
def test_only_a_differing_cell_of_the_papers_is_marked(book, shown, in_ledger, marks):
    book.record([Cell("t", "a", "cost", 1.0), Cell("t", "b", "cost", in_ledger)])
    book.table("t", FRAME, caption="Costs.", key=lambda row, column: (row["line"], column))
    found = re.findall(r"<mark><b>(.*?)</b>&nbsp;(.*?)</mark>", "".join(shown))
    assert [" ".join(pair) for pair in found] == marks
    assert ("other instances" in shown[-1]) == (not marks)


@pytest.mark.parametrize(
    ("model", "changes", "taken"),
    [
        (contract, {"systems": 20, "periods": 7, "on_hand": 25}, lambda p: p.systems == 20),
        (
            transshipment,
            {"stock_1": 6, "repair_capacity": "single", "repair_rate_2": 2},
            lambda p: p.stock == (6, 4),
        ),
        (maintenance, {"unplanned_rate": 2, "periods": 4}, lambda p: p.unplanned_rate == 2),
        (repair, {"installed_1": 3, "emergency_cost_2": 2}, lambda p: p.parts[0].installed == 3),
    ],
)
def test_the_worked_example_takes_its_parameters_and_needs_no_results(
    project, monkeypatch, model, changes, taken
):
    source = (project / f"notebooks/templates/{model.__name__.split('.')[-1]}.py").read_text()
    opening = source[: source.index("book.agree(")]
    opening += source[len(opening) :].partition("\n")[0] + "\nout.append(problem)"
    monkeypatch.setattr(notebook, "load_results", None)
    monkeypatch.setattr(notebook, "render", unrendered)
    out = []
    shown = run_template(opening, out=out, **changes)
    assert taken(out[0])
    assert f"the library gives {model.solve(out[0]).expected_cost:.7g}" in shown[-1]


def test_the_experiment_notebook_takes_a_sample_with_a_users_model_and_policy(project):
    folder = project / "workflow/experiments"
    (folder / "newsvendor.py").write_text(NEWSVENDOR)
    (folder / "_rules.py").write_text("def careful(problem):\n    return 9")
    (folder / "mine.yaml").write_text(
        "model: newsvendor.py\nfixed: {holding_cost: 1}\npolicies: [optimal, _rules.py:careful]\n"
        "sample: {count: 40, demand_rate: {log_uniform: [0.1, 9]}, shortage_cost: {choice: [4, 9]}}"
    )
    source = (project / "notebooks/templates/experiment.py").read_text()
    assert "largest gap (%)" in "".join(run_template(source, experiment="mine"))

    book = Notebook("experiments")
    results = book.results("mine")
    panels = Exploration.of(book.experiment("mine"), results).figure().axes
    gaps = next(p for p in panels if p.get_xlabel() == "demand_rate" and "gap" in p.get_ylabel())
    own = results[results["policy"] != "optimal"]
    (points,) = gaps.lines
    assert points.get_xydata().tolist() == own[["demand_rate", "gap_percent"]].to_numpy().tolist()
    assert "_rules.py:careful" in gaps.figure.legends[0].get_texts()[1].get_text()


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda p: p.stem)
def test_the_shipped_grids_skip_nothing(path):
    assert "> Skipped, because" not in path.read_text()


def every_kind_of_plot(noise):
    values = np.array([0.0, 0.31, 2 / 3, 1.7, 40 / 7]) * (1 + noise * np.array([1, -1, 2, 1, -3]))
    figure = Figure(figsize=(6, 3), layout="constrained")
    left, middle, right = figure.subplots(1, 3)
    left.plot(values, values**2, "o-")
    left.fill_between(values, values)
    left.axvline(values[2])
    left.annotate("here", (values[3], values[2]), (values[4], 20), arrowprops={})
    left.set_ylim(0, 6.1 * values[4])
    middle.bar(list("abcde"), values)
    middle.scatter(values / 2, values)
    figure.colorbar(right.imshow([values]))
    return figure


def test_a_tenth_decimal_changes_no_figure_but_a_third_does():
    exact, noisy, other = (render(every_kind_of_plot(by), "png", "pdf") for by in (0, 1e-10, 2e-3))
    assert exact == noisy
    assert exact["pdf"] != other["pdf"]


def test_rounding_keeps_values_apart_that_a_figure_tells_apart():
    figure, values = Figure(), [1000.001, 1000.002, 1000.004]
    (line,) = figure.subplots().plot(values)
    render(figure)
    assert list(line.get_ydata()) == values


AWKWARD = {
    "many": pd.DataFrame({f"S2={n}": [-12345.678, n] for n in range(40)}),
    "long": pd.DataFrame({"what": ["many words of text " * 9, "&%$#_{}~^\\ ≤ λ"], "n": [1, 2]}),
    "wordy": pd.DataFrame({f"a rather long heading, number {n}": [1.5] for n in range(7)}),
    "empty": pd.DataFrame(columns=["a", "b"]),
}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_table_fits_an_article_page_and_has_its_own_label(tmp_path):
    tables = [path.read_text() for path in sorted(ROOT.glob("data/tables/*/*.tex"))]
    tables += [latex_table(Sheet.of(f, 3), "Table 2. 5% of $x_1$.", n) for n, f in AWKWARD.items()]
    labels = [label for table in tables for label in re.findall(r"\\label\{(.*?)\}", table)]
    assert len(set(labels)) == len(tables)
    assert not re.findall(r"\\caption\{(?:Table \S+\. |The same).*", "".join(tables))
    preamble = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "all.tex").write_text("\n".join([preamble, *tables, r"\end{document}"]))
    command = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    for _ in range(2):  # longtable learns its widths in the first run
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120, check=True)
        assert not re.findall(rb"Overfull.*", run.stdout)
