"""The vectors of the elimination do in a kernel what their NumPy definitions say."""

import numba
import numpy as np

from sparelab.models.repair.two_parts.lanes import load, plus, store, summed, zeros


def mix(table):
    lanes = plus(plus(zeros(), 0.5, load(table, 0, 3)), -2.0, load(table, 1, 0))
    store(table, 2, 1, lanes)
    return summed(lanes)


def test_compiled_and_plain_agree():
    plain, compiled = np.arange(33.0).reshape(3, 11), np.arange(33.0).reshape(3, 11)
    assert numba.njit(mix)(compiled) == mix(plain) == -206
    np.testing.assert_array_equal(compiled, plain)
