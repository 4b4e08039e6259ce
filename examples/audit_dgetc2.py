"""Audit LAPACK's LU factorisation with complete pivoting, dgetc2.

On a random matrix its order is exactly right. On the Hilbert matrix of order 30, rounded to
doubles, half of the Schur complements are rounding noise, and it takes entries far from the
largest. Which step is the first wrong one can depend on the processor's BLAS kernels.
"""

import numpy as np
from scipy.linalg import hilbert
from scipy.linalg.lapack import dgetc2

import certify


def permutation(interchanges):
    """LAPACK records that step i exchanged places i and interchanges[i]."""
    order = list(range(len(interchanges)))
    for i, j in enumerate(interchanges):
        order[i], order[j] = order[j], order[i]
    return order


def dgetc2_order(A):
    """The pivots' rows and columns. scipy's wrapper counts them from 0 already."""
    _, row_interchanges, column_interchanges, _ = dgetc2(A)
    return permutation(row_interchanges), permutation(column_interchanges)


if __name__ == "__main__":
    for A in (np.random.default_rng(0).standard_normal((8, 8)), hilbert(30)):
        print(certify.audit(A, *dgetc2_order(A), bounds=False), end="\n\n")
