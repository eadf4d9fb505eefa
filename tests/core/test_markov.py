"""The solvers for a chain, against dense linear algebra and closed forms."""

import numpy as np
import pytest

from sparelab.core.markov import Band, Chain, Elimination, Equations, Krylov, stationary


def random_chain(seed, states=60):
    """One move down and three up, of any length, so that few moves have a reverse."""
    rng, here = np.random.default_rng(seed), np.arange(states)[:, None]
    earlier = np.maximum(here - rng.integers(1, 6, (states, 1)), 0).astype(np.int32)
    later = np.minimum(here + rng.integers(0, 5, (states, 3)), states - 1).astype(np.int32)
    rates = [
        rng.uniform(0.1, most, to.shape) * (to != here) for to, most in ((earlier, 4), (later, 2))
    ]
    return Chain(earlier, rates[0], later, rates[1]), rng.uniform(0, 9, states)


def dense(chain, cost_rates):
    """The average cost, and the values relative to state 0."""
    states = np.arange(len(cost_rates))[:, None]
    generator = np.zeros((len(states), len(states)))
    for targets, rates in (chain[:2], chain[2:]):
        np.add.at(generator, (states, targets), rates)
    generator -= np.diag(generator.sum(axis=1))
    generator[:, 0] = -1
    cost, *values = np.linalg.solve(-generator, cost_rates)
    return cost, np.array([0, *values])


def queue(load, states):
    here = np.arange(states, dtype=np.int32)[:, None]
    down, up = np.maximum(here - 1, 0), np.minimum(here + 1, states - 1)
    return Chain(down, 1.0 * (down != here), up, load * (up != here))


@pytest.mark.parametrize("iterate", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_corrections_settle_on_the_values_and_always_bracket_the_cost(seed, iterate):
    chain, cost_rates = random_chain(seed)
    cost, expected = dense(chain, cost_rates)
    equations = Equations(Band.of(chain.earlier, chain.later), 1e-8, iterate=iterate)
    values = np.zeros(len(cost_rates))
    for _ in range(5):
        residual = chain.residual(cost_rates, values)
        assert residual.lower - 1e-11 <= cost <= residual.upper + 1e-11
        values += equations.correction(chain, residual)
    assert residual.settled
    assert values == pytest.approx(expected, abs=1e-8)
    assert equations.averages(chain, cost_rates) == pytest.approx([cost], rel=1e-10)


def test_a_second_chain_keeps_only_the_rows_before_its_first_change():
    chain, cost_rates = random_chain(0)
    changed = chain._replace(later_rates=chain.later_rates * (np.arange(60) != 25)[:, None])
    reused, fresh = (Elimination(Band.of(chain.earlier, chain.later), 1e-3) for _ in range(2))
    reused.factor(chain)
    reused.factor(changed)
    fresh.factor(changed)
    assert np.array_equal(reused.correction(cost_rates), fresh.correction(cost_rates))


@pytest.mark.parametrize("load", [1e-9, 0.5, 1e9])
def test_every_stationary_share_has_full_relative_precision(load):
    shares = load ** (np.arange(30.0) - 29 * (load > 1))
    assert stationary(queue(load, 30)) == pytest.approx(shares / shares.sum(), rel=1e-12, abs=0)


def test_a_tiny_average_keeps_its_digits_without_elimination(monkeypatch):
    monkeypatch.setattr("sparelab.core.markov.averages.LARGEST_BAND", 0)
    chain, at_the_end = queue(1e-3, 12), 1.0 * (np.arange(12) == 11)
    equations = Equations(Band.of(chain.earlier, chain.later), 1e-8, iterate=True)
    assert equations.averages(chain, at_the_end) == pytest.approx([0.999e-33], rel=1e-10, abs=0)


def test_a_stalled_iteration_turns_to_the_steadier_method(monkeypatch):
    monkeypatch.setattr("sparelab.core.markov.krylov._STEPS", 1)
    chain, cost_rates = random_chain(1)
    step = Krylov(chain, 1e-12).correction(cost_rates, 1e-10)
    assert step == pytest.approx(dense(chain, cost_rates)[1], abs=1e-6)
