"""Elimination in a given order, and the certificates of kind "cross"."""

from dataclasses import dataclass

from flint import fmpq, fmpq_mat

from certify.checker.fields import Field, require, show
from certify.checker.linear import Residual, shape
from certify.checker.work import store


@dataclass(frozen=True)
class Step:
    pivot: fmpq
    largest: fmpq  # modulus in the residual before the step
    row: list[fmpq]  # of that residual
    column: list[fmpq]


class Order:
    """The steps of one pivot order, taken when they are first needed."""

    def __init__(self, A: fmpq_mat, rows: list[int], cols: list[int]) -> None:
        self.A, self.rows, self.cols = A, rows, cols
        self._steps: list[Step] = []
        self._residual = Residual(A)

    def steps(self, m: int) -> list[Step]:
        """The first m steps. They may be fewer only because the residual has become 0."""
        R, (nrows, ncols), done = self._residual, shape(self.A), len(self._steps)
        for i, j in zip(self.rows[done:m], self.cols[done:m], strict=True):
            row, column = [R[i, c] for c in range(ncols)], [R[r, j] for r in range(nrows)]
            self._steps.append(Step(R[i, j], R.largest, row, column))
            R.eliminate(i, j)
        require(m <= len(self.rows) or R.largest == 0, "the pivot order ends before the rank")
        return self._steps[:m]

    def error(self, m: int) -> fmpq:
        """The largest modulus in the residual after m steps."""
        self.steps(m)
        return self._steps[m].largest if m < len(self._steps) else self._residual.largest

    def is_complete_pivoting(self, m: int) -> bool:
        return all(abs(step.pivot) == step.largest for step in self.steps(m))

    def factors(self, m: int) -> tuple[fmpq_mat, fmpq_mat]:
        """L and U with residual = A − LU. The pivots are in L."""
        steps, (nrows, ncols) = self.steps(m), shape(self.A)
        store(len(steps) * (nrows + ncols), max((s.pivot.height_bits() for s in steps), default=0))
        L = fmpq_mat(len(steps), nrows, [x for step in steps for x in step.column]).transpose()
        return L, fmpq_mat(len(steps), ncols, [x / step.pivot for step in steps for x in step.row])


def read_order(A: fmpq_mat, rows: Field, cols: Field) -> tuple[list[int], list[int]]:
    pivot_rows = rows.indices(A.nrows())
    return pivot_rows, cols.indices(A.ncols(), len(pivot_rows))


def verify(A: fmpq_mat, statement: Field, evidence: Field) -> list[str]:
    evidence.record()
    steps, rows, cols, pivots, error = statement.record("k", "rows", "cols", "pivots", "error")
    k, stated_error = steps.integer(0, 2**53), error.number()
    order = Order(A, *read_order(A, rows, cols))
    stated = [pivot.number() for pivot in pivots.items(len(order.rows))]
    require(len(stated) <= k, "there are more than k pivots")
    for j, (step, pivot) in enumerate(zip(order.steps(k), stated, strict=True), start=1):
        require(step.pivot == pivot, f"pivot {j} is {show(step.pivot)}, not {show(pivot)}")
        require(abs(pivot) == step.largest, f"pivot {j} is not a largest entry of the residual")
    require(order.error(k) == stated_error, f"the error is {show(order.error(k))}, not as stated")
    stop = f", stopping at the rank {len(stated)}," if len(stated) < k else ""
    return [
        f"Complete pivoting on A with k = {k}{stop} can take rows {order.rows} "
        f"and columns {order.cols}, in this order.",
        f"The pivots are [{', '.join(map(show, stated))}].",
        f"The largest modulus in the residual is {show(stated_error)}.",
    ]
