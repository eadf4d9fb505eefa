"""The paper's results on random shops. Formulas here are in its scaled units, as printed."""

import math
from math import erf, exp, pi, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

from sparelab.models import repair
from sparelab.models.repair.heuristics import closed_forms
from sparelab.models.repair.heuristics.bellman import Diffusion, solve_bellman
from tests.repair.shops import part, random_priorities, random_shop, random_table, shop

randoms = st.integers(0, 2**32).map(np.random.default_rng)
loads = st.sampled_from([0.8, 0.9, 0.97, 1.0])
covers = st.sampled_from([0.0, 0.3, 1.0, 2.0])
MACHINES = 36
ROOT = sqrt(MACHINES)


@settings(max_examples=25)
@given(randoms, st.integers(1, 3), st.sampled_from([0.05, 0.8, 1.0, 5.0]))
def test_no_policy_beats_the_optimum_at_its_stock(random, parts, load):
    problem = random_shop(random, parts, load=load)
    stock = tuple(random.integers(0, 3, parts))
    rivals = [random_priorities(random, stock), random_table(random, problem, stock)]
    for name in repair.POLICIES:
        for as_published in (False, True):
            solution = repair.solve(problem, name, stock=stock, as_published=as_published)
            rivals.append(solution.policy)
    optimum = repair.solve(problem, stock=stock).expected_cost
    costs = [repair.evaluate(problem, policy) for policy in rivals]
    assert min(costs) == pytest.approx(optimum, rel=1e-9)


@settings(max_examples=15)
@given(randoms, st.integers(1, 3))
def test_no_policy_beats_the_optimum_with_its_own_stock(random, parts):
    problem = random_shop(random, parts, most=2 if parts == 3 else 6)
    costs = [repair.solve(problem, name).expected_cost for name in repair.POLICIES]
    assert min(costs) == pytest.approx(costs[0], rel=1e-9)


class Limit:
    """A random shop in heavy traffic, and its limit parameters by Equation 22."""

    def __init__(self, random, load, *, emergencies, assumption_2=False):
        rates, shares = random.uniform(0.5, 4, 3), random.dirichlet([2, 2, 2])
        self.lam = 3 * load * shares * rates
        # Parts that fail faster cost a little more to backorder, so that each has its turn.
        self.b_mu = random.uniform(2, 3, 3) * self.lam ** (-0.5 if assumption_2 else 0.5)
        if assumption_2:
            self.b_mu[self.lam.argmax()] = 0.9 * self.b_mu.min()
        self.top = (self.b_mu / self.lam).min()
        self.c_mu = self.top * (random.uniform(0.2, 0.95) if emergencies else random.uniform(1, 3))
        self.h_mu = random.uniform(0.02, 1)
        self.theta = ROOT * (load - 1)
        self.sigma = np.sum(self.lam / 3 * 2 / rates**2)
        dearer = random.permutation([1, 1.5, 2])
        columns = self.lam / MACHINES, rates, self.h_mu * dearer / rates, self.b_mu / rates
        rows = zip(*columns, MACHINES * self.c_mu * dearer / rates, strict=True)
        self.diffusion = Diffusion.of(shop(*(part(MACHINES // 3, *row) for row in rows)))

    def solve(self, cover):
        """γ, B and f′ from the general solver."""
        found = solve_bellman(self.diffusion, ROOT * cover)
        return found.cost / ROOT, found.barrier / ROOT, lambda w: found.slope(ROOT * w) / MACHINES


@given(randoms, loads, covers, st.booleans())
def test_lemma_2_the_bellman_equation_holds(random, load, cover, emergencies):
    limit = Limit(random, load, emergencies=emergencies)
    gamma, barrier, slope = limit.solve(cover)

    def residual(w, step=1e-6):
        curvature = (slope(w + step) - slope(w - step)) / (2 * step)
        backorders = (limit.b_mu - limit.lam * slope(w)).min() * max(w - cover, 0)
        return limit.sigma * curvature / 2 + limit.theta * slope(w) + backorders - gamma

    grid = np.linspace(0, min(barrier, cover + 6), 60)
    slopes = np.array([slope(w) for w in grid])
    assert max(abs(residual(w)) for w in grid[1:]) < 1e-5 * limit.top
    assert gamma > 0 and slopes[0] == pytest.approx(0, abs=1e-10)
    assert (np.diff(slopes) > 0).all() and slopes[-1] < limit.top
    if emergencies:
        assert cover < barrier < math.inf
        assert slope(barrier * (1 - 1e-9)) == pytest.approx(limit.c_mu, rel=1e-7)
        assert residual(barrier + 0.1) > 0
    else:
        assert barrier == math.inf


@given(randoms, loads)
def test_theorem_3_gives_the_general_solvers_best_stock_and_cost(random, load):
    limit = Limit(random, load, emergencies=False, assumption_2=True)
    b, lam, h = limit.b_mu.min(), limit.lam.max(), limit.h_mu
    theta, sigma = limit.theta, limit.sigma
    c = sqrt(pi / lam / sigma) * exp(theta**2 / lam / sigma) * math.erfc(-theta / sqrt(lam * sigma))
    if theta == 0:
        best = sqrt(sigma / (2 * lam)) * max(sqrt(b / h) - sqrt(pi / 2), 0)
        gamma = b / lam / (2 * best / sigma + c)
    else:
        ratio = 2 * b / (h * lam * sigma)
        inner = (-theta * sqrt(ratio) + sqrt(4 + ratio * theta**2)) * sqrt(1 + theta * c)
        best = sigma / -theta * max(math.log(inner / 2), 0)
        gamma = b / lam * (1 + theta * c) / ((1 - exp(-2 * theta * best / sigma)) / theta + c)

    searched = minimize_scalar(lambda s: h * s + limit.solve(s)[0], bounds=(0, 2 * best + 5))
    assert searched.x == pytest.approx(best, abs=1e-4)
    assert limit.solve(best)[0] == pytest.approx(gamma, rel=1e-9)
    assert closed_forms.best_cover(limit.diffusion, h) == pytest.approx(ROOT * best)
    assert closed_forms.no_emergency_cost(limit.diffusion, ROOT * best) == pytest.approx(
        ROOT * gamma
    )


@given(randoms, loads, covers)
def test_theorem_4_gives_the_general_solvers_barrier_and_cost(random, load, cover):
    limit = Limit(random, load, emergencies=True, assumption_2=True)
    b, lam, c = limit.b_mu.min(), limit.lam.max(), limit.c_mu
    theta, sigma = limit.theta, limit.sigma
    gamma, barrier, _ = limit.solve(cover)

    def g_function(w):
        x, spread = w - cover, sqrt(lam * sigma)
        below = (1 - exp(-2 * theta * cover / sigma)) / theta if theta else 2 * cover / sigma
        errors = erf(theta / spread) + erf((lam * x - theta) / spread)
        tail = sqrt(pi) / spread * exp(theta**2 / spread**2) * errors
        inner = (theta * c + (b - lam * c) * x) * (below + tail) - b / lam * (1 + theta * tail)
        return b / lam + exp((lam * x**2 - 2 * theta * x) / sigma) * inner

    # Further out, the printed form of G loses every digit to cancellation.
    near = min(barrier - cover, sqrt(sigma / lam)) + cover
    assert closed_forms.barrier_excess(limit.diffusion, ROOT * cover, ROOT * near) == pytest.approx(
        MACHINES * (g_function(near) - c), rel=1e-6, abs=1e-6
    )
    root = brentq(
        lambda w: closed_forms.barrier_excess(limit.diffusion, ROOT * cover, ROOT * w),
        cover,
        barrier + 0.5,
    )
    assert root == pytest.approx(barrier, rel=1e-8)
    assert gamma == pytest.approx(theta * c + (b - lam * c) * (root - cover), abs=1e-8)
