from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sparelab.tables.cells import Percentage
from sparelab.tables.numbers import Numbers, read_number
from sparelab.tables.table import Table


def read(*columns, separator=";", decimal=None, heading="x", whole=False):
    """The first cell of the first column, read in the company of the others."""
    rows = list(zip(*columns, strict=True))
    table = Table("f.csv", (heading,) * len(columns), rows, list(range(len(rows))), separator)
    return Numbers(table, range(len(columns)), decimal).read(0, 0, whole=whole)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12,5", 12.5),
        ("0,125", 0.125),
        (".5", 0.5),
        ("1234,567", 1234.567),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1,234,567", 1234567),
        ("1.234.567", 1234567),
        ("12,34,567", 1234567),
        ("1\xa0234,5", 1234.5),
        ("1\u202f234", 1234),
        ("1’234.50", 1234.5),
        ("$1,200.00", 1200),
        ("12,50 €", 12.5),
        ("EUR 7", 7),
        ("7 kr", 7),
        ("€ 12,-", 12),
        ("5%", 0.05),
        ("0,7 %", 0.007),
        ("1.125%", 0.01125),
        ("1.234E+03", 1234),
        ("2,5e-2", 0.025),
        ("−3", -3),
        ("-$3", -3),
        ("(3.50)", -3.5),
        ("3-", -3),
        ("１２.５", 12.5),
        (" 12 pcs ", 12),
    ],
)
def test_spellings_with_one_reading(text, value):
    assert read_number(text, None) == value


@pytest.mark.parametrize(
    "cell",
    [
        *("about 5", "5k", "1,2,3", "1 2", "1.2.3", "5-10", "--5", ".", "-", "1_000", "0x10"),
        *("nan", "inf", "1e999", "#DIV/0!", "=A1", "9" * 500, True, date(2024, 5, 1)),
    ],
)
def test_what_is_no_number_is_refused(cell):
    with pytest.raises(ValueError, match=r"number|formula"):
        read_number(cell, "point")


@pytest.mark.parametrize("text", ["1,234", "1.234"])
def test_two_readings_name_the_option(text):
    with pytest.raises(ValueError, match=r"could be .* --decimal"):
        read([text, "7"])


def test_the_column_settles_two_readings_and_then_the_file():
    assert read(["1,234", "0,5"], ["0.5", "1"]) == 1.234
    assert read(["1,234", "7"], ["0.5", "1"]) == 1234
    assert read(["1.234", "7"], ["0,5", "1"]) == 1234


def test_a_column_with_both_marks_settles_nothing():
    with pytest.raises(ValueError, match="--decimal"):
        read(["1,234", "0,5", "0.5"])


def test_between_commas_a_point_is_a_decimal_point_but_a_comma_is_doubtful():
    assert read(["1.234"], separator=",") == 1.234
    with pytest.raises(ValueError, match="--decimal"):
        read(["1,234"], separator=",")


def test_a_count_has_no_fraction():
    assert read(["1,200"], whole=True) == 1200


def test_the_option_overrules_the_file():
    assert read(["1,234", "0.5"], decimal="comma") == 1.234
    with pytest.raises(ValueError, match="decimal comma"):
        read(["0.5"], decimal="comma")


@pytest.mark.parametrize("cell", ["7", "7%", 7, Percentage(0.07)])
def test_a_percent_heading_divides_once(cell):
    assert read([cell], heading="Failure probability (%)") == 0.07


@given(st.integers(0, 10**12), st.sampled_from([",.", ".,", " ,", "'."]))
def test_formatted_money_reads_back(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert read_number(text, None) == cents / 100
