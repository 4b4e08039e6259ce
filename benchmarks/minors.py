"""The pruned searches, against one flint determinant for each minor.

The baseline is timed on a sample of the minors and multiplied up.
"""

from collections.abc import Callable
from math import comb
from random import Random

from flint import fmpq_mat, fmpz_mat

from benchmarks.cross import random_integers
from benchmarks.measure import cpu_seconds, show
from certify.algorithms.volume.dominant import search_dominant
from certify.algorithms.volume.general import search_general
from certify.algorithms.volume.outcome import Outcome, Stop

_SAMPLE = 20_000


def dominant(n: int, *, level: bool) -> fmpq_mat:
    """Each diagonal entry is its row's sum of other moduli or, if `level`, the largest such sum."""
    A = random_integers(n, n)
    sums = [sum(abs(A[i, j]) for j in range(n) if j != i) for i in range(n)]
    for i in range(n):
        A[i, i] = max(sums) if level else sums[i]
    return A


def enumeration_seconds(A: fmpq_mat, k: int, principal: bool) -> float:
    random, entries = Random(0), A.numer_denom()[0].tolist()
    places = []
    for _ in range(_SAMPLE):
        I = random.sample(range(A.nrows()), k)
        places.append((I, I if principal else random.sample(range(A.ncols()), k)))
    seconds, _ = cpu_seconds(
        lambda: [fmpz_mat(k, k, [entries[i][j] for i in I for j in J]).det() for I, J in places]
    )
    return seconds / _SAMPLE * comb(A.nrows(), k) * (1 if principal else comb(A.ncols(), k))


def compare(
    work: str, search: Callable[[fmpq_mat, int, Stop], Outcome], A: fmpq_mat, k: int
) -> None:
    baseline = enumeration_seconds(A, k, principal=search is search_dominant)
    seconds, outcome = cpu_seconds(lambda: search(A, k, Stop()), repeats=2)
    assert outcome.optimal
    show(
        f"{work}, k = {k}",
        f"{seconds:.3f} s and {outcome.nodes:,} nodes, {baseline / seconds:,.0f}× faster than"
        f" a determinant a minor ({baseline:.0f} s)",
        "30× faster",
        baseline >= 30 * seconds,
    )


if __name__ == "__main__":
    compare("general 14×14", search_general, random_integers(14, 14), 6)
    compare("tall 50×6", search_general, random_integers(50, 6), 6)
    compare("DD, n = 30", search_dominant, dominant(30, level=False), 8)
    compare("DD with a constant diagonal, n = 30", search_dominant, dominant(30, level=True), 8)
