import math
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from sparelab.core import distributions as d

K = np.arange(-3, 120)


@pytest.mark.parametrize("mean", [1e-9, 0.3, 5, 60])
def test_poisson_agrees_with_scipy(mean):
    assert_allclose(d.poisson_pmf(K, mean), stats.poisson.pmf(K, mean), rtol=1e-11, atol=1e-300)


@pytest.mark.parametrize("trials", [0, 1, 12, 100])
@pytest.mark.parametrize("probability", [0, 1e-4, 0.3, 1])
def test_binomial_agrees_with_exact_fractions(trials, probability):
    p = Fraction(probability).limit_denominator(10**4)
    exact = [math.comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in range(trials + 1)]
    pmf = [float(exact[k]) if 0 <= k <= trials else 0.0 for k in K]
    assert_allclose(d.binomial_pmf(K, trials, probability), pmf, rtol=1e-11, atol=1e-250)


@pytest.mark.parametrize(("mean", "ratio"), [(0.02, 30), (1, 1.58), (5, 6), (40, 1.01), (5, 1.001)])
def test_negative_binomial_agrees_with_scipy(mean, ratio):
    theirs = stats.nbinom(mean / (ratio - 1), 1 / ratio)
    assert_allclose(d.negative_binomial_pmf(K, mean, mean * ratio), theirs.pmf(K), rtol=1e-10)


@pytest.mark.parametrize("excess", [0, 1e-15, 1e-13])
def test_negative_binomial_tends_to_poisson(excess):
    variance = 5 * (1 + excess)
    assert_allclose(d.negative_binomial_pmf(K, 5, variance), d.poisson_pmf(K, 5), rtol=1e-9)
    assert d.negative_binomial_cutoff(5, variance) == d.poisson_cutoff(5)


def test_a_mean_of_zero_puts_everything_at_zero():
    for pmf in d.poisson_pmf(K, 0), d.negative_binomial_pmf(K, 0, 0):
        assert pmf.tolist() == (K == 0).tolist()
    assert d.poisson_cutoff(0) == d.negative_binomial_cutoff(0, 0) == 0


@pytest.mark.parametrize("ratio", [1, 30])
def test_a_large_mean_keeps_its_moments(ratio):
    mean = 1e5
    k = np.arange(d.negative_binomial_cutoff(mean, ratio * mean) + 1)
    pmf = d.negative_binomial_pmf(k, mean, ratio * mean)
    assert_allclose([pmf.sum(), k @ pmf, (k - mean) ** 2 @ pmf], [1, mean, ratio * mean], rtol=1e-9)


@pytest.mark.parametrize("tail", [0.5, 1e-3, 1e-16, 1e-40])
@pytest.mark.parametrize("mean", [0.01, 7, 1e6])
def test_cutoffs_are_the_first_to_reach_the_tail(mean, tail):
    k = d.poisson_cutoff(mean, tail)
    assert stats.poisson.sf(k, mean) <= tail < stats.poisson.sf(k - 1, mean)
    k = d.negative_binomial_cutoff(mean, 4 * mean, tail)
    at, before = stats.nbinom.sf([k, k - 1], mean / 3, 1 / 4)
    assert at <= tail < before


def test_arguments_broadcast():
    table = d.poisson_pmf(np.arange(4)[:, None], [0, 2])
    assert_allclose(table.T, [[1, 0, 0, 0], np.exp(-2) * np.array([1, 2, 2, 4 / 3])])


@pytest.mark.parametrize(("mean", "variance"), [(2, 1), (0, 1)])
def test_impossible_moments_are_refused(mean, variance):
    with pytest.raises(ValueError, match="no negative binomial"):
        d.negative_binomial_pmf(0, mean, variance)
