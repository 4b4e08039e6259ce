"""A doubly DD family on which r_m is about 2n, for symbolic n and d.

A = diag(C, d·[[1, 1], [−1, 1]]). C is the bidiagonal matrix of order n − 2, closed to a cycle by
−(1 − d) in its upper right corner. C is nearly singular, and the cap doubles the last pivot.
"""

import sympy as sp

from proofs import rules
from proofs.derivation import Derivation, Finding, at_most, below, equal
from proofs.kernel import Form
from proofs.letters import INVERSE_NORM, RATIO, d, i, j, k, n
from proofs.notation import text
from proofs.obtain import eliminated, recurrence
from proofs.rules import indices

_DIAGONAL = sp.Eq(i, j)
_CORNER = sp.Eq(j, n - 3)  # the last column of C


def derive() -> Derivation:
    proof = Derivation(sizes=(n >= 4,), ranges={d: (sp.S.Zero, sp.S.One)})
    A = proof.define(
        "A",
        (i, j),
        (d, n - 2 <= i, i <= j),
        (-d, sp.Eq(i, n - 1), sp.Eq(j, n - 2)),
        (1, _DIAGONAL),
        (-1, sp.Eq(i, j + 1), i < n - 2),
        (d - 1, sp.Eq(i, 0), _CORNER),
        meaning="the matrix, whose leading block of order n − 2 is the cycle C",
    )
    rules.dominant(proof, A, doubly=True)
    R, p = _residuals(proof, A)
    _factors(proof, R)
    _ratio(proof, _inverse(proof, A), p)
    return proof


def _residuals(proof: Derivation, A: Form) -> tuple[Form, Form]:
    """Each step on C moves the corner entry down one row, until it meets the diagonal."""
    weight = -proof.obtain(A(k + 1, k) / A(k, k), k >= 0, k < n - 3)
    corner = recurrence([weight], start=[proof.obtain(A(0, n - 3))])
    cap = eliminated(A(n - 1, n - 1), A(n - 1, n - 2), A(n - 2, n - 1), A(n - 2, n - 2))
    R = proof.define(
        "R",
        (k, i, j),
        (proof.obtain(cap), sp.Eq(k, n - 1)),
        (corner, sp.Eq(i, k), i < j, _CORNER),
        (proof.obtain(A(n - 3, n - 3) + corner), sp.Eq(i, k), _DIAGONAL, _CORNER),
        A(i, j),
        meaning="the residual after k steps, for i, j ≥ k",
        origin="a recurrence",
    )
    pivot = R(k - 1, k - 1, k - 1)
    p = proof.define(
        "p",
        (k,),
        (proof.obtain(pivot, k >= 1, k < n - 2), k < n - 2),
        (proof.obtain(pivot, sp.Eq(k, n - 1)), k < n),
        proof.obtain(pivot, sp.Eq(k, n)),
        meaning="the pivots, 1 ≤ k ≤ n",
        origin="the diagonal of R",
    )
    rules.elimination(proof, A, R, p)
    return R, p


def _factors(proof: Derivation, R: Form) -> None:
    lower = proof.tabulate(
        R(j, i, j) / R(j, j, j), indices(i, j), (_DIAGONAL,), (sp.Eq(i, j + 1), sp.Ne(j, n - 3))
    )
    upper = proof.tabulate(
        R(i, i, j) / R(i, i, i),
        indices(i, j),
        (_DIAGONAL,),
        (i < j, _CORNER),
        (sp.Eq(i, n - 2), sp.Eq(j, n - 1)),
    )
    L = proof.define(
        "L", (i, j), *lower, meaning="the unit lower factor", origin="the columns of R"
    )
    U = proof.define("U", (i, j), *upper, meaning="the unit upper factor", origin="the rows of R")
    rules.factors(proof, R, L, U)


def _inverse(proof: Derivation, A: Form) -> Form:
    """A column of C⁻¹ is constant but for a rise of 1 at the diagonal. Row 0 fixes its level."""
    above = sp.Dummy()
    (level,) = sp.solve(above + proof.obtain(A(0, n - 3)) * (above + 1), above)
    cap = sp.Matrix(2, 2, lambda row, column: proof.obtain(A(n - 2 + row, n - 2 + column))).inv()
    X = proof.define(
        "A⁻¹",
        (i, j),
        (sp.cancel(level + 1), j <= i, i < n - 2),
        (level, i < j, j < n - 2),
        (cap[1, 0], n - 2 <= j, j <= i),
        (cap[0, 1], n - 2 <= i, i < j),
        meaning="the inverse",
        origin="the equations of a column",
    )
    rules.inverse(proof, A, X)
    return X


def _ratio(proof: Derivation, X: Form, p: Form) -> None:
    least, largest = proof.obtain(X(0, 1)), proof.obtain(X(0, 0))
    norm = Finding(least * (n - 2), INVERSE_NORM, largest * n)
    proof.show(
        f"Every entry of the block C⁻¹ is at least {text(least)}, "
        f"and no entry of A⁻¹ has a modulus above {text(largest)}.",
        below(0, least),
        at_most(least, X(i, j), *indices(i, j, stop=n - 2)),
        at_most(sp.Abs(X(i, j)), largest, *indices(i, j)),
        by="|uᵀMu| / ‖u‖² ≤ ‖M‖ ≤ ‖M‖_F, here with n − 2 ones and two zeros in u",
        finding=norm,
    )
    pivot = proof.obtain(p(n))
    proof.show(
        f"The last pivot is {text(pivot)}, so r_m = {text(pivot * INVERSE_NORM)}.",
        equal(p(n), pivot),
        finding=Finding(pivot * norm.lower, RATIO, pivot * norm.upper),
    )
