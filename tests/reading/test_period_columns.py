"""Histories with a column for each period."""

import pytest

from tests.reading.fitting import assert_fits, assert_refused, fit, warnings


def weeks(template, numbers):
    headings = ",".join(template.format(number) for number in numbers)
    return f"part,{headings} / X{',3' * len(numbers)}"


READ = {
    "years above months": ("part,2021,,2022, / ,Nov,Dec,Jan,Feb / X,0,2,4,6", 3, 4, "2021-11 to"),
    "years above the headings": (",2021,,2022, / part,11,12,1,2 / X,0,2,4,6", 3, 4, "to 2022-02"),
    "years in every column": ("part,2021,2021,2022 / ,Q3,Q4,Q1 / X,1,2,6", 3, 3, "3 quarters"),
    "a short row of years": ("part,2021,,2022 / ,Nov,Dec,Jan,Feb / X,0,2,4,6", 3, 4, ""),
    "three rows": ("year,2021,2021,2022 / month,11,12,1 / part,,, / X,1,2,6", 3, 3, "2021-11"),
    "a fiscal year": ("part,FY22,,, / ,Nov,Dec,Jan,Feb / X,0,2,4,6", 3, 4, "Nov to Feb"),
    "a pivot table": (
        "Sum of Qty,Column Labels,,,,, / ,2021,,2021 Total,2022,2022 Total,Grand Total / "
        "Row Labels,Nov,Dec,,Jan,, / X,1,2,3,6,6,9 / Grand Total,1,2,3,6,6,9",
        *(3, 3, "row 5 (totals)"),
    ),
    "a row for each year": (
        "part,year,Q1,Q2,Q3,Q4 / X,2021,1,1,1,1 / X,2022,0,4,8,8",
        *(3, 8, "2021-Q1 to 2022-Q4"),
    ),
    "year subtotals": ("part,2021-11,2021-12,2021,2022-01,2022 / X,1,2,3,6,6", 3, 3, "subtotals"),
    "quarter subtotals": ("part,Jan,Feb,Mar,Q1,Apr,Q2 / X,0,2,4,6,6,6", 3, 4, "'Q1', 'Q2'"),
    "subtotals at the end": ("part,Feb,Mar,Apr,May,Q1,Q2 / X,0,2,4,6,2,10", 3, 4, "'Q1', 'Q2'"),
    "a subtotal in front": ("part,FY22,Jan-22,Feb-22,Mar-22 / X,9,1,2,6", 3, 3, "'FY22'"),
    "totals above the headings": (",1,2,6,9 / part,2020,2021,2022,All / X,1,2,6,9", 3, 3, "year"),
    "quantity below": ("part,2022-01,,2022-02, / ,Value,Qty,Value,Qty / X,90,2,70,4", 3, 2, ""),
    "quantity above": (",Qty,,Value, / part,Jan,Feb,Jan,Feb / X,2,4,90,70", 3, 2, "'Value'"),
    "periods above": (",Jan-22,,Feb-22, / part,Qty,EUR,Qty,EUR / X,2,90,4,70", 3, 2, ""),
    "quantity within": (
        "part,Qty Jan 22,Value Jan 22,Qty Feb 22,Value Feb 22 / X,2,9,4,7",
        3,
        2,
        "",
    ),
    "a forecast": (",Actual,,Forecast / part,2022-01,2022-02,2022-03 / X,2,4,99", 3, 2, "Forecast"),
    "weeks in six digits": (weeks("2022{:02}", range(9, 21)), 3, 12, "2022-W09 to 2022-W20"),
    "SAP's weeks": (weeks("{:02}.2022", range(9, 21)), 3, 12, "12 weeks"),
    "weeks over new year": ("part,202151,202152,202201 / X,1,2,6", 3, 3, "3 weeks"),
    "undated weeks": ("part,Wk 51,Wk 52,Wk 1 / X,1,2,6", 3, 3, "3 weeks"),
    "months in six digits": ("part,202111,202112,202201 / X,1,2,6", 3, 3, "3 months"),
    "newest first": ("part,Feb,Jan,Dec / X,1,2,6", 3, 3, "Dec to Feb"),
    "sorted by name": ("part,Apr,Feb,Jan,Mar / X,0,2,4,6", 3, 4, "Jan to Apr"),
    "ends of months": ("part,31/01/2022,28/02/2022,31/03/2022 / X,1,2,6", 3, 3, "3 months"),
    "fortnights": ("part,2022-01-03,2022-01-17,2022-01-31 / X,1,2,6", 3, 3, "per 2 weeks"),
    "days of no year": ("part,17-Jan,24-Jan,31-Jan,07-Feb / X,0,2,4,6", 3, 4, "4 weeks"),
    "a dash": ("part,P1,P2,P3 / X, - ,9,$ -", 3, 3, ""),
    "a return": ("part,P1,P2,P3 / X,5,-1,5", 3, 3, "netted"),
    "stock and a date": ("part,Qty,Date,2022-01,2022-02 / X,70,2022-03-01,2,4", 3, 2, "'Qty'"),
    "an unknown part heading": ("Bauteil,2022-01,2022-02 / X,2,4", 3, 2, "--column part="),
    "a part's kind as a value": ("Ref,Kind,P1,P2 / X,Tool,2,4 / Y,Material,5,6", 3, 2, ""),
    "a column for each part": ("date,X,Z / 2022-01,1,0 / 2022-02,2,0 / 2022-03,6,1", 3, 3, ""),
}

REFUSED = {
    "repeats": ("part,2022-01,2022-01,2022-02,2022-02 / X,2,9,4,7", "'2022-01', '2022-01'"),
    "repeated names": ("part,Jan,Jan,Feb,Feb / X,2,9,4,7", "repeat"),
    "pandas' repeats": ("part,2022-01,2022-01.1,2022-02,2022-02.1 / X,2,9,4,7", "repeat"),
    "unknown measures": ("part,2022-01,,2022-02, / ,A,B,A,B / X,2,9,4,7", "--column"),
    "years, then months": ("part,2020,2021,2022-01,2022-02,2022-03 / X,24,24,2,2,2", "mix steps"),
    "quarters, then months": ("part,2022-Q2,2022-07,2022-08,2022-09 / X,6,2,2,2", "mix steps"),
    "the same without years": ("part,Q1,Q2,Jul,Aug,Sep / X,6,6,2,2,2", "mix steps"),
    "months without their year": ("part,2021-10,2021-11,2021-12,Jan / X,2,2,2,2", "mix steps"),
    "a total as period 13": (f"part,{','.join(map(str, range(1, 14)))} / X{',2' * 12},24", "sum"),
    "a code and an amount": ("part,Soort,Stuks,Bedrag / X,261,2,500 / Y,261,1,40", "--column"),
    "a month among years": ("part,2019,2020,2021,2022-01 / X,24,24,24,2", "mix steps"),
    "weeks, then months": (
        "part,2022-01-03,2022-01-10,2022-01-17,2022-02-01,2022-03-01 / X,1,1,1,4,4",
        "--period",
    ),
    "a stray year": ("part,2022-01,2022-02,2032-03,2022-04 / X,1,1,1,1", "2032-03 lies far"),
    "closing periods": ("part,202110,202111,202112,202113,202201 / X,1,1,1,0,1", "'202113'"),
    "a misspelt month": ("part,Jan-22,Fbe-22,Mar-22 / X,1,9,1", "'Fbe-22' stands where"),
    "no such week": ("part,2022,,2023 / ,W52,W54,W1 / X,1,1,1", "'W54' is no week"),
}


@pytest.mark.parametrize("kind", READ)
def test_layouts_that_are_read(kind):
    text, *expected = READ[kind]
    assert_fits(fit(text), *expected)


@pytest.mark.parametrize("kind", REFUSED)
def test_layouts_that_are_refused(kind):
    text, says = REFUSED[kind]
    assert_refused(fit(text), says)


@pytest.mark.parametrize(
    "text", ["part,2022-05,2022-06,2022-07,2022-08 / X,,6,,2", "part,2022-05,2022-08 / X,6,2"]
)
def test_a_table_without_zeros_leaves_quiet_periods_blank_or_out(text):
    assert_fits(fit(text), 2, 4)
    assert "--gaps unknown" in warnings(fit(text))
    assert_fits(fit(text, "--gaps", "unknown"), 4, 2)
    assert not warnings(fit(text, "--gaps", "zero"))


def test_a_table_with_zeros_did_not_record_the_rest():
    text = "part,2022-05,2022-06,2022-08 / X,0,,6"
    assert_fits(fit(text), 3, 2)
    assert "2022-07" in warnings(fit(text))
    assert_fits(fit(text, "--gaps", "zero"), 1.5, 4)


def test_the_user_chooses_the_measure():
    text = "part,2022-01,,2022-02, / ,Issued,Ordered,Issued,Ordered / X,2,9,4,7"
    assert_fits(fit(text, "--column", "quantity=Ordered"), 8, 2)


def test_a_longer_period_leaves_out_what_does_not_fill_one():
    text = "part,2022-03,2022-04,2022-05,2022-06,2022-07 / X,9,1,2,3,9"
    assert_fits(fit(text, "--period", "quarter"), 6, 1, "2022-Q1 and 2022-Q3")


def test_rows_of_totals_are_no_parts():
    run = fit(
        "part,group,P1,P2 / X,Pumps,1,2 / Pumps Total,,1,2 / part,group,P1,P2 / "
        "Total Quartz 9000,Oils,3,4 / ,Subtotal,3,4 / Total,,4,6"
    )
    assert (run.status, run.column("part")) == (0, ["X", "Total Quartz 9000"])


def test_numbers_under_no_heading_do_not_vanish():
    assert "#4" in warnings(fit("part,2022-01,2022-02, / X,1,0,5"))


@pytest.mark.parametrize(
    "names",
    [
        "sty lut mar kwi maj cze lip sie wrz paź lis gru",
        "leden únor březen duben květen červen červenec srpen září říjen listopad prosinec",
        "Ocak Şubat Mart Nisan Mayıs Haziran Temmuz Ağustos Eylül Ekim Kasım Aralık",
    ],
)
def test_months_with_a_year_are_read_in_further_languages(names):
    headings = ",".join(f"{name} 2022" for name in names.split())
    run = fit(f"part,LED,{headings} / X,99,{','.join(map(str, range(12)))}")
    assert_fits(run, 5.5, 12, "2022-01 to 2022-12")


def test_a_year_may_be_written_as_two():
    run = fit("part,FY,Nov,Dec,Jan / X,2021/22,1,2,3 / X,2022/23,4,5,6", "--gaps", "unknown")
    assert_fits(run, 3.5, 6, "2021-11 to 2023-01")
