"""The exact record of an elimination."""

from dataclasses import dataclass

from flint import fmpq, fmpq_mat

from certify.exact.matrix import submatrix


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
        """What is left of the matrix after the first `steps` steps."""
        taken = range(min(steps, len(self.pivots)))
        lower = submatrix(self.lower, range(self.matrix.nrows()), taken)
        return self.matrix - lower * submatrix(self.upper, taken, range(self.matrix.ncols()))
