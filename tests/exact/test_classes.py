import math
import random
from fractions import Fraction
from itertools import combinations, permutations
from unittest.mock import patch

import numpy as np
import pytest
from flint import fmpq, fmpz_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.exact import classes, definite
from certify.exact.classes import CLASSES, is_spsd, is_upper_triangular, quick_spsd, rank
from certify.exact.matrix import build, from_rows, identity

TINY = Fraction(1, 2**2000)


def determinant(M, I):
    def sign(p):
        return (-1) ** sum(a > b for a, b in combinations(p, 2))

    return sum(
        sign(p) * math.prod(M[i][j] for i, j in zip(I, p, strict=True)) for p in permutations(I)
    )


def has_no_negative_principal_minor(M):
    sets = (I for k in range(1, len(M) + 1) for I in combinations(range(len(M)), k))
    return all(determinant(M, I) >= 0 for I in sets)


@st.composite
def nearly_semidefinite(draw):
    """A Gram matrix, often singular, with a diagonal entry nudged, and graded."""
    n, width = draw(st.integers(1, 4)), draw(st.integers(1, 5))
    B = [[draw(st.integers(-2, 2)) for _ in range(width)] for _ in range(n)]
    M = [[Fraction(sum(x * y for x, y in zip(a, b, strict=True))) for b in B] for a in B]
    at = draw(st.integers(0, n - 1))
    M[at][at] += Fraction(
        draw(st.integers(-1, 1)), 2 ** draw(st.sampled_from([0, 30, 52, 61, 200]))
    )
    scales = [Fraction(3) ** draw(st.sampled_from([0, 0, -700, 700])) for _ in range(n)]
    return [[M[i][j] * scales[i] * scales[j] for j in range(n)] for i in range(n)]


@settings(max_examples=250)
@given(nearly_semidefinite())
def test_every_route_agrees_with_the_principal_minors(M):
    A, expected = from_rows(M), has_no_negative_principal_minor(M)
    assert is_spsd(A) == expected
    assert quick_spsd(A) in (None, expected)
    with patch.object(classes, "_SMALL", 1):
        assert is_spsd(A) == expected
        with patch.object(classes, "quick_spsd", lambda A: None):
            assert is_spsd(A) == expected


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        ([[0, 0, 0], [0, 2, 3], [0, 3, 2]], "symmetric"),
        ([[1, 1], [-1, 1]], "dd doubly-dd"),
        ([[0, TINY], [TINY, 0]], "symmetric"),
        ([[1, 3], [3, 9]], "symmetric spsd"),
        ([[-2, 1], [1, -2]], "symmetric snsd dd strictly-dd doubly-dd"),
        ([[3, 2], [0, 1]], "dd strictly-dd"),
        ([[0]], "symmetric spsd snsd dd doubly-dd"),
        ([[1, 0]], ""),
    ],
)
def test_classes(rows, names):
    assert [name for name, test in CLASSES.items() if test(from_rows(rows))] == names.split()


def test_rank_and_triangles_have_no_threshold():
    assert rank(from_rows([[0, TINY], [TINY, 0]])) == 2
    assert is_upper_triangular(from_rows([[1, 2], [0, 3]]))
    assert not is_upper_triangular(from_rows([[1, 2], [TINY, 3]]))


def gram(n, width):
    rng = random.Random(width)
    B = build(n, width, lambda i, j: rng.randint(-9, 9))
    return B * B.transpose()


def test_clear_cases_need_no_elimination():
    assert quick_spsd(gram(40, 45)) is True
    assert quick_spsd(gram(40, 45) / 10**400) is True
    assert quick_spsd(gram(40, 39) - identity(40) / 1000) is False


@pytest.mark.parametrize("nudge", [-1, 0, 1])
def test_a_large_matrix_at_the_edge(nudge):
    assert is_spsd(gram(30, 29) + identity(30) * fmpq(nudge, 10**40)) == (nudge >= 0)


def test_ill_conditioned_kernels():
    assert is_spsd(build(40, 40, lambda i, j: fmpq(1, i + j + 1)))
    rounded = build(60, 60, lambda i, j: Fraction(math.exp(-((i - j) ** 2) / 400)))
    assert not is_spsd(rounded) and not classes.is_spsd_by_elimination(rounded)


def test_wrong_guesses_prove_nothing():
    indefinite = fmpz_mat([[2, 3], [3, 2]]) * 2**60
    assert not definite._exceeds_a_square(indefinite, np.array([[2.0, 1], [1, 2]]), 1.0)
    assert not definite._curves_down(identity(2), [fmpq(1)] * 2, np.diag([1.0, -1]))


def test_the_remainder_must_cover_the_rounding_of_the_entries():
    square = fmpz_mat([[1, 0], [0, 1]]) * 2**60  # the guess below has the factor I
    assert not definite._exceeds_a_square(square, 1.5 * np.eye(2), 1.0)
    assert definite._exceeds_a_square(square + fmpz_mat([[2, 0], [0, 2]]), 1.5 * np.eye(2), 1.0)
