from itertools import product

from hypothesis import given

from certify import strategies
from certify.exact import norms
from certify.exact.matrix import from_rows


@given(strategies.general(max_size=5))
def test_norms_match_their_definitions(M):
    A, entries = from_rows(M), [a for row in M for a in row]
    corners = product((1, -1), repeat=len(M))
    best = max(sum(abs(sum(a * s for a, s in zip(r, x, strict=True))) for r in M) for x in corners)
    assert norms.max_norm(A) == max(map(abs, entries))
    assert norms.frobenius_squared(A) == sum(a * a for a in entries)
    assert norms.one_norm(A) == max(sum(map(abs, column)) for column in zip(*M, strict=True))
    assert norms.inf_to_one_norm(A).lo == norms.inf_to_one_norm(A).hi == best
    assert best in norms.inf_to_one_norm(A, columns=0).public()
