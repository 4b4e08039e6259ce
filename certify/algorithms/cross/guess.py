"""Complete pivoting in floating point, which only suggests an order."""

import numpy as np
from flint import fmpq_mat

from certify.algorithms.cross.run import Position
from certify.exact.approx import approx_floats

# Against the first pivot: a difference that is taken for a tie, and a pivot too small to trust.
_TIE = 2.0**-48
_FLOOR = 2.0**-36


def approx_order(R: fmpq_mat, k: int, floor: float = _FLOOR) -> list[Position]:
    """At most k pivots, and fewer if they fall below `floor` times the first."""
    F, _ = approx_floats(R)
    order: list[Position] = []
    while len(order) < k:
        sizes = np.abs(F)
        largest = sizes.max()
        if largest < floor:
            break
        tied = sizes >= max(largest - _TIE, 0.999 * largest)
        if tied.diagonal().any():
            i = j = int(tied.diagonal().argmax())
        else:
            i, j = divmod(int(tied.argmax()), F.shape[1])
        order.append((i, j))
        F -= np.outer(F[:, j], F[i] / F[i, j])
        F[i], F[:, j] = 0, 0
    return order
