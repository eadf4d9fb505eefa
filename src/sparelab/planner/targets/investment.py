"""The report's curve of investment against service."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sparelab.planner.output.charts import as_png, draw_investment
from sparelab.planner.output.display import view
from sparelab.planner.output.findings import Picture, Section
from sparelab.planner.output.stock import Stock
from sparelab.planner.targets.allocation import Allocator
from sparelab.planner.targets.assortment import Assortment, Forecast
from sparelab.planner.targets.service import MAX_LEVELS, reach, served_at
from sparelab.tables.cells import Cell
from sparelab.tables.writing import Output

_OTHER_TARGETS = (0.8, 0.9, 0.95, 0.98, 0.99)
_NEAR = 0.004


def investment_section(allocator: Allocator, stock: Stock, today: float | None) -> Section:
    """The curve, with the plan and today's levels on it, and the price of some other targets."""
    points = {"this plan": (stock.value, stock.fill_rate() or 0.0)}
    if today is not None:
        points["today's levels"] = (stock.value_today or 0.0, today)
    values, shares = allocator.frontier
    steps = np.minimum(shares.searchsorted(_OTHER_TARGETS), len(shares) - 1)
    value, share = points["this plan"]
    others = {
        (float(shares[at]), values[at], "") for at in steps if abs(shares[at] - share) > _NEAR
    }
    plans = sorted([*others, (share, value, "this plan")])
    rows: list[list[Cell]] = [[each, stock.money(cost), name] for each, cost, name in plans]
    table = view(Output(["fill_rate", "stock_value", ""], rows, shares=frozenset({0})), [0, 1, 2])
    png = as_png(partial(draw_investment, frontier=(values, shares), points=points), (7, 3.8))
    return Section(
        "Investment against service",
        "What other targets would take, as forecast.",
        replace(table, is_number=[True, True, False]),
        pictures=[Picture("", "", png)],
    )


def investment_at_known_rates(problems: Sequence[Any], stock: Stock) -> list[Section]:
    """The same for `maintenance` problems solved for cost, if all are priced and long-run."""
    if len(stock.priced) < len(problems) or not stock.fill_rate():
        return []
    if any(p.horizon or p.planned_distribution or p.unplanned_distribution for p in problems):
        return []
    entries = [entry for entry, _ in stock.solved]
    parts = Assortment(
        price=np.array([entry.values["price"] for entry in entries]),
        lead_time=np.array([problem.lead_time for problem in problems]),
        criticality=np.ones(len(problems)),
        lenders=np.array([p.planned_demand * p.planned_jobs_yield for p in problems]),
        accumulates=np.array([problem.delays_accumulate for problem in problems]),
    )
    rates = np.array([problem.unplanned_rate for problem in problems])
    forecast = Forecast.known(rates, np.array([p.unplanned_variance or 0.0 for p in problems]))
    if reach(parts, forecast).max() > MAX_LEVELS:
        return []
    today = None
    if stock.value_today is not None:
        levels = np.array([int(entry.values.get("current_stock_level", 0)) for entry in entries])
        today = parts.share(served_at(parts, forecast, levels), rates)
    return [investment_section(Allocator(parts, forecast), stock, today)]
