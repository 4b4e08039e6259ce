"""Algorithm 1 as the paper writes it, one exact rank-one update a step."""

from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mat

from certify.algorithms.cross.run import Run
from certify.errors import InputError
from certify.exact.matrix import submatrix
from certify.progress import task

Position = tuple[int, int]
_Step = tuple[Position, fmpq_mat, fmpq_mat]


def largest_entries(R: fmpq_mat) -> list[Position]:
    """Where |R| is largest, in the order of the tie rule: diagonal, lowest row, lowest column."""
    sizes = [abs(entry) for entry in R.entries()]
    largest = max(sizes)
    if largest == 0:
        return []
    places = [divmod(at, R.ncols()) for at, size in enumerate(sizes) if size == largest]
    return sorted(places, key=lambda place: (place[0] != place[1], place))


def _step(R: fmpq_mat, at: Position) -> tuple[_Step, fmpq_mat]:
    column = submatrix(R, range(R.nrows()), [at[1]])
    row = submatrix(R, [at[0]], range(R.ncols())) / R[at]
    return (at, column, row), R - column * row


def _record(A: fmpq_mat, steps: Sequence[_Step], R: fmpq_mat) -> Run:
    columns = [entry for _, column, _ in steps for entry in column.entries()]
    return Run(
        matrix=A,
        rows=tuple(at[0] for at, _, _ in steps),
        cols=tuple(at[1] for at, _, _ in steps),
        pivots=tuple(column[at[0], 0] for at, column, _ in steps),
        lower=fmpq_mat(len(steps), A.nrows(), columns).transpose(),
        upper=fmpq_mat(len(steps), A.ncols(), [x for _, _, row in steps for x in row.entries()]),
        error=max(map(abs, R.entries()), default=fmpq(0)),
    )


def eliminate(A: fmpq_mat, k: int) -> Run:
    """k steps of complete pivoting, or as many as the rank allows."""
    steps: list[_Step] = []
    R = A
    with task("pivots", k) as advance:
        while len(steps) < k and (places := largest_entries(R)):
            step, R = _step(R, places[0])
            steps.append(step)
            advance()
    return _record(A, steps, R)


def follow(A: fmpq_mat, rows: Sequence[int], cols: Sequence[int]) -> Run:
    """Eliminate in a given order, which need not be that of complete pivoting."""
    steps: list[_Step] = []
    R = A
    for at in zip(rows, cols, strict=True):
        if R[at] == 0:
            raise InputError(f"the pivot of step {len(steps) + 1} is 0")
        step, R = _step(R, at)
        steps.append(step)
    return _record(A, steps, R)


def every_tie_break(A: fmpq_mat, k: int) -> Iterator[Run]:
    """Every run of k steps that complete pivoting allows, that of the tie rule first."""

    def walk(steps: list[_Step], R: fmpq_mat) -> Iterator[Run]:
        places = largest_entries(R) if len(steps) < k else []
        if not places:
            yield _record(A, steps, R)
        for at in places:
            step, rest = _step(R, at)
            yield from walk([*steps, step], rest)

    return walk([], A)
