"""Counting singular values without a characteristic polynomial.

For any nonsingular V, as many σ_j exceed t as H − t²G has positive eigenvalues, where H = VᵀAᵀAV
and G = VᵀV (Sylvester). Let V hold approximate singular vectors, with Rayleigh quotients ρ_i, and
put d_i = ρ_i − t² and r = H − diag(ρ) G. Then H − t²G = diag(d) + N, where N is symmetric and
N_ij = d_i (G − I)_ij + r_ij. If the matrix of the N_ij / √|d_i d_j| has norm below 1, no eigenvalue
crosses 0 as N is added, so the count is that of the positive d_i.

The test weighs r_ij² against d_i d_j, so vectors good to 16 digits place a singular value to
nearly 32, repeated or not. Floating point supplies V, and balls bound r and G − I.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpq_mat, fmpz

from certify.exact.approx import Floats, approx_floats
from certify.exact.numbers import power_of_two

_FIRST_PRECISION = 160
_MORE_PRECISION = 48
# A pair is too close for Newton's method if that would turn its vectors by more than this.
_LARGEST_TURN = 2.0**-16


def _diagonal(values: list[int]) -> arb_mat:
    D = arb_mat(len(values), len(values))
    for i, value in enumerate(values):
        D[i, i] = value
    return D


def _exponent(ball: arb) -> int:
    """An e ≥ 0 with |x| ≤ 2^e for every x in the ball."""
    mantissa, exponent = ball.abs_upper().man_exp()
    return max(mantissa.bit_length() + int(exponent), 0)


def _approx(M: arb_mat) -> Floats:
    return np.array(list(map(float, M.entries()))).reshape(M.nrows(), M.ncols())


class Pencil:
    """H − t²G for one V. A has no more columns than rows, and its entries are near 2^`scale`."""

    def __init__(self, A: fmpq_mat, scale: int, V: arb_mat, precision: int) -> None:
        self._matrix, self._scale, self._vectors, self._precision = A, scale, V, precision
        self._unit = power_of_two(scale - precision // 2)  # so that integers can hold the ρ_i
        n = A.ncols()
        with ctx.workprec(precision + 32):
            B = arb_mat(A) * V * arb(1 / self._unit)
            H, G = B.transpose() * B, V.transpose() * V
            self._centres = [int((H[i, i] / G[i, i]).mid().fmpq().floor()) for i in range(n)]
            self._r = H - _diagonal(self._centres) * G
            self._skew = G - _diagonal([1] * n)
            self._near_orthogonal = bool(16 * (self._skew.transpose() * self._skew).trace() < 1)
            self._exponents = np.array(list(map(_exponent, self._r.entries()))).reshape(n, n)

    @staticmethod
    def of(A: fmpq_mat) -> Pencil:
        A = A if A.ncols() <= A.nrows() else A.transpose()
        F, scale = approx_floats(A)
        try:
            V = np.linalg.svd(F, full_matrices=False)[2].T
        except np.linalg.LinAlgError:
            V = np.eye(A.ncols())
        return Pencil(A, scale, arb_mat(V.tolist()), _FIRST_PRECISION)

    def approx(self, j: int) -> fmpq:
        """A positive guess at σ_j."""
        square = max(sorted(self._centres)[-j], 1)
        return (fmpz(square) << 2 * self._precision).isqrt() * self._unit / (1 << self._precision)

    def above(self, t: fmpq) -> int | None:
        """How many singular values exceed t > 0, which is then proved not to be one; or None."""
        square = int(((t / self._unit) ** 2).floor())
        # If b_i ≥ 2, then 2^(b_i − 2) ≤ |d_i| ≤ 2^b_i, and the floor leaves the sign of d_i alone.
        b = np.array([(centre - square).bit_length() for centre in self._centres])
        if b.min() < 2 or not self._near_orthogonal:
            return None
        # N is symmetric, so take b_i ≤ b_j. The scaled entry is at most 2 |(G − I)_ij|, of
        # Frobenius norm below 1/2, plus a term in r_ij that must be at most 1 / (2n).
        margin = 4 + 2 * (2 * len(b)).bit_length()
        too_large = 2 * self._exponents + margin > b[:, None] + b
        if (too_large & (b[:, None] <= b)).any():
            return None
        return sum(centre > square for centre in self._centres)

    def refined(self) -> Pencil:
        """The pencil of better vectors: a Newton step, then a rotation within each cluster."""
        r, centres = _approx(self._r), np.array(self._centres, object)
        gaps = np.subtract.outer(centres, centres).astype(float)
        close = np.maximum(abs(r), abs(r.T)) + 1 >= _LARGEST_TURN * abs(gaps)
        newton, rotation = -r.T / np.where(close, 1, gaps), np.eye(len(r))
        for cluster in _clusters(close, np.argsort(centres)):
            block = np.ix_(cluster, cluster)
            newton[block] = -_approx_block(self._skew, cluster) / 2
            shifted = np.diag(gaps[cluster, cluster[0]]) + (r[block] + r[block].T) / 2
            rotation[block] = np.linalg.eigh(shifted)[1]
        precision = self._precision + _MORE_PRECISION
        with ctx.workprec(precision):
            V = self._vectors + self._vectors * arb_mat(newton.tolist())
            V = (V * arb_mat(rotation.tolist())).mid()
        return Pencil(self._matrix, self._scale, V, precision)


def _approx_block(M: arb_mat, indices: list[int]) -> Floats:
    return np.array([[float(M[i, j]) for j in indices] for i in indices])


def _clusters(close: np.ndarray, order: np.ndarray) -> list[list[int]]:
    """The order, cut wherever no close pair spans the cut."""
    places = np.arange(len(order))
    reach = np.maximum.accumulate((close[np.ix_(order, order)] * places).max(axis=1))
    cuts = [0, *(np.flatnonzero(reach == places) + 1)]
    return [order[start:end].tolist() for start, end in pairwise(cuts)]
