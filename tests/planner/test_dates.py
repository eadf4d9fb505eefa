from datetime import date, datetime

import pytest

from sparelab.tables.dates import Moment, read_dates


def read(cell, *others, order=None):
    return read_dates([cell, *others], order)[cell]


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-03-25", "2024/3/25", "20240325", "2024-03-25T08:15:00Z", "2024-03-25 08:15"),
        *("25/03/2024", "3/25/2024", "25.03.2024", "25-03-24", "3/25/24 8:15 PM"),
        *("25 Mar 2024", "25-Mar-24", "March 25, 2024", "Monday, March 25th 2024"),
        *("25. März 2024", "2024年3月25日", "45376", "45376.5", 45376, 20240325),
        datetime(2024, 3, 25, 8, 15),
    ],
)
def test_spellings_of_a_day(cell):
    assert read(cell) == Moment(date(2024, 3, 25))


@pytest.mark.parametrize(
    ("cell", "span"),
    [
        *((cell, "month") for cell in ("2024-01", "01/2024", "Jan 2024", "Jan-24", "202401")),
        ("2024M01", "month"),
        ("2024-W01", "week"),
        ("Q1 2024", "quarter"),
        ("2024", "year"),
    ],
)
def test_names_of_periods(cell, span):
    assert read(cell) == Moment(date(2024, 1, 1), span)


@pytest.mark.parametrize("cell", ["31/02/2024", "2024-13-01", "soon", "margin 2024", "", "-5"])
def test_what_is_no_date(cell):
    assert read(cell) == "not a date"


def test_day_or_month_first_is_never_guessed():
    with pytest.raises(ValueError, match=r"01 February 2024 or 02 January 2024.*--dates dmy"):
        read("01/02/2024")
    with pytest.raises(ValueError, match="has the day first and"):
        read("13/02/2024", "02/13/2024")


def test_another_date_or_dots_or_the_option_settle_the_order():
    assert read("01/02/2024", "13/02/2024").day == date(2024, 2, 1)
    assert read("01/02/2024", "02/13/2024").day == date(2024, 1, 2)
    assert read("01.02.2024").day == date(2024, 2, 1)
    assert read("01.02.2024", order="mdy").day == date(2024, 1, 2)
    assert read("24/02/01", order="ymd").day == date(2024, 2, 1)
