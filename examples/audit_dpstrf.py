"""Audit LAPACK's pivoted Cholesky factorisation, dpstrf, on a Gaussian kernel matrix.

After the first step, the residual's diagonal is 1 − K(x, x_0)². For distant points that rounds to
1, so dpstrf sees a tie and takes the first of them. In exact arithmetic the farthest point wins.
"""

import numpy as np
from scipy.linalg.lapack import dpstrf

import certify


def dpstrf_order(A, k):
    """The first k pivots, counted from 0."""
    _, permutation, _, _ = dpstrf(A)
    return permutation[:k] - 1


def gaussian_kernel(n):
    x = np.linspace(0, 8, n)
    return np.exp(-(np.subtract.outer(x, x) ** 2))


if __name__ == "__main__":
    K = gaussian_kernel(12)
    print(certify.audit(K, dpstrf_order(K, 4)))
