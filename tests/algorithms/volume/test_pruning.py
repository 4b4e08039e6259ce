"""The general and the DD search against every minor."""

import json
import random
from fractions import Fraction
from itertools import combinations, count
from unittest.mock import patch

import pytest
from flint import fmpq, fmpq_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.algorithms.volume import dominant as dominant_search
from certify.algorithms.volume import incumbent, pruning
from certify.algorithms.volume.dominant import search_dominant
from certify.algorithms.volume.general import search_general
from certify.algorithms.volume.outcome import Stop
from certify.exact.matrix import build, from_rows, identity, shape, submatrix

ENTRIES = st.sampled_from(
    [
        lambda rng: rng.randint(-1, 1),
        lambda rng: rng.randint(-99, 99),
        lambda rng: -rng.randint(0, 2),
        lambda rng: Fraction(rng.randint(-9, 9), rng.randint(1, 9)),
        lambda rng: rng.randint(-1, 1) + Fraction(rng.randint(-1, 1), 2**90),
        lambda rng: rng.randint(-2, 2) * Fraction(10) ** (400 * rng.randint(-1, 1)),
    ]
)


@st.composite
def general(draw):
    entry, rng = draw(ENTRIES), random.Random(draw(st.integers()))
    A = build(rng.randint(1, 7), rng.randint(1, 7), lambda i, j: entry(rng))
    return search_general, A, rng.randint(1, min(shape(A)))


@st.composite
def dominant(draw):
    entry, rng = draw(ENTRIES), random.Random(draw(st.integers()))
    n, level = rng.randint(1, 7), draw(st.booleans())
    rows = [[entry(rng) * (i != j) for j in range(n)] for i in range(n)]
    sums = [sum(map(abs, row)) for row in rows]
    for i, row in enumerate(rows):
        row[i] = max(sums) if level else sums[i]
    signs = [rng.choice([1, -1]) for _ in rows]
    A = build(n, n, lambda i, j: signs[i] * rows[i][j])
    return search_dominant, A, rng.randint(1, n)


CASES = general() | dominant()


def volumes(A, k):
    """Every minor, whatever the class."""
    return {
        (I, J): abs(submatrix(A, I, J).det())
        for I in combinations(range(A.nrows()), k)
        for J in combinations(range(A.ncols()), k)
    }


def after(polls):
    calls = count()
    return lambda: next(calls) >= polls


def worst_start(minors, search):
    """Start from the smallest nonzero minor, so that the pruning has to find the largest."""
    places = [(I, J) for I, J in minors if minors[I, J] and (I == J or search is search_general)]
    place = min(places, key=minors.get, default=None)
    return patch.multiple(incumbent, greedy=lambda A, k: place, improve=lambda A, start, _: start)


def assert_valid(outcome, minors):
    assert minors[outcome.rows, outcome.cols] == outcome.volume
    assert outcome.upper_bound >= max(minors.values())
    assert outcome.state or outcome.optimal


@settings(max_examples=150)
@given(CASES)
def test_the_maximum_is_found(case):
    search, A, k = case
    outcome = search(A, k, Stop())
    assert_valid(outcome, volumes(A, k))
    assert outcome.optimal and outcome.state is None


@settings(max_examples=300)
@given(CASES, st.sampled_from([8, 4096]), st.integers(0, 9))
def test_a_poor_start_low_precision_and_interruptions_lose_nothing(case, precision, first):
    search, A, k = case
    if search is search_general and (A.nrows() > A.ncols() or 2 * k > A.ncols()):
        A = submatrix(A, range(min(shape(A))), range(A.ncols()))
        k = min(k, max(A.ncols() // 2, 1))  # neither transposed nor inverted, so the start fits
    minors = volumes(A, k)
    with worst_start(minors, search), patch.object(pruning, "_MOST_PRECISION", precision):
        outcome = search(A, k, after(first))
        while outcome.state:
            assert_valid(outcome, minors)
            outcome = search(A, k, after(4 * k + 9), json.loads(json.dumps(outcome.state)))
    assert_valid(outcome, minors)


@given(dominant(), st.sampled_from([0, 20, 60]))
def test_complements_that_are_put_off_lose_nothing(case, work):
    search, A, k = case
    minors = volumes(A, k)
    with worst_start(minors, search), patch.object(dominant_search, "_LARGEST_UPDATE", work):
        assert search(A, k, Stop()).volume == max(minors.values())


def _random(nrows, ncols):
    rng = random.Random(nrows)
    return build(nrows, ncols, lambda i, j: rng.randint(-1000, 1000))


@pytest.mark.parametrize(("size", "k"), [((9, 8), 4), ((8, 8), 5), ((16, 4), 4)])
def test_resuming_through_a_transpose_or_an_inverse(size, k):
    A = _random(*size)
    outcome, minors = search_general(A, k, after(0)), volumes(A, k)
    assert not outcome.optimal
    while outcome.state:
        assert_valid(outcome, minors)
        outcome = search_general(A, k, after(20), outcome.state)
    assert_valid(outcome, minors)


@pytest.mark.parametrize("search", [search_general, search_dominant])
def test_ties_are_pruned(search):
    outcome = search(identity(40) * fmpq(1, 3), 12, after(10_000))
    assert outcome.optimal and outcome.volume == fmpq(1, 3) ** 12


@pytest.mark.parametrize("search", [search_general, search_dominant])
def test_a_rank_below_k_gives_zero(search):
    A = fmpq_mat(150, 150)
    A[3, 3] = 1
    outcome = search(A, 5, Stop())
    assert outcome.optimal and outcome.volume == 0 and len(outcome.rows) == 5


def test_a_large_search_stopped_at_once_has_a_good_minor_and_a_bound():
    A = _random(120, 130)
    stopped, improved = search_general(A, 8, after(0)), search_general(A, 8, after(2000))
    assert 0 < stopped.volume < improved.volume < improved.upper_bound <= stopped.upper_bound
    assert stopped.volume == abs(submatrix(A, stopped.rows, stopped.cols).det())


def test_the_greedy_choice_is_beaten():
    assert search_general(from_rows([[2, 2], [3, 1], [3, 2]]), 2, Stop()).volume == 4
