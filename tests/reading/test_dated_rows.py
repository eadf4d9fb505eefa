"""Histories with a row for each movement."""

from datetime import date, timedelta

import pytest

from tests.reading.fitting import assert_fits, assert_refused, fit, warnings

MONTHS = " / ".join(f"X,2022-{month:02}-09,3" for month in range(1, 9))
LEDGER = (
    "Material;Item;MvT;Pstng Date;Quantity;BUn / X;1;261;14.03.2022;7-;ST / "
    "X;2;101;15.03.2022;90;ST / X;1;262;02.04.2022;1;PC / X;3;201;30.05.2022;3-;ST"
)

READ = {
    "year and month": ("part,year,month,qty / X,2021,12,2 / X,2022,12,24", 2, 13, "2021-12"),
    "year and name": ("part,Month,Yr,qty / X,Dec,21,2 / X,Jan,22,4", 3, 2, "2021-12"),
    "year and week": ("part,year,week,qty / X,2020,53,2 / X,2021,1,4", 3, 2, "2020-W53"),
    "year and quarter": ("part,year,quarter,qty / X,2021,Q4,2 / X,2022,Q1,4", 3, 2, "2021-Q4"),
    "fiscal periods": ("part,FY,period,qty / X,2021,13,2 / X,2022,1,4 / X,2022,2,3", 3, 3, ""),
    "a running number": ("part,year,month,qty / X,2021,24,2 / X,2022,25,4", 3, 2, ""),
    "years alone": ("part,year,qty / X,2021,2 / X,2022,4", 3, 2, "2 years"),
    "week codes": ("part,period,qty / X,202212,1 / X,202213,2 / X,202214,6", 3, 3, "3 weeks"),
    "a name beside the date": (
        "part,month,Posting Date,qty / X,Jan,2021-01-05,2 / X,Jan,2022-01-05,24",
        2,
        13,
        "",
    ),
    "forecasting tools": ("unique_id,ds,y / X,2022-01-01,2 / X,2022-02-01,4", 3, 2, ""),
    "ERPNext": (
        "Date,Item,Item Name,Stock UOM,In Qty,Out Qty,Balance Qty / "
        "2022-01-04,X,Seal,Nos,50,0,50 / "
        "2022-01-09,X,Seal,Nos,0,-2,48 / 2022-03-01,X,Seal,Nos,0,-7,41",
        *(3, 3, "'In Qty' does not"),
    ),
    "in and out": ("part,date,in,out / X,2022-01-04,50, / X,2022-02-04,,6", 3, 2, "--column"),
    "a column of returns": ("part,date,qty,returns / X,2022-01,5,1 / X,2022-02,2,", 3, 2, ""),
    "a later return": ("part,date,qty / X,2022-01,8 / X,2022-02,-2 / X,2022-03,3", 3, 3, ""),
    "unsigned returns": (
        "part,date,type,qty / X,2022-01-04,Sale,4 / X,2022-01-09,Return,1",
        3,
        1,
        "",
    ),
    "year subtotals": ("part,period,qty / X,2022-01,2 / X,2022-02,4 / X,2022,6", 3, 2, "(totals)"),
    "month subtotals": ("part,date,qty / X,2022-01-04,1 / X,2022-01-09,2 / X,2022-01,3", 3, 1, ""),
    "named subtotals": ("part,month,qty / X,2022-01,2 / X,2022-02,4 / X,2022 Total,6", 3, 2, ""),
    "undated subtotals": (
        "part,date,qty / X,2022-01,2 / X,2022-02,4 / X,,6 / X Total,,6",
        3,
        2,
        "",
    ),
    "all plants": (
        "part,plant,date,qty / X,N,2022-01,1 / X,S,2022-01,2 / X,Total,2022-01,3",
        3,
        1,
        "",
    ),
}

REFUSED = {
    "unknown headings": (
        "part,Art,Dag,Stuks / X,261,14.03.2022,2 / Y,261,15.03.2022,1",
        'date="Dag"',
    ),
    "an unknown part heading": ("Bauteil,date,qty / X,2022-01-04,2", "--column part="),
    "an unknown year": ("part,Vuosi,month,qty / X,2021,1,2 / X,2022,1,2", '"year=Vuosi"'),
    "a stray date": (f"part,date,qty / {MONTHS} / X,2012-04-09,3", "2012-04-09 lies far"),
    "two stray dates": (f"part,date,qty / {MONTHS} / X,1900-01-01,3 / X,2099-12-31,1", "1900"),
    "weeks and months": ("part,date,qty / X,2022-W01,1 / X,2022-03,4", "--period"),
    "negative issues": ("part,date,qty / X,2022-01,-2 / X,2022-02,-4 / X,2022-02,9", "--issues"),
    "a ledger": (LEDGER, '--where "MvT='),
}


@pytest.mark.parametrize("kind", READ)
def test_logs_that_are_read(kind):
    text, *expected = READ[kind]
    assert_fits(fit(text), *expected)


@pytest.mark.parametrize("kind", REFUSED)
def test_logs_that_are_refused(kind):
    text, says = REFUSED[kind]
    assert_refused(fit(text), says)


@pytest.mark.parametrize("where", ["MvT=201,261,262", "mvt != 101", "Quantity<50"])
def test_a_ledger_is_settled_by_where_and_issues(where):
    run = fit(LEDGER, "--where", where, "--issues", "negative")
    assert_fits(run, 3, 3, "row 3 (by --where)")
    assert (run.column("part"), run.numbers("variance")) == (["X"], [9])


def test_unsigned_movements_get_a_warning_until_some_are_chosen():
    text = LEDGER.replace("-;", ";")
    assert '--where "MvT=' in warnings(fit(text))
    chosen = fit(text, "--where", "MvT=201,261,262", "--gaps", "zero")
    assert_fits(chosen, 3, 3)
    assert not warnings(chosen)


def test_movements_are_known_by_their_values_too():
    assert "'Soort'" in warnings(
        fit("part,date,Soort,qty / X,2022-01,Issue,1 / X,2022-02,Receipt,9")
    )
    assert not warnings(fit("part,date,type,qty / X,2022-01,Seal,1 / Y,2022-01,Pump,9"))


def test_a_stray_date_can_be_left_out_or_confirmed():
    text = REFUSED["a stray date"][0]
    assert_fits(fit(text, "--where", "date>=2022-01"), 3, 8)
    assert_fits(fit(text, "--gaps", "unknown"), 3, 9, "lies far")


@pytest.mark.parametrize(
    ("options", "says"),
    [
        (("--where", "Mvmt=1"), "no such heading"),
        (("--where", "MvT=999"), "the values are 261, 101"),
        (("--where", "MvT"), "HEADING=VALUE"),
        (("--where", "MvT=261", "--where", "MvT=101"), "no row"),
        (("--where", "MvT=101", "--issues", "negative"), "no quantity is negative"),
        (("--column", "quantity=Menge"), "no such heading"),
        (("--column", "quantiy=Item"), "did you mean 'quantity'"),
    ],
)
def test_a_wrong_option_stops_the_run(options, says):
    assert_refused(fit(LEDGER, *options), says)


def test_any_heading_can_be_named():
    text = "Export,2022 / Onderdeel,Dag,Stuks,qty / X,14.03.2022,3,99"
    named = ("part=Onderdeel", "date=#2", "quantity=stuks")
    assert_fits(fit(text, *(f"--column={each}" for each in named)), 3, 1)


def test_two_units_of_measure_cost_only_their_part():
    run = fit("part,date,qty,UoM / X,2022-01,1,EA / X,2022-02,1,BOX / Y,2022-01,4,kg")
    assert (run.status, run.column("mean")) == (1, ["", "2"])
    assert "also counted in 'EA'" in run.rows[0]["error"]
    assert fit("part,date,qty,Unit / X,2022-01,1,Boiler / X,2022-02,1,Mill").status == 0


def test_a_longer_row_that_is_no_sum_is_an_error():
    run = fit("part,period,qty / X,2022-01,2 / X,2022-02,4 / X,2022,24")
    assert (run.status, "not their sum" in run.rows[0]["error"]) == (1, True)


def test_repeated_rows_are_added_up_aloud():
    assert "'Kind of number'" in warnings(
        fit("part,month,Kind of number,qty / X,2022-01,Pieces,2 / X,2022-01,Euro,90")
    )
    copied = "part,date,qty / X,2022-01-04,2 / X,2022-01-09,1 / X,2022-01-04,2"
    assert "equal to an earlier one" in warnings(fit(copied))


def test_a_return_of_something_issued_earlier_lowers_no_demand():
    run = fit("part,date,qty / X,2022-01,-5 / X,2022-02,6")
    assert_fits(run, 3, 2, "more is returned")


def test_a_busy_log_that_ends_early_in_a_month_gets_a_warning():
    days = (date(2022, 1, 1) + timedelta(count) for count in range(35))
    run = fit("part,date,qty / " + " / ".join(f"X,{day},1" for day in days))
    assert "end on 2022-02-04" in warnings(run)


def test_a_month_in_which_nothing_at_all_moved_gets_a_warning():
    rows = " / ".join(f"P{n},2022-0{month},1" for n in range(9) for month in (1, 2, 4))
    assert "no part has a row in 2022-03" in warnings(
        fit(f"part,date,qty / {rows}", "--gaps", "zero")
    )


def test_errors_are_grouped_by_cause():
    rows = " / ".join(f"P{n},day {n}!,1 / P{n},2022-01-04,x{n}" for n in range(500))
    errors = [
        line for line in fit(f"part,date,qty / {rows}").messages.splitlines() if "error" in line
    ]
    assert len(errors) == 2
    assert all("500 times" in line and "and 495 more" in line for line in errors)


@pytest.mark.parametrize("heading, years", [("FY", (2022, 2023)), ("Year", ("2022/23", "2023/24"))])
def test_the_order_of_the_rows_shows_where_a_fiscal_year_starts(heading, years):
    months = [(0, "Dec"), (0, "Jan"), (0, "Feb"), (0, "Mar"), (1, "Apr"), (1, "May")]
    rows = [f"X,{years[year]},{month},2" for year, month in months]
    run = fit(" / ".join([f"part,{heading},month,qty", *rows]))
    assert_fits(run, 2, 6, "2022-12 to 2023-05")
    assert not warnings(run)
    assert "January" in warnings(fit(" / ".join([f"part,{heading},month,qty", *sorted(rows)])))


def test_fortnights_do_not_make_months_in_silence():
    rows = [f"X,{date(2022, 1, 3) + timedelta(14 * n)},2" for n in range(9)]
    assert "2 weeks apart" in warnings(fit(" / ".join(["unique_id,ds,y", *rows])))


def test_saps_short_heading_for_the_quantity_is_known():
    assert_fits(fit("Material;Pstng Date;Qty in UnE;EUn / X;14.03.2022;7;ST"), 7, 1)
