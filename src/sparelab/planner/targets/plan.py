"""The plan for a target, and what there is to say about it."""

from dataclasses import dataclass

import numpy as np

from sparelab.core.distributions import Floats
from sparelab.planner.lists.layouts.maintenance import LEVEL_INCLUDES_ORDERS, stock_results
from sparelab.planner.output.display import money, percent
from sparelab.planner.output.findings import Findings, Section, Total, with_description
from sparelab.planner.output.results import Solved, build_output, key_columns, result_names
from sparelab.planner.output.stock import Stock
from sparelab.planner.request import Request, Target
from sparelab.planner.targets.allocation import Allocation, Allocator
from sparelab.planner.targets.assortment import Counts, Forecast
from sparelab.planner.targets.learning import (
    FEWEST_DEMANDS,
    FEWEST_PERIODS,
    LARGEST_SHIFT,
    Learned,
    learn,
)
from sparelab.planner.targets.rows import Rows
from sparelab.planner.targets.service import planned_delays, served_at
from sparelab.tables.messages import Messages, counted, some

_KEPT_WITHIN = 0.02
_NOTABLE_SHIFT = 1.5


@dataclass(frozen=True)
class StockPlan:
    """The levels for a target. `learned` is None if no demand came from a history."""

    rows: Rows
    target: Target
    learned: Learned | None
    forecast: Forecast
    allocator: Allocator
    allocation: Allocation

    def served(self, levels: Counts) -> Floats:
        """The units a period that each part would serve at once, by the forecast."""
        return served_at(self.rows.assortment, self.forecast, levels)

    def promise(self, levels: Counts) -> float:
        """The list's fill rate with these levels, by the forecast."""
        return self.rows.assortment.share(self.served(levels), self.forecast.mean)

    def assumptions(self) -> list[str]:
        """The target, how well it was met, and where the forecast came from."""
        target, gap = self.target, self.allocation.gap
        if target.fill_rate is not None:
            aim = f"the least stock value that serves {100 * target.fill_rate:g} % of the demand"
        else:
            aim = f"the highest fill rate within a stock value of {money(target.budget or 0)}"
        floor = f", with no part below {100 * target.floor:g} %" if target.floor else ""
        better = f"more than {max(100 * gap, 0.0001):.2g} % better" if gap else "better"
        lines = [f"The aim is {aim}{floor}. Under the forecast, no plan does {better}."]
        if self.learned and self.learned.replayed:
            targets = " / ".join(f"{100 * share:g}" for share in self.learned.replayed)
            achieved = " / ".join(f"{100 * share:.1f}" for share in self.learned.replayed.values())
            lines.append(
                f"The forecast allows for each rate's uncertainty. It was fitted by replaying the "
                f"history's own past, where plans for {targets} % achieved {achieved} %."
            )
        return lines


def make_plan(rows: Rows, target: Target, messages: Messages) -> StockPlan:
    """Forecast, and allocate."""
    parts, forecast, learned = rows.assortment, rows.stated, None
    if not rows.entries:
        raise ValueError(f"{rows.parts.table.file} has no good row to plan")
    if rows.forecast.any():
        year = rows.parts.periods_per_year("a forecast") if rows.parts.period else None
        learned = learn(parts[rows.forecast], rows.history, year)
        forecast = forecast.with_parts(rows.forecast, learned.forecast)
    _warn_of_promise(rows, learned, messages)
    allocator = Allocator(parts, forecast, target.floor)
    if target.budget is None:
        allocation = allocator.to_fill_rate(target.fill_rate or 0)
    elif allocator.affords(target.budget):
        allocation = allocator.within_budget(target.budget)
        if target.budget > allocator.frontier[0][-1]:
            messages.notes.append("the budget is not used up: more stock would add no service")
    else:
        raise ValueError(
            f"--min-fill-rate {target.floor:g} alone needs a stock value of "
            f"{money(parts.value(allocator.lowest))}, over the --budget of {money(target.budget)}"
        )
    return StockPlan(rows, target, learned, forecast, allocator, allocation)


def _warn_of_promise(rows: Rows, learned: Learned | None, messages: Messages) -> None:
    if stated := int((~rows.forecast).sum()):
        messages.warnings.append(
            f"unplanned_rate is taken as known in {counted(stated, 'row')}. If it is an estimate, "
            "service will fall short of the promise; a --history allows for that"
        )
    if learned is None:
        return
    change = max(learned.shift, 1 / learned.shift)
    untested = "General constants stand in, and the promise is untested"
    if change > _NOTABLE_SHIFT:
        messages.warnings.append(
            f"demand comes {learned.shift:.2g} times as often in the history's last third as "
            "before. If the export is incomplete or the business changed, keep only the periods "
            "that are like those to come" + f". {untested}" * (change > LARGEST_SHIFT)
        )
    if not learned.replayed and change <= LARGEST_SHIFT:
        messages.warnings.append(
            f"the history is too short to fit the forecast by replaying it, which takes "
            f"{FEWEST_PERIODS} periods, and {FEWEST_DEMANDS} demands in their last two thirds. "
            f"{untested}"
        )
    for aim, got in learned.replayed.items():
        if got < aim - _KEPT_WITHIN or got > aim + 3 * _KEPT_WITHIN:
            so = "the promise may not hold" if got < aim else "the stock may be too high"
            messages.warnings.append(
                f"replayed on this history's own past, a plan for {percent(aim)} achieved "
                f"{percent(got)}, so {so}"
            )
            break


def plan_stock(rows: Rows, request: Request, messages: Messages) -> Findings:
    """The plan, as `sparelab solve` gives it."""
    assert request.target is not None
    plan, parts = make_plan(rows, request.target, messages), rows.parts
    stock = Stock(parts, _solved(plan))
    today = None if (current := rows.current_levels) is None else plan.promise(current)
    if empty := [entry for entry, _ in stock.left_empty()]:
        messages.warnings.append(
            f"no stock is planned for {counted(len(empty), 'part')}: "
            f"{some(entry.values['part'] for entry in empty)}. Give those that matter a higher "
            "criticality, or give all a --min-fill-rate"
        )
        for entry in empty:
            entry.warnings.append("left with no stock")
    names = result_names(parts, stock.solved, ())
    output = build_output(parts, stock.solved, names, messages)
    columns, totals = key_columns(parts, output, names), stock.totals(today)
    if request.carrying_rate:
        cost = request.carrying_rate * stock.value
        label = f"a year to carry it, at {percent(request.carrying_rate)}"
        totals.append(Total("carrying_cost", cost, stock.money(cost), label))
    aim, *forecasting = plan.assumptions()

    def sections() -> list[Section]:
        from sparelab.planner.targets.investment import investment_section

        curve = [investment_section(plan.allocator, stock, today)] if plan.allocator.demand else []
        return [*curve, *stock.sections()]

    return Findings(
        parts,
        f"Stock for {counted(len(rows.entries), 'part')}, planned as one list. {aim}",
        output,
        columns,
        with_description(parts, columns),
        parts.layout.results,
        totals,
        [
            f"Planned {counted(len(rows.entries), 'part')}. {aim}",
            *forecasting,
            *stock.summary(today),
        ],
        [aim, *forecasting, *WORKINGS],
        sections,
        LEVEL_INCLUDES_ORDERS,
    )


WORKINGS = (
    "Each period, what was used is ordered again, and arrives after the lead time.",
    "Demand that finds no part waits for one, and counts as not served.",
    "Stock value is price times stock level. Parts for planned jobs come on top of it.",
)


def _solved(plan: StockPlan) -> list[Solved]:
    levels, mean = plan.allocation.levels, plan.forecast.mean
    shares = np.divide(plan.served(levels), mean, out=np.ones(len(mean)), where=mean > 0)
    waiting = planned_delays(plan.rows.assortment, plan.forecast, levels)
    has_planned = any("planned_demand" in entry.values for entry in plan.rows.entries)
    columns = (levels, mean, np.minimum(shares, 1), waiting)
    return [
        (
            entry,
            stock_results(level, rate, entry.values.get("planned_demand", 0), entry.values)
            | {"fill_rate": share, "planned_delays": delays if has_planned else ""},
        )
        for entry, level, rate, share, delays in zip(
            plan.rows.entries, *(column.tolist() for column in columns), strict=True
        )
    ]
