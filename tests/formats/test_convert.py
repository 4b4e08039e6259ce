from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
import scipy.sparse
import sympy
from flint import arb, fmpq, fmpq_mat, fmpz, fmpz_mat

from certify.errors import InputError
from certify.exact.numbers import public
from certify.formats.convert import as_count, as_matrix, as_number

ROWS = [[1, 0, 3], [4, -5, 0]]


@pytest.mark.parametrize(
    "make",
    [
        tuple,
        np.array,
        lambda rows: np.array(rows, dtype=np.float32, order="F"),
        lambda rows: np.array(rows, dtype=np.longdouble),
        lambda rows: np.array(rows, dtype=str),
        lambda rows: [np.array(row) for row in rows],
        lambda rows: scipy.sparse.csr_matrix(rows).todense(),
        scipy.sparse.coo_array,
        scipy.sparse.dok_array,
        sympy.Matrix,
        sympy.SparseMatrix,
        mpmath.matrix,
        fmpz_mat,
        fmpq_mat,
    ],
)
def test_containers(make):
    assert as_matrix(make(ROWS)) == fmpq_mat(ROWS)


@pytest.mark.parametrize(
    ("value", "exact"),
    [
        (0.1, Fraction(3602879701896397, 2**55)),
        ("0.1", Fraction(1, 10)),
        (Decimal("0.1"), Fraction(1, 10)),
        (np.float32(0.1), Fraction(13421773, 2**27)),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (np.True_, 1),
        (sympy.Rational(-1, 3), Fraction(-1, 3)),
        (sympy.Float(-0.375), Fraction(-3, 8)),
        (mpmath.mpf(2) ** -2000, Fraction(1, 2**2000)),
        (mpmath.mpf(0), 0),
        (fmpq(2, 3), Fraction(2, 3)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_numbers(value, exact):
    assert public(as_number(value)) == public(as_matrix([[value]])[0, 0]) == exact


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (None, "list of rows"),
        ({0: [1]}, "list of rows"),
        ("A.csv", "read_matrix"),
        (Path("A.csv"), "read_matrix"),
        ([], "empty"),
        ([[]], "empty"),
        (fmpq_mat(0, 3), "empty"),
        ([1, 2], "row 0 must be a list"),
        (["12", "34"], "row 0 must be a list"),
        ([{1, 2}], "row 0 must be a list"),
        ([[1, 2], [3]], "row 1 has 1 entry, but row 0 has 2"),
        ([[1, float("nan")]], r"entry \[0, 1\].*NaN"),
        (np.array([[1], [np.inf]]), r"entry \[1, 0\].*infinite"),
        ([[mpmath.inf]], "not a finite"),
        ([[1j]], "complex"),
        (np.eye(2, dtype=complex), "complex"),
        ([[[1]]], "not a rational"),
        ([[sympy.sqrt(2)]], "not a rational"),
        ([[sympy.pi]], "not a rational"),
        ([[mpmath.pi]], "not a rational"),
        ([[arb(1)]], "not a rational"),
        (np.ma.masked_equal([[1, 2]], 2), r"entry \[0, 1\]"),
        (np.zeros(3), "2 dimensions"),
        (np.zeros((1, 1), dtype="timedelta64[s]"), "not numbers"),
        (scipy.sparse.coo_array((10**9, 10**9)), "too large"),
        (sympy.SparseMatrix(10**6, 10**6, {}), "too large"),
        (mpmath.matrix(10**6, 10**6), "too large"),
        ([range(10**9)], "too large"),
        ([[Decimal("1e99999999999")]], "exponent"),
        ([[mpmath.mpf("1e99999999999")]], "exponent"),
        ([[1 << 4_000_000]], "too many digits"),
        ([["1e99999"] * 100] * 100, "digits in all"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_refusals(value, cause):
    with pytest.raises(InputError, match=cause):
        as_matrix(value)


def test_a_later_change_to_the_callers_matrix_has_no_effect():
    theirs = fmpq_mat(ROWS)
    ours = as_matrix(theirs)
    theirs[0, 0] = 9
    assert ours == fmpq_mat(ROWS)


@pytest.mark.parametrize("value", [3, np.int8(3), fmpz(3), sympy.Integer(3)])
def test_counts(value):
    count = as_count(value, "k", 3, 3)
    assert (count, type(count)) == (3, int)


@pytest.mark.parametrize("value", [True, np.True_, 2.0, "2", None, 0, 4, 10**5000], ids=range(8))
def test_bad_counts(value):
    with pytest.raises(InputError, match="k must be"):
        as_count(value, "k", 1, 3)
