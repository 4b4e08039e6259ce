"""Auditing the rows and columns that another tool chose."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

from flint import fmpq_mat

from certify.algorithms import audit as exact
from certify.algorithms.volume import search
from certify.api.audit_bounds import BUDGET, Bound, paper_bounds
from certify.api.result import Result, indices, table, text
from certify.errors import InputError
from certify.exact.classes import is_square, is_symmetric
from certify.exact.matrix import shape
from certify.exact.norms import max_norm
from certify.exact.numbers import Rational, decimal, public, short
from certify.formats.convert import as_count, as_matrix

Chosen = tuple[int, ...]


@dataclass(frozen=True)
class WrongStep(Result):
    """At `step`, counted from 1, the residual has `largest` at (`row`, `col`).

    `shortfall` is 1 − |pivot| / |largest|.
    """

    step: int
    pivot: Rational
    largest: Rational
    shortfall: Rational
    row: int = indices()
    col: int = indices()


@dataclass(frozen=True)
class Swap(Result):
    """`remove` gives way to `insert` as a "row", a "column" or "both", for a larger `volume`."""

    kind: str
    volume: Rational
    remove: int = indices()
    insert: int = indices()


@dataclass(frozen=True)
class Submatrix(Result):
    volume: Rational
    rows: Chosen = indices()
    cols: Chosen = indices()


@dataclass(frozen=True, kw_only=True)
class Audit(Result):
    """Exact answers about a choice. The maximum volume is from `best.volume` to `upper_bound`."""

    rows: Chosen = indices()
    cols: Chosen = indices()
    volume: Rational
    error: Rational | None
    pivots: tuple[Rational, ...]
    growth: Rational | None
    complete_pivoting: bool
    first_wrong_step: WrongStep | None
    locally_maximal: bool
    best_swap: Swap | None
    principal_swap: Swap | None
    optimal: bool | None
    best: Submatrix
    upper_bound: Rational
    bounds: tuple[Bound, ...]

    def summary(self, *, one_based: bool = False) -> str:
        base = int(one_based)
        lines = {
            "rows": text([i + base for i in self.rows]),
            "cols": text([j + base for j in self.cols]),
            "volume": short(self.volume),
            "error": "none: the choice is singular" if self.error is None else short(self.error),
            "growth": text(self.growth),
            "complete pivoting": self._pivoting(base),
            "locally maximal": self._swap("no: ", self.best_swap, base) or "yes",
            "principal swap": self._swap("", self.principal_swap, base),
            "optimal": self._optimality(base),
        }
        answers = table([item for item in lines.items() if item[1]])
        if not self.bounds:
            return answers
        header = ["claim", "inequality", "holds here", "verdict"]
        return f"{answers}\n\n{table([header, *(bound.cells() for bound in self.bounds)])}"

    def _gain(self, volume: Rational) -> str:
        if self.volume == 0:
            return f"volume {short(volume)}"
        return f"volume {short(volume)}, larger by {_relative(volume / self.volume - 1)}"

    def _pivoting(self, base: int) -> str:
        wrong = self.first_wrong_step
        if wrong is None:
            rank = len(self.pivots) - 1
            return "yes" if self.volume else f"yes, up to the rank {rank}"
        return (
            f"no: step {wrong.step} takes {short(wrong.pivot)}, short by "
            f"{_relative(wrong.shortfall)} of {short(wrong.largest)} "
            f"at ({wrong.row + base}, {wrong.col + base})"
        )

    def _swap(self, opening: str, swap: Swap | None, base: int) -> str:
        if swap is None:
            return ""
        kind = "index" if swap.kind == "both" else swap.kind
        change = f"{kind} {swap.insert + base} in place of {swap.remove + base}"
        return f"{opening}{change} gives {self._gain(swap.volume)}"

    def _optimality(self, base: int) -> str:
        if self.optimal:
            return "yes"
        limit = f"none exceeds {decimal(self.upper_bound, 10, 'up')} (raise --time-limit)"
        if self.optimal is None:
            return f"undecided: no larger volume was found, and {limit}"
        rows, cols = ([i + base for i in chosen] for chosen in (self.best.rows, self.best.cols))
        found = f"no: rows {text(rows)} and cols {text(cols)} have {self._gain(self.best.volume)}"
        return f"{found}; " + (
            "it is the maximum" if self.best.volume == self.upper_bound else limit
        )


def _relative(part: Any) -> str:
    return f"{decimal(100 * part, 4)}%" if 10_000 * part >= 1 else f"a relative {decimal(part, 2)}"


def as_indices(values: Any, name: str, size: int, base: int = 0) -> Chosen:
    """Distinct indices counted from `base`, as indices counted from 0."""
    is_scalar = isinstance(values, str | bytes) or getattr(values, "ndim", None) == 0
    if is_scalar or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list of indices, not {values!r}")
    chosen: dict[int, None] = {}
    for value in values:
        index = as_count(value, f"each index in {name}", base, size - 1 + base) - base
        if index in chosen:
            raise InputError(f"{name} holds {index + base} twice")
        chosen[index] = None
    if not chosen:
        raise InputError(f"{name} holds no index")
    return tuple(chosen)


def _other_side(A: fmpq_mat, given: Chosen, size: int, name: str) -> Chosen:
    if is_symmetric(A):
        return given
    if len(given) == size:
        return tuple(range(size))
    raise InputError(
        f"give {name} too: they can be left out only if the matrix is symmetric "
        f"or all {size} are chosen"
    )


def _choice(A: fmpq_mat, rows: Any, cols: Any) -> tuple[Chosen, Chosen]:
    nrows, ncols = shape(A)
    if rows is None and cols is None:
        raise InputError("give the rows and cols that were chosen")
    I = () if rows is None else as_indices(rows, "rows", nrows)
    J = () if cols is None else as_indices(cols, "cols", ncols)
    I, J = I or _other_side(A, J, nrows, "rows"), J or _other_side(A, I, ncols, "cols")
    if len(I) != len(J):
        raise InputError(f"rows and cols must be equally many, not {len(I)} and {len(J)}")
    return I, J


def _first_wrong_step(steps: list[exact.Step]) -> WrongStep | None:
    for number, step in enumerate(steps, start=1):
        if not step.is_complete:
            values = step.pivot, step.largest, 1 - abs(step.pivot / step.largest)
            pivot, largest, shortfall = map(public, values)
            return WrongStep(number, pivot, largest, shortfall, *step.largest_at)
    return None


def _swap(kind: str, exchange: exact.Exchange | None) -> Swap | None:
    return Swap(kind, public(exchange.volume), exchange.out, exchange.into) if exchange else None


def _best_swap(A: fmpq_mat, rows: Chosen, cols: Chosen) -> Swap | None:
    swaps = (
        _swap("row", exact.best_row_exchange(A, rows, cols)),
        _swap("column", exact.best_row_exchange(A.transpose(), cols, rows)),
    )
    return max(filter(None, swaps), key=lambda swap: swap.volume, default=None)


def _after(swap: Swap, rows: Chosen, cols: Chosen) -> Submatrix:
    def swapped(chosen: Chosen, kind: str) -> Chosen:
        moves = swap.kind in (kind, "both")
        return tuple(sorted(swap.insert if moves and i == swap.remove else i for i in chosen))

    return Submatrix(swap.volume, swapped(rows, "row"), swapped(cols, "column"))


def _seconds(time_limit: Any) -> float | None:
    if time_limit is None:
        return None
    if isinstance(time_limit, Real) and float(time_limit) >= 0:
        return float(time_limit)
    raise InputError(f"the time limit must be 0 or more seconds, not {time_limit!r}")


def audit(
    A: Any,
    rows: Iterable[int] | None = None,
    cols: Iterable[int] | None = None,
    *,
    time_limit: float | None = 3,
    bounds: bool = True,
    budget: int = BUDGET,
) -> Audit:
    """Judge, exactly, the rows and columns that another tool chose, given in pivot order.

    One list may be left out: for a symmetric matrix it is then the other, and otherwise it is
    every row or column. The search for a larger volume stops after `time_limit` seconds.
    `bounds=False` skips the paper's error bounds, and `budget` limits the work on them.

    >>> result = audit([[2, 2], [3, 1], [3, 2]], rows=[1, 2])
    >>> result.volume, result.optimal, result.best.volume
    (3, False, 4)
    """
    matrix, seconds, budget = as_matrix(A), _seconds(time_limit), as_count(budget, "budget")
    I, J = _choice(matrix, rows, cols)
    volume, residual = public(exact.volume(matrix, I, J)), exact.residual(matrix, I, J)
    steps = list(exact.steps(matrix, I, J))
    sizes = [abs(step.largest) for step in steps]
    wrong, swap = _first_wrong_step(steps), _best_swap(matrix, I, J)
    is_principal = volume != 0 and is_square(matrix) and set(I) == set(J)
    principal = _swap("both", exact.best_principal_exchange(matrix, I)) if is_principal else None

    found = search(matrix, len(I), time_limit=seconds)
    candidates = [
        Submatrix(volume, tuple(sorted(I)), tuple(sorted(J))),
        Submatrix(public(found.volume), found.rows, found.cols),
        *(_after(better, I, J) for better in (swap, principal) if better),
    ]
    best = max(candidates, key=lambda candidate: candidate.volume)
    upper_bound = public(found.upper_bound)
    optimal = False if best.volume > volume else True if volume == upper_bound else None
    return Audit(
        rows=I,
        cols=J,
        volume=volume,
        error=None if residual is None else public(max_norm(residual)),
        pivots=tuple(public(step.pivot) for step in steps),
        growth=public(max(sizes) / sizes[0]) if sizes[0] else None,
        complete_pivoting=wrong is None,
        first_wrong_step=wrong,
        locally_maximal=swap is None,
        best_swap=swap,
        principal_swap=principal,
        optimal=optimal,
        best=best,
        upper_bound=upper_bound,
        bounds=paper_bounds(matrix, I, J, residual, not wrong, optimal, budget) if bounds else (),
    )
