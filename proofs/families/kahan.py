"""Kahan's SPSD family, which shows that the factor 4^m of Corollary 8 is tight to a factor 3.

A = RᵀR with R = diag(1, s, s², …)(I − cN), where s² = 1 − c² and N is 1 above the diagonal.
"""

import sympy as sp

from proofs import rules
from proofs.derivation import Derivation, Finding, at_most, equal
from proofs.kernel import Form
from proofs.letters import RATIO, c, i, j, k, l, m, n
from proofs.obtain import recurrence
from proofs.rules import indices, total


def derive() -> Derivation:
    proof = Derivation(sizes=(sp.Eq(m, n - 1), n >= 2), ranges={c: (sp.S.Zero, sp.S.One)})
    L = proof.define("L", (i, j), (1, sp.Eq(i, j)), (-c, j < i), meaning="the unit lower factor")
    p = proof.define("p", (k,), (1 - c**2) ** (k - 1), meaning="the pivots, 1 ≤ k ≤ n")
    product = total(L(i, l) * p(l + 1) * L(j, l), l)
    cases = proof.tabulate(product, indices(i, j), (sp.Eq(i, j),), (i < j,), ())
    A = proof.define("A", (i, j), *cases, meaning="the matrix", origin="a sum, as LDLᵀ")
    R = proof.define(
        "R",
        (k, i, j),
        p(k + 1) * A(i - k, j - k),
        meaning="the residual after k steps, for i, j ≥ k",
        origin="the self-similarity of L and D",
    )
    weight = -proof.obtain(L(k + 1, k), k >= 0)
    down = recurrence([1 + weight], start=[weight])
    X = proof.define(
        "L⁻¹",
        (i, j),
        (1, sp.Eq(i, j)),
        (down.subs(k, i - j - 1), j < i),
        meaning="the inverse of L",
        origin="a recurrence down a column",
    )

    rules.elimination(proof, A, R, p)
    proof.show(
        "A = LDLᵀ, with the pivots on the diagonal of D, so A is SPSD.",
        equal(product, A(i, j), *indices(i, j)),
    )
    rules.inverse(proof, L, X)
    _ratio(proof, X, p)
    return proof


def _ratio(proof: Derivation, X: Form, p: Form) -> None:
    row = total(X(k, l) ** 2, l)
    length = proof.obtain(row, *indices(k, start=1))
    w = proof.define(
        "w", (k, c), length, meaning="the squared length of row k of L⁻¹", origin="a sum"
    )
    proof.show(
        "w(m, c) ≤ r_m ≤ w(m, c)/c².",
        equal(row, w(k, c), *indices(k)),
        at_most(w(k, c), w(m, c), *indices(k)),
        at_most(total(p(n) / p(k + 1), k), 1 / c**2),
        by="A⁻¹ is the sum of uᵀu/p(k + 1) over the rows u of L⁻¹, and the norm of a sum of "
        "SPSD matrices lies between that of its last term and its trace",
        finding=Finding(w(m, c), RATIO, w(m, c) / c**2),
    )
    limit = proof.define(
        "F",
        (m,),
        sp.limit(length.subs(k, m), c, 1, "-").subs(2 ** (2 * m), 4**m).factor(),
        meaning="the limit of r_m as c tends to 1",
        origin="a limit",
    )
    proof.show(
        "As c tends to 1, r_m tends to F(m), which is at least a third of Corollary 8's 4^m.",
        equal(w(m, 1), limit(m)),
        at_most(4**m, 3 * limit(m)),
        by="both bounds on r_m are continuous at c = 1",
    )
