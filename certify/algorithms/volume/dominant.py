"""The largest k×k minor of a DD matrix, which Theorem 4 finds among the principal ones.

A principal minor is the product of the pivots taken so far and a principal minor of their Schur
complement. Hadamard's inequality bounds that by its rows, in which the diagonal dominates. The
complement is never formed: its diagonal is kept, with bounds on the rest of each row.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import arb, arb_mat, fmpq, fmpq_mat

from certify.algorithms.volume import incumbent
from certify.algorithms.volume.outcome import Indices, Outcome, Stop
from certify.algorithms.volume.pruning import Choice, Problem, State, longest_squares, search


class _Row(NamedTuple):
    """A row of a Schur complement. Off the diagonal, `length` bounds the norm of any k − 1
    entries and `peak` each entry."""

    diagonal: arb
    length: arb
    peak: arb

    def weight(self, missing: int) -> arb:
        """A bound on the row's squared norm in a principal submatrix of this order."""
        rest = (self.length * self.length).min((missing - 1) * self.peak * self.peak)
        return (self.diagonal * self.diagonal + rest).abs_upper()


@dataclass(slots=True)
class _Complement(Choice):
    """`steps` holds each pivot's column over the pivot, and its row, both as 1×n matrices."""

    entries: list[list[arb]]
    rows: dict[int, _Row]
    missing: int
    steps: tuple[tuple[arb_mat, arb_mat], ...] = ()

    def take(self, index: int, others: Sequence[int]) -> Choice:
        pivot, length, peak = self.rows[index]
        if not pivot.abs_lower() > 0:
            return Choice.take(self, index, others)
        column, row = (
            arb_mat([[line[index] for line in self.entries]]),
            arb_mat([self.entries[index]]),
        )
        for down, across in self.steps:
            column, row = column - down * across[0, index], row - across * down[0, index]
        column = column / pivot
        rows = {}
        for i in others:
            old, share = self.rows[i], column[0, i]
            size = share.abs_upper()
            diagonal = old.diagonal - share * row[0, i]
            rows[i] = _Row(diagonal, old.length + size * length, old.peak + size * peak)
        missing, steps = self.missing - 1, (*self.steps, (column, row))
        weights = {i: rows[i].weight(missing) for i in others}
        return _Complement(self.factor * pivot * pivot, weights, self.entries, rows, missing, steps)


def _is_m_matrix(A: fmpq_mat) -> bool:
    """Whether the DD matrix A is one, up to the signs of its rows. So are its Schur complements
    then, and their principal minors are at most the products of their diagonals."""
    n = A.nrows()
    return all((A[i, j] * A[i, i]).p <= 0 for i in range(n) for j in range(n) if j != i and A[i, j])


def _first_choice(A: fmpq_mat, k: int) -> Choice:
    entries, diagonal_only = arb_mat(A).tolist(), _is_m_matrix(A)
    rows = {}
    for i, line in enumerate(entries):
        rest = [] if diagonal_only else line[:i] + line[i + 1 :]
        length, peak = (longest_squares(rest, count).sqrt() for count in (k - 1, 1))
        rows[i] = _Row(line[i], length, peak)
    return _Complement(arb(1), {i: row.weight(k) for i, row in rows.items()}, entries, rows, k)


def search_dominant(A: fmpq_mat, k: int, stop: Stop, state: State | None = None) -> Outcome:
    """The principal submatrix of largest volume, or the best found and a proved bound."""
    rows: Indices
    if state:
        rows = tuple(state["rows"])
    elif start := incumbent.greedy(A, k):
        rows = start[0]  # |det A(I, I)| ≥ |det A(I, J)|
    else:
        return Outcome(tuple(range(k)), tuple(range(k)), fmpq(0), fmpq(0), 0)
    problem = Problem(A, k, 1, lambda _: _first_choice(A, k), lambda path: (path, path))
    return search(problem, (rows, rows), stop, state)
