"""Exact answers about rows and columns that something else chose."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from certify.exact.matrix import submatrix

Indices = Sequence[int]


@dataclass(frozen=True)
class Step:
    """A step of a given order, beside the entry that complete pivoting would take."""

    pivot: fmpq
    largest: fmpq
    largest_at: tuple[int, int]

    @property
    def is_complete(self) -> bool:
        return bool(abs(self.pivot) == abs(self.largest))


@dataclass(frozen=True)
class Exchange:
    """The volume after index `out` gives its place to index `into`."""

    out: int
    into: int
    volume: fmpq


def volume(A: fmpq_mat, rows: Indices, cols: Indices) -> fmpq:
    return abs(submatrix(A, rows, cols).det())


def largest_at(M: fmpq_mat | fmpz_mat) -> tuple[int, int]:
    """Where |M| is largest; ties go to the diagonal, then the lowest row and column."""
    sizes: list[Any] = [abs(entry) for entry in M.entries()]
    largest, n = max(sizes), M.ncols()
    on_diagonal = (i * n + i for i in range(min(M.nrows(), n)) if sizes[i * n + i] == largest)
    return divmod(next(on_diagonal, sizes.index(largest)), n)


def steps(A: fmpq_mat, rows: Indices, cols: Indices) -> Iterator[Step]:
    """Eliminate in the given order, up to and with the first zero pivot, by Bareiss's method."""
    N, denominator = A.numer_denom()
    previous = fmpz(1)
    for i, j in zip(rows, cols, strict=True):
        at, pivot, scale = largest_at(N), N[i, j], previous * denominator
        yield Step(fmpq(pivot, scale), fmpq(N[at], scale), at)
        if pivot == 0:
            return
        column = fmpz_mat([[N[r, j]] for r in range(N.nrows())])
        row = fmpz_mat([[N[i, c] for c in range(N.ncols())]])
        N, previous = (N * pivot - column * row) / previous, pivot


def _coefficients(A: fmpq_mat, rows: Indices, cols: Indices) -> fmpq_mat:
    """A(:,J) A(I,J)⁻¹, for a choice that is not singular."""
    columns = submatrix(A, range(A.nrows()), cols)
    return submatrix(A, rows, cols).transpose().solve(columns.transpose()).transpose()


def residual(A: fmpq_mat, rows: Indices, cols: Indices) -> fmpq_mat | None:
    """A − A(:,J) A(I,J)⁻¹ A(I,:), whatever the order of the indices.

    A singular choice has no such cross. If it has the rank of A it still reproduces A, with a
    pseudoinverse, and the residual is 0; otherwise there is none.
    """
    rank = submatrix(A, rows, cols).rank()
    if rank < len(rows):
        return 0 * A if rank == A.rank() else None
    return A - _coefficients(A, rows, cols) * submatrix(A, rows, range(A.ncols()))


def _null_vector(M: fmpq_mat) -> fmpq_mat:
    basis = M.numer_denom()[0].nullspace()[0]
    return fmpq_mat([[basis[i, 0]] for i in range(M.ncols())])


def best_row_exchange(A: fmpq_mat, rows: Indices, cols: Indices) -> Exchange | None:
    """The exchange of one row that raises the volume most, if any raises it.

    Row i in place s gives the determinant (A(:,J) adj A(I,J))[i,s]. The adjugate is a multiple of
    the inverse or, for a singular choice, of the product of a right and a left null vector.
    """
    core = submatrix(A, rows, cols)
    before = abs(core.det())
    if before != 0:
        gains = _coefficients(A, rows, cols)
    else:
        columns = submatrix(A, range(A.nrows()), cols)
        gains = columns * _null_vector(core) * _null_vector(core.transpose()).transpose()
    into, place = largest_at(gains)
    after = volume(A, [*rows[:place], into, *rows[place + 1 :]], cols)
    return Exchange(rows[place], into, after) if after > before else None


def best_principal_exchange(A: fmpq_mat, chosen: Indices) -> Exchange | None:
    """The same for an index exchanged as a row and as a column, in a nonsingular A(I,I).

    Index i in place s multiplies the determinant by X[i,s] Y[s,i] + A(I,I)⁻¹[s,s] R[i,i], where
    X = A(:,I) A(I,I)⁻¹, Y = A(I,I)⁻¹ A(I,:) and R is the residual.
    """
    core, places = submatrix(A, chosen, chosen), range(len(chosen))
    inverse, X = core.inv(), _coefficients(A, chosen, chosen)
    Y = inverse * submatrix(A, chosen, range(A.ncols()))
    best, before = None, abs(core.det())
    for i in sorted(set(range(A.nrows())) - set(chosen)):
        remainder = A[i, i] - sum(X[i, s] * A[chosen[s], i] for s in places)
        for s in places:
            after = before * abs(X[i, s] * Y[s, i] + inverse[s, s] * remainder)
            if after > (best.volume if best else before):
                best = Exchange(chosen[s], i, after)
    return best
