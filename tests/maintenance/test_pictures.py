import pytest
from matplotlib.figure import Figure

from sparelab.models.maintenance import solve
from sparelab.pictures.maintenance import draw_policy
from tests.maintenance.plain import BASE


@pytest.mark.parametrize(
    ("changes", "across", "drawn"),
    [
        ({}, "Planned jobs already delayed", [6, 5, 5]),
        ({"periods": 5}, "Planned jobs already delayed", [6, 5, 5]),
        ({"planned_demand": [0, 25, 5], "delays": "once"}, "Period", [10, 5, 6]),
        ({"planned_distribution": [0.5, 0.5]}, "Planned jobs this period", [10, 9, 8]),
        ({"planned_demand": 0, "unplanned_rate": 0}, "Safety stock (parts)", [0, 1, 2]),
    ],
)
def test_the_picture_shows_what_the_stock_depends_on(changes, across, drawn):
    problem, ax = BASE.replace(**changes), Figure().subplots()
    draw_policy(ax, problem, solve(problem).policy)
    assert ax.get_xlabel() == across
    assert list(ax.lines[0].get_ydata()[:3]) == drawn
