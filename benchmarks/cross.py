"""Complete pivoting with exact pivots, against an exact factorisation that searches none."""

import math
from random import Random

from flint import fmpq_mat

from benchmarks.measure import cpu_seconds, show
from certify.algorithms.cross import eliminate
from certify.api.cross import cross_approximation
from certify.exact.matrix import build


def random_integers(nrows: int, ncols: int, seed: int = 0) -> fmpq_mat:
    """Uniform within ±1000."""
    random = Random(seed)
    return build(nrows, ncols, lambda i, j: random.randint(-1000, 1000))


def complete_pivoting() -> None:
    A = random_integers(200, 200)
    baseline = seconds = math.inf
    for _ in range(5):  # in turns, so that both meet the same machine
        baseline = min(baseline, cpu_seconds(A.numer_denom()[0].fflu, repeats=1)[0])
        once, run = cpu_seconds(lambda: eliminate(A, 200), repeats=1)
        seconds = min(seconds, once)
    assert abs(math.prod(run.pivots)) == abs(A.det())
    show(
        "complete pivoting, n = 200, all pivots exact",
        f"{seconds:.2f} s, {seconds / baseline:.2f}× `fmpz_mat.fflu` ({baseline:.2f} s)",
        "at most 1.5×",
        seconds <= 1.5 * baseline,
    )


def kernel(n: int = 10_000, k: int = 20) -> None:
    read = 0

    def entry(i: int, j: int) -> float:
        nonlocal read
        read += 1
        return math.exp(-(((i - j) / 1000) ** 2))

    seconds, _ = cpu_seconds(lambda: cross_approximation(entry, k, n=n, assume="spsd"), repeats=1)
    show(
        f"Gaussian kernel as a function, n = {n:,}, k = {k}",
        f"{read:,} of {n * n:,} entries, {seconds:.1f} s",
        "at most n(k + 1) entries",
        read <= n * (k + 1),
    )


if __name__ == "__main__":
    complete_pivoting()
    kernel()
