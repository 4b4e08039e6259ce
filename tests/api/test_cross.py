import math
import random
from fractions import Fraction
from unittest.mock import patch

import numpy as np
import pytest

from certify.api import cross
from certify.api.check import check_certificate
from certify.api.cross import cross_approximation
from certify.errors import InputError
from certify.formats.read import read

T = Fraction(1, 2**2000)


@pytest.mark.parametrize(
    ("A", "k", "pivots", "error", "growth"),
    [
        ([[0, 0, 0], [0, 1, 2], [0, 3, 4]], 3, (4, Fraction(-1, 2)), 0, 1),
        ([[1], [3], [2]], 1, (3,), 0, 1),
        ([[0, T], [T, 0]], 1, (T,), T, 1),
        ([["1e-400", 0], [0, "1e-400"]], 2, (Fraction(1, 10**400),) * 2, 0, 1),
        ([[1, 1], [-1, 1]], 2, (1, 2), 0, 2),
        ([[0, 0]], 1, (), 0, None),
    ],
)
def test_small_inputs(A, k, pivots, error, growth):
    result = cross_approximation(A, k)
    assert (result.pivots, result.error, result.growth) == (pivots, error, growth)
    assert result.assumed is None


@pytest.mark.parametrize("assume", [None, "spsd", "dd"])
def test_the_factors_and_the_residual_add_up(assume):
    A = [[5, 2, 1], [2, 7, -3], [1, -3, 4]]
    result = cross_approximation(A, 2, assume=assume)
    total = np.array(result.lower) @ np.array(result.upper) + np.array(result.residual)
    assert total.tolist() == A
    assert np.abs(np.array(result.residual)).max() == result.error
    assert result.assumed == assume


@pytest.mark.parametrize("kind", ["spsd", "dd"])
def test_a_proved_class_keeps_the_search_on_the_diagonal(kind, tmp_path):
    B = np.array(random.Random(0).choices(range(-9, 10), k=400)).reshape(20, 20)
    A = B @ B.T if kind == "spsd" else B - 200 * np.eye(20, dtype=int)
    full = cross_approximation(A, 4, certificate=tmp_path / "c.json")
    with patch.object(cross, "eliminate", side_effect=AssertionError):
        assert cross_approximation(A, 4) == full
    assert check_certificate(tmp_path / "c.json").valid


def test_a_kernel_as_a_function():
    def kernel(i, j):
        return math.exp(-abs(i - j) / 20)

    result = cross_approximation(kernel, 5, n=60, assume="spsd")
    full = cross_approximation([[kernel(i, j) for j in range(60)] for i in range(60)], 5)
    assert (result.rows, result.pivots, result.error) == (full.rows, full.pivots, full.error)
    assert result.to_json()["assumed"] == "spsd"
    assert "if the matrix is SPSD" in str(result)
    with pytest.raises(InputError, match="needs every entry"):
        _ = result.residual


@pytest.mark.parametrize(
    ("A", "k", "options", "cause"),
    [
        ([[1]], 0, {}, "k must be from 1 to 1"),
        ([[1, 2]], 2, {}, "k must be from 1 to 1"),
        ([[1]], 1.0, {}, "k must be an integer"),
        ([[1]], 1, {"assume": "psd"}, "spsd or dd"),
        ([[1]], 1, {"n": 1}, "n goes with a function"),
        ([[1]], 1, {"certificate": 3}, "must be a path"),
        ([[1]], 1, {"assume": "dd", "certificate": "c.json"}, "assumes nothing"),
        ([[1, 0]], 1, {"assume": "dd"}, "it is 1×2"),
        ([[9, 0, 0], [0, 1, 2], [0, 0, 1]], 1, {"assume": "dd"}, "in row 1"),
        ([[9, 0, 0], [0, 1, 1], [0, 0, 1]], 1, {"assume": "spsd"}, r"\(1, 2\) and \(2, 1\)"),
        ([[0, 1], [1, 0]], 1, {"assume": "spsd"}, "minor on 0 and 1 is negative"),
        (min, 1, {"n": 3}, "needs the size n, and assume"),
        (min, 1, {"assume": "spsd"}, "needs the size n, and assume"),
        (min, 1, {"n": 10**12, "assume": "spsd"}, "n must be"),
        (min, 4, {"n": 3, "assume": "spsd"}, "k must be from 1 to 3"),
        (lambda i, j: math.nan, 1, {"n": 3, "assume": "dd"}, r"entry \(0, 0\)"),
    ],
)
def test_bad_requests(A, k, options, cause):
    with pytest.raises(InputError, match=cause):
        cross_approximation(A, k, **options)


def growth_of(folder, n):
    (path,) = (folder / "growth").glob(f"growth{n:02}*")
    return cross_approximation(read(path), n).growth


@pytest.mark.parametrize(
    ("n", "growth"), [(4, 4), (5, 4.1325170311), (11, 11.0504304417), (13, 13.7697480364)]
)
def test_published_growth_factors(outside_data, n, growth):
    assert float(growth_of(outside_data, n)) == pytest.approx(growth, abs=1e-10)


def test_an_order_that_misses_by_a_rounding_loses_its_growth(outside_data):
    assert growth_of(outside_data, 21) < 20  # 26.2178 in the stored order
