"""diag(I, B) of Remark 11: the greedy volume is 1, and det B grows exponentially."""

import sympy as sp

from proofs import rules
from proofs.derivation import Derivation, Finding, at_most, below, equal
from proofs.kernel import Form
from proofs.letters import BLOCK_VOLUME, GREEDY_VOLUME, h, i, j, k, n, x
from proofs.obtain import recurrence
from proofs.rules import indices


def derive() -> Derivation:
    proof = Derivation(sizes=(sp.Eq(n, 2 * h), h >= 1))
    half = sp.S.Half
    B = proof.define(
        "B",
        (i, j),
        (1, sp.Eq(i, j)),
        (half, sp.Eq(i, j + 1)),
        (-half, sp.Eq(j, i + 1)),
        meaning="the second block, of size h",
    )
    A = proof.define(
        "A", (i, j), (B(i - h, j - h), i >= h, j >= h), (1, sp.Eq(i, j)), meaning="the matrix"
    )
    rules.dominant(proof, A, doubly=True)
    _greedy(proof, A)
    _determinant(proof, B)
    return proof


def _greedy(proof: Derivation, A: Form) -> None:
    R = proof.define(
        "R",
        (k, i, j),
        A(i, j),
        meaning="the residual after k ≤ h steps, for i, j ≥ k",
        origin="the zeros beside each pivot",
    )
    p = proof.define(
        "p",
        (k,),
        proof.obtain(R(k - 1, k - 1, k - 1), k >= 1, k <= h),
        meaning="the pivots, 1 ≤ k ≤ h",
        origin="the diagonal of R",
    )
    rules.elimination(proof, A, R, p, steps=h)
    proof.show(
        "After h steps in that order the volume is 1.",
        equal(p(k + 1), 1, *indices(k, stop=h)),
        by="the volume is the product of the pivots",
        finding=Finding(sp.S.One, GREEDY_VOLUME, sp.S.One),
    )


def _determinant(proof: Derivation, B: Form) -> None:
    weights = B(k, k), -B(k, k - 1) * B(k - 1, k)
    first, second = (proof.obtain(weight, k >= 1) for weight in weights)
    solution = recurrence([first, second], start=[1, proof.obtain(B(0, 0))])
    root = max(sp.solve(x**2 - first * x - second, x))
    D = proof.define(
        "D",
        (k,),
        solution,
        meaning="the determinant of the leading k × k part of B",
        origin="a recurrence",
    )
    rate = proof.define(
        "λ", (), root, meaning="its rate of growth", origin="the characteristic equation"
    )()
    share = proof.define(
        "κ",
        (),
        solution.coeff(root**k),
        meaning="the limit of D(k)/λ^k",
        origin="the leading term of D",
    )()

    proof.show(
        "D(k) is the determinant of the leading k × k part of B.",
        equal(B(i, j), 0, sp.Or(i > j + 1, j > i + 1), i >= 0, j >= 0),
        equal(D(0), 1),
        equal(D(1), B(0, 0)),
        equal(D(k + 1), weights[0] * D(k) + weights[1] * D(k - 1), k >= 1),
        by="induction on k, expanding a tridiagonal determinant along its last row",
        finding=Finding(D(h), BLOCK_VOLUME, D(h)),
    )
    proof.show(
        "λ^(k−1) ≤ D(k) ≤ λ^k for all k.",
        *(at_most(rate ** (order - 1), D(order)) for order in (0, 1)),
        *(at_most(D(order), rate**order) for order in (0, 1)),
        *(at_most(0, weight, k >= 1) for weight in weights),
        equal(rate**2, weights[0] * rate + weights[1], k >= 1),
        below(1, rate),
        by="induction on k: both bounds satisfy the recurrence, whose weights are not negative",
        finding=Finding(rate ** (h - 1), BLOCK_VOLUME, rate**h),
    )
    proof.show(
        "D(k)/λ^k tends to κ.",
        equal(D(k), share * rate**k + (1 - share) * (1 - rate) ** k, k >= 0),
        below((1 - rate) ** 2, rate**2),
        by="the powers of a number of modulus below 1 tend to 0",
    )
