"""Hypothesis strategies for the matrix classes, to test your own code with.

Each draws nested lists of exact numbers that are in the class by construction, boundary cases
included, and shrinks towards small matrices with small entries. They need the extra `hypothesis`.
"""

from fractions import Fraction

from hypothesis import strategies as st

__all__ = ["dd", "doubly_dd", "general", "snsd", "spsd", "strictly_dd"]

Entry = int | Fraction
Rows = list[list[Entry]]

_SMALL: st.SearchStrategy[Entry] = st.integers(-9, 9)


def _grid(nrows: int, ncols: int, entries: st.SearchStrategy[Entry]) -> st.SearchStrategy[Rows]:
    row = st.lists(entries.map(_exact), min_size=ncols, max_size=ncols)
    return st.lists(row, min_size=nrows, max_size=nrows)


def _exact(entry: Entry | float) -> Entry:
    return entry if isinstance(entry, int) else Fraction(entry)


def general(
    min_size: int = 1, max_size: int = 6, entries: st.SearchStrategy[Entry] = _SMALL
) -> st.SearchStrategy[Rows]:
    """Square matrices. `entries` draws ints, Fractions or finite floats."""
    return st.integers(min_size, max_size).flatmap(lambda n: _grid(n, n, entries))


@st.composite
def spsd(
    draw: st.DrawFn,
    min_size: int = 1,
    max_size: int = 6,
    entries: st.SearchStrategy[Entry] = _SMALL,
) -> Rows:
    """BᵀB, of any rank, for a B made of `entries`."""
    n = draw(st.integers(min_size, max_size))
    B = draw(_grid(draw(st.integers(1, n + 1)), n, entries))
    return [[sum(row[i] * row[j] for row in B) for j in range(n)] for i in range(n)]


def snsd(
    min_size: int = 1, max_size: int = 6, entries: st.SearchStrategy[Entry] = _SMALL
) -> st.SearchStrategy[Rows]:
    """The negatives of SPSD matrices."""
    return spsd(min_size, max_size, entries).map(lambda A: [[-a for a in row] for row in A])


@st.composite
def _dominant(draw: st.DrawFn, matrices: st.SearchStrategy[Rows], least: int, both: bool) -> Rows:
    A = draw(matrices)
    for i, row in enumerate(A):
        row[i] = 0
        lines = [row, [other[i] for other in A]] if both else [row]
        slack = least + draw(st.sampled_from((0, 0, 1, 2)))
        row[i] = draw(st.sampled_from((1, -1))) * (
            max(sum(max(a, -a) for a in x) for x in lines) + slack
        )
    return A


def dd(
    min_size: int = 1, max_size: int = 6, entries: st.SearchStrategy[Entry] = _SMALL
) -> st.SearchStrategy[Rows]:
    """Row diagonally dominant, often weakly, with diagonal entries of both signs."""
    return _dominant(general(min_size, max_size, entries), 0, False)


def strictly_dd(
    min_size: int = 1, max_size: int = 6, entries: st.SearchStrategy[Entry] = _SMALL
) -> st.SearchStrategy[Rows]:
    """Strictly row diagonally dominant."""
    return _dominant(general(min_size, max_size, entries), 1, False)


def doubly_dd(
    min_size: int = 1, max_size: int = 6, entries: st.SearchStrategy[Entry] = _SMALL
) -> st.SearchStrategy[Rows]:
    """Diagonally dominant by rows and by columns."""
    return _dominant(general(min_size, max_size, entries), 0, True)
