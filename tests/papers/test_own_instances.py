"""Only the paper's own instances reach the ledger."""

from importlib import import_module

import pandas as pd
import pytest

from sparelab.papers.grids import NotOnGrid, aligned, select, spread
from sparelab.papers.ledger import compare, read_text_table
from sparelab.papers.notebook import Notebook
from sparelab.papers.own_instances import OwnInstances, combinations

FIXED = {"unplanned_rate": 2, "holding_cost": 1, "unplanned_delay_cost": 9, "delays": "once"}
PAPER = OwnInstances(
    "maintenance", combinations([FIXED], planned_demand=[1, 2], planned_delay_cost=[0.3, 4])
)


def solved(project, text):
    (project / "workflow/experiments/mine.yaml").write_text(text)
    return Notebook("mine").results("mine")


def maintenance(project, grid="planned_demand: [1, 2], planned_delay_cost: [0.3, 4]", more=""):
    return solved(project, f"model: maintenance\nfixed: {FIXED}\ngrid: {{{grid}, {more}}}")


def test_order_repeats_and_other_instances_do_not_matter(project):
    plain = PAPER.among(maintenance(project)).whole()
    grid = "planned_delay_cost: [4, 7, 0.30000000000000004, 4], planned_demand: [2, 0, 1]"
    mixed = PAPER.among(maintenance(project, grid, "unplanned_variance: [5, null]")).whole()
    assert len(plain) == 4
    assert list(mixed["expected_cost"]) == pytest.approx(list(plain["expected_cost"]))


def test_a_group_counts_only_in_full(project):
    found = PAPER.among(maintenance(project, "planned_demand: [2], planned_delay_cost: [0.3, 4]"))
    assert len(found.whole()) == len(found.whole(per=["planned_delay_cost"])) == 0
    assert list(found.whole(per=["planned_demand"])["planned_demand"]) == [2, 2]
    assert len(found.whole(planned_demand=2)) == 2


@pytest.mark.parametrize(
    "more", ["lead_time: [1]", "unplanned_variance: [5]", "as_published: [true]"]
)
def test_a_field_or_option_that_the_paper_leaves_alone_must_be_at_its_default(project, more):
    assert PAPER.among(maintenance(project, more=more)).rows.empty


def test_a_given_stock_is_not_taken_for_a_chosen_one(project):
    shop = {"installed": 2, "load": 0.5, "repair_ratio": 2, "backorder_cost": 3}
    paper = OwnInstances("repair", [shop], form="study")
    text = f"model: repair\nform: study\nfixed: {shop}\n"
    assert len(paper.among(solved(project, text)).rows) == 1
    assert paper.among(solved(project, text + "grid: {stock: [[7, 7]]}")).rows.empty


@pytest.mark.parametrize(
    ("paper", "old", "new", "judged"),
    [
        ("maintenance", "unplanned_rate: [1, 5]", "unplanned_rate: [1, 3, 5]", 82),
        # What is left is the line "rate=5" of Tables 3 and 4.
        ("maintenance", "unplanned_rate: [1, 5]", "unplanned_rate: [3, 5]", 2 + 4),
        ("transshipment", "emergency_cost: 20}", "emergency_cost: 21}", 5),
        # The optimum's 2 cells and H1's 3, for the 27 quick instances; and H1 at p = 0.05.
        ("contract", "steady_state, best_constant, myopic]", "steady_state]", 27 * 5 + 2),
    ],
)
def test_an_edit_leaves_the_cells_that_it_does_not_touch(project, paper, old, new, judged):
    file = project / f"workflow/experiments/{paper}.yaml"
    file.write_text(file.read_text().replace(old, new))
    results = Notebook(paper, quick=True).results(paper)
    cells = import_module(f"sparelab.papers.{paper}.cells").cells(results)
    verdicts = compare(
        paper, read_text_table(project / f"data/published/{paper}.csv"), cells
    ).verdict
    assert (verdicts != "pending").sum() == judged
    assert "differs" not in set(verdicts)


ROWS = pd.DataFrame(
    [(1, 5, "a", 1.0), (2, 5, "a", 2.0), (2, 5, "b", 3.0), (2, 6, "b", 4.0)],
    columns=["x", "y", "policy", "expected_cost"],
)


def test_policies_are_compared_on_the_same_instances_only():
    both = aligned({name: select(ROWS, policy=name) for name in "ab"})
    assert [list(rows["expected_cost"]) for rows in both.values()] == [[2], [3]]
    assert spread(ROWS, ["x", "y"], "policy").to_numpy().tolist() == [[2, 3]]


def test_a_table_does_not_hide_a_key_that_the_grid_varies():
    with pytest.raises(NotOnGrid, match="also varies `y`"):
        spread(ROWS, ["x"], "policy")
