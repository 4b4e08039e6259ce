"""From a counterexample to a smaller one with simpler entries. Each step is refuted exactly."""

from collections.abc import Iterator
from itertools import combinations, product

from flint import fmpq, fmpq_mat

from certify.claims.language.case import Subject
from certify.claims.language.claim import Claim
from certify.claims.language.outcome import judge
from certify.exact.verdict import Verdict
from certify.suite.conjecture.repair import (
    SYMMETRIC_CLASSES,
    Rows,
    nearest_integer,
    repaired,
    rounded,
    with_entry,
)

_WORK = 400_000  # entries of all the matrices tried


def complexity(rows: Rows) -> tuple[int, int, int, int]:
    entries = [a for row in rows for a in row]
    return (
        len(entries),
        sum(len(str(abs(a))) for a in entries),
        sum(int(abs(a.p) + a.q) for a in entries),
        sum(a < 0 for a in entries),
    )


def _without(rows: Rows, lost_rows: tuple[int, ...], lost_cols: tuple[int, ...]) -> Rows:
    kept = (row for i, row in enumerate(rows) if i not in lost_rows)
    return [[a for j, a in enumerate(row) if j not in lost_cols] for row in kept]


def _smaller(rows: Rows, matrix_class: str) -> Iterator[Rows]:
    nrows, ncols = len(rows), len(rows[0])
    n = min(nrows, ncols)
    for size in range(2, n):
        yield [row[:size] for row in rows[:size]]
        yield [row[-size:] for row in rows[-size:]]
    if n > 2:
        yield from (_without(rows, (i,), (i,)) for i in range(n))
    if 3 < n <= 10:
        yield from (_without(rows, pair, pair) for pair in combinations(range(n), 2))
    if matrix_class == "general" and 2 < n <= 10:
        yield from (_without(rows, (i,), (j,)) for i, j in product(range(nrows), range(ncols)))


def _rounder(rows: Rows) -> Iterator[Rows]:
    largest = max(abs(a) for row in rows for a in row)
    for top in (*range(1, 13), 16, 20, 30, 50, 99, *(10**e - 1 for e in (3, 4, 6, 9, 14))):
        yield [[nearest_integer(a * top / largest) for a in row] for row in rows]
    yield [[nearest_integer(a) for a in row] for row in rows]
    for bits in (1, 2, 3, 4, 6, 8, 12, 16):
        yield [[rounded(a, bits) for a in row] for row in rows]


def _simpler_entries(rows: Rows, matrix_class: str) -> Iterator[Rows]:
    for i, j in product(range(len(rows)), range(len(rows[0]))):
        a = rows[i][j]
        if a == 0 or (j < i and matrix_class in SYMMETRIC_CLASSES):
            continue
        sign = fmpq(1 if a > 0 else -1)
        simple = (fmpq(0), sign, nearest_integer(a / 2), nearest_integer(a), a - sign, abs(a))
        for value in (*simple, rounded(a, 1), rounded(a, 4)):
            yield with_entry(rows, i, j, value, matrix_class)


def refuting_k(claim: Claim, rows: Rows, ks: range) -> int | None:
    subject = Subject(fmpq_mat(rows))
    subject.elimination(ks.stop)
    return next((k for k in ks if judge(claim, subject.case(k)).verdict == Verdict.REFUTED), None)


def shrink(claim: Claim, matrix_class: str, rows: Rows, k: int, fixed: bool) -> tuple[Rows, int]:
    """A counterexample that none of the simplifications improves, or the best within the work
    allowed. Unless `fixed`, k may fall too."""
    work, tried = 0, set()
    while True:
        edits = (_smaller(rows, matrix_class), _rounder(rows), _simpler_entries(rows, matrix_class))
        for trial in (repaired(edit, matrix_class) for kind in edits for edit in kind):
            if complexity(trial) >= complexity(rows) or str(trial) in tried:
                continue
            tried.add(str(trial))
            resized = len(trial) < len(rows) and not fixed
            ks = range(1, min(k + 1, len(trial))) if resized else range(k, k + 1)
            work += len(ks) * len(trial) * len(trial[0])
            if work > _WORK:
                return rows, k
            if found := refuting_k(claim, trial, ks):
                rows, k = trial, found
                break
        else:
            return rows, k
