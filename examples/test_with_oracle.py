"""An audit as the oracle in a library's own tests: run `pytest test_with_oracle.py`."""

import numpy as np
import pytest

import certify


def choose_pivots(A, k):
    """The code under test: cross approximation with complete pivoting, in floating point."""
    R, rows, cols = A.copy(), [], []
    for _ in range(k):
        i, j = np.unravel_index(np.abs(R).argmax(), R.shape)
        R -= np.outer(R[:, j], R[i]) / R[i, j]
        rows.append(i)
        cols.append(j)
    return rows, cols


@pytest.mark.parametrize("seed", range(5))
def test_the_order_is_complete_pivoting(seed):
    A = np.random.default_rng(seed).standard_normal((7, 6))
    result = certify.audit(A, *choose_pivots(A, 3), time_limit=0)
    assert result.complete_pivoting, result
    assert all(bound.holds for bound in result.bounds if bound.claim == "cross-general"), result


def test_the_volume_is_within_half_of_the_maximum():
    A = np.random.default_rng(0).standard_normal((7, 6))
    result = certify.audit(A, *choose_pivots(A, 3), time_limit=None, bounds=False)
    assert 2 * result.volume >= result.upper_bound, result
