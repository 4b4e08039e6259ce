from hypothesis import given
from hypothesis import strategies as st

from certify import strategies
from certify.algorithms.volume import exhaustive
from certify.exact.matrix import from_rows
from tests import oracle


@given(strategies.general(max_size=4), st.integers(1, 4))
def test_minors_match_the_leibniz_formula(M, k):
    k = min(k, len(M))
    expected = oracle.minors(M, k)
    assert exhaustive.all_minors(from_rows(M), k) == expected
    principal = {(I, J): minor for (I, J), minor in expected.items() if I == J}
    assert exhaustive.principal_minors(from_rows(M), k) == principal


def test_every_place_of_maximum_volume_is_found():
    minors = exhaustive.all_minors(from_rows([[1, -3], [3, 2], [0, 0]]), 1)
    assert exhaustive.largest(minors) == (3, [((0,), (1,)), ((1,), (0,))])
