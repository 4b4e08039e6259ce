"""Clearing denominators, and when it pays."""

from collections.abc import Iterable
from functools import reduce

from flint import fmpq, fmpq_mat, fmpz

from certify.exact.matrix import shape


def common_denominator(entries: Iterable[fmpq]) -> fmpz:
    return reduce(fmpz.lcm, (entry.q for entry in entries), fmpz(1))


def shares_denominators(A: fmpq_mat) -> bool:
    """Whether clearing denominators keeps the entries short, judged by one row and one column.

    It does for integers, decimals and doubles. It does not for a Cauchy matrix, whose cleared
    minors grow much faster than its residuals do in lowest terms.
    """
    nrows, ncols = shape(A)
    middle = [A[i, ncols // 2] for i in range(nrows)] + [A[nrows // 2, j] for j in range(ncols)]
    longest = max(entry.q.bit_length() for entry in middle)
    return bool(common_denominator(middle).bit_length() <= 2 * longest + 64)
