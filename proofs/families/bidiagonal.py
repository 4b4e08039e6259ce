"""The bidiagonal matrix of Section 3.4, whose inverse has a norm in closed form."""

import sympy as sp

from proofs import rules
from proofs.derivation import Derivation, Finding, at_most, below, equal
from proofs.kernel import Form
from proofs.letters import INVERSE_NORM, RATIO, i, j, k, l, n, x
from proofs.obtain import recurrence
from proofs.rules import indices, total


def derive() -> Derivation:
    proof = Derivation(sizes=(n >= 2,))
    A = proof.define("A", (i, j), (1, sp.Eq(i, j)), (-1, sp.Eq(i, j + 1)), meaning="the matrix")
    unchanged = "the zeros beside each pivot"
    R = proof.define(
        "R",
        (k, i, j),
        A(i, j),
        meaning="the residual after k steps, for i, j ≥ k",
        origin=unchanged,
    )
    p = proof.define(
        "p",
        (k,),
        proof.obtain(R(k - 1, k - 1, k - 1), k >= 1),
        meaning="the pivots, 1 ≤ k ≤ n",
        origin="the diagonal of R",
    )
    L = proof.define("L", (i, j), A(i, j), meaning="the unit lower factor", origin=unchanged)
    U = proof.define("U", (i, j), (1, sp.Eq(i, j)), meaning="the upper factor", origin=unchanged)
    down = recurrence([-proof.obtain(A(k + 1, k), k >= 0)], start=[1])
    X = proof.define(
        "A⁻¹",
        (i, j),
        (down.subs(k, i - j), i >= j),
        meaning="the inverse",
        origin="a recurrence down a column",
    )

    rules.dominant(proof, A, doubly=True)
    rules.elimination(proof, A, R, p)
    rules.factors(proof, R, L, U)
    rules.inverse(proof, A, X)
    whole = (sp.S.Zero, n - 1)
    rules.norm_between(
        proof, X, INVERSE_NORM, squares=(n**2 / 4, n**2), block=(whole, whole), ceiling=sp.S.One
    )
    _norm(proof, A, X, p)
    return proof


def _norm(proof: Derivation, A: Form, X: Form, p: Form) -> None:
    """A cosine of any angle x satisfies all rows of AᵀAv = σ²v but the first, which fixes x."""
    phase = n - i - sp.S.Half
    v = proof.define("v", (i, x), sp.cos(phase * x), meaning="a trial vector", auxiliary=True)
    (angle,) = sp.solve(phase.subs(i, -1) * x - min(sp.solve(sp.cos(x), x)), x)
    theta = proof.define(
        "θ",
        (),
        angle,
        meaning="the angle of the last right singular vector",
        origin="the boundary condition v(−1, θ) = 0",
    )()
    sigma = 2 * sp.sin(x / 2)
    gram_v = total(A(k, i) * total(A(k, l) * v(l, x), l), k)
    norm = 1 / sigma.subs(x, 2 * sp.cancel(angle / 2))
    proof.show(
        "The smallest singular value is 2 sin(θ/2), with the positive vector v(·, θ).",
        equal(gram_v, sigma**2 * v(i, x) + rules.identity(proof)(i, 0) * v(-1, x), *indices(i)),
        equal(v(-1, theta), 0),
        equal(sigma.subs(x, theta), 1 / norm),
        below(0, phase * theta / sp.pi, *indices(i)),
        below(phase * theta / sp.pi, sp.S.Half, *indices(i)),
        at_most(0, X(i, j), *indices(i, j)),
        by="the cosine is positive on (0, π/2), and a positive eigenvector of the nonnegative "
        "matrix (AᵀA)⁻¹ belongs to its largest eigenvalue",
        finding=Finding(norm, INVERSE_NORM, norm),
    )
    proof.show(
        "r_m = ‖A⁻¹‖, since the last pivot is 1.",
        equal(p(n), 1),
        finding=Finding(norm, RATIO, norm),
    )
