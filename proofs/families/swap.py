"""[[0, I], [I, 0]]: the largest volume of a k × k submatrix, and of a principal one."""

import sympy as sp

from proofs import rules
from proofs.derivation import Derivation, equal
from proofs.letters import a, h, i, j, k, l, n
from proofs.obtain import recurrence
from proofs.rules import indices, total


def derive() -> Derivation:
    proof = Derivation(sizes=(sp.Eq(n, 2 * h), h >= 1))
    A = proof.define("A", (i, j), (1, sp.Eq(j, i + h)), (1, sp.Eq(i, j + h)), meaning="the matrix")
    best = proof.define(
        "V",
        (k,),
        proof.obtain(total(A(i, l) ** 2, l), *indices(i)) ** (k / 2),
        meaning="the largest volume of a k × k submatrix, 1 ≤ k ≤ n",
        origin="Hadamard's bound",
    )
    principal = proof.define(
        "P",
        (k,),
        recurrence([0, 1], start=[1, proof.obtain(A(i, i), *indices(i))]),
        meaning="the largest volume of a principal k × k submatrix",
        origin="a recurrence that adds a pair i, i + h",
    )
    delta = rules.identity(proof)
    sign = proof.define("s", (i,), (1, i < h), -1, meaning="a sign for each half", auxiliary=True)
    pairs = proof.define(
        "φ",
        (a, i),
        (i, i < a),
        i - a + h,
        meaning="the first a indices of each half",
        auxiliary=True,
    )

    proof.show(
        "A is orthogonal with entries 0 and 1, so the largest volume is 1 for every k.",
        equal(total(A(i, l) * A(j, l), l), delta(i, j), *indices(i, j)),
        equal(A(i, j) ** 2, A(i, j), *indices(i, j)),
        equal(best(k), 1, *indices(k, start=1, stop=n + 1)),
        by="no minor of an orthogonal matrix exceeds 1; an invertible integer matrix has a minor "
        "of each order that is a nonzero integer",
    )
    proof.show(
        "Every principal minor of odd order is 0.",
        equal(sign(i) ** 2, 1, *indices(i)),
        equal(sign(i) * A(i, j) * sign(j), -A(i, j), *indices(i, j)),
        equal(principal(2 * a + 1), 0, *indices(a, stop=h)),
        by="a matrix of odd order that is similar to its negative is singular",
    )
    some = indices(a, start=1, stop=h + 1)
    square = total(A(pairs(a, i), pairs(a, l)) * A(pairs(a, l), pairs(a, j)), l, stop=2 * a)
    proof.show(
        "For each even order, a principal submatrix has volume 1.",
        equal(square, delta(i, j), *some, *indices(i, j, stop=2 * a)),
        equal(principal(2 * a), 1, *some),
        by="a matrix whose square is the identity has determinant ±1",
    )
    return proof
