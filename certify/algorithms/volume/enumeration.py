"""One determinant for each candidate, in a fixed order, so that it can stop and carry on."""

from collections.abc import Iterator
from itertools import combinations, islice
from math import comb, prod
from typing import Any

from flint import fmpq, fmpq_mat

from certify.algorithms.volume.outcome import Indices, Outcome, Stop, root_above
from certify.exact.matrix import shape, submatrix
from certify.progress import task


def _places(nrows: int, ncols: int, k: int, principal: bool) -> Iterator[tuple[Indices, Indices]]:
    for rows in combinations(range(nrows), k):
        for cols in [rows] if principal else combinations(range(ncols), k):
            yield rows, cols


def enumerate_minors(
    A: fmpq_mat, k: int, stop: Stop, state: dict[str, Any] | None = None, *, principal: bool
) -> Outcome:
    """The first largest minor. Until all are seen, the only bound is Hadamard's."""
    first = tuple(range(k))
    seen, *place = (state["done"], state["rows"], state["cols"]) if state else (0, first, first)
    entries, volume = A.tolist(), abs(submatrix(A, *place).det())
    total = comb(A.nrows(), k) * (1 if principal else comb(A.ncols(), k))
    with task("minors", total if total < 2**53 else None) as advance:
        advance(done := seen)
        for I, J in islice(_places(*shape(A), k, principal), done, None):
            minor = abs(fmpq_mat(k, k, [entries[i][j] for i in I for j in J]).det())
            if minor > volume:
                volume, place = minor, [I, J]
            done += 1
            advance()
            if stop():
                break
    rows, cols = map(tuple, place)
    if done == total:
        return Outcome(rows, cols, volume, volume, done - seen)
    norms = sorted(sum(sorted(a * a for a in row)[-k:], fmpq(0)) for row in entries)
    bound = root_above(prod(norms[-k:], start=fmpq(1)), 2)
    state = {"done": done, "rows": rows, "cols": cols}
    return Outcome(rows, cols, volume, bound, done - seen, state)
