"""Proved singular values, against mpmath's unproved ones."""

import mpmath

from benchmarks.cross import random_integers
from benchmarks.measure import cpu_seconds, show
from certify.api.singular_values import singular_values


def main() -> None:
    A = random_integers(100, 100)
    seconds, proved = cpu_seconds(lambda: singular_values(A, digits=15))
    with mpmath.workdps(30):
        M = mpmath.matrix([[int(entry) for entry in row] for row in A.tolist()])
        baseline, values = cpu_seconds(lambda: mpmath.svd_r(M, compute_uv=False), repeats=1)
        for enclosure, value in zip(proved, values, strict=True):
            assert mpmath.mpmathify(enclosure.lo) <= value <= mpmath.mpmathify(enclosure.hi)
    show(
        "all singular values to 15 digits, n = 100",
        f"{seconds:.3f} s, {baseline / seconds:.0f}× faster than `mpmath.svd_r` at 30 digits"
        f" without vectors ({baseline:.1f} s)",
        "30× faster",
        baseline >= 30 * seconds,
    )


if __name__ == "__main__":
    main()
