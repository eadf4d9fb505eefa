"""Our value for each number of Tables 6 to 24, from the paper's own instances."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from sparelab.papers.cells import Cause, Cell
from sparelab.papers.end_of_life import instances
from sparelab.papers.end_of_life.comparisons import (
    ALL_SETTINGS,
    BASE_CASE,
    CELL,
    SENSITIVITY,
    Pair,
    base_losses,
    extremes,
    sensitivity_changes,
    setting_losses,
)
from sparelab.papers.grids import NotOnGrid
from sparelab.papers.own_instances import Found

_TESTS = "tests/end_of_life/test_errata.py"
_SHIFT_ENTRY = "The never-stop models are charged one unit less stock"
_SHIFT_TEST = f"{_TESTS}::test_one_unit_less_stock_gives_the_never_stop_cells"
_SHIFT = (
    "The print comes out if the never-stop models charge each period's cost at one unit less "
    "stock (as_published); simulation confirms our value for the model as stated"
)


def cells(grid: pd.DataFrame, base: pd.DataFrame, sensitivity: pd.DataFrame) -> Iterator[Cell]:
    """The cells whose instances are all in the results of the three experiments."""
    rows = instances.base().among(base).rows
    for number, pairs in BASE_CASE.items():
        for pair, suffix in zip(pairs, ("", ";parenthesis"), strict=False):
            with suppress(NotOnGrid):
                yield from _base_cells(rows, number, pair, suffix)
    found = instances.settings().among(grid)
    for number, pair in ALL_SETTINGS.items():
        with suppress(NotOnGrid):
            yield from _setting_cells(found, number, pair)
    rows = instances.sensitivity().among(sensitivity).rows
    for number in SENSITIVITY:
        with suppress(NotOnGrid):
            for (setup_cost, on_hand), change in _by_cell(
                sensitivity_changes(rows, number)
            ).items():
                yield Cell(f"table_{number}", f"K={setup_cost:g}", f"x={on_hand}", change)


def _by_cell(values: pd.Series) -> dict[tuple[float, int], float]:
    return dict(zip(values.index, values, strict=True))


def _base_cells(base: pd.DataFrame, number: int, pair: Pair, suffix: str) -> Iterator[Cell]:
    stated = _by_cell(base_losses(base, pair))
    for (setup_cost, on_hand), value in _by_cell(
        base_losses(base, pair, as_published=True)
    ).items():
        key = f"table_{number}", f"K={setup_cost:g}", f"x={on_hand}{suffix}"
        if not pair.never_stops:
            yield Cell(*key, value)
        elif (setup_cost, on_hand) in stated:
            ruled_out = (
                f"as_published, which accounts for the other never-stop cells, gives "
                f"{value:.4f}. Ruled out as the group's cause: an extra period, the printed "
                "Lemma 2.2, no or undiscounted scrapping, and a shift in only the holding or "
                f"only the shortage cost. See {_TESTS}::test_other_causes_do_not_fit"
            )
            cause = Cause(value, _SHIFT, _SHIFT_TEST, _SHIFT_ENTRY)
            yield Cell(*key, stated[setup_cost, on_hand], causes=(cause,), ruled_out=ruled_out)


def _setting_cells(found: Found, number: int, pair: Pair) -> Iterator[Cell]:
    ruled_out = (
        "Ruled out: cutting off instead of rounding (the table's other averages are rounded). "
        "The maximum and minimum of the same 128 values match. "
        f"See {_TESTS}::test_table_12_average_is_tied_to_table_7"
    )
    losses = setting_losses(found.whole(per=CELL, flexibility=list(pair)), pair)
    for ends in extremes(losses).to_dict("records"):
        table, row, x = f"table_{number}", f"K={ends['setup_cost']:g}", ends["on_hand"]
        yield Cell(table, row, f"x={x};avg", ends["avg"], ruled_out=ruled_out)
        for end in ("max", "min"):
            first, *others = ends[f"{end}_settings"]
            yield Cell(table, row, f"x={x};{end}", ends[end])
            yield Cell(table, row, f"x={x};{end};setting", first, ties=tuple(others))
