"""The matrix classes of the paper, decided exactly."""

from collections.abc import Callable

from flint import fmpq, fmpq_mat

from certify.exact.matrix import diagonal, submatrix


def is_square(A: fmpq_mat) -> bool:
    return bool(A.nrows() == A.ncols())


def is_symmetric(A: fmpq_mat) -> bool:
    return is_square(A) and bool(A.transpose() == A)


def is_upper_triangular(A: fmpq_mat) -> bool:
    return is_square(A) and all(A[i, j] == 0 for i in range(A.nrows()) for j in range(i))


def _margins(A: fmpq_mat) -> list[fmpq]:
    """|a_ii| less the sum of the other moduli, for each row."""
    return [2 * abs(row[i]) - sum(map(abs, row)) for i, row in enumerate(A.tolist())]


def is_dd(A: fmpq_mat) -> bool:
    return is_square(A) and all(margin >= 0 for margin in _margins(A))


def is_strictly_dd(A: fmpq_mat) -> bool:
    return is_square(A) and all(margin > 0 for margin in _margins(A))


def is_doubly_dd(A: fmpq_mat) -> bool:
    return is_dd(A) and is_dd(A.transpose())


def is_spsd(A: fmpq_mat) -> bool:
    """Symmetric elimination is a congruence, so it keeps the inertia, singular or not."""
    if not is_symmetric(A):
        return False
    while True:
        entries = diagonal(A)
        if min(entries) < 0:
            return False
        if max(entries) == 0:
            return bool(A == 0 * A)
        at = entries.index(max(entries))
        column = submatrix(A, range(A.nrows()), [at])
        A = A - column * (column.transpose() / entries[at])


def is_snsd(A: fmpq_mat) -> bool:
    return is_spsd(-A)


CLASSES: dict[str, Callable[[fmpq_mat], bool]] = {
    "symmetric": is_symmetric,
    "spsd": is_spsd,
    "snsd": is_snsd,
    "dd": is_dd,
    "strictly-dd": is_strictly_dd,
    "doubly-dd": is_doubly_dd,
}


def rank(A: fmpq_mat) -> int:
    return int(A.rank())
