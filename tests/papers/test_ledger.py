import re

import pandas as pd
import pytest

from sparelab.models import MODELS
from sparelab.papers.cells import Cause, Cell, Convention
from sparelab.papers.formatting import Sheet, html_table
from sparelab.papers.latex import latex_table
from sparelab.papers.ledger import (
    COLUMNS,
    KEYS,
    compare,
    judge,
    matches,
    needs,
    read_text_table,
    standing_totals,
)
from tests.documents import ROOT


@pytest.mark.parametrize(
    ("printed", "value", "expected"),
    [
        ("5.0", 5.05, True),
        ("5.0", 5.0501, False),
        ("5", 5.4, True),
        ("5.00", 5.01, False),
        ("-1.2", -1.24, True),
        ("-1.2", 1.2, False),
        ("1200", 1201, False),
        ("0.0", float("nan"), False),
    ],
)
def test_a_match_is_half_a_unit_of_the_last_digit(printed, value, expected):
    assert matches(printed, value) is expected


def test_a_tie_or_a_cause_counts_only_if_it_gives_the_print():
    cell = Cell("t", "r", "c", 3, ties=(4,), causes=(Cause(5, "cut off", "a::b"),), ruled_out="no")
    verdicts = [judge(printed, cell)[0] for printed in "3456"]
    assert verdicts == ["match", "tie", "explained", "differs"]
    assert judge("5", cell)[1] == "cut off. See a::b"
    assert judge("6", cell)[1] == "no"
    assert judge("3", None)[0] == "pending"


def test_a_cell_needs_the_conventions_without_which_it_does_not_come_out():
    conventions = Convention("A", without=7), Convention("B", without=3.2), Convention("C", 3)
    causes = (Cause(5, "cut off", "a::b", "D"),)
    cell = Cell("t", "r", "c", 3, causes=causes, conventions=conventions, as_stated=8)
    assert needs("3", cell) == ["A"]
    assert needs("3.0", cell) == ["A", "B"]
    assert needs("5", cell) == ["A", "B", "D"]
    assert needs("6", cell) == []


def test_each_cell_counts_once():
    rule = (Convention("A"),)
    cells = [
        Cell("t", "plain", "c", 1),
        Cell("t", "either way", "c", 1, conventions=rule, as_stated=1.2),
        Cell("t", "convention", "c", 1, conventions=rule, as_stated=2),
        Cell("t", "slip", "c", 2, causes=(Cause(1, "cut off", "a::b", "B"),)),
        Cell("t", "wrong", "c", 2),
        Cell("t", "text not solved", "c", 1, conventions=rule),
    ]
    printed = [["t", row, "c", "1"] for row in (*(cell.row for cell in cells), "not solved")]
    lines = compare("paper", pd.DataFrame(printed, columns=[*KEYS, "value"]), cells)
    assert list(lines.as_stated) == ["1", "1.2", "2", "2", "2", "", ""]
    assert list(lines.needs) == ["", "", "A", "B", "", "", ""]
    assert standing_totals(lines).to_numpy().tolist() == [["paper", 7, 2, 2, 1, 2]]


def test_two_values_for_one_cell_are_refused():
    published = pd.DataFrame([["t", "r", "c", "1"]], columns=[*KEYS, "value"])
    with pytest.raises(ValueError, match="two cells"):
        compare("paper", published, [Cell("t", "r", "c", 1), Cell("t", "r", "c", 2)])


def test_text_stays_text_in_tables():
    frame = pd.DataFrame({"gap_%": ["<b>&"], "λ": [-0.001]})
    assert "&lt;b&gt;&amp;" in html_table(Sheet.of(frame, 2))
    latex = latex_table(Sheet.of(frame, 2), "5% of $x_1$", "tab:a")
    assert r"gap\_\% & $\lambda$ \\" in latex
    assert r"$<$b$>$\& & 0.00 \\" in latex
    assert r"\caption{5\% of $x_1$\label{tab:a}}" in latex


class TestCommittedLedger:
    @pytest.fixture
    def ledger(self):
        return read_text_table(ROOT / "data/ledger.csv")

    def test_has_every_printed_value(self, ledger):
        assert list(ledger) == COLUMNS
        for paper in MODELS:
            printed = read_text_table(ROOT / f"data/published/{paper}.csv").to_numpy().tolist()
            assert (
                ledger[ledger.paper == paper][[*KEYS, "published"]].to_numpy().tolist() == printed
            )

    def test_verdicts_follow_from_the_numbers(self, ledger):
        assert "pending" not in set(ledger.verdict)
        for line in ledger.itertuples():
            assert matches(line.published, float(line.computed)) == (line.verdict == "match"), line

    def test_a_cell_needs_entries_of_the_errata_unless_it_comes_out_as_stated(self, ledger):
        errata = (ROOT / "docs/errata.md").read_text()
        for line in ledger[ledger.verdict.isin(["match", "explained"])].itertuples():
            assert matches(line.published, float(line.as_stated)) == (not line.needs), line
        for entry in {entry for entries in ledger.needs for entry in entries.split("; ")} - {""}:
            assert f"\n### {entry}\n" in errata

    def test_every_difference_has_its_test_or_its_note(self, ledger):
        for note in set(ledger[ledger.verdict == "explained"].note):
            file, name = re.search(r"See (tests/\S+\.py)::(\w+)", note).groups()
            assert f"def {name}(" in (ROOT / file).read_text()
        assert "no cause has been looked for" not in set(ledger.note)
