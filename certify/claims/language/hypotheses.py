"""The hypotheses of the paper's claims. Each is checked exactly before the claim is."""

from collections.abc import Callable
from dataclasses import dataclass

from certify.claims.language.case import Case
from certify.claims.language.facts import Fact, all_of, at_most, below


@dataclass(frozen=True)
class Hypothesis:
    """`text` completes the sentence "the claim needs …"."""

    text: str
    fact: Callable[[Case], Fact]


def _class(name: str, text: str) -> Hypothesis:
    return Hypothesis(text, lambda case: case.A.is_a(name))


SQUARE = _class("square", "a square matrix")
SYMMETRIC = _class("symmetric", "a symmetric matrix")
SPSD = _class("spsd", "an SPSD matrix")
SNSD = _class("snsd", "a symmetric negative semidefinite matrix")
DD = _class("dd", "a DD matrix")
STRICTLY_DD = _class("strictly-dd", "a strictly DD matrix")
DOUBLY_DD = _class("doubly-dd", "a doubly DD matrix")
UPPER_TRIANGULAR = _class("upper-triangular", "an upper triangular matrix")
SPSD_OR_DD = Hypothesis(
    "an SPSD or DD matrix", lambda case: case.A.is_a("dd" if case.A.belongs_to("dd") else "spsd")
)
INVERTIBLE = Hypothesis(
    "an invertible matrix", lambda case: all_of(case.A.is_a("square"), at_most(case.n, case.A.rank))
)

K_BELOW_N = Hypothesis("k < n", lambda case: below(case.k, case.n))
RANK_AT_LEAST_K = Hypothesis("rank at least k", lambda case: below(0, case.pivot(case.k)))
RANK_ABOVE_K = Hypothesis("rank above k", lambda case: below(0, case.pivot(case.k + 1)))

COMPLETE_PIVOTING = Hypothesis("complete pivoting", lambda case: case.complete_pivoting)
DIAGONAL_PIVOTS = Hypothesis("pivots on the diagonal", lambda case: case.diagonal_pivots)

THEOREM_6 = (K_BELOW_N, RANK_AT_LEAST_K, COMPLETE_PIVOTING)
