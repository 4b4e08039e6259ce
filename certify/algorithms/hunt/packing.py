"""The LDU factors of a matrix in one array: far shorter than the entries of a graded matrix."""

from itertools import accumulate
from operator import mul

from flint import fmpq, fmpq_mat

from certify.algorithms.cross import follow
from certify.exact.matrix import build, diagonal


def pack(A: fmpq_mat) -> fmpq_mat:
    """L below the diagonal, U above it, and on it each pivot over the one before."""
    n = A.nrows()
    run = follow(A, range(n), range(n))
    before = (fmpq(1), *run.pivots)

    def entry(i: int, j: int) -> fmpq:
        return run.upper[i, j] if i < j else run.lower[i, j] / before[j + (i > j)]

    return build(n, n, entry)


def unpack(F: fmpq_mat) -> fmpq_mat:
    n = F.nrows()
    pivots = list(accumulate(diagonal(F), mul))
    lower = build(n, n, lambda i, j: pivots[j] * (F[i, j] if i > j else int(i == j)))
    return lower * build(n, n, lambda i, j: F[i, j] if i < j else int(i == j))
