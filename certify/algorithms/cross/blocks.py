"""Algorithm 1 a block of steps at a time: guess their order, factor once, and confirm it.

The run is always that of `stepwise`, which takes the small matrices and the steps that floating
point cannot foresee.
"""

from collections.abc import Sequence
from math import isqrt

from flint import fmpq_mat

from certify.algorithms.cross import stepwise
from certify.algorithms.cross.factor import factor, schur
from certify.algorithms.cross.run import Run, Step, record
from certify.errors import InputError
from certify.exact.entries import clearing_pays
from certify.exact.matrix import shape
from certify.progress import task

_SMALL = 20_000  # entries times steps


def _is_small(A: fmpq_mat, k: int) -> bool:
    return k <= 2 or k * A.nrows() * A.ncols() <= _SMALL


def _reach(A: fmpq_mat) -> int:
    """How many steps are cheaper without fractions than in lowest terms."""
    return min(shape(A)) if clearing_pays(A) else 2 * isqrt(max(shape(A)))


def take_block(
    A: fmpq_mat, steps: list[Step], R: fmpq_mat, most: int
) -> tuple[list[Step], fmpq_mat]:
    """`steps`, which left R, and up to `most` more that are proved right; and their residual."""
    from certify.algorithms.cross.confirm import doubtful_step  # numpy loads only when needed
    from certify.algorithms.cross.guess import approx_order

    start = len(steps)
    longer = steps + factor(A, [step.at for step in steps] + approx_order(R, most), start)
    while len(longer) > start:
        rest = schur(A, [step.at for step in longer])
        doubtful = doubtful_step(A, longer, start, rest)
        if doubtful is None:
            return longer, rest
        del longer[doubtful:]
    return steps, R


def eliminate(A: fmpq_mat, k: int) -> Run:
    """k steps of complete pivoting, or as many as the rank allows."""
    k = min(k, *shape(A))
    if _is_small(A, k):
        return stepwise.eliminate(A, k)
    steps: list[Step] = []
    R, zero, reach = A, fmpq_mat(*shape(A)), min(k, _reach(A))
    length, next_block, pause = k, 0, 1
    with task("pivots", k) as advance:
        while (done := len(steps)) < k and zero != R:
            if next_block <= done < reach:
                steps, R = take_block(A, steps, R, min(length, reach - done))
                gained = len(steps) - done
                length = 2 * gained + 4
                if gained <= 1 + done // 16:  # too few to pay for factoring the earlier ones again
                    next_block, pause = len(steps) + pause, 2 * pause
            else:
                step, R = stepwise.take_step(R, stepwise.largest_entries(R)[0])
                steps.append(step)
            advance(len(steps) - done)
    return record(A, steps, R)


def follow(A: fmpq_mat, rows: Sequence[int], cols: Sequence[int]) -> Run:
    """Eliminate in a given order, which need not be that of complete pivoting."""
    order = list(zip(rows, cols, strict=True))
    if _is_small(A, len(order)) or len(order) > _reach(A):
        return stepwise.follow(A, rows, cols)
    steps = factor(A, order)
    if len(steps) < len(order):
        raise InputError(f"the pivot of step {len(steps) + 1} is 0")
    return record(A, steps, schur(A, order))
