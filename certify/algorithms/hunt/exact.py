"""What a hunt claims of its matrix, decided in exact arithmetic and written as a certificate."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat

from certify.algorithms.cross import eliminate
from certify.exact import classes
from certify.exact.interval import Interval
from certify.exact.matrix import submatrix
from certify.exact.numbers import decimal, exact
from certify.exact.spectrum import Spectrum

CLASSES = {
    "dd": classes.is_dd,
    "doubly-dd": classes.is_doubly_dd,
    "spsd": classes.is_spsd,
    "general": classes.is_square,
}
OBJECTIVES = ("ratio", "growth")
_BITS = 48
_STATED_DIGITS = 12


@dataclass(frozen=True)
class Specimen:
    """A nonsingular matrix of a class whose stored order is that of complete pivoting."""

    kind: str
    matrix: fmpq_mat
    ratio: Interval
    growth: fmpq

    def bounds(self, objective: str) -> Interval:
        return Interval.point(self.growth) if objective == "growth" else self.ratio

    def value(self, objective: str) -> fmpq:
        """A lower bound on r_m, or the growth factor."""
        return self.bounds(objective).lo

    def statement(self, objective: str, target: fmpq | None = None) -> dict[str, Any]:
        """That the matrix is all of the above, and reaches the target or else falls short of it.

        The default target is its own value, rounded down.
        """
        n = self.matrix.nrows()
        if target is None:
            target = exact(Fraction(decimal(self.value(objective), _STATED_DIGITS, "down")))
        pivots = [["abs", ["pivot", j]] for j in range(1, n + 1)]
        measured = (
            ["/", ["max", *pivots], pivots[0]]
            if objective == "growth"
            else ["/", pivots[-1], ["sigma", "A", n]]
        )
        reached = target <= self.value(objective)
        return {
            "label": f"the {objective} of a {self.kind} matrix of order {n}",
            "rows": list(range(n)),
            "cols": list(range(n)),
            "fact": [
                "and",
                ["is", "square" if self.kind == "general" else self.kind, "A"],
                ["complete-pivoting", n],
                ["<=", str(target), measured] if reached else ["<", measured, str(target)],
            ],
        }


def examine(A: fmpq_mat, kind: str) -> Specimen | None:
    """A with its rows and columns in pivot order; None if that is singular or outside the class."""
    n = A.nrows()
    run = eliminate(A, n)
    if not classes.is_square(A) or len(run.pivots) < n:
        return None
    # Once the pivots stand on the diagonal in this order, the tie rule picks them again.
    ordered = submatrix(A, run.rows, run.cols)
    if not CLASSES[kind](ordered):
        return None
    sizes = [abs(pivot) for pivot in run.pivots]
    ratio = Interval.point(sizes[-1]) / Spectrum(ordered).enclose(n, _BITS)
    return Specimen(kind, ordered, ratio, max(sizes) / sizes[0])
