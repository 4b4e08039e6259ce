"""The entries of a large matrix: walking them, and clearing their denominators."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import product

from flint import fmpq, fmpq_mat, fmpz

from certify.exact.matrix import diagonal, shape

_LONGEST = 160  # bits


def each_entry(A: fmpq_mat) -> Iterator[fmpq]:
    """The entries row by row, without the memory that a list of them takes."""
    return map(A.__getitem__, product(range(A.nrows()), range(A.ncols())))


def common_denominator(entries: Iterable[fmpq]) -> fmpz:
    return reduce(fmpz.lcm, (entry.q for entry in entries), fmpz(1))


def cleared(entries: Sequence[fmpq]) -> tuple[list[fmpz], fmpz]:
    """The entries times their common denominator, and that denominator."""
    scale = common_denominator(entries)
    if scale == 1:
        return [entry.p for entry in entries], scale
    return [entry.p * (scale // entry.q) for entry in entries], scale


def clearing_pays(A: fmpq_mat) -> bool:
    """Whether to eliminate without fractions, judged by the diagonal, one row and one column.

    It pays for integers, decimals and doubles. The cleared minors of a Cauchy matrix, or of a
    strongly graded one, grow much faster than its residuals do in lowest terms.
    """
    nrows, ncols = shape(A)
    sample = [A[i, ncols // 2] for i in range(nrows)] + [A[nrows // 2, j] for j in range(ncols)]
    sample += diagonal(A)
    sample = [entry for entry in sample[:: 1 + len(sample) // 600] if entry] or [fmpq(1)]
    common = common_denominator(sample).bit_length()
    largest = max(entry.p.bit_length() - entry.q.bit_length() for entry in sample)
    cauchy_like = common > 2 * max(entry.q.bit_length() for entry in sample) + 64
    graded = min(common, common + largest) > _LONGEST
    return not (cauchy_like or graded)
