"""Cross approximation with complete pivoting (Algorithm 1), exactly."""

import os
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

from flint import fmpq, fmpq_mat

from certify.algorithms.cross import DiagonalRun, Run, eliminate, eliminate_on_diagonal
from certify.algorithms.cross.diagonal import Violation, asymmetric, undominated
from certify.algorithms.cross.factor import schur
from certify.api.result import Result, hidden, indices
from certify.errors import InputError
from certify.exact.classes import is_dd, margins, quick_spsd
from certify.exact.matrix import diagonal, shape
from certify.exact.numbers import Rational, public
from certify.formats.certificates import cross_certificate, write_certificate
from certify.formats.convert import as_count, as_matrix, as_number
from certify.formats.matrix import Matrix

Rows = tuple[tuple[Rational, ...], ...]

_CLASSES = ("spsd", "dd")
_LARGEST_SIDE = 10**7
_MOST_FACTOR_ENTRIES = 10**8


def _rows(A: fmpq_mat) -> Rows:
    return tuple(tuple(map(public, row)) for row in A.tolist())


class _Factors:
    """A run's factors, converted when asked for. Unlike FLINT's matrices, they can be pickled."""

    def __init__(self, run: Run | DiagonalRun) -> None:
        self._run = run

    @cached_property
    def lower(self) -> Rows:
        return _rows(self._run.lower)

    @cached_property
    def upper(self) -> Rows:
        return _rows(self._run.upper)

    def __getstate__(self) -> dict[str, Rows]:
        return {"lower": self.lower, "upper": self.upper}


@dataclass(frozen=True, kw_only=True)
class CrossApproximation(Result):
    """The steps of complete pivoting, which are fewer than k when the rank is smaller.

    `rows`, `cols` and the signed `pivots` are in pivot order. `error` is the largest modulus in
    the residual, and `growth` the largest pivot over the first, in modulus. If `assumed` names a
    class, the order and the error hold provided that the matrix belongs to it.
    """

    shape: tuple[int, int]
    rows: tuple[int, ...] = indices()
    cols: tuple[int, ...] = indices()
    pivots: tuple[Rational, ...]
    error: Rational
    growth: Rational | None
    assumed: str | None
    _factors: _Factors = hidden()
    _matrix: Matrix | None = hidden()

    @property
    def lower(self) -> Rows:
        """The left factor: column j is the residual's pivot column at step j."""
        return self._factors.lower

    @property
    def upper(self) -> Rows:
        """The right factor: row j is the residual's pivot row at step j, over the pivot."""
        return self._factors.upper

    @cached_property
    def residual(self) -> Rows:
        """The matrix less the product of `lower` and `upper`."""
        if self._matrix is None:
            raise InputError("the residual needs every entry: pass the matrix, not a function")
        return _rows(schur(as_matrix(self._matrix), list(zip(self.rows, self.cols, strict=True))))

    def summary(self, *, one_based: bool = False) -> str:
        text = super().summary(one_based=one_based)
        if self.assumed:
            text += f"\nThe order and the error hold if the matrix is {self.assumed.upper()}."
        elif self.error == 0:
            text += f"\nThe residual is 0: the matrix has rank {len(self.pivots)}."
        return text


def _proved_class(A: fmpq_mat, k: int) -> str | None:
    """A class that lets the search keep to the diagonal, if proving it saves work."""
    if k > min(A.nrows() // 4, 40):  # one fraction-free factorisation is then faster
        return None
    if is_dd(A):
        return "dd"
    return "spsd" if A.nrows() <= 50 * k and quick_spsd(A) else None


def _require_plausible(A: fmpq_mat, assume: str) -> None:
    """Test what costs no more than reading the matrix did."""
    n = A.nrows()
    if n != A.ncols():
        raise InputError(f"the matrix is not {assume.upper()}: it is {n}×{A.ncols()}")
    if assume == "dd":
        for i, margin in enumerate(margins(A)):
            if margin < 0:
                raise undominated(i, margin)
        return
    along = diagonal(A)
    for i, j in combinations(range(n), 2):
        if (entry := A[i, j]) != A[j, i]:
            raise asymmetric(i, j, entry - A[j, i])
        if entry and entry * entry > along[i] * along[j]:
            raise Violation("the matrix is not SPSD: its minor on {} and {} is negative", i, j)


def _of_matrix(A: fmpq_mat, k: int, assume: str | None) -> Run | DiagonalRun:
    if assume:
        _require_plausible(A, assume)
    if kind := assume or _proved_class(A, k):
        return eliminate_on_diagonal(lambda i, j: A[i, j], A.nrows(), k, spsd=kind == "spsd")
    return eliminate(A, k)


def _of_function(function: Any, n: int | None, k: int, assume: str | None) -> DiagonalRun:
    if n is None or assume is None:
        raise InputError('a function of (i, j) needs the size n, and assume="spsd" or "dd"')
    n = as_count(n, "n", 1, _LARGEST_SIDE)
    k = as_count(k, "k", 1, min(n, _MOST_FACTOR_ENTRIES // n))

    def entry(i: int, j: int) -> fmpq:
        value = function(i, j)
        try:
            return as_number(value)
        except InputError as error:
            raise InputError(f"entry ({i}, {j}): {error}") from None

    return eliminate_on_diagonal(entry, n, k, spsd=assume == "spsd")


def _result(run: Run | DiagonalRun, A: fmpq_mat | None, assumed: str | None) -> CrossApproximation:
    sizes = list(map(abs, run.pivots))
    return CrossApproximation(
        shape=(run.size, run.size) if isinstance(run, DiagonalRun) else shape(run.matrix),
        rows=run.rows,
        cols=run.cols,
        pivots=tuple(map(public, run.pivots)),
        error=public(run.error),
        growth=public(max(sizes) / sizes[0]) if sizes else None,
        assumed=assumed,
        _factors=_Factors(run),
        _matrix=None if A is None else Matrix(A),
    )


def cross_approximation(
    A: Any,
    k: int,
    *,
    assume: str | None = None,
    n: int | None = None,
    certificate: str | os.PathLike[str] | None = None,
) -> CrossApproximation:
    """Take k steps of complete pivoting on A, or as many as its rank allows.

    Ties go to the diagonal, then to the lowest row, then to the lowest column.

    With `assume` set to "spsd" or "dd", only the diagonal is searched and O(nk) entries are
    read. A may then be a function of (i, j), from 0, with its size in `n`. An entry that
    contradicts the class raises `InputError`.

    `certificate` is a path at which to write a certificate for `check_certificate`.

    >>> cross_approximation([[1, 2], [3, 4]], 2).pivots
    (4, -1/2)
    """
    if assume is not None and not (isinstance(assume, str) and assume in _CLASSES):
        raise InputError(f"the class to assume is spsd or dd, not {assume!r}")
    if certificate is not None and not isinstance(certificate, str | os.PathLike):
        raise InputError(f"certificate must be a path, not {certificate!r}")
    if certificate is not None and assume:
        raise InputError("a certificate assumes nothing: ask for it without an assumed class")
    if callable(A):
        return _result(_of_function(A, n, k, assume), None, assume)
    if n is not None:
        raise InputError("n goes with a function of (i, j); a matrix has its own size")
    matrix = as_matrix(A)
    k = as_count(k, "k", 1, min(shape(matrix)))
    if certificate is None:
        return _result(_of_matrix(matrix, k, assume), matrix, assume)
    run = eliminate(matrix, k)
    write_certificate(os.fspath(certificate), cross_certificate(run, k))
    return _result(run, matrix, None)
