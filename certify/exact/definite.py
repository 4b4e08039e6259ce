"""Quick proofs, either way, that a symmetric matrix is positive semidefinite.

Floating point proposes a Cholesky factor or a direction of negative curvature, and exact
integers check it. Near a singular matrix neither may be found.
"""

from math import log2

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from certify.exact.approx import Floats, approx_integers
from certify.exact.matrix import diagonal
from certify.exact.numbers import binary_exponent, power_of_two

_BITS = 60


def _equilibrated(A: fmpq_mat, scales: list[fmpq]) -> list[int]:
    """The entries of 2^_BITS · D A D, rounded down, for the diagonal D of these scales."""
    entries: list[int] = []
    for row, scale in zip(A.tolist(), scales, strict=True):
        left = scale * (1 << _BITS)
        pairs = zip(row, scales, strict=True)
        entries += [int((x * (left * right)).floor()) if x else 0 for x, right in pairs]
    return entries


def _curves_down(A: fmpq_mat, scales: list[fmpq], F: Floats) -> bool:
    """Whether xᵀAx < 0 along F's lowest eigenvector."""
    direction = approx_integers(np.linalg.eigh(F)[1][:, :1], _BITS).entries()
    x = fmpq_mat([[scale * entry] for scale, entry in zip(scales, direction, strict=True)])
    return bool((x.transpose() * (A * x))[0, 0] < 0)


def _exceeds_a_square(Z: fmpz_mat, F: Floats, lowest: float) -> bool:
    """Whether every symmetric matrix within 1 of Z, entry by entry, is C Cᵀ plus a DD matrix
    with a positive diagonal. F ≈ Z / 2^_BITS has the least eigenvalue `lowest` > 0."""
    n = len(F)
    bits = min(max(round(1.5 * log2(n) - log2(lowest)) + 6, _BITS // 2), _BITS - 2)
    try:
        C = approx_integers(np.linalg.cholesky(F - lowest / 2 * np.eye(n)), bits)
    except np.linalg.LinAlgError:
        return False
    unit = 1 << (2 * bits - _BITS)
    rest = (Z * unit - C * C.transpose()).tolist()
    return all(2 * row[i] - sum(map(abs, row)) >= n * unit for i, row in enumerate(rest))


def quick_verdict(A: fmpq_mat) -> bool | None:
    """Whether the symmetric A is SPSD, with proof, or None if no proof was found."""
    n, entries = A.nrows(), diagonal(A)
    if min(entries) <= 0:
        return False if min(entries) < 0 else None
    scales = [power_of_two(-(binary_exponent(entry) // 2)) for entry in entries]
    scaled = _equilibrated(A, scales)
    if max(map(abs, scaled)) > 4 << _BITS:  # the diagonal is below 4, so a 2×2 minor is negative
        return False
    F = np.ldexp(np.array(scaled, float), -_BITS).reshape(n, n)
    lowest = float(np.linalg.eigvalsh(F)[0])
    if lowest < 0:
        return False if _curves_down(A, scales, F) else None
    if lowest > 2.0**-50 and _exceeds_a_square(fmpz_mat(n, n, scaled), F, lowest):
        return True
    return None
