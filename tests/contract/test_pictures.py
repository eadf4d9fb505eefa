from matplotlib.figure import Figure

from sparelab.models.contract import SharedPolicy
from sparelab.pictures.contract import draw_policy
from tests.contract.plain import EXAMPLE


def legend_of(rows):
    problem = EXAMPLE.replace(allowed_long_downs=1, parts=EXAMPLE.covered * len(rows[0]))
    ax = Figure().subplots()
    draw_policy(ax, problem, SharedPolicy(rows, choice=[0, 1]))
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_few_parts_are_named_and_many_are_summed():
    assert legend_of([[3, 2], [1, 2]]) == ["3, 2", "1, 2"]
    assert legend_of([[3] * 9, [1] * 9]) == ["27", "9"]
