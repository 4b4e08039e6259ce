import pytest
from hypothesis import given

from certify import strategies
from certify.exact.matrix import build, identity, inverse


@given(strategies.general(7, 9))
def test_a_triangular_matrix_is_inverted_or_refused(M):
    lower = build(len(M), len(M), lambda i, j: M[i][j] * (j <= i))
    for T in (lower, lower.transpose()):
        if all(M[i][i] for i in range(len(M))):
            assert T * inverse(T) == identity(len(M))
        else:
            with pytest.raises(ZeroDivisionError):
                inverse(T)
