"""The pattern of the doubly DD records, in its simplest form."""

from flint import fmpq, fmpq_mat

from certify.exact.matrix import identity


def capped_cycle(n: int, d: fmpq) -> fmpq_mat:
    """diag(C, d·[[1, 1], [−1, 1]]) for n ≥ 4 and 0 < d < 1, on which r_m ≥ 2(1 − d)(n − 2).

    C is the bidiagonal matrix of order n − 2, closed to a cycle by −(1 − d) in its upper right
    corner. The pivots are 1, …, 1, d, d, 2d, and every entry of C⁻¹ is 1/d or (1 − d)/d.
    """
    A = identity(n)
    for i in range(1, n - 2):
        A[i, i - 1] = -1
    A[0, n - 3] = d - 1
    A[n - 2, n - 2] = A[n - 2, n - 1] = A[n - 1, n - 1] = d
    A[n - 1, n - 2] = -d
    return A
