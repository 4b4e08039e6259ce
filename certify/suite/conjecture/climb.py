"""A seeded local search against an inequality. It climbs in exact arithmetic, so that it stays in
the class, meets ties exactly, and takes the same path on every machine."""

from random import Random

from flint import fmpq, fmpq_mat

from certify.claims.conjecture import conjectured, sides_of
from certify.claims.language.budget import FIRST_BITS, Budget
from certify.claims.language.case import Subject
from certify.errors import BudgetExceeded
from certify.exact.numbers import power_of_two
from certify.suite.conjecture.repair import (
    SYMMETRIC_CLASSES,
    Rows,
    repaired,
    rounded,
    with_entry,
)

_ENTRY_BITS = 24
_HOPELESS = fmpq(-2)
_VIOLATED = fmpq(1, 2**40)


def _violation(statement: str, matrix_class: str, rows: Rows, k: int) -> fmpq:
    """(lhs − rhs) / (|lhs| + |rhs|), which is positive where the inequality fails."""
    case = Subject(fmpq_mat(rows)).case(k)
    try:
        for hypothesis in conjectured(statement, matrix_class).requires:
            if not hypothesis.fact(case).decide(Budget(), fmpq(1)).holds:
                return _HOPELESS
        left, relation, right = sides_of(statement, case)
        lhs, rhs = left.enclose(FIRST_BITS).lo, right.enclose(FIRST_BITS).hi
    except (ArithmeticError, BudgetExceeded):
        return _HOPELESS
    if lhs == rhs == 0:
        return fmpq(1) if relation == "<" else _HOPELESS
    gap = (lhs - rhs) / (abs(lhs) + abs(rhs))
    return abs(gap) if relation == "=" else gap


def _mutated(rows: Rows, matrix_class: str, rng: Random) -> Rows:
    n = len(rows)
    i, j = rng.randrange(n), rng.randrange(n)
    step = fmpq(rng.randint(-64, 64), 64) * power_of_two(-rng.choice((0, 0, 1, 2, 3, 5, 7)))
    sizes = [max(map(abs, row)) or fmpq(1) for row in rows]
    symmetric = matrix_class in SYMMETRIC_CLASSES
    move = rng.randrange(10)
    if move == 0:  # scale everything: an inequality need not be homogeneous
        return [[a * power_of_two(1 if step > 0 else -1) for a in row] for row in rows]
    if move <= 3:  # scale row i (j = i) or add a multiple of row j to it, and likewise for columns
        j = i if move == 1 else j
        T = fmpq_mat([[int(r == c) for c in range(n)] for r in range(n)])
        T[i, j] += step
        mixed = T * fmpq_mat(rows) * T.transpose() if symmetric else T * fmpq_mat(rows)
        return [[rounded(a, _ENTRY_BITS) for a in row] for row in mixed.tolist()]
    if move == 4:  # move weight within a row, which keeps its dominance
        other = rng.randrange(n)
        shift = abs(step) * abs(rows[i][other])
        rows = with_entry(
            rows, i, other, rounded(rows[i][other] * (1 - abs(step)), _ENTRY_BITS), matrix_class
        )
        value = rows[i][j] + (shift if rows[i][j] > 0 else -shift)
    elif move == 5:
        value = rng.choice((fmpq(0), -rows[i][j], sizes[i], -sizes[i]))
    else:
        value = rows[i][j] + step * min(sizes[i], sizes[j] if symmetric else sizes[i])
    return with_entry(rows, i, j, rounded(value, _ENTRY_BITS), matrix_class)


def climb(statement: str, matrix_class: str, rows: Rows, k: int, steps: int, rng: Random) -> Rows:
    """The worst matrix seen in that many steps from `rows`. Early steps may go downhill."""
    best = current = _violation(statement, matrix_class, rows, k)
    worst = rows
    for left in range(steps, 0, -1):
        if best > _VIOLATED:
            break
        trial = repaired(_mutated(rows, matrix_class, rng), matrix_class)
        score = _violation(statement, matrix_class, trial, k)
        slack = (1 + current) * (1 - current) * fmpq(left**3, 100 * steps**3)
        if score >= current - max(slack, fmpq(0)):
            rows, current = trial, score
            if score > best:
                worst, best = trial, score
    return worst
