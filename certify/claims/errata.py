"""Sentences of the paper that are false as printed, each beside its correction.

None of them breaks a main theorem. The corrections for `swap` and `dd-quadratic` hold for all
sizes, so they stand with the families.
"""

from fractions import Fraction
from functools import partial

from certify.claims.language.case import Case
from certify.claims.language.claim import Control, claim
from certify.claims.language.facts import Fact, all_of, ascending, below, equal, predicate
from certify.claims.language.hypotheses import (
    COMPLETE_PIVOTING,
    DD,
    DIAGONAL_PIVOTS,
    RANK_ABOVE_K,
    RANK_AT_LEAST_K,
    SPSD_OR_DD,
    Hypothesis,
)
from certify.claims.language.matrices import Operator
from certify.exact.verdict import Verdict
from certify.instances.families import FAMILIES

erratum = partial(claim, group="errata", expected=Verdict.REFUTED)
correction = partial(claim, group="errata")

_FIRST_STEP = Hypothesis("k = 1", lambda case: equal(case.k, 1))


def _member_of(name: str) -> Hypothesis:
    def fact(case: Case) -> Fact:
        size = case.n if FAMILIES[name].has_size(case.n) else 2  # any other size differs from A
        return case.A.same_as(case.A.literal(FAMILIES[name].build(size)))

    return Hypothesis(f"a member of the family {name}", fact)


def _pivot_block(case: Case, steps: int) -> Operator:
    return case.A.part(*case.order(steps))


@erratum(
    "erratum-swap-even",
    source="After Theorem 1",
    requires=(Hypothesis("n = 2k", lambda case: equal(case.n, 2 * case.k)), _member_of("swap")),
    latex=r"\max_{I} \lvert\det A(I,I)\rvert < \max_{I,J} \lvert\det A(I,J)\rvert",
    enumerates=True,
    uses_pivots=False,
)
def swap_even(case: Case) -> Fact:
    """As printed: the 2k×2k matrix [[0, I], [I, 0]] is a counterexample to Theorem 1, so that no
    principal k×k submatrix has maximum volume."""
    return below(case.A.max_principal_volume(case.k), case.A.max_volume(case.k))


@erratum(
    "erratum-any-tie",
    source="Remark 5",
    requires=(_FIRST_STEP, SPSD_OR_DD, RANK_AT_LEAST_K, COMPLETE_PIVOTING),
    latex=r"I = J",
)
def any_tie(case: Case) -> Fact:
    """As printed: on an SPSD or DD matrix Algorithm 1 returns I = J, whichever largest entry it
    takes. The first step is enough to test."""
    return case.diagonal_pivots


def _ties_go_to_the_diagonal(case: Case) -> Fact:
    """A pivot lies off the diagonal only where the whole diagonal is smaller."""
    places = enumerate(zip(*case.order(case.m), strict=True))
    residuals = (case.residual(step) for step, (row, column) in places if row != column)
    smaller = (below(R.largest_on_diagonal, R.max_norm) for R in residuals)
    return all_of(case.complete_pivoting, *smaller)


_TIE_RULE = Hypothesis("ties that go to the diagonal", _ties_go_to_the_diagonal)


@correction(
    "corrected-any-tie",
    source="Remark 5",
    requires=(SPSD_OR_DD, RANK_AT_LEAST_K, _TIE_RULE),
    latex=r"I = J",
    control=Control([[1, -1], [0, 1]], drop=[_TIE_RULE], order=[(0, 1)]),
)
def diagonal_ties(case: Case) -> Fact:
    """On an SPSD or DD matrix Algorithm 1 returns I = J, provided that a tie goes to a diagonal
    entry."""
    return case.diagonal_pivots


@erratum(
    "erratum-pivot-sign",
    source="Proof of Theorem 6",
    requires=(RANK_ABOVE_K, COMPLETE_PIVOTING, DIAGONAL_PIVOTS),
    latex=r"p_{m+1} = \| A^{(m)} \|_{\max}",
)
def pivot_sign(case: Case) -> Fact:
    """As printed: the next pivot, with its sign, equals the max norm of the Schur complement."""
    signed_pivot = _pivot_block(case, case.m + 1).det / _pivot_block(case, case.m).det
    return equal(signed_pivot, case.error)


@erratum(
    "erratum-max-norm",
    source="Proof of Theorem 7",
    requires=(RANK_ABOVE_K, COMPLETE_PIVOTING),
    latex=r"\| A_{11}^{-1} \|_{\max} = \| A_{11}^{-1} \|_{\infty \to 1}",
    enumerates=True,
)
def max_norm_is_mixed_norm(case: Case) -> Fact:
    """As printed: the max norm of A₁₁⁻¹ equals its ∞→1 norm, where A₁₁ holds m+1 pivots."""
    inverse = _pivot_block(case, case.m + 1).inverse
    return equal(inverse.max_norm, inverse.inf_to_one_norm)


@correction(
    "corrected-max-norm",
    source="Proof of Theorem 7",
    requires=(RANK_ABOVE_K, COMPLETE_PIVOTING),
    latex=r"\| A_{11}^{-1} \|_{\max} \le \| A_{11}^{-1} \|_{\infty \to 1}"
    r" \le \| U_{11}^{-1} \|_{1} \, \| L_{11}^{-1} \|_{\infty \to 1}",
    control=Control([[1, 0], [0, 1]], shrink=Fraction(1, 4)),
    enumerates=True,
)
def max_norm_is_below_mixed_norm(case: Case) -> Fact:
    """The max norm of A₁₁⁻¹ is at most its ∞→1 norm. The proof needs only the bound on the
    latter."""
    order = case.m + 1
    inverse = _pivot_block(case, order).inverse
    product = case.U(order).inverse.one_norm * case.L(order).inverse.inf_to_one_norm
    return ascending(inverse.max_norm, inverse.inf_to_one_norm, product)


@erratum(
    "erratum-ratio",
    source="Section 3.4",
    requires=_member_of("dd-quadratic"),
    latex=r"r_m = \frac{\lvert p_n \rvert}{\sigma_n(A)} = \| A^{-1} \|",
    uses_k=False,
)
def ratio_is_inverse_norm(case: Case) -> Fact:
    """As printed: for the paper's DD example, r_m = ‖A⁻¹‖."""
    return equal(case.pivot(case.n) / case.sigma(case.n), case.A.inverse.norm)


_STRICT_PIVOT_ROW = Hypothesis(
    "a strictly dominant pivot row",
    lambda case: below(case.A.part(case.order(1)[0], None).T.one_norm, 2 * case.pivot(1)),
)
_FULLER_PIVOT_COLUMN = Hypothesis(
    "a second nonzero entry in the pivot column",
    lambda case: below(case.pivot(1), case.A.part(None, case.order(1)[1]).one_norm),
)


@claim(
    "cross-loses-dd",
    source="Remark 5",
    group="elimination",
    requires=(_FIRST_STEP, DD, RANK_AT_LEAST_K, _STRICT_PIVOT_ROW, _FULLER_PIVOT_COLUMN),
    latex=r"A(:,J)\,A(I,J)^{-1}A(I,:) \text{ is not DD}",
    control=Control([[2, 0], [0, 1]], drop=[_FULLER_PIVOT_COLUMN]),
)
def cross_loses_dd(case: Case) -> Fact:
    """The cross approximation of a DD matrix need not be DD. After one step it is not, whenever
    the pivot row is strictly dominant and the pivot column has a second nonzero entry."""
    approximation = case.approximation
    is_dd = ["is", "dd", approximation.term()]
    return predicate(lambda: not approximation.belongs_to("dd"), ["not", is_dd])
