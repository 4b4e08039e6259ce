from collections import Counter

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from certify.algorithms.cross import eliminate_on_diagonal, stepwise
from certify.algorithms.cross.diagonal import Violation
from certify.exact.matrix import build, from_rows

ENTRIES = st.sampled_from([st.integers(-1, 1), st.fractions(-3, 3, max_denominator=9)])


@st.composite
def semidefinite(draw):
    entry = draw(ENTRIES)
    B = build(draw(st.integers(1, 6)), draw(st.integers(1, 6)), lambda i, j: draw(entry))
    return B * B.transpose()


@st.composite
def dominant(draw):
    n, entry = draw(st.integers(1, 6)), draw(ENTRIES)
    rows = [[draw(entry) for _ in range(n)] for _ in range(n)]
    for i, row in enumerate(rows):
        row[i] *= draw(st.booleans())  # the margin
        row[i] = sum(map(abs, row)) * draw(st.sampled_from([1, -1]))
    return from_rows(rows)


def on_diagonal(A, k, spsd):
    return eliminate_on_diagonal(lambda i, j: A[i, j], A.nrows(), k, spsd=spsd)


def assert_same(run, plain):
    for name in ("rows", "cols", "pivots", "error", "lower", "upper"):
        assert getattr(run, name) == getattr(plain, name)


@given(semidefinite(), st.integers(0, 6))
def test_spsd_gives_the_run_of_the_full_search(A, k):
    assert_same(on_diagonal(A, k, spsd=True), stepwise.eliminate(A, k))


@given(dominant(), st.integers(0, 6))
def test_dd_gives_the_run_of_the_full_search(A, k):
    assert_same(on_diagonal(A, k, spsd=False), stepwise.eliminate(A, k))


@pytest.mark.parametrize(("spsd", "lines"), [(True, 7), (False, 13)])
def test_few_entries_are_read_and_none_twice(spsd, lines):
    n, read = 300, Counter()

    def entry(i, j):
        read[i, j] += 1
        return fmpq(4 + i % 5) if i == j else fmpq(1, 1 + (i - j) ** 2)

    assert len(eliminate_on_diagonal(entry, n, 6, spsd=spsd).pivots) == 6
    assert len(read) <= n * lines
    assert set(read.values()) == {1}


@pytest.mark.parametrize(
    ("rows", "k", "spsd", "cause"),
    [
        ([[1, 0], [0, -1]], 1, True, "it has the diagonal entry -1 in row 1"),
        ([[0, 0, 0], [0, 2, 3], [0, 3, 2]], 1, True, "step 1 has the diagonal entry -5/2 in row 2"),
        ([[2, 0], [1, 2]], 2, True, r"entries \(0, 1\) and \(1, 0\) differ by 1"),
        ([[3, 2, 2], [0, 1, 0], [0, 0, 1]], 1, False, "in row 0 .* by at least 1"),
        ([[9, 0, 0], [0, 8, 0], [2, 2, 3]], 2, False, "in row 2 .* by at least 1"),
    ],
)
def test_a_violation_among_the_entries_read_is_an_error(rows, k, spsd, cause):
    with pytest.raises(Violation, match=cause):
        on_diagonal(from_rows(rows), k, spsd)
