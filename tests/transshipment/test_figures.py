"""What the figures and tables say is what the solver finds."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from sparelab.models.transshipment import hold_back_suffices, pooling_suffices, solve
from sparelab.models.transshipment.forms import Line
from sparelab.papers.transshipment import regions, tables
from sparelab.pictures.transshipment import actions, draw_policy
from sparelab.study import run_experiment
from tests.transshipment.problems import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, THREE, network


def results(name):
    return run_experiment(
        Path(__file__).parents[2] / f"workflow/experiments/{name}.yaml", quick=True
    )


def test_the_experiment_holds_the_papers_examples():
    found = tables.problems(results("transshipment"), "example")
    assert found == {1: EXAMPLE_1, 2: EXAMPLE_2, 3: EXAMPLE_3}


def test_the_schematics_meet_the_conditions_in_their_captions():
    drawn = tables.problems(results("transshipment_schematics"), "shows")
    assert hold_back_suffices(drawn["hold back"])[0]
    assert solve(drawn["hold back"]).hold_back[1] > 0
    assert pooling_suffices(drawn["pooling"])[0]
    assert solve(drawn["symmetry"]).hold_back == (2, 2)


@pytest.mark.parametrize(("capacity", "policy"), [("ample", "optimal"), ("single", "hold_back")])
def test_the_threshold_changes_at_each_boundary_of_figure_9(capacity, policy):
    curves = regions.boundaries(results("transshipment_regions"), capacity).loc[0.5:]
    assert curves.shape == (5, 4)
    for (load, threshold), ratio in curves.stack().items():
        for side, kept in ((1 - 1e-5, threshold - 1), (1 + 1e-5, threshold)):
            line = Line(stock=4, load=load, cost_ratio=ratio * side, repair_capacity=capacity)
            assert solve(line.problem(), policy).hold_back == (kept, kept)


def drawn(problem):
    figure = Figure(figsize=(4.5, 3), layout="constrained")
    ax = figure.add_subplot()
    draw_policy(ax, problem, solve(problem).policy)
    figure.draw_without_rendering()
    return ax


def test_two_locations_get_a_map_of_actions_each():
    first, second = (panel.images[0].get_array() for panel in drawn(EXAMPLE_3).child_axes)
    assert first.tolist() == [[2, 0], [1, 1], [1, 0]]
    assert (second == 2).all()


@pytest.mark.parametrize("problem", [THREE, network([0], 1, 1, 1, 1), network([9], 0, 1, 1, 1)])
def test_other_networks_get_a_bar_for_each_shelf(problem):
    heights = np.array([[bar.get_height() for bar in bars] for bars in drawn(problem).containers])
    assert tuple(heights[0]) == solve(problem).hold_back
    assert tuple(heights.sum(axis=0)) == problem.stock


def test_long_shelves_are_cut_only_where_nothing_changes():
    problem = network([120, 90], [40, 28], 1 / 3, [5, 2], [25, 10])
    for here, panel in enumerate(drawn(problem).child_axes):
        shown, whole = panel.images[0].get_array().T, actions(solve(problem).policy, here)
        missing = [(0, size - part) for size, part in zip(whole.shape, shown.shape, strict=True)]
        assert max(shown.shape) < 30
        assert (np.pad(shown, missing, mode="edge") == whole).all()
