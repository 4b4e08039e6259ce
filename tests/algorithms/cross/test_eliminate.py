"""The plain elimination against `Fraction`s, and the one by blocks against the plain one."""

import math
import random
import subprocess
import sys
from contextlib import contextmanager
from fractions import Fraction
from unittest.mock import patch

import pytest
from flint import fmpq, fmpq_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.algorithms.cross import bareiss, blocks, eliminate, every_tie_break, follow, stepwise
from certify.algorithms.cross.confirm import doubtful_step
from certify.algorithms.cross.factor import factor, schur
from certify.errors import InputError
from certify.exact.matrix import build, from_rows, identity, shape
from certify.exact.numbers import public

TINY = Fraction(1, 10**400)
ENTRIES = [
    st.integers(-1, 1),
    st.integers(-1000, 1000),
    st.fractions(-3, 3, max_denominator=50),
    st.builds(lambda a, b: a + Fraction(b, 2**70), st.integers(-1, 1), st.integers(-1, 1)),
    st.builds(lambda a, b: a + Fraction(b, 2**27), st.integers(-1, 1), st.integers(-2, 2)),
    st.builds(lambda a, e: a * TINY**e, st.integers(-3, 3), st.integers(-1, 1)),
]


@st.composite
def matrices(draw):
    nrows, ncols, entry = (
        draw(st.integers(1, 6)),
        draw(st.integers(1, 6)),
        draw(st.sampled_from(ENTRIES)),
    )
    return build(nrows, ncols, lambda i, j: draw(entry))


def by_fractions(A, k):
    """Algorithm 1 on `Fraction`s: the order, the pivots and the residual."""
    R = [[Fraction(public(entry)) for entry in row] for row in A.tolist()]
    places = [(i, j) for i in range(len(R)) for j in range(len(R[0]))]
    order, pivots = [], []
    for _ in range(k):
        i, j = min(places, key=lambda at: (-abs(R[at[0]][at[1]]), at[0] != at[1], at))
        if R[i][j] == 0:
            break
        order.append((i, j))
        pivots.append(R[i][j])
        R = [[x - row[j] * y / R[i][j] for x, y in zip(row, R[i], strict=True)] for row in R]
    return order, pivots, R


def order_of(run):
    return list(zip(run.rows, run.cols, strict=True))


@contextmanager
def always_by_blocks():
    with patch.object(blocks, "_is_small", lambda A, k: False), patch.object(bareiss, "_BLOCK", 2):
        yield


@given(matrices(), st.integers(0, 7))
def test_the_plain_run_is_that_of_fractions(A, k):
    order, pivots, R = by_fractions(A, k)
    run = stepwise.eliminate(A, k)
    assert order_of(run) == order
    assert list(run.pivots) == from_rows([pivots]).entries()
    assert run.residual(k) == from_rows(R) == A - run.lower * run.upper
    assert run.error == max(map(abs, from_rows(R).entries()))


@settings(max_examples=300)
@given(matrices(), st.integers(0, 7))
def test_blocks_give_the_plain_run(A, k):
    with always_by_blocks():
        assert eliminate(A, k) == stepwise.eliminate(A, k)


@settings(max_examples=300)
@given(matrices(), st.data())
def test_no_guess_can_change_the_run(A, data):
    """The guess is the right order for a while, and then anything at all."""

    def guess(R, most):
        right = order_of(stepwise.eliminate(R, data.draw(st.integers(0, most))))
        place = st.tuples(st.integers(0, R.nrows() - 1), st.integers(0, R.ncols() - 1))
        return right + data.draw(st.lists(place, max_size=most - len(right)))

    with always_by_blocks(), patch("certify.algorithms.cross.guess.approx_order", guess):
        assert eliminate(A, 6) == stepwise.eliminate(A, 6)


def doubt(A, order):
    return doubtful_step(A, factor(A, order), 0, schur(A, order))


@given(matrices())
def test_only_the_tie_rule_is_confirmed(A):
    first, *others = (order_of(run) for run in every_tie_break(A, 2))
    if first:
        assert doubt(A, first) is None
    for other in others[:10]:
        assert doubt(A, other) == (0 if other[0] != first[0] else 1)


@pytest.mark.parametrize("bits", [1, 24, 28, 29, 60, 3000])
def test_a_rival_that_is_larger_by_a_hair_is_seen_through_later_steps(bits):
    A = build(12, 12, lambda i, j: fmpq(1) if i == j else fmpq(1, 40 + i + 2 * j))
    natural = order_of(stepwise.eliminate(A, 12))
    A[11, 11] += fmpq(1, 2**bits)
    assert doubt(A, natural) == 0


def _random(nrows, ncols, height):
    rng = random.Random(nrows)
    return build(nrows, ncols, lambda i, j: rng.randint(-height, height))


LARGE = {
    "integers": lambda: _random(34, 30, 1000),
    "signs": lambda: _random(30, 36, 1),
    "low rank": lambda: _random(33, 9, 5) * _random(9, 33, 5),
    "hadamard": lambda: build(32, 32, lambda i, j: (-1) ** (i & j).bit_count()),
    "hilbert": lambda: build(30, 30, lambda i, j: fmpq(1, i + j + 1)),
    "cauchy": lambda: build(30, 30, lambda i, j: fmpq(2, 202 * (i * i - j) + 1)),
    "gaussian": lambda: build(30, 30, lambda i, j: Fraction(math.exp(-((i - j) ** 2) / 60))),
    "graded": lambda: build(30, 30, lambda i, j: fmpq(1 + (i * j) % 7, 10 ** (6 * (i + j)))),
    "tiny": lambda: identity(30) * fmpq(1, 10**400),
    "zero": lambda: fmpq_mat(30, 30),
}


@pytest.mark.parametrize("name", LARGE)
def test_large_matrices(name):
    A = LARGE[name]()
    for k in (26, min(shape(A))):
        plain = stepwise.eliminate(A, k)
        assert eliminate(A, k) == plain == follow(A, plain.rows, plain.cols)


@pytest.mark.parametrize("name", ["integers", "signs", "low rank", "hadamard", "tiny"])
def test_a_good_guess_needs_no_plain_step(name):
    with patch.object(stepwise, "take_step", wraps=stepwise.take_step) as plain_step:
        eliminate(LARGE[name](), 30)
    plain_step.assert_not_called()


@given(matrices(), st.data())
def test_following_any_order(A, data):
    place = st.tuples(st.integers(0, A.nrows() - 1), st.integers(0, A.ncols() - 1))
    rows, cols = zip(*data.draw(st.lists(place, min_size=1, max_size=4)), strict=True)

    def outcome(function):
        try:
            return function(A, rows, cols)
        except InputError as error:
            return str(error)

    with always_by_blocks():
        assert outcome(follow) == outcome(stepwise.follow)


def test_a_zero_pivot_is_named():
    with pytest.raises(InputError, match="step 2 is 0"):
        follow(from_rows([[1, 2], [2, 4]]), [0, 1], [0, 1])


def test_every_tie_break_starts_with_the_tie_rule():
    runs = every_tie_break(from_rows([[1, -1], [0, 1]]), 1)
    assert [order_of(run) for run in runs] == [[(0, 0)], [(1, 1)], [(0, 1)]]


def test_small_matrices_load_no_numpy():
    script = (
        "import sys; from flint import fmpq_mat; A = fmpq_mat([[2, 1], [1, 2]])\n"
        "from certify.algorithms.cross import eliminate; eliminate(A, 2)\n"
        "from certify.exact.spectrum import Spectrum; Spectrum(A).enclose(1, 48)\n"
        "from certify.exact.classes import is_spsd; is_spsd(A)\n"
        "sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
