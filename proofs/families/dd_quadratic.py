"""The DD matrix of Section 3.4, with explicit bounds in place of the paper's three Θ."""

from functools import partial

import sympy as sp

from proofs import rules
from proofs.derivation import Derivation, Finding, equal
from proofs.kernel import Form
from proofs.letters import INVERSE_NORM, L_INVERSE_NORM, RATIO, U_INVERSE_NORM, h, i, j, k, l, n
from proofs.notation import text
from proofs.obtain import coupling, running_product, tidy
from proofs.rules import indices, total

_DIAGONAL = sp.Eq(i, j)


def derive() -> Derivation:
    proof = Derivation(sizes=(sp.Eq(n, 2 * h), h >= 1))
    A = proof.define(
        "A",
        (i, j),
        (1, _DIAGONAL),
        (-1, sp.Eq(j, i + 1), j < h),
        (-1 / (h + 1), sp.Eq(i, h - 1), j >= h),
        (-1, i >= h, sp.Eq(j, 0)),
        meaning="the matrix",
    )
    rules.dominant(proof, A)
    R, p = _residuals(proof, A)
    L, U = _factors(proof, R)
    L_inverse, U_inverse = _inverse_factors(proof, L, U)
    X = _inverse(proof, U_inverse(i, l) * L_inverse(l, j) / p(l + 1))
    rules.inverse(proof, A, X)
    _norms(proof, L_inverse, U_inverse, X, p)
    return proof


def _residuals(proof: Derivation, A: Form) -> tuple[Form, Form]:
    """The column of −1 moves right until it meets row h − 1; from then on R = I − z·11ᵀ."""
    z = coupling(first=-proof.obtain(A(h - 1, h))).subs(k, k - h).subs(h, n / 2)
    R = proof.define(
        "R",
        (k, i, j),
        (1 - z, k >= h, _DIAGONAL),
        (-z, k >= h),
        (-1, i >= h, sp.Eq(j, k)),
        A(i, j),
        meaning="the residual after k steps, for i, j ≥ k",
        origin="a recurrence",
    )
    pivot = R(k - 1, k - 1, k - 1)
    p = proof.define(
        "p",
        (k,),
        (proof.obtain(pivot, k >= 1, k <= h), k <= h),
        proof.obtain(pivot, k > h, k <= n),
        meaning="the pivots, 1 ≤ k ≤ n",
        origin="the diagonal of R",
    )
    rules.elimination(proof, A, R, p)
    return R, p


def _factors(proof: Derivation, R: Form) -> tuple[Form, Form]:
    lower = proof.tabulate(
        R(j, i, j) / R(j, j, j), indices(i, j), (_DIAGONAL,), (j < h, h <= i), (h <= j, j < i)
    )
    upper = proof.tabulate(
        R(i, i, j) / R(i, i, i),
        indices(i, j),
        (_DIAGONAL,),
        (sp.Eq(j, i + 1), j < h),
        (h - 1 <= i, i < j),
    )
    L = proof.define(
        "L", (i, j), *lower, meaning="the unit lower factor", origin="the columns of R"
    )
    U = proof.define("U", (i, j), *upper, meaning="the unit upper factor", origin="the rows of R")
    rules.factors(proof, R, L, U)
    return L, U


def _inverse_factors(proof: Derivation, L: Form, U: Form) -> tuple[Form, Form]:
    """Down a column of L⁻¹, each entry is 1 − L(i + 1, i) times the one above; so along U⁻¹."""
    weight = -proof.obtain(L(k + 1, k), k >= h, k < n - 1)
    f = running_product(1 + weight)
    late = tidy(weight.subs(k, j) * f.subs(k, i) / f.subs(k, j + 1))
    early = tidy(f.subs(k, i) / f.subs({k: h, n: 2 * h}))
    origin = "a recurrence"
    L_inverse = proof.define(
        "L⁻¹",
        (i, j),
        (1, _DIAGONAL),
        (early, j < h, h <= i),
        (late, h <= j, j < i),
        meaning="the inverse of L",
        origin=origin,
    )
    U_inverse = proof.define(
        "U⁻¹",
        (i, j),
        (1, _DIAGONAL),
        (1, i < j, j < h),
        (late.subs(i, j), i < j),
        meaning="the inverse of U",
        origin=origin,
    )
    rules.inverse(proof, L, L_inverse)
    rules.inverse(proof, U, U_inverse)
    return L_inverse, U_inverse


def _inverse(proof: Derivation, term: sp.Expr) -> Form:
    cases = proof.tabulate(
        total(term, l),
        indices(i, j),
        (j < i, i < h),
        (j < h,),
        (_DIAGONAL,),
        (),
    )
    return proof.define("A⁻¹", (i, j), *cases, meaning="the inverse", origin="a sum, as U⁻¹D⁻¹L⁻¹")


def _norms(proof: Derivation, L_inverse: Form, U_inverse: Form, X: Form, p: Form) -> None:
    left, whole, last = (sp.S.Zero, h - 1), (sp.S.Zero, n - 1), (n - 1, n - 1)
    ceiling = proof.define(
        "W",
        (i, j),
        ((h + 1) ** 2 / ((n - i) * (n - i + 1)), j < h, h <= i),
        (1, _DIAGONAL),
        (sp.Rational(1, 4), j < i),
        meaning="a bound on the squared entries of L⁻¹ whose sum telescopes",
        auxiliary=True,
    )
    bound = partial(rules.norm_between, proof)
    bound(
        L_inverse,
        L_INVERSE_NORM,
        squares=(n**3 / 36, n**3),
        block=(last, left),
        ceiling=ceiling(i, j),
    )
    bound(
        U_inverse, U_INVERSE_NORM, squares=(n**2 / 16, n**2), block=(left, left), ceiling=sp.S.One
    )
    norm = bound(
        X, INVERSE_NORM, squares=(n**4 / 9, n**4), block=(whole, left), ceiling=(h + 1) ** 2
    )
    pivot = proof.obtain(p(n))
    proof.show(
        f"The last pivot is {pivot}, so r_m = {text(pivot * INVERSE_NORM)}.",
        equal(p(n), pivot),
        finding=Finding(pivot * norm.lower, RATIO, pivot * norm.upper),
    )
