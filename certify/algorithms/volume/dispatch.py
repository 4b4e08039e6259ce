"""The search that suits a matrix."""

from itertools import combinations, product

from flint import fmpq, fmpq_mat

from certify.algorithms.volume.outcome import Outcome, Stop
from certify.exact.matrix import submatrix


def search(A: fmpq_mat, k: int, *, time_limit: float | None = None) -> Outcome:
    """The k×k submatrix of largest volume, or the best found in time and a proved bound."""
    stop = Stop(time_limit)
    best = (fmpq(-1), (0,), (0,))
    pairs = product(combinations(range(A.nrows()), k), combinations(range(A.ncols()), k))
    nodes = 0
    for nodes, (rows, cols) in enumerate(pairs, 1):
        best = max(best, (abs(submatrix(A, rows, cols).det()), rows, cols), key=lambda b: b[0])
        if stop():
            bound = (k * max(abs(a) for a in A.entries())) ** k
            return Outcome(best[1], best[2], best[0], bound, nodes)
    return Outcome(best[1], best[2], best[0], best[0], nodes)
