"""Plans made without the last periods, and what they would have served in them."""

from functools import partial

import numpy as np
from scipy.special import ndtri

from sparelab.core.distributions import Floats
from sparelab.planner.output.display import percent, view
from sparelab.planner.output.findings import Findings, Picture, Section, Total
from sparelab.planner.output.stock import Stock
from sparelab.planner.request import HIGHEST_FILL_RATE, Request
from sparelab.planner.targets.assortment import Assortment, Counts
from sparelab.planner.targets.plan import WORKINGS, StockPlan, make_plan
from sparelab.planner.targets.replay import Replay
from sparelab.planner.targets.rows import Rows
from sparelab.planner.targets.service import each_to
from sparelab.tables.cells import Cell, Percentage
from sparelab.tables.messages import Messages, counted
from sparelab.tables.writing import Output

METHODS = {
    "whole_list": "the plan that sparelab solve makes",
    "each_part": "each part planned alone to that fill rate, with the same forecast",
    "normal_formula": "the mean demand of the lead time and one period, plus z standard deviations",
    "current": "the list's current_stock_level",
}
_MEANINGS = {
    "method": "; ".join(f"{name}: {meaning}" for name, meaning in METHODS.items()),
    "promised_fill_rate": "The method's target; for whole_list and current, the forecast's figure",
    "achieved_fill_rate": "Share of the held-out demand that was served in its own period",
    "stock_value": "price times stock level, over all parts",
    "parts_stocked": "Parts with a level above 0",
}
_HALVINGS = 12


def backtest(rows: Rows, request: Request, messages: Messages) -> Findings:
    """A row for each method."""
    fits, parts = rows.parts.fits, rows.assortment
    assert request.target is not None and fits is not None
    plan = make_plan(rows, request.target, messages)
    levels, promised = _methods(plan)

    # Only here, with every level settled, is the held-out demand read.
    held_out = np.maximum(fits.held_out([rows.parts.key(entry) for entry in rows.entries]), 0)
    replay = Replay(parts, np.hstack([rows.history, held_out]), rows.history.shape[1])
    if not parts.criticality @ replay.demand.sum(axis=1):
        raise ValueError("the held-out periods have no demand to replay; hold out more of them")
    if request.source is None:
        _warn_of_newcomers(rows, held_out, messages)
    achieved = {method: replay.fill_rate(each) for method, each in levels.items()}
    table: list[list[Cell]] = [
        [method, promised[method], achieved[method], parts.value(each), int((each > 0).sum())]
        for method, each in levels.items()
    ]
    output = Output(list(_MEANINGS), table, amounts=frozenset({3, 4}), shares=frozenset({1, 2}))
    totals = _totals(plan, replay, promised["whole_list"])
    period = rows.parts.period or "period"
    question = (
        f"Fitted on the first {counted(rows.history.shape[1], period)} of "
        f"{counted(len(parts), 'part')}, and replayed on the last {held_out.shape[1]:,}."
    )
    start = "The replay starts with the orders of the last lead time still on their way."
    return Findings(
        rows.parts,
        question,
        output,
        list(range(len(_MEANINGS))),
        [],
        _MEANINGS,
        totals,
        [question, *(f"{total.text} {total.label}." for total in totals)],
        [*plan.assumptions(), *WORKINGS, start],
        lambda: [_comparison(plan, output)],
    )


def _warn_of_newcomers(rows: Rows, held_out: Floats, messages: Messages) -> None:
    """A history without zeros names some parts only because of their held-out demand."""
    fits = rows.parts.fits
    assert fits is not None
    length = rows.history.shape[1]
    firsts = [min(fits.recorded.series[rows.parts.key(e)].net, default=0) for e in rows.entries]
    if (new := np.array(firsts) >= length).any():
        messages.warnings.append(
            f"only the held-out periods have a record of {counted(int(new.sum()), 'part')}, with "
            f"{percent(np.nansum(held_out[new]) / np.nansum(held_out))} of their demand. They are "
            "stocked as if they had been known, which flatters the result; a parts list of that "
            "time avoids it"
        )


def _methods(plan: StockPlan) -> tuple[dict[str, Counts], dict[str, float]]:
    """Each method's levels and promise. Under a budget, the others aim at what ours promises."""
    parts, levels = plan.rows.assortment, {"whole_list": plan.allocation.levels}
    promised = {"whole_list": plan.promise(plan.allocation.levels)}
    aim = promised["whole_list"] if plan.target.fill_rate is None else plan.target.fill_rate
    aim = min(max(aim, plan.target.floor), HIGHEST_FILL_RATE)
    levels["each_part"] = each_to(parts, plan.forecast, aim)
    levels["normal_formula"] = normal_formula(parts, plan.rows.history, aim)
    promised |= {"each_part": aim, "normal_formula": aim}
    if (current := plan.rows.current_levels) is not None:
        levels["current"], promised["current"] = current, plan.promise(current)
    return levels, promised


def normal_formula(parts: Assortment, history: Floats, service: float) -> Counts:
    """The textbook's (L + 1)·mean + z·deviation·√(L + 1), rounded up, where Φ(z) = `service`."""
    count, mean = (~np.isnan(history)).sum(axis=1), np.nanmean(history, axis=1)
    variance = np.nansum((history - mean[:, None]) ** 2, axis=1) / np.maximum(count - 1, 1)
    periods, z = parts.lead_time + 1, ndtri(max(service, 1e-9))
    levels = np.ceil(periods * mean + z * np.sqrt(periods * variance) - 1e-9)
    return np.maximum(levels, 0).astype(np.int64)


def _totals(plan: StockPlan, replay: Replay, promised: float) -> list[Total]:
    parts, levels = replay.parts, plan.allocation.levels
    achieved, value = replay.fill_rate(levels), parts.value(levels)
    surplus = parts.criticality * (plan.served(levels) - promised * plan.forecast.mean)
    chance = 200 * replay.standard_error(levels, promised, surplus)
    money = Stock(plan.rows.parts, []).money
    label = (
        f"achieved, for {percent(promised)} promised; chance alone moves it by ±{chance:.1f} points"
    )
    totals = [
        Total("achieved_fill_rate", Percentage(achieved), percent(achieved), label),
        Total("stock_value", value, money(value), "of stock, on the shelf and on order"),
    ]
    if alone := _value_alone(plan, replay, achieved):
        label = f"of the {money(alone)} that parts planned alone need to achieve as much"
        totals.append(
            Total("share_of_alone", Percentage(value / alone), percent(value / alone), label)
        )
    return totals


def _value_alone(plan: StockPlan, replay: Replay, achieved: float) -> float | None:
    """With hindsight, the value of one fill rate for every part that achieves as much."""
    parts = replay.parts
    low, high, value = -7.0, 9.0, None
    for _ in range(_HALVINGS):  # on the logarithm of the odds
        middle = (low + high) / 2
        levels = each_to(parts, plan.forecast, 1 / (1 + np.exp(-middle)))
        if replay.fill_rate(levels) >= achieved:
            high, value = middle, parts.value(levels)
        else:
            low = middle
    return value


def _comparison(plan: StockPlan, output: Output) -> Section:
    from sparelab.planner.output.charts import as_png, draw_investment

    rows: list = list(output.rows)
    points = {name.replace("_", " "): (value, achieved) for name, _, achieved, value, _ in rows}
    promised = [(value, promise) for _, promise, _, value, _ in rows]
    draw = partial(
        draw_investment, frontier=plan.allocator.frontier, points=points, promised=promised
    )
    picture = Picture("", "Each mark is what a method achieved.", as_png(draw, (7, 3.8)))
    return Section("Promised and achieved", "", view(output, [0, 1, 2, 3]), pictures=[picture])
