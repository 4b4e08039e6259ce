"""The exact record of an elimination."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from certify.exact.matrix import submatrix

Position = tuple[int, int]

# The steps' denominators multiply in one product of the factors, so a few are taken at a time.
_STEPS_IN_A_PRODUCT = 4


def tie_rank(at: Position) -> tuple[bool, Position]:
    """The tie rule as a sort key: the diagonal first, then the lowest row and column."""
    return at[0] != at[1], at


class Step(NamedTuple):
    """Where the pivot is, the residual's column through it, and its row over the pivot."""

    at: Position
    column: list[fmpq]
    row: list[fmpq]

    @property
    def pivot(self) -> fmpq:
        return self.column[self.at[0]]


@dataclass(frozen=True)
class Run:
    """The steps taken, which are fewer than those asked for when the rank is smaller.

    Column j of `lower` is the residual's pivot column at step j, and row j of `upper` is its
    pivot row over the pivot, so that the approximation is `lower * upper`.
    """

    matrix: fmpq_mat
    rows: tuple[int, ...]
    cols: tuple[int, ...]
    pivots: tuple[fmpq, ...]
    lower: fmpq_mat
    upper: fmpq_mat
    error: fmpq

    def residual(self, steps: int) -> fmpq_mat:
        """What is left of the matrix after the first `steps` steps, by the factors."""
        R = fmpq_mat(self.matrix)
        taken = range(min(steps, len(self.pivots)))
        for start in taken[::_STEPS_IN_A_PRODUCT]:
            some = taken[start : start + _STEPS_IN_A_PRODUCT]
            lower = submatrix(self.lower, range(R.nrows()), some)
            R = R - lower * submatrix(self.upper, some, range(R.ncols()))
        return R


def record(A: fmpq_mat, steps: Sequence[Step], R: fmpq_mat) -> Run:
    """The run that took these steps on A and left R."""
    k = len(steps)
    return Run(
        matrix=A,
        rows=tuple(step.at[0] for step in steps),
        cols=tuple(step.at[1] for step in steps),
        pivots=tuple(step.pivot for step in steps),
        lower=fmpq_mat(k, A.nrows(), [x for step in steps for x in step.column]).transpose(),
        upper=fmpq_mat(k, A.ncols(), [x for step in steps for x in step.row]),
        error=max((abs(entry) for entry in R.entries() if entry), default=fmpq(0)),
    )
