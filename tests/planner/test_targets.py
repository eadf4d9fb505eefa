"""`--fill-rate`, `--budget` and `backtest`, from the files to the promise."""

import re
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook

from benchmarks import histories
from sparelab.models import maintenance
from sparelab.planner.targets import learning
from sparelab.planner.targets.allocation import Allocator
from sparelab.planner.targets.assortment import Assortment
from sparelab.planner.targets.forecasting import Constants
from sparelab.planner.targets.learning import learn
from sparelab.planner.targets.replay import Replay
from tests.planner.running import parse, save, solve, sparelab, unparse

LIST = """\
part,description,price,unplanned_rate,lead_time,planned_demand,delays,on_hand,on_order,current_stock_level
A,<b>Seal</b>,2,1.5,2,,,1,2,3
B,Valve,30,0.8,1,1,once,0,,6
C,Pump,900,0.05,3,,,2,0,1
"""


def backtest(frame, *options):
    history = save(frame.to_csv(index=False), "history.csv")
    return sparelab("backtest", "maintenance", "--history", history, *options)


def test_the_plan_is_the_cheapest_by_the_models_own_measures():
    costs = {"holding_cost": 1, "planned_delay_cost": 1, "unplanned_delay_cost": 9}
    rates, prices, measures = np.array([1.5, 0.8, 0.05]), np.array([2, 30, 900]), []
    for row in parse(LIST):
        terms = {"planned_demand": row["planned_demand"] or 0, "delays": row["delays"] or "none"}
        terms |= {name: row[name] for name in ("unplanned_rate", "lead_time")}
        problem = maintenance.Problem(**terms, **costs)
        measures.append([maintenance.measures(problem, maintenance.Policy(s)) for s in range(16)])

    def shares(levels):
        return [each[s]["unplanned_fill_rate"] for each, s in zip(measures, levels, strict=True)]

    enough = [s for s in product(range(16), repeat=3) if rates @ shares(s) >= 0.9 * rates.sum()]
    run = solve("maintenance", LIST, "--fill-rate", "90%")
    levels = [int(level) for level in run.column("stock_level")]
    assert sum(run.numbers("stock_value")) == min(prices @ each for each in enough)
    assert run.numbers("fill_rate") == pytest.approx(shares(levels))
    assert run.numbers("planned_delays")[1] == pytest.approx(
        measures[1][levels[1]]["planned_delays"]
    )
    assert run.numbers("buffer") == pytest.approx(levels - rates * [3, 2, 4])
    assert run.numbers("order_quantity") == [levels[0] - 3, levels[1] + 2, 0]
    assert (run.status, run.rows[2]["warning"]) == (0, "left with no stock")
    assert "taken as known" in run.messages


def test_criticality_and_a_floor_feed_a_dear_part():
    rows = parse(LIST)
    weighted = unparse([row | {"criticality": 50 if row["part"] == "C" else ""} for row in rows])
    assert solve("maintenance", weighted, "--fill-rate", 0.9).numbers("stock_level")[2] > 0
    floored = solve("maintenance", LIST, "--budget", "1e3", "--min-fill-rate", 0.6)
    assert min(floored.numbers("fill_rate")) >= 0.6
    assert 970 < sum(floored.numbers("stock_value")) <= 1000


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--fill-rate 95", "write 95% or 0.95"),
        ("--fill-rate 1", "no stock serves all demand"),
        ("--fill-rate nan", "--fill-rate nan"),
        ("--budget -5", "at least 0"),
        ("--budget 5%", "an amount is needed"),
        ("--budget 5 --fill-rate 0.9", "not both"),
        ("--min-fill-rate 0.5", "needs --fill-rate or --budget"),
        ("--budget 100 --min-fill-rate 0.5", "alone needs a stock value of 9"),
        ("--fill-rate 0.9 --column price=", "lacks the column price"),
    ],
)
def test_a_target_that_cannot_be_met_is_refused(options, message):
    run = solve("maintenance", LIST, *options.split())
    assert (run.status, message in run.messages) == (2, True), run.messages


def test_a_bad_row_takes_no_part_in_the_target():
    more = "D,,tbd,1,0,,,,,\nE,,5,1e9,0,,,,,\nF,,-1,1,0,,,,,\n"
    run, clean = (solve("maintenance", text, "--fill-rate", 0.9) for text in (LIST + more, LIST))
    assert (run.status, run.rows[:3]) == (1, clean.rows)
    causes = ("not a number", "larger units", "at least 0")
    assert all(cause in error for cause, error in zip(causes, run.column("error")[3:], strict=True))


@pytest.mark.parametrize("options", ["--budget 0", "--fill-rate 0", "--budget 1e12"])
def test_extreme_targets_and_parts_have_an_answer(options):
    text = LIST + "free,,0,1,1,,,,,\nidle,,5,0,1,,,,,\n"
    levels = solve("maintenance", text, *options.split()).numbers("stock_level")
    assert [level > 0 for level in levels] == [*[options.endswith("12")] * 3, True, False]


def test_the_report_and_the_workbook_lead_with_service_and_investment():
    run = solve("maintenance", LIST, "--fill-rate", 0.9, "-o", "a.xlsx", "--report", "a.html")
    page, book = Path("a.html").read_text(), load_workbook("a.xlsx")
    plain = solve("maintenance", LIST, "--fill-rate", 0.9)
    value = sum(plain.numbers("stock_value"))
    served = np.average(plain.numbers("fill_rate"), weights=plain.numbers("forecast_rate"))
    share, invested, change = re.findall("<div><b>(.*?)</b>", page)[:3]
    assert (share, invested) == (f"{100 * served:.1f} %", f"{value:.2f}")
    assert change == f"−{3 * 2 + 6 * 30 + 900 - value:,.2f}"
    sections = ["Investment against service", "The largest buys", "The largest cuts"]
    sections += ["What to order now", "Parts left with nothing"]
    assert re.findall("<h2>(.*)</h2>", page)[:5] == sections
    assert "&lt;b&gt;Seal" in page and "count it twice" in page and "count it twice" in run.messages

    sheet = book.active
    cells = {heading.value: cell for heading, cell in zip(sheet[1], sheet[2], strict=True)}
    assert [cells[n].number_format for n in ("fill_rate", "stock_value")] == ["0.00%", "#,##0.00"]
    assert sheet.auto_filter.ref == sheet.dimensions
    assert book["totals"]["A3"].value == value
    assert any("taken as known" in row[1].value for row in book["assumptions"].iter_rows())
    again = sparelab("solve", "maintenance", "a.xlsx", "--fill-rate", 0.9)
    assert sum(again.numbers("stock_value")) == value
    assert not any(name.startswith("input_") for name in again.rows[0])


def test_a_short_history_says_so_and_no_demand_is_not_a_rate_of_zero():
    history = save("part,price,2024-01,2024-02,2024-03\nA,1,2,0,5\nB,1,0,0,0\n", "history.csv")
    run = sparelab("solve", "maintenance", "--history", history, "--fill-rate", 0.95)
    assert "too short" in run.messages
    assert 0 < run.numbers("forecast_rate")[1] < run.numbers("forecast_rate")[0]
    assert "unplanned_rate" not in run.rows[0]


def replayed(export):
    """The constants from 36 months; for three targets, the promise, the outcome and its error."""
    parts = Assortment.of(export.price.to_numpy(), export.lead_time.to_numpy())
    history = export.iloc[:, 3:].to_numpy(float)
    learned, replay = learn(parts, history[:, :36], 12), Replay(parts, history, 36)
    allocator, outcomes = Allocator(parts, learned.forecast, rough=True), []
    for target in (0.9, 0.95, 0.98):
        levels, served = allocator.on_frontier(target)
        promised = served.sum() / allocator.demand
        error = replay.standard_error(levels, promised, served - promised * learned.forecast.mean)
        outcomes.append((promised, replay.fill_rate(levels), error))
    return learned.constants, *np.transpose(outcomes)


def test_steady_demand_gets_its_promise_and_no_more():
    constants, promised, achieved, error = replayed(histories.poisson(500, 72, seed=0))
    assert constants.size_lumpiness < 0.5
    assert (abs(achieved - promised) < 3 * error).all() and error.max() < 0.005


def test_lumpy_demand_gets_its_promise_on_average():
    # One list can miss either way. These are the standard deviations over seeds 0 to 19.
    spread, lists = np.array([0.014, 0.011, 0.008]), 6
    runs = [replayed(histories.lumpy(500, 72, seed)) for seed in range(lists)]
    misses = np.array([achieved - promised for _, promised, achieved, _ in runs])
    assert (abs(misses.mean(axis=0)) < 3 * spread / np.sqrt(lists)).all()
    assert (abs(misses) < 3 * spread).all()
    assert all(constants.size_lumpiness > 0.5 for constants, *_ in runs)


def test_replaying_plans_corrects_constants_that_are_too_bold(monkeypatch):
    bold = Constants(own_lumpiness=0.05, size_lumpiness=0.1, rate_error=0.1, size_error=0.1)
    monkeypatch.setattr(learning, "_likeliest", lambda *_: bold)
    export = histories.lumpy(300, 72, seed=0)
    _, promised, corrected, _ = replayed(export)
    monkeypatch.setattr(learning, "_widening", lambda *_: (1.0, {}))
    _, _, uncorrected, _ = replayed(export)
    assert (abs(corrected - promised) < (promised - uncorrected) / 2).all()


@pytest.mark.parametrize("idle", [slice(3, 27), slice(27, None)])
def test_a_list_that_starts_or_stops_is_warned_of_and_gets_no_wild_levels(idle):
    export = histories.poisson(60, 36, seed=1)
    most = export.iloc[:, 3:].sum(axis=1).max()
    export.iloc[:, idle] = 0
    history = save(export.to_csv(index=False), "history.csv")
    run = sparelab("solve", "maintenance", "--history", history, "--fill-rate", 0.95)
    assert "times as often" in run.messages and "untested" in run.messages
    assert max(run.numbers("stock_level")) < most


def test_no_held_out_demand_reaches_a_plan():
    export = histories.poisson(30, 30, seed=2).assign(current_stock_level=2)
    months = export.columns[3:33]
    first = backtest(export, "--holdout", 6)
    export[months[-6:]] *= 4
    second = backtest(export.assign(unplanned_rate=99), "--holdout", 6)
    assert first.column("method") == ["whole_list", "each_part", "normal_formula", "current"]
    for name in ("promised_fill_rate", "stock_value"):
        assert first.column(name) == second.column(name)
    assert max(second.numbers("achieved_fill_rate")) < first.numbers("achieved_fill_rate")[0] - 0.1

    past = save(export.drop(columns=months[-6:]).to_csv(index=False), "past.csv")
    plan = sparelab("solve", "maintenance", "--history", past, "--fill-rate", 0.95)
    assert sum(plan.numbers("stock_value")) == pytest.approx(first.numbers("stock_value")[0])


def test_a_backtest_by_hand():
    text = "part,price,lead_time,current_stock_level,P1,P2,P3,P4,P5,P6\nA,10,1,4,0,4,0,4,2,6\n"
    options = ("--history", save(text, "h.csv"), "--holdout", 2, "--report", "a.html")
    *_, normal, current = sparelab("backtest", "maintenance", *options).rows
    # Mean 2, variance 16/3: 4 + 1.645·√(32/3) = 9.4. Level 4 has 0 and then 2 on the shelf.
    assert (normal["stock_value"], normal["achieved_fill_rate"]) == ("100", "1")
    assert (current["stock_value"], current["achieved_fill_rate"]) == ("40", "0.25")
    assert "normal_formula" in Path("a.html").read_text()


@pytest.mark.parametrize("budget, mark", [("1.200", "comma"), ("1,200", "point")])
def test_a_budget_with_two_readings_needs_the_decimal_mark(budget, mark):
    parts = "part,price,unplanned_rate\nA,400,9\n"
    assert "--decimal" in solve("maintenance", parts, "--budget", budget).messages
    run = solve("maintenance", parts, "--budget", budget, "--decimal", mark)
    assert run.numbers("stock_level") == [3]


@pytest.mark.parametrize(
    "heading, cells, says",
    [
        ("Currency", ("EUR", "JPY"), "mixes currencies (EUR, JPY)"),
        ("Crcy", ("eur", "EUR"), "EUR 40"),
        ("planned_distribution", ("0.5|0.5", ""), "not in order_quantity"),
    ],
)
def test_a_column_that_bears_on_the_totals_is_not_passed_over(heading, cells, says):
    rows = "".join(f"P{at},10,9,{cell}\n" for at, cell in enumerate(cells))
    run = solve("maintenance", f"part,price,unplanned_rate,{heading}\n{rows}", "--budget", 40)
    assert says in run.messages


def test_a_backtest_says_which_parts_it_knows_only_by_hindsight():
    log = "part,date,qty,price\nA,2024-01,2,1\nA,2024-02,1,1\nA,2024-03,3,1\nB,2024-03,1,1\n"
    command = ("backtest", "maintenance", "--history", save(log, "log.csv"), "--holdout", 1)
    assert "a record of 1 part, with 25.0 %" in sparelab(*command).messages
    assert "a record of" not in sparelab(*command, save("part\nA\nB\n")).messages


def test_a_plan_by_cost_says_that_its_fill_rates_trust_the_history():
    history = save("part,2024-01,2024-02\n00123,2,5\n", "history.csv")
    parts = "part,planned_demand,delays,holding_cost,planned_delay_cost,unplanned_delay_cost\n"
    run = solve("maintenance", f"{parts}00123,0,none,1,2,19\n", "--history", history)
    assert run.status == 0 and "expect less service" in run.messages
