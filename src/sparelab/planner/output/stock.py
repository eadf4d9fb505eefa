"""A list's stock levels as a budget meeting asks about them: service, investment and change."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import fsum

from sparelab.planner.lists.entries import Entry, PartsList
from sparelab.planner.lists.layouts.layout import Values
from sparelab.planner.output.display import money, percent, view
from sparelab.planner.output.findings import Section, Total
from sparelab.planner.output.results import Solved
from sparelab.tables.cells import Cell, Percentage
from sparelab.tables.messages import counted
from sparelab.tables.writing import Output

_LARGEST = 10
_FEW_JOBS = 0.001


@dataclass(frozen=True)
class Stock:
    """Solved rows that have a `stock_level`."""

    parts: PartsList
    solved: Sequence[Solved]

    def money(self, amount: float) -> str:
        """An amount, with the list's currency."""
        sign = self.parts.currency
        return money(amount, f"{sign} " if sign.isalpha() else sign)

    @cached_property
    def priced(self) -> list[Solved]:
        """The rows with a price."""
        return [row for row in self.solved if "price" in row[0].values]

    @cached_property
    def value(self) -> float:
        """The stock value."""
        return fsum(cells["stock_value"] for _, cells in self.priced)

    @cached_property
    def value_today(self) -> float | None:
        """That of the `current_stock_level`, where a blank is none, if the list gives any."""
        if not any("current_stock_level" in entry.values for entry, _ in self.priced):
            return None
        return fsum(entry.values["price"] * _today(entry) for entry, _ in self.priced)

    def fill_rate(self, weighted: bool = True) -> float | None:
        """The share of the list's unplanned demand that is served in its own period."""
        pairs = [
            (cells["forecast_rate"] * (_criticality(entry) if weighted else 1), cells["fill_rate"])
            for entry, cells in self.solved
        ]
        demand = fsum(weight for weight, _ in pairs)
        if not demand or any(share == "" for _, share in pairs):
            return None
        return fsum(weight * share for weight, share in pairs) / demand

    def totals(self, fill_rate_today: float | None = None) -> list[Total]:
        """Service, investment, the change from today and the order, where each says something."""
        totals = self._service(fill_rate_today)
        unpriced = len(self.solved) - len(self.priced)
        if self.priced:
            but = f", but for {counted(unpriced, 'part')} without a price" if unpriced else ""
            label = f"of stock, on the shelf and on order{but}"
            totals.append(Total("stock_value", self.value, self.money(self.value), label))
        if self.value_today is not None and (change := self.value - self.value_today):
            text = "+" * (change > 0) + self.money(change)
            label = f"change from today's {self.money(self.value_today)}"
            totals.append(Total("stock_value_change", change, text, label))
        if order := fsum(_order_value(*row) for row in self.priced):
            totals.append(Total("order_value", order, self.money(order), "to order now"))
        waiting = fsum(cells.get("planned_delays") or 0 for _, cells in self.solved)
        if waiting >= _FEW_JOBS:
            label = "planned jobs wait at the end of an average period"
            totals.append(Total("planned_delays", waiting, money(waiting), label))
        return totals

    def summary(self, fill_rate_today: float | None = None) -> list[str]:
        """The totals as sentences."""
        return [f"{total.text} {total.label}." for total in self.totals(fill_rate_today)]

    def _service(self, today: float | None) -> list[Total]:
        weighted, plain = self.fill_rate(), self.fill_rate(weighted=False)
        if weighted is None or plain is None:
            return []
        label = "of unplanned demand served in its own period"
        if any(_criticality(entry) != 1 for entry, _ in self.solved):
            label += f", weighted by criticality ({percent(plain)} of the units)"
        if today is not None:
            label += f"; {percent(today)} with today's levels"
        return [Total("fill_rate", Percentage(weighted), percent(weighted), label)]

    def left_empty(self) -> list[Solved]:
        """The parts with demand and no stock."""
        return [row for row in self.solved if not row[1]["stock_level"] and row[1]["forecast_rate"]]

    def sections(self) -> list[Section]:
        """The largest buys, cuts and orders, and the parts that get nothing."""
        sections = []
        if self.value_today is not None:
            sections.append(self._largest("The largest buys", "rise", _change, "added"))
            sections.append(self._largest("The largest cuts", "fall", _cut, "freed"))
        elif self.priced:
            sections.append(self._largest("Where the money goes", "are stocked", _value, None))
        return [each for each in (*sections, self._orders(), self._empty()) if each.table]

    def _largest(
        self, title: str, verb: str, amount: Callable[..., float], heading: str | None
    ) -> Section:
        rows = sorted((r for r in self.priced if amount(*r) > 0), key=lambda r: -amount(*r))
        total = self.money(fsum(amount(*row) for row in rows))
        text = f"Levels {verb} for {counted(len(rows), 'part')}, by {total} in all."
        if heading is None:
            stocked = sum(cells["stock_level"] > 0 for _, cells in self.solved)
            text = f"{stocked:,} of {counted(len(self.solved), 'part')} {verb}."
        names = ["price", "current_stock_level", "stock_level", "fill_rate"]
        return self._section(title, text, rows, names, heading or "stock_value", amount)

    def _orders(self) -> Section:
        rows = [row for row in self.solved if row[1].get("order_quantity")]
        rows.sort(key=lambda row: (-_order_value(*row), -row[1]["order_quantity"]))
        names = ["on_hand", "on_order", "stock_level", "order_quantity"]
        text = f"{counted(len(rows), 'part')} to order; order_quantity has each."
        return self._section("What to order now", text, rows, names, "order_value", _order_value)

    def _empty(self) -> Section:
        rows = sorted(self.left_empty(), key=lambda row: -_missed(*row))
        text = (
            f"{counted(len(rows), 'part')} with demand and a level of 0. A breakdown waits for "
            "the lead time, unless a planned job lends its part. Each has a stock_level of 0 in "
            "the output."
        )
        names = ["price", "criticality", "lead_time", "current_stock_level", "fill_rate"]
        return self._section(
            "Parts left with nothing", text, rows, names, "late_per_period", _missed
        )

    def _section(
        self,
        title: str,
        text: str,
        rows: list[Solved],
        names: list[str],
        last: str,
        amount: Callable[..., float],
    ) -> Section:
        if not rows:
            return Section(title)
        shown, described = rows[:_LARGEST], self.parts.table.find("description")
        table: list[list[Cell]] = [
            [
                entry.values["part"],
                "" if described is None else entry.cells[described],
                *(_tidy(name, cells.get(name, entry.values.get(name, ""))) for name in names),
                amount(entry, cells) or "",
            ]
            for entry, cells in shown
        ]
        headings = ["part", "description", *names, last]
        shares = frozenset(at for at, name in enumerate(headings) if name == "fill_rate")
        output = Output(headings, table, labels=frozenset({0, 1}), shares=shares)
        highest = amount(*shown[0])
        bars = [amount(*row) / highest for row in shown] if highest else []
        text += f" These {_LARGEST} come first." * (len(rows) > _LARGEST)
        return Section(title, text, view(output, list(range(len(headings)))), bars)


def _tidy(name: str, cell: Cell) -> Cell:
    if name not in ("price", "fill_rate") and isinstance(cell, float) and cell.is_integer():
        return int(cell)
    return cell


def _today(entry: Entry) -> float:
    return entry.values.get("current_stock_level", 0)


def _criticality(entry: Entry) -> float:
    return entry.values.get("criticality", 1)


def _value(entry: Entry, cells: Values) -> float:
    return cells["stock_value"]


def _change(entry: Entry, cells: Values) -> float:
    return entry.values["price"] * (cells["stock_level"] - _today(entry))


def _cut(entry: Entry, cells: Values) -> float:
    return -_change(entry, cells)


def _order_value(entry: Entry, cells: Values) -> float:
    return entry.values.get("price", 0.0) * cells.get("order_quantity", 0)


def _missed(entry: Entry, cells: Values) -> float:
    return cells["forecast_rate"] * (1 - (cells["fill_rate"] or 0))
