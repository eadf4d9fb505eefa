"""One random history in every layout gives its own rates or a refusal, and never other rates."""

import csv
import statistics
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from pathlib import Path
from random import Random

import pytest
from openpyxl import Workbook

from sparelab.planner.lists.layouts import layout_of
from sparelab.planner.lists.prepare import read_parts
from sparelab.planner.options import reading_options
from sparelab.planner.request import Request
from sparelab.tables.messages import Messages

SEEDS = range(25)
SETTINGS = ("planned_demand=0", "delays=none", "planned_delay_cost=1", "unplanned_delay_cost=9")
LABELS = {
    "month": ("%Y-%m", "%b-%y", "%b%y", "%B %Y", "%Y%m", "%m/%Y", "%Y-%m-%d", "%d.%m.%Y", "%YM%m"),
    "week": ("%G-W%V", "%G%V", "%V.%G", "Week %V %G", "%Y-%m-%d", "%d %b %Y"),
}
WITHIN_YEAR = {"month": ("%b", "%B", "%m"), "week": ("W%V", "Week %V")}


@dataclass
class Case:
    random: Random
    period: str
    days: list[date]
    demand: dict[str, list[int]]
    lead_time: dict[str, int]

    def year(self, day):
        return day.isocalendar().year if self.period == "week" else day.year

    def years(self, series):
        """Each year with its days and quantities."""
        pairs = zip(self.days, series, strict=True)
        return [(y, list(run)) for y, run in groupby(pairs, lambda pair: self.year(pair[0]))]

    def own_columns(self):
        """Headings of the part's own columns, and how to fill them for a part."""
        per_year, length = (12, 30) if self.period == "month" else (365.25 / 7, 7)
        columns = [
            self.random.choice(
                [
                    ("lead_time", lambda part: self.lead_time[part]),
                    ("Lead Time (days)", lambda part: self.lead_time[part] * length - 2),
                    ("Lead time", lambda part: f"{self.lead_time[part] * length} days"),
                ]
            ),
            self.random.choice(
                [("holding_cost", lambda _: 2), ("Holding cost per year", lambda _: 2 * per_year)]
            ),
            *self.random.sample(
                [("Price", lambda _: 12.5), ("Plant", lambda _: 2000), ("UoM", lambda _: "EA")], 2
            ),
        ]
        self.random.shuffle(columns)
        part = self.random.choice(["part", "Material", "Item Ref no", "unique_id", "Item Code"])
        return [part, *(h for h, _ in columns)], lambda p: [p, *(cell(p) for _, cell in columns)]


def random_case(seed):
    random = Random(seed)
    period, count = random.choice(["month", "week"]), random.randint(14, 40)
    if period == "month":
        start = random.randrange(2015 * 12, 2022 * 12)
        days = [date(n // 12, n % 12 + 1, 1) for n in range(start, start + count)]
    else:
        monday = date(2015, 1, 5) + timedelta(weeks=random.randrange(360))
        days = [monday + timedelta(weeks=n) for n in range(count)]
    demand = {p: [random.choice([0, 0, 1, 2, 9]) for _ in days] for p in ("007", "B-2", "C")}
    demand["007"][0] = demand["C"][-1] = 3  # a log shows no quiet period at either end
    return Case(random, period, days, demand, {p: random.randint(1, 6) for p in demand})


def columns(case):
    random, (headings, own) = case.random, case.own_columns()
    style, zero = random.choice(LABELS[case.period]), random.choice([0, 0, "", "-"])
    subtotal = random.choice([None, "{}", "Total {}", "{} Total", "FY{}"])

    def row(series, period, year):
        cells = []
        for number, run in case.years(series):
            cells += [period(*pair) for pair in run]
            cells += [year(number, sum(n for _, n in run))] if subtotal else []
        return cells[::-1] if backwards else cells

    backwards = random.random() < 0.2
    titles = row(case.demand["C"], lambda d, _: f"{d:{style}}", lambda y, _: subtotal.format(y))
    rows = [
        [*own(part), *row(series, lambda _, n: n or zero, lambda _, n: n or zero), sum(series)]
        for part, series in case.demand.items()
    ]
    return [[*headings, *titles, "Total"], *rows], {}


def two_rows(case):
    (headings, own), style = case.own_columns(), case.random.choice(WITHIN_YEAR[case.period])
    upper, lower, rows = [], [], {part: own(part) for part in case.demand}
    filled, subtotals = case.random.random() < 0.5, case.random.random() < 0.5
    for year, run in case.years(case.demand["C"]):
        upper += [year, *[year if filled else ""] * (len(run) - 1), *[""] * subtotals]
        lower += [*(f"{day:{style}}" for day, _ in run), *["Total"] * subtotals]
    for part, series in case.demand.items():
        for _, run in case.years(series):
            rows[part] += [*(n for _, n in run), *[sum(n for _, n in run)] * subtotals]
    tiers = case.random.choice([(headings, [""] * len(headings)), ([""] * len(headings), headings)])
    return [[*tiers[0], *upper], [*tiers[1], *lower], *rows.values()], {}


def quantity_and_value(case):
    (headings, own), style = case.own_columns(), case.random.choice(LABELS[case.period])
    again = case.random.random() < 0.5
    upper = [cell for day in case.days for cell in (f"{day:{style}}", f"{day:{style}}" * again)]
    rows = [[*own(p), *(x for n in s for x in (n * 75, n))] for p, s in case.demand.items()]
    return [
        [*headings, *upper],
        [""] * len(headings) + ["Value", "Qty"] * len(case.days),
        *rows,
    ], {}


def labelled_rows(case):
    random, (headings, own) = case.random, case.own_columns()
    style, zeros = random.choice(LABELS[case.period]), random.random() < 0.5
    subtotal = random.choice([None, "{}", "Total {}", ""])
    rows = []
    for part, series in case.demand.items():
        for year, run in case.years(series):
            rows += [[*own(part), f"{day:{style}}", n] for day, n in run if n or zeros]
            if subtotal is not None and (total := sum(n for _, n in run)):
                rows.append([*own(part), subtotal.format(year), total])
    return [[*headings, *random.choice([("ds", "y"), ("Period", "Demand")])], *rows], {}


def year_beside(case):
    (headings, own), style = case.own_columns(), case.random.choice(WITHIN_YEAR[case.period])
    rows = [
        [*own(part), case.year(day), f"{day:{style}}", n]
        for part, series in case.demand.items()
        for day, n in zip(case.days, series, strict=True)
    ]
    case.random.shuffle(rows)
    return [[*headings, "Year", case.period.title(), "Qty"], *rows], {}


def ledger(case):
    random, (headings, own) = case.random, case.own_columns()
    sign, rows = random.choice([1, -1]), []
    for part, series in case.demand.items():
        for first, n in zip(case.days, series, strict=True):
            returned = random.choice([0, 0, 1]) if n else 0
            moves = [(261, sign * (n + returned)), (262, returned)]
            for kind, quantity in (*moves, (101, random.choice([0, 0, 50]))):
                day = first + timedelta(random.randrange(7))
                rows += [[*own(part), kind, f"{day:%d.%m.%Y}", quantity, 75 * n]] * bool(quantity)
    options = {"where": ["Movement Type=261,262"], "period": case.period}
    options["issues"] = "negative" if sign < 0 else None
    return [[*headings, "Movement Type", "Pstng Date", "Quantity", "Amount in LC"], *rows], options


def save(rows, random):
    rows = random.choice([[], [["Stores report"], []], [["Exported", "2023-02-01"]]]) + rows
    if random.random() < 0.1:
        book = Workbook()
        for row in rows:
            book.active.append(row)
        book.save("history.xlsx")
        return Path("history.xlsx")
    with Path("history.csv").open("w", newline="") as file:
        csv.writer(file, delimiter=random.choice(",;\t")).writerows(rows)
    return Path("history.csv")


def outcome(layout, seed):
    """Whether the layout was read or refused. Anything that was read has to be right."""
    case = random_case(seed)
    rows, options = layout(case)
    reading, history = reading_options(save(rows, case.random), **options)
    try:
        request = Request("maintenance", None, history, reading, SETTINGS)
        parts = read_parts(layout_of("maintenance"), request, Messages())
    except ValueError:
        return "refused"
    assert (parts.period, len(parts.entries)) == (case.period, len(case.demand)), seed
    for entry in (entry for entry in parts.entries if not entry.faults):
        part = entry.values["part"]
        fit, series = parts.fits.by_key[(part,)], case.demand[part]
        assert list(parts.fits.demand([(part,)])[0]) == series, seed
        assert (fit.mean, fit.variance) == (statistics.mean(series), statistics.variance(series))
        assert entry.values["lead_time"] == case.lead_time[part], seed
        assert entry.values["holding_cost"] == pytest.approx(2), seed
    return "refused" if any(entry.faults for entry in parts.entries) else "read"


@pytest.mark.parametrize(
    "layout", [columns, two_rows, quantity_and_value, labelled_rows, year_beside, ledger]
)
def test_the_same_rates_or_a_refusal(layout):
    outcomes = Counter(outcome(layout, seed) for seed in SEEDS)
    assert outcomes["read"] >= 0.8 * len(SEEDS)
