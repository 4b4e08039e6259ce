import gzip
import io
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from certify.api.read import read_matrix
from certify.errors import InputError
from certify.exact.matrix import from_rows
from certify.formats.write import matrix_text, write_matrix

BASE = np.array([[1, 0, -3], [4, 5, 0], [0, 8, 9]])


def read(text, **options):
    return read_matrix(io.StringIO(text), **options)


@pytest.mark.parametrize("layout", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("scale", [1, 0.125])
@pytest.mark.parametrize(
    ("symmetry", "matrix"),
    [("general", BASE[:2]), ("symmetric", BASE + BASE.T), ("skew-symmetric", BASE - BASE.T)],
)
def test_what_scipy_writes(layout, scale, symmetry, matrix):
    stream = io.BytesIO()
    scipy.io.mmwrite(stream, layout(matrix * scale), symmetry=symmetry)
    assert symmetry.encode() in stream.getvalue()
    assert read_matrix(io.BytesIO(gzip.compress(stream.getvalue()))) == matrix * scale


@pytest.mark.parametrize(
    ("rest", "rows"),
    [
        ("coordinate pattern symmetric\n2 2 1\n2 1", [[0, 1], [1, 0]]),
        ("coordinate real hermitian\n2 2 1\n1 2 1D1", [[0, 10], [10, 0]]),
        ("COORDINATE Real General\n% note\n\n1 2 0\n", [[0, 0]]),
        ("array real skew-symmetric\n1 1", [[0]]),
        ("array real skew-symmetric\n2 2\n1e-400", [[0, "-1e-400"], ["1e-400", 0]]),
    ],
)
def test_other_forms(rest, rows):
    assert read(f"%%MatrixMarket matrix {rest}") == rows


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("array complex general\n1 1\n1 0", "line 1: the matrix is complex"),
        ("array real\n1 1\n1", "line 1: the banner must read"),
        ("array real symetric\n1 1\n1", "'symetric' in place of"),
        ("array pattern general\n1 1", "needs the coordinate"),
        ("array real general", "before the size line"),
        ("array real general\n2 -2", "line 2: the size line"),
        ("array real general\n0 0", "empty"),
        ("array real symmetric\n2 3", "must be square"),
        ("array real general\n2 2\n1\n2\n3", "truncated.* 4 entries.* after 3, at line 5"),
        ("array real general\n1 1\n1\n2", "line 4: one entry too many"),
        ("array real general\n2 2\n1 2\n3 4", "line 3: expected VALUE"),
        ("array integer general\n1 1\n1.5", "line 3: the banner says integer"),
        ("coordinate real general\n1000000000 1000000000 1\n1 1 1", "line 2: .* too large"),
        ("coordinate real general\n2 2 1000000000000\n1 1 1", "truncated"),
        ("coordinate real general\n2 2 1\n0 1 1", "line 3: the row index must be from 1 to 2"),
        ("coordinate real general\n2 2 1\n1 3 1", "line 3: the column index"),
        ("coordinate real general\n2 2 1\n1 1", "line 3: expected ROW COLUMN VALUE"),
        ("coordinate real general\n2 2 1\n1 1 1 0", "line 3: expected ROW COLUMN VALUE"),
        ("coordinate real general\n2 2 2\n1 1 1\n1 1 1", "line 4: .* given twice"),
        ("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1", "line 4: .* mirror image"),
        ("coordinate real skew-symmetric\n2 2 1\n1 1 1", "diagonal"),
    ],
)
def test_refusals(rest, cause):
    with pytest.raises(InputError, match=cause):
        read(f"%%MatrixMarket matrix {rest}")


def test_a_file_without_its_banner_is_not_taken_for_a_table(tmp_path):
    cut_short = "50 50 200\n" + "".join(f"{i} {i} 0.5\n" for i in range(1, 40))
    (tmp_path / "A.MTX").write_text("2 2\n1\n2\n3\n4")
    for source in (io.StringIO(cut_short), tmp_path / "A.MTX"):
        with pytest.raises(InputError, match="without its banner"):
            read_matrix(source)


def matrices(entries):
    rows = st.integers(1, 4).map(lambda n: st.lists(entries, min_size=n, max_size=n))
    return rows.flatmap(lambda row: st.lists(row, min_size=1, max_size=4))


@given(matrices(st.fractions() | st.integers(0, 3)), st.sampled_from(["csv", "mtx"]))
def test_export_is_lossless(rows, form):
    assert read(matrix_text(from_rows(rows), form)).tolist() == rows


@given(matrices(st.floats(allow_nan=False, allow_infinity=False).map(Fraction)))
def test_scipy_reads_an_export_of_finite_decimals(rows):
    text = matrix_text(from_rows(rows), "mtx")
    assert scipy.io.mmread(io.StringIO(text)).tolist() == read(text).tolist() == rows


def test_scipy_refuses_an_export_that_it_would_misread():
    with pytest.raises(ValueError, match="rational"):
        scipy.io.mmread(io.StringIO(matrix_text(from_rows([[Fraction(1, 3)]]), "mtx")))


def test_the_name_chooses_the_form(tmp_path):
    A = from_rows([[Fraction(1, 4), 2]])
    assert write_matrix(A, tmp_path / "A.csv").read_text() == "1/4,2\n"
    packed = write_matrix(A, tmp_path / "A.mtx.gz").read_bytes()
    assert gzip.decompress(packed).endswith(b"real general\n1 2\n0.25\n2\n")
    with pytest.raises(InputError, match="must end in"):
        write_matrix(A, tmp_path / "A.xlsx")
