"""Every minor, one determinant each. No theorem shortens the search, so it can check theorems."""

from collections.abc import Iterable, Sequence
from itertools import combinations, product
from math import comb

from flint import fmpq, fmpq_mat

from certify.progress import task

Indices = tuple[int, ...]
Minors = dict[tuple[Indices, Indices], fmpq]


def subsets(n: int, k: int) -> list[Indices]:
    return list(combinations(range(n), k))


def determinants(A: fmpq_mat, places: Iterable[tuple[Indices, Indices]], count: int) -> Minors:
    """det A(I, J) for each of `count` places (I, J)."""
    entries = A.tolist()
    minors: Minors = {}
    with task("minors", count) as advance:
        for I, J in places:
            minors[I, J] = fmpq_mat(len(I), len(J), [entries[i][j] for i in I for j in J]).det()
            advance()
    return minors


def count_minors(A: fmpq_mat, k: int) -> int:
    return comb(A.nrows(), k) * comb(A.ncols(), k)


def all_minors(A: fmpq_mat, k: int) -> Minors:
    places = product(subsets(A.nrows(), k), subsets(A.ncols(), k))
    return determinants(A, places, count_minors(A, k))


def principal_minors(A: fmpq_mat, k: int) -> Minors:
    return determinants(A, ((I, I) for I in subsets(A.nrows(), k)), comb(A.nrows(), k))


def bordered_minors(A: fmpq_mat, rows: Sequence[int], cols: Sequence[int]) -> Minors:
    """The minors that add one row and one column to A(rows, cols)."""
    more_rows = [(*rows, i) for i in range(A.nrows()) if i not in rows]
    more_cols = [(*cols, j) for j in range(A.ncols()) if j not in cols]
    return determinants(A, product(more_rows, more_cols), len(more_rows) * len(more_cols))


def largest(minors: Minors) -> tuple[fmpq, list[tuple[Indices, Indices]]]:
    """The maximum volume, and every place that has it."""
    volume = max(map(abs, minors.values()))
    return volume, [place for place, minor in minors.items() if abs(minor) == volume]
