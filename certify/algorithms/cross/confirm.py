"""The proof that an order is that of complete pivoting, from its exact factors.

Let T_j be the residual before step j over that step's pivot p_j, and let l_j and u_j be its pivot
column and row. The step is right when no entry of T_j exceeds 1 in modulus, and no tie comes
first. Going backwards, T_j = l_j u_jᵀ + (p_{j+1} / p_j) T_{j+1} involves only numbers near 1 or
below, so 64-bit integers enclose every T_j, however long the exact entries are and however fast
the pivots fall. Only the entries that come within the radius of ±1 are computed exactly.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from flint import fmpq, fmpq_mat

from certify.algorithms.cross.factor import Quotients, schur
from certify.algorithms.cross.run import Position, Step, tie_rank
from certify.exact.approx import Integers
from certify.exact.entries import each_entry
from certify.exact.matrix import shape

_BITS = 28
_ONE = 1 << _BITS
# No operand exceeds 2^30, so a sum of two products fits in 63 bits. In a right step none exceeds
# 2 · _ONE by more than the radius.
_LIMIT = 4 * _ONE
# What a step adds to the radius, in last places. Rounding the factors moves l u by less than 9,
# rounding the ratio moves the other product by at most 4, and the shift loses less than 1.
_ROUNDING = 14


def _fixed(values: Iterable[fmpq], divisor: fmpq) -> Integers | None:
    """The values over the divisor in fixed point, rounded down, unless one is past the limit."""
    up, down = divisor.q << _BITS, divisor.p
    pairs = values.pairs if isinstance(values, Quotients) else ((x.p, x.q) for x in values)
    try:
        floors = np.fromiter((int(p * up // (q * down)) if p else 0 for p, q in pairs), np.int64)
    except OverflowError:
        return None
    return floors if floors.min() >= -_LIMIT and floors.max() <= _LIMIT else None


class _Entries:
    """Exact entries of the residuals, asked for from the last step towards the first."""

    def __init__(self, A: fmpq_mat, steps: Sequence[Step], R: fmpq_mat) -> None:
        self._matrix, self._steps = A, steps
        self._whole = len(steps), R
        self._known: dict[Position, tuple[int, fmpq]] = {}

    def before(self, j: int, places: Sequence[Position]) -> list[fmpq]:
        if 8 * len(places) > self._matrix.nrows() * self._matrix.ncols():
            self._whole = j, schur(self._matrix, [step.at for step in self._steps[:j]])
            self._known.clear()
            return [self._whole[1][at] for at in places]
        return [self._entry(j, at) for at in places]

    def _entry(self, j: int, at: Position) -> fmpq:
        later, value = self._known.get(at) or (self._whole[0], self._whole[1][at])
        for step in self._steps[j:later]:
            value = value + step.column[at[0]] * step.row[at[1]]
        self._known[at] = j, value
        return value


def _is_first(steps: Sequence[Step], j: int, sizes: Integers, radius: int, exact: _Entries) -> bool:
    """Whether pivot j beats every other entry; `sizes` is within `radius` of |T_j|."""
    if int(sizes.max()) - radius > _ONE:
        return False
    near = np.flatnonzero(sizes >= max(_ONE - radius, 0)).tolist()
    rivals = [at for flat in near if (at := divmod(flat, sizes.shape[1])) != steps[j].at]
    size, rank = abs(steps[j].pivot), tie_rank(steps[j].at)
    return all(
        abs(value) < size if tie_rank(at) < rank else abs(value) <= size
        for at, value in zip(rivals, exact.before(j, rivals), strict=True)
    )


def doubtful_step(A: fmpq_mat, steps: Sequence[Step], start: int, R: fmpq_mat) -> int | None:
    """None if all the steps from `start` on are proved right, and else one that is not.

    The steps leave the residual R. The one returned is the first wrong step, unless a later one
    is so wrong that the numbers leave their range.
    """
    exact, doubtful = _Entries(A, steps, R), None
    T, radius, later_pivot = _fixed(each_entry(R), steps[-1].pivot), 1, steps[-1].pivot
    for j in reversed(range(start, len(steps))):
        pivot = steps[j].pivot
        column, row = _fixed(steps[j].column, pivot), _fixed(steps[j].row, fmpq(1))
        ratio = int((later_pivot / pivot * _ONE).floor())
        if T is None or column is None or row is None or abs(ratio) > _LIMIT:
            return j
        T = (np.outer(column, row) + ratio * T.reshape(shape(A))) >> _BITS
        radius = ((abs(ratio) + 1) * radius >> _BITS) + 1 + _ROUNDING
        sizes = np.abs(T)
        if sizes.max() > _LIMIT:
            return j
        if not _is_first(steps, j, sizes, radius, exact):
            doubtful = j
        later_pivot = pivot
    return doubtful
