"""Our value for each number of Tables 6 to 24."""

from collections.abc import Iterator

import pandas as pd

from sparelab.papers.cells import Cause, Cell
from sparelab.papers.end_of_life.comparisons import (
    ALL_SETTINGS,
    BASE_CASE,
    SENSITIVITY,
    base_losses,
    extremes,
    numbered,
    sensitivity_changes,
    setting_losses,
)

PAPER_SETTINGS = 128

_TESTS = "tests/end_of_life/test_errata.py"
_SHIFT = (
    "The print comes out if the never-stop models charge each period's cost at one unit less "
    "stock (as_published); simulation confirms our value for the model as stated"
)


def cells(grid: pd.DataFrame, base: pd.DataFrame, sensitivity: pd.DataFrame) -> Iterator[Cell]:
    """The cells, from the results of the three experiments."""
    yield from _base_cells(base)
    if numbered(grid)["setting"].max() == PAPER_SETTINGS:
        yield from _setting_cells(grid)
    for number in SENSITIVITY:
        changes = _by_cell(sensitivity_changes(sensitivity, number))
        for (setup_cost, on_hand), change in changes.items():
            yield Cell(f"table_{number}", f"K={setup_cost:g}", f"x={on_hand}", change)


def _by_cell(values: pd.Series) -> dict[tuple[float, int], float]:
    return dict(zip(values.index, values, strict=True))


def _base_cells(base: pd.DataFrame) -> Iterator[Cell]:
    test = f"{_TESTS}::test_one_unit_less_stock_gives_the_never_stop_cells"
    for number, pairs in BASE_CASE.items():
        for pair, suffix in zip(pairs, ("", ";parenthesis"), strict=False):
            shifted = _by_cell(base_losses(base, pair, as_published=True))
            for (setup_cost, on_hand), loss in _by_cell(base_losses(base, pair)).items():
                key = f"table_{number}", f"K={setup_cost:g}", f"x={on_hand}{suffix}"
                if not pair.never_stops:
                    yield Cell(*key, loss)
                    continue
                value = shifted[setup_cost, on_hand]
                ruled_out = (
                    f"as_published, which accounts for the other never-stop cells, gives "
                    f"{value:.4f}. Ruled out as the group's cause: an extra period, the printed "
                    "Lemma 2.2, no or undiscounted scrapping, and a shift in only the holding or "
                    f"only the shortage cost. See {_TESTS}::test_other_causes_do_not_fit"
                )
                yield Cell(*key, loss, causes=(Cause(value, _SHIFT, test),), ruled_out=ruled_out)


def _setting_cells(grid: pd.DataFrame) -> Iterator[Cell]:
    ruled_out = (
        "Ruled out: cutting off instead of rounding (the table's other averages are rounded). "
        "The maximum and minimum of the same 128 values match. "
        f"See {_TESTS}::test_table_12_average_is_tied_to_table_7"
    )
    for number, pair in ALL_SETTINGS.items():
        for found in extremes(setting_losses(grid, pair)).to_dict("records"):
            table, row, x = f"table_{number}", f"K={found['setup_cost']:g}", found["on_hand"]
            yield Cell(table, row, f"x={x};avg", found["avg"], ruled_out=ruled_out)
            for end in ("max", "min"):
                first, *others = found[f"{end}_settings"]
                yield Cell(table, row, f"x={x};{end}", found[end])
                yield Cell(table, row, f"x={x};{end};setting", first, ties=tuple(others))
