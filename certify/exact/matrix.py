"""What `fmpq_mat` lacks: building, slicing, a digest and exact text."""

import hashlib
from collections.abc import Callable, Sequence

from flint import fmpq, fmpq_mat

from certify.exact.numbers import Number, exact

_SUBSTITUTION_FROM = 6


def from_rows(rows: Sequence[Sequence[Number]]) -> fmpq_mat:
    """A matrix from trusted rows of exact numbers. Users' input goes through `formats`."""
    return fmpq_mat([[exact(entry) for entry in row] for row in rows])


def build(nrows: int, ncols: int, entry: Callable[[int, int], Number]) -> fmpq_mat:
    return fmpq_mat(nrows, ncols, [exact(entry(i, j)) for i in range(nrows) for j in range(ncols)])


def identity(n: int) -> fmpq_mat:
    return build(n, n, lambda i, j: int(i == j))


def shape(A: fmpq_mat) -> tuple[int, int]:
    return A.nrows(), A.ncols()


def submatrix(A: fmpq_mat, rows: Sequence[int], cols: Sequence[int]) -> fmpq_mat:
    """A(rows, cols), in the order given."""
    return fmpq_mat(len(rows), len(cols), [A[i, j] for i in rows for j in cols])


def diagonal(A: fmpq_mat) -> list[fmpq]:
    return [A[i, i] for i in range(min(shape(A)))]


def _lower_inverse(rows: list[list[fmpq]]) -> fmpq_mat:
    X = fmpq_mat(len(rows), len(rows))
    for j in range(len(rows)):
        column: list[fmpq] = []
        for i, row in enumerate(rows[j:], j):
            known = sum((t * x for t, x in zip(row[j:i], column, strict=True) if t), fmpq(0))
            column.append((int(i == j) - known) / row[i])
            X[i, j] = column[-1]
    return X


def inverse(A: fmpq_mat) -> fmpq_mat:
    """A⁻¹; raises ZeroDivisionError if there is none. A triangular factor is inverted by
    substitution, because FLINT would first bring its unrelated denominators to a common one."""
    if A.nrows() == A.ncols() > _SUBSTITUTION_FROM:
        for turn in (fmpq_mat, fmpq_mat.transpose):
            rows = turn(A).tolist()
            if not any(any(row[i + 1 :]) for i, row in enumerate(rows)):
                return turn(_lower_inverse(rows))
    return A.inv()


def text_rows(A: fmpq_mat) -> list[list[str]]:
    """The entries as "p" or "p/q", as JSON holds them."""
    return [[str(entry) for entry in row] for row in A.tolist()]


def sha256(A: fmpq_mat) -> str:
    """The digest of the rows in lowest terms, each joined by commas and ended by a line feed."""
    digest = hashlib.sha256()
    for i in range(A.nrows()):
        row = (A[i, j] for j in range(A.ncols()))
        digest.update((",".join(str(a) if a else "0" for a in row) + "\n").encode())
    return digest.hexdigest()
