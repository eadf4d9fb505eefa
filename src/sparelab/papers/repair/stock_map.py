"""Table A.10.2 as a map: what the two searches for a stock walk over, and where they stop."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from sparelab.models import repair
from sparelab.models.repair.forms import Study
from sparelab.papers.grids import need
from sparelab.papers.repair import tables
from sparelab.papers.repair.tables import Results
from sparelab.pictures.style import GREEN, RED, whole_ticks

Stock = tuple[int, ...]
_MOST_LABELLED = 400  # cells; more would leave no room for their numbers


@dataclass(frozen=True)
class StockMap:
    """The proposed policy's cost by stock, as published, and the stocks that the searches visit."""

    costs: dict[Stock, float]
    path: list[Stock]
    enumerated: repair.Solution

    @classmethod
    def of(cls, results: Results) -> "StockMap":
        rows = tables.stock_rows(results)
        costs = dict(zip(map(tuple, rows["stock"]), rows["expected_cost"], strict=True))
        problem = Study(**{name: rows[name].tolist()[0] for name in Study.model_fields}).problem()

        def cost(stock: Stock) -> float:  # the table may end before the search does
            if stock in costs:
                return costs[stock]
            return repair.solve(problem, "proposed", stock=stock, as_published=True).expected_cost

        path: list[Stock] = [(0, 0)]
        while cost(step := min(_neighbours(path[-1]), key=cost)) < cost(path[-1]):
            path.append(step)
        return cls(costs, path, repair.solve(problem, "proposed_enumerated", as_published=True))

    @property
    def cheapest(self) -> Stock:
        return min(self.costs, key=self.costs.__getitem__)

    def local_minima(self) -> list[Stock]:
        """The stocks that are cheaper than all their neighbours in the table, cheapest first."""
        return [
            stock
            for stock in sorted(self.costs, key=self.costs.__getitem__)
            if all(self.costs[stock] < self.costs.get(n, math.inf) for n in _neighbours(stock))
        ]

    def figure(self, ledger: pd.DataFrame) -> Figure:
        """A cell for each stock, shaded by how far its cost lies above the least.

        It is marked if its line in `ledger` has this cost, and that differs from the print.
        """
        apart = ledger.query("verdict in ('explained', 'differs')")["computed"].astype(float)
        least = self.costs[self.cheapest]
        need(least > 0, "some stock costs nothing")
        table = pd.Series(self.costs).unstack(0)
        across, up = np.max(list(self.costs), axis=0) + 1
        table = table.reindex(index=range(up), columns=range(across))
        figure = Figure(figsize=(8.6, 5.4))
        ax = figure.subplots()
        above = np.maximum(100 * (table.to_numpy() / least - 1), 0.5)
        scale = LogNorm(0.5, max(np.nanmax(above), 5))
        image = ax.imshow(above, origin="lower", aspect="auto", cmap="Blues", norm=scale)
        bar = figure.colorbar(image, label="cost above the least (%)", format="{x:g}", pad=0.02)
        bar.minorticks_off()
        for (first, second), cost in self.costs.items() if table.size <= _MOST_LABELLED else ():
            colour = "white" if scale(above[second, first]) > 0.6 else "black"
            text = f"{cost:#.3g}".rstrip(".")
            text += "†" * math.isclose(
                apart.get((f"S1={first}", f"S2={second}"), -1), cost, rel_tol=1e-7
            )
            label = ax.text(first, second, text, ha="center", va="center", size=7.5, color=colour)
            label.set_in_layout(False)
        for stocks, colour, name in (
            (self.path, "gold", "the local search's path"),
            ([tuple(self.enumerated.stock)], RED, "where enumeration stops"),
            ([self.cheapest], GREEN, "the cheapest stock"),
        ):
            for number, (first, second) in enumerate(stocks):
                side = 1 if colour == "gold" else 0.86  # so that both show on one cell
                corner, shown = (first - side / 2, second - side / 2), None if number else name
                ax.add_patch(
                    Rectangle(corner, side, side, fill=False, ec=colour, lw=2, label=shown)
                )
        ax.set(xlabel="spares of part 1, $S_1$", ylabel="spares of part 2, $S_2$")
        whole_ticks(ax)
        figure.legend(loc="outside upper center", ncols=3)
        return figure


def _neighbours(stock: Stock) -> list[Stock]:
    first, second = stock
    around = (first + 1, second), (first, second + 1), (first - 1, second), (first, second - 1)
    return [near for near in around if min(near) >= 0]
