"""The polynomial's enclosures against mpmath, and the pencil's against the polynomial's."""

import math
import random
from fractions import Fraction
from unittest.mock import patch

import mpmath
import pytest
from flint import arb_mat, fmpq, fmpq_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.exact import spectrum
from certify.exact.interval import Interval
from certify.exact.matrix import build, from_rows, identity, shape
from certify.exact.numbers import binary_exponent, power_of_two
from certify.exact.pencil import Pencil
from certify.exact.spectrum import ExactSpectrum, Spectrum

MODEST = [st.integers(-1, 1), st.integers(-99, 99), st.fractions(-3, 3, max_denominator=20)]
EXTREME = [
    st.builds(lambda a, e: a * Fraction(10) ** (200 * e), st.integers(-2, 2), st.integers(-2, 2)),
    st.builds(lambda a, b: a + Fraction(b, 2**50), st.integers(0, 1), st.integers(-1, 1)),
]


@st.composite
def matrices(draw, entries):
    entry = draw(st.sampled_from(entries))
    return build(draw(st.integers(1, 5)), draw(st.integers(1, 5)), lambda i, j: draw(entry))


def real(q):
    return mpmath.mpf(int(q.p)) / int(q.q)


@given(matrices(MODEST), st.sampled_from([0, 1, 7, 48, 130]))
def test_the_cell_holds_the_value_of_mpmath(A, bits):
    exact = ExactSpectrum(A)
    with mpmath.workdps(80):
        values = mpmath.svd_r(
            mpmath.matrix([list(map(real, row)) for row in A.tolist()]), compute_uv=False
        )
        for j, value in enumerate(sorted(values, reverse=True), 1):
            cell, slack = exact.enclose(j, bits), mpmath.mpf(10) ** -70
            assert real(cell.lo) - slack <= value <= real(cell.hi) + slack
            if not cell.is_point:
                unit = power_of_two(binary_exponent(cell.lo) - bits)
                assert cell.hi - cell.lo == unit and (cell.lo / unit).q == 1
                assert (exact.compare(j, cell.lo), exact.compare(j, cell.hi)) == (1, -1)


def test_equality_is_decided():
    found = Spectrum(from_rows([[3, 4, 0], [-4, 3, 0], [0, 0, 0]]))
    assert [found.enclose(j, 2) for j in (1, 2, 3, 4)] == list(map(Interval.point, (5, 5, 0, 0)))
    assert found.enclose(1, 1) == Interval(fmpq(4), fmpq(6))
    assert [found.compare(2, fmpq(t)) for t in (-1, 0, 4, 5, 6)] == [1, 1, 1, 0, -1]
    assert [found.compare(3, fmpq(t)) for t in (-1, 0, 1)] == [1, 0, -1]


@settings(max_examples=120)
@given(matrices(MODEST + EXTREME), st.sampled_from([0, 5, 48, 96]), st.integers(0, 2))
def test_the_pencil_gives_the_same_answers(A, bits, refinements):
    exact, fast = ExactSpectrum(A), Spectrum(A)
    fast._refinements = refinements
    with patch.object(spectrum, "_SMALL", 0):
        for j in range(1, 7):
            cell = exact.enclose(j, bits)
            assert fast.enclose(j, bits) == cell
            for t in (cell.lo, cell.hi, fmpq(0), fmpq(1, 3)):
                assert fast.compare(j, t) == exact.compare(j, t)


@settings(max_examples=150)
@given(matrices(MODEST), st.integers(0, 45), st.randoms(use_true_random=False))
def test_spoilt_vectors_give_the_right_count_or_none(A, good_bits, rng):
    pencil, exact, n = Pencil.of(A), ExactSpectrum(A), min(shape(A))
    noise = arb_mat([[rng.uniform(-1, 1) / 2**good_bits for _ in range(n)] for _ in range(n)])
    spoilt = Pencil(pencil._matrix, pencil._scale, (pencil._vectors + noise).mid(), 160)
    for j in range(1, n + 1):
        value, guess = exact.enclose(j, 120).hi, spoilt.approx(j)
        for t in ((value + guess) / 2, (value + 7 * guess) / 8, 3 * guess / 2):
            count = sum(exact.compare(i, t) > 0 for i in range(1, n + 1))
            assert spoilt.above(t) in (None, count)


def test_dependent_vectors_prove_nothing():
    A = from_rows([[2, 0], [0, 1]])
    assert Pencil(A, 0, arb_mat([[1, 1], [0, 0]]), 160).above(fmpq(3, 2)) is None


def _random(nrows, ncols):
    rng = random.Random(nrows)
    return build(nrows, ncols, lambda i, j: rng.randint(-1000, 1000))


LARGE = {
    "wide": lambda: _random(24, 40),
    "singular": lambda: _random(26, 9) * _random(9, 26),
    "repeated": lambda: build(32, 32, lambda i, j: (-1) ** (i & j).bit_count()),
    "pairs": lambda: build(25, 25, lambda i, j: fmpq((i - j) % 25 + 1, 7) ** 2),
    "close": lambda: identity(32) * fmpq(1, 3) + _random(32, 32) / 2**58,
    "kernel": lambda: build(32, 32, lambda i, j: Fraction(math.exp(-((i - j) ** 2) / 12))),
    "tiny": lambda: _random(22, 22) / 10**400,
    "zero": lambda: fmpq_mat(22, 22),
}


@pytest.mark.parametrize("name", LARGE)
def test_large_matrices_need_no_polynomial(name):
    A = LARGE[name]()
    fast, exact, n = Spectrum(A), ExactSpectrum(A), min(shape(A))
    for j in (1, 2, n // 2, n - 1, n):
        assert fast.enclose(j, 57) == exact.enclose(j, 57)
    assert "squares" not in vars(fast)


def test_a_large_matrix_with_values_on_the_grid():
    fast = Spectrum(build(24, 24, lambda i, j: (i // 2 + 1) * (i == j)))
    assert [fast.enclose(j, 48) for j in (1, 2, 9, 24)] == list(map(Interval.point, (12, 12, 8, 1)))
