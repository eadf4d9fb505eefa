"""`solve_parts` gives the command's answers, in the caller's DataFrame."""

from io import StringIO

import pandas as pd
import pytest

from benchmarks import histories
from sparelab.planner import solve_parts
from tests.planner.running import example, save, solve, sparelab


def frame_of(model):
    return pd.read_csv(StringIO(example(model)), dtype={"part": str})


@pytest.mark.parametrize("model", ["contract", "transshipment", "maintenance"])
def test_the_frame_keeps_its_index_and_columns_and_gains_the_commands(model):
    frame = frame_of(model).iloc[::-1].rename(index=lambda at: f"row {at}")
    before, result = frame.copy(), solve_parts(model, frame)
    pd.testing.assert_frame_equal(frame, before)
    pd.testing.assert_frame_equal(result[frame.columns], frame)
    run = solve(model, example(model))
    assert result.expected_cost.tolist() == pytest.approx(run.numbers("expected_cost")[::-1])
    assert list(result.columns) == list(run.rows[0])


def test_a_bad_or_empty_row_keeps_its_place_and_is_warned_of():
    frame = frame_of("contract").set_index("part").drop(columns="penalty_cost").reset_index()
    frame.loc[1, "holding_cost"], frame.loc[3] = -1, None
    with pytest.warns(UserWarning, match="holding_cost"):
        result = solve_parts("contract", frame.set_index("part"), set={"penalty_cost": 100})
    assert result.expected_cost.isna().tolist() == [False, True, False, True, False, False]
    assert "at least 0" in result.error.iloc[1]
    assert "part" not in result.columns


def test_a_target_with_a_history_in_a_frame():
    export = histories.poisson(8, 10, seed=0)
    with pytest.warns(UserWarning, match="too short"):
        result = solve_parts("maintenance", history=export, budget=500)
    history = save(export.to_csv(index=False), "history.csv")
    run = sparelab("solve", "maintenance", "--history", history, "--budget", 500)
    assert result.stock_level.tolist() == run.numbers("stock_level")
    assert result.attrs["totals"]["stock_value"] == pytest.approx(result.stock_value.sum())


def test_what_stops_the_command_is_raised():
    with pytest.raises(ValueError, match="lacks the column systems"):
        solve_parts("contract", frame_of("contract").drop(columns="systems"))
    with pytest.raises(ValueError, match="for the model maintenance"):
        solve_parts("contract", frame_of("contract"), fill_rate=0.9)
    with pytest.raises(TypeError, match="fillrate"):
        solve_parts("contract", frame_of("contract"), fillrate=0.9)
