import numpy as np
import pytest
from scipy import stats

from sparelab.core.simulation import Simulation


def test_statistics_agree_with_scipy():
    costs = np.random.default_rng(0).normal(size=9)
    run = Simulation(costs, {})
    assert run.standard_error == pytest.approx(stats.sem(costs))
    expected = stats.ttest_1samp(costs, 0).confidence_interval(0.9)
    assert run.confidence_interval(0.9) == pytest.approx(tuple(expected))


def test_a_paired_difference_cancels_shared_noise():
    noise = np.random.default_rng(0).normal(size=50)
    difference = Simulation(noise + 3, {"fill_rate": 0.9}) - Simulation(noise, {"fill_rate": 0.5})
    assert (difference.mean, difference.fill_rate) == pytest.approx((3, 0.4))
    assert difference.standard_error < 1e-12


def test_one_replication_has_no_standard_error():
    with pytest.raises(ValueError, match="replications"):
        Simulation(np.ones(1), {})
