import copy
import hashlib
import io
import pickle
from fractions import Fraction

import numpy as np
import pytest

from certify.api.read import read_matrix
from certify.errors import InputError

ROWS = [[Fraction(1, 10), 2, 3], [4, 5, Fraction(-1, 3)]]


@pytest.fixture
def A():
    return read_matrix(io.StringIO("<b>,y,z\n0.1,2,3\n4,5,-2/6\n"))


def test_indexing(A):
    assert (A.shape, len(A)) == ((2, 3), 2)
    assert A[0][0] == A[0, 0] == A[np.int64(-2), 0] == Fraction(1, 10)
    assert A[:, 1] == (2, 5)
    assert A[[1, 0], 1:] == A[np.array([1, 0]), (1, 2)] == [[5, "-1/3"], [2, 3]]
    assert A[1:] == ROWS[1:]
    for key in (2, (0, 3), (-3, 0), ([0, 2], [0])):
        with pytest.raises(IndexError):
            A[key]


def test_conversion_and_equality(A):
    assert A.tolist() == [list(row) for row in A] == ROWS
    assert A == ROWS == A
    assert A != [[0.1, 2, 3], [4, 5, "-1/3"]]
    assert ROWS[:1] != A
    assert A != "text"
    assert np.asarray(A).tolist() == [[0.1, 2, 3], [4, 5, -1 / 3]]
    assert np.asarray(A, dtype=object).tolist() == ROWS


def test_the_digest_is_that_of_the_lowest_terms(A):
    assert A.sha256 == hashlib.sha256(b"1/10,2,3\n4,5,-1/3\n").hexdigest()


def test_it_is_an_immutable_value(A):
    with pytest.raises(TypeError):
        A[0, 0] = 1
    with pytest.raises(AttributeError):
        A.sha256 = ""
    for twin in (pickle.loads(pickle.dumps(A)), copy.deepcopy(A)):
        assert (twin, twin.notes, hash(twin)) == (A, A.notes, hash(A))


def test_display(A):
    assert repr(A) == "2×3 exact matrix\n1/10  2     3\n   4  5  -1/3"
    assert "&lt;b&gt;" in A._repr_html_()
    assert "<b>" not in A._repr_html_()
    assert len(repr(read_matrix([[10**5000] * 50] * 50))) < 2000


def test_a_miss_of_symmetry_is_located_and_mended():
    text = "2,1,0.5\n1.0000001,2,0.3\n0.5,0.300001,2\n"
    (note,) = read_matrix(io.StringIO(text)).notes
    assert "A[1, 2] and A[2, 1] differ by 1e-6, the most among 2 unequal pairs" in note
    mended = read_matrix(io.StringIO(text), symmetrize=True)
    assert mended == [[2, "1.00000005", 0.5], ["1.00000005", 2, "0.3000005"], [0.5, "0.3000005", 2]]
    assert "1e-6" in mended.notes[0]
    assert read_matrix(io.StringIO("1,2\n3,4")).notes == ()


def test_symmetrize_leaves_its_argument_alone(A):
    square = A[:, :2]
    assert read_matrix(square, symmetrize=True) == [["0.1", 3], [3, 5]]
    assert square == [["0.1", 2], [4, 5]]
    with pytest.raises(InputError, match="needs a square matrix"):
        read_matrix(A, symmetrize=True)


def test_files_that_cannot_be_read(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path, "a\0b", ""):
        with pytest.raises(InputError, match="cannot be read"):
            read_matrix(path)
