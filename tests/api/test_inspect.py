import io
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.api.inspect import inspect_matrix
from certify.api.read import read_matrix
from certify.api.singular_values import singular_values
from certify.errors import InputError

DD = ("dd", "strictly-dd", "doubly-dd")


@pytest.mark.parametrize(
    ("text", "options", "rank", "classes"),
    [
        ("[[0,0,0],[0,2,3],[0,3,2]]", {}, 2, ("symmetric",)),
        ("[[1,1],[-1,1]]", {}, 2, ("dd", "doubly-dd")),
        ("[[0.1,0.3],[0.3,0.9]]", {}, 1, ("symmetric", "spsd")),
        ("[[0.1,0.3],[0.3,0.9]]", {"as_double": True}, 2, ("symmetric", "spsd")),
        ("[[0,2^-2000],[2^-2000,0]]", {}, 2, ("symmetric",)),
        ("1e-400 0\n0 1e-400", {}, 2, ("symmetric", "spsd", *DD)),
        ("-2 1\n1 -2", {}, 2, ("symmetric", "snsd", *DD)),
        ("1\n3\n2", {}, 1, ()),
    ],
)
def test_inputs_that_floats_get_wrong(text, options, rank, classes):
    result = inspect_matrix(read_matrix(io.StringIO(text), **options))
    assert (result.rank, result.classes) == (rank, classes)


def test_an_array_that_misses_symmetry_is_told_so_once():
    rows = [[1, 0.3], [0.1 + 0.2, 1]]
    (note,) = inspect_matrix(rows).notes
    assert "A[0, 1] and A[1, 0] differ by 5.55e-17" in note
    assert len(inspect_matrix(read_matrix(io.StringIO(str(rows)))).notes) == 1


@settings(max_examples=25)
@given(
    st.lists(st.lists(st.integers(-9, 9), min_size=3, max_size=3), min_size=1, max_size=4),
    st.integers(1, 40),
)
def test_singular_values_hold_those_of_mpmath_to_the_digits_asked_for(rows, digits):
    with mpmath.workdps(90):
        expected = [Fraction(str(x)) for x in mpmath.svd_r(mpmath.matrix(rows), compute_uv=False)]
    slack = Fraction(1, 10**75)
    printed = singular_values(rows, digits).to_json()["singular_values"]
    for ends, sigma in zip(printed, sorted(expected, reverse=True), strict=True):
        lo, hi = Fraction(ends["lo"]), Fraction(ends["hi"])
        assert lo - slack <= sigma <= hi + slack
        assert hi - lo <= lo / 10**digits


def test_tiny_and_zero_singular_values():
    values = singular_values([[3, 0, 0], [0, "1e-400", 0], [0, 0, 0]])
    assert len(values) == 3
    assert 3 in values[0]
    assert Fraction(1, 10**400) in values[1]
    assert values[1].lo > 0
    assert values[-1].hi == 0


@pytest.mark.parametrize("digits", [0, 2.5, 10**9])
def test_bad_digits(digits):
    with pytest.raises(InputError, match="digits must be"):
        singular_values([[1]], digits)


@pytest.mark.parametrize(
    ("name", "shape", "rank", "has", "lacks"),
    [
        ("nos4", (100, 100), 100, {"spsd"}, set()),
        ("bcsstm22", (138, 138), 138, {"spsd", *DD}, set()),
        ("LFAT5", (14, 14), 14, {"spsd"}, set()),
        ("pts5ldd03", (161, 161), 161, {"spsd", "doubly-dd"}, {"strictly-dd"}),
        ("west0067", (67, 67), 67, set(), {"symmetric", "dd"}),
        ("ash219", (219, 85), 85, set(), {"symmetric"}),
        ("lp_afiro", (27, 51), 27, set(), {"symmetric"}),
        ("karate", (34, 34), 24, {"symmetric"}, {"spsd"}),
        ("skew_int32", (6, 6), 6, set(), {"symmetric"}),
        ("full_symmetric", (4, 4), 4, {"symmetric"}, {"spsd"}),
    ],
)
def test_suitesparse(outside_data, name, shape, rank, has, lacks):
    path = outside_data / "matrix-market" / f"{name}.mtx"
    result = inspect_matrix(read_matrix(path))
    assert (result.shape, result.rank) == (shape, rank)
    assert has <= set(result.classes)
    assert lacks.isdisjoint(result.classes)
    assert read_matrix(path, as_double=True) == scipy.io.mmread(path)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("skew_fp64", "line 4: 'inf' is infinite"),
        ("complex", "the theorems are about real matrices"),
        ("bcsstk01_nobanner", "without its banner, so the symmetry is unknown"),
    ],
)
def test_suitesparse_refusals(outside_data, name, cause):
    path = outside_data / "matrix-market" / f"{name}.mtx"
    for source in (path, io.BytesIO(path.read_bytes())):
        with pytest.raises(InputError, match=cause):
            read_matrix(source)


@pytest.mark.parametrize("n", [63, 90, 124])
def test_covariances_are_positive_definite(outside_data, n):
    result = inspect_matrix(read_matrix(outside_data / "covariance" / f"data{n}.csv"))
    assert (result.shape, result.rank, result.classes[:2]) == ((n, n), n, ("symmetric", "spsd"))


def test_a_mat_file_is_its_csv_read_as_doubles(outside_data):
    original = read_matrix(outside_data / "covariance" / "data63.mat")
    csv = outside_data / "covariance" / "data63.csv"
    assert original == read_matrix(csv, as_double=True) == np.loadtxt(csv, delimiter=",")
    assert original != read_matrix(csv)


@pytest.mark.parametrize("n", [4, 5, 11, 13, 21])
def test_growth_matrices_are_read_as_fractions(outside_data, n):
    path = outside_data / "growth" / f"growth{n:02}.csv"
    expected = [list(map(Fraction, line.split(","))) for line in path.read_text().split()]
    assert read_matrix(path).tolist() == expected
