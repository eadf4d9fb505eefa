import pytest
from pytest import approx

from sparelab.models.maintenance import Policy, evaluate, solve
from sparelab.models.maintenance.forms import VarianceRatio
from tests.maintenance import plain
from tests.maintenance.plain import BASE


@pytest.mark.parametrize("as_published", [False, True])
def test_a_variance_equal_to_the_mean_is_poisson(as_published):
    lumpy = BASE.replace(unplanned_variance=5)
    assert solve(lumpy, as_published=as_published) == solve(BASE, as_published=as_published)


@pytest.mark.parametrize("variance", [5 - 1e-9, 5 + 1e-13, 5 + 1e-9])
def test_the_poisson_limit_is_smooth(variance):
    assert solve(BASE.replace(unplanned_variance=variance)).summary() == approx(
        solve(BASE).summary(), rel=1e-8
    )


@pytest.mark.parametrize("variance", [None, 12, 150])
def test_a_given_distribution_agrees_with_its_named_form(variance):
    named = BASE.replace(unplanned_variance=variance)
    given = BASE.replace(unplanned_distribution=plain.chances(named))
    assert solve(given).summary() == approx(solve(named).summary(), rel=1e-9)


def test_geometric_demand_has_a_closed_form():
    """With mean m and variance m (1 + m), E(U − k)⁺ = m (m / (1 + m))^k."""
    problem = BASE.replace(unplanned_rate=29, unplanned_variance=29 * 30, delays="once")
    short = [29 * (29 / 30) ** k for k in range(400)]
    costs = [(s - 29 + short[s]) + short[s] + 49 * short[s + 5] for s in range(300)]
    solution = solve(problem)
    assert solution.expected_cost == approx(min(costs), rel=1e-10)
    assert solution.safety_stock == costs.index(min(costs))


def test_a_rare_lumpy_part_keeps_its_whole_mean():
    problem = BASE.replace(planned_demand=0, unplanned_rate=0.02, unplanned_variance=0.6)
    assert evaluate(problem, Policy(0)) == approx(50 * 0.02, rel=1e-11)


def test_assuming_poisson_is_costed_on_the_true_demand():
    lumpy = BASE.replace(unplanned_variance=20)
    naive = solve(lumpy, "assume_poisson")
    assert naive.policy == solve(BASE).policy
    assert naive.expected_cost > solve(lumpy).expected_cost > solve(BASE).expected_cost


def test_the_form_multiplies_the_mean():
    form = VarianceRatio(**BASE.model_dump(exclude_unset=True), variance_ratio=3)
    assert form.problem() == BASE.replace(unplanned_variance=15)
