"""Matrices that miss symmetry: where, by how much, and the mend."""

from collections.abc import Iterator

from flint import fmpq, fmpq_mat

from certify.errors import InputError
from certify.exact.matrix import diagonal, shape
from certify.exact.numbers import decimal
from certify.formats.builder import Owned
from certify.formats.wording import counted

# Relative gaps up to this are reported as rounding. It selects a remark and decides nothing.
_ROUNDING = fmpq(1, 10_000)


class _Gaps:
    """The pairs of mirrored entries that differ, and the widest of them."""

    def __init__(self) -> None:
        self.count, self.widest, self.place = 0, fmpq(0), (0, 0)

    def add(self, i: int, j: int, gap: fmpq) -> None:
        self.count += 1
        if gap > self.widest:
            self.widest, self.place = gap, (i, j)

    def describe(self, base: int) -> str:
        i, j = (index + base for index in self.place)
        largest = f", the most among {counted(self.count, 'unequal pair')}" * (self.count > 1)
        return f"A[{i}, {j}] and A[{j}, {i}] differ by {decimal(self.widest, 3)}{largest}"


def _unequal(A: fmpq_mat) -> Iterator[tuple[int, int, fmpq, fmpq]]:
    for i in range(A.nrows()):
        for j in range(i + 1, A.nrows()):
            if (above := A[i, j]) != (below := A[j, i]):
                yield i, j, above, below


def near_miss(A: fmpq_mat, *, one_based: bool = False) -> str | None:
    """A sentence on where the matrix misses symmetry, if it does so by no more than rounding."""
    if A.nrows() != A.ncols():
        return None
    scale = max(abs(entry) for entry in diagonal(A) + [A[0, j] for j in range(A.ncols())])
    gaps = _Gaps()
    for i, j, above, below in _unequal(A):
        gap = abs(above - below)
        if gap > _ROUNDING * max(scale, abs(above)):
            return None
        gaps.add(i, j, gap)
    if not gaps.count:
        return None
    return (
        f"the matrix is nearly symmetric, but {gaps.describe(int(one_based))}; "
        "--symmetrize replaces it by (A + Aᵀ)/2"
    )


def symmetrized(A: fmpq_mat, notes: list[str], *, one_based: bool = False) -> fmpq_mat:
    """(A + Aᵀ)/2, with a note on what that changed."""
    nrows, ncols = shape(A)
    if nrows != ncols:
        raise InputError(f"--symmetrize needs a square matrix, and this one is {nrows}×{ncols}")
    mean, gaps = Owned(A), _Gaps()
    for i, j, above, below in _unequal(A):
        mean[i, j] = mean[j, i] = (above + below) / 2
        gaps.add(i, j, abs(above - below))
    if gaps.count:
        notes.append(f"replaced A by (A + Aᵀ)/2: in the input, {gaps.describe(int(one_based))}")
    return mean
