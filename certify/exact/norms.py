"""The matrix norms of the paper. The spectral norm is σ_1, in `spectrum`."""

from itertools import product

from flint import fmpq, fmpq_mat, fmpz_mat

from certify.exact.interval import Interval
from certify.exact.matrix import submatrix

Signs = tuple[int, ...]

SIGN_SEARCH_COLUMNS = 12


def max_norm(A: fmpq_mat) -> fmpq:
    return max(map(abs, A.entries()), default=fmpq(0))


def entry_sum(A: fmpq_mat) -> fmpq:
    return sum(map(abs, A.entries()), fmpq(0))


def one_norm(A: fmpq_mat) -> fmpq:
    return max(sum(map(abs, column), fmpq(0)) for column in A.transpose().tolist())


def frobenius_squared(A: fmpq_mat) -> fmpq:
    return sum((entry * entry for entry in A.entries()), fmpq(0))


def signs_of(values: list[fmpq]) -> Signs:
    return tuple(-1 if value < 0 else 1 for value in values)


def sign_vectors(n: int) -> list[Signs]:
    """One of each pair ±x of vectors with entries ±1."""
    return [(1, *rest) for rest in product((1, -1), repeat=n - 1)]


def best_signs(A: fmpq_mat) -> tuple[fmpq, Signs]:
    """‖A‖_{∞→1} and a vector x that attains it: ‖Ax‖_1 is convex, so a corner of the cube does."""
    corners = sign_vectors(A.ncols())
    numerators, denominator = A.transpose().numer_denom()
    images = (fmpz_mat([list(x) for x in corners]) * numerators).tolist()
    sizes = [sum(map(abs, image)) for image in images]
    best = max(sizes)
    return fmpq(best, denominator), corners[sizes.index(best)]


def inf_to_one_norm(A: fmpq_mat, columns: int = SIGN_SEARCH_COLUMNS) -> Interval:
    """‖A‖_{∞→1}: exact up to that many nonzero columns, and else between ‖Ax‖_1, for x the
    signs of the heaviest row, and the sum of all moduli."""
    used = [j for j, column in enumerate(A.transpose().tolist()) if any(column)]
    if not used:
        return Interval.point(0)
    A = submatrix(A, range(A.nrows()), used)
    heaviest = max(A.tolist(), key=lambda row: sum(map(abs, row)))
    image = A * fmpq_mat(len(used), 1, list(signs_of(heaviest)))
    bracket = Interval(entry_sum(image), entry_sum(A))
    if bracket.is_point or len(used) > columns:
        return bracket
    return Interval.point(best_signs(A)[0])
