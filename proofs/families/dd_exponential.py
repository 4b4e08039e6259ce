"""A DD family on which r_m grows exponentially, for symbolic t, d and L.

Index t(a − 1) + i is written (a, i): leaf i of level a. Index 0 is (0, t), so that (a, t) is
always the hub of level a + 1. The strict variant adds ε to the first entry. That leaves each hub,
when its turn comes, with a diagonal entry of 1 + x times the sum of its row's other moduli.
"""

from collections.abc import Callable
from functools import partial

import sympy as sp

from proofs.derivation import Derivation, Finding, at_most, below, equal
from proofs.kernel import Form, Goal
from proofs.letters import RATIO, L, a, b, d, i, j, k, l, t, x
from proofs.obtain import coupling, eliminated, recurrence, tidy

Entry = Callable[..., sp.Expr]
Index = tuple[sp.Expr, sp.Expr]

_ENTRY = (a, i, b, j)


def derive(*, strict: bool) -> Derivation:
    proof = Derivation(
        sizes=(t >= 2, L >= 1),
        ranges={d: (sp.S.Zero, 1 / t)} | ({x: (sp.S.Zero, None)} if strict else {}),
        indexing="The size is n = 1 + t·L. Index t(a − 1) + i is written (a, i), for "
        "1 ≤ a ≤ L and 1 ≤ i ≤ t; index 0 is (0, t).",
    )
    proof.define(
        "T",
        (l, k, a, i),
        (1, sp.Eq(a, l), k <= i, i <= t),
        (1, l < a, a <= L, sp.Le(1, i), i <= t),
        meaning="whether (a, i) is the index (l, k) or a later one",
        auxiliary=True,
    )
    margin = sp.S.Zero
    if strict:
        margin = proof.define("ε", (), d ** (3 * L + 1), meaning="the margin of the first row")()
    A = proof.define(
        "A",
        _ENTRY,
        (1 + margin, sp.Eq(a, 0), sp.Eq(b, 0)),
        (_weight(a, i), sp.Eq(a, b), sp.Eq(i, j), i < t),
        (_weight(a, i) + d ** (2 * a), sp.Eq(a, b), sp.Eq(i, j)),
        (-_weight(a, i), sp.Eq(b, a - 1), sp.Eq(j, t)),
        (-(d ** (2 * a)) / t, sp.Eq(b, a + 1), sp.Eq(i, t)),
        meaning="the matrix, in row (a, i) and column (b, j)",
    )
    proof.show(
        "A is DD: its entries off the diagonal are not positive, nor its row sums negative.",
        at_most(A(*_ENTRY), 0, *_from(0, t), sp.Or(sp.Ne(a, b), sp.Ne(i, j))),
        at_most(0, _over_indices(lambda b, j: A(a, i, b, j)), _from(0, t)[0]),
    )
    last_pivot = _elimination(proof, A, margin)
    _growth(proof, A, margin, last_pivot)
    return proof


def _weight(level: sp.Expr, leaf: sp.Expr) -> sp.Expr:
    return d ** (2 * level - 2) * (1 - leaf * d)


def _from(level: sp.Expr, leaf: sp.Expr) -> tuple[sp.Basic, sp.Basic]:
    """Row (a, i), and column (b, j), is (level, leaf) or a later index."""
    later = sp.Function("T")
    return sp.Eq(later(level, leaf, a, i), 1), sp.Eq(later(level, leaf, b, j), 1)


def _over_indices(term: Entry) -> sp.Expr:
    return term(0, t) + sp.Sum(term(l, k), (k, 1, t), (l, 1, L))


def _step(R: Entry, pivot: Index) -> sp.Expr:
    return eliminated(R(*_ENTRY), R(a, i, *pivot), R(*pivot, b, j), R(*pivot, *pivot))


def _largest(R: Entry, pivot: Index, where: tuple[sp.Basic, ...], strict: bool) -> list[Goal]:
    p = R(*pivot, *pivot)
    others = sp.Or(*(sp.Ne(*pair) for pair in zip(_ENTRY, 2 * pivot, strict=True)))
    compare = below if strict else at_most
    rest = (*where, *_from(*pivot), others)
    return [below(0, p, *where), compare(R(*_ENTRY), p, *rest), compare(-p, R(*_ENTRY), *rest)]


def _residuals(proof: Derivation, A: Form, excess: tuple[sp.Symbol, ...]) -> tuple[Form, Form]:
    """Eliminating a hub leaves I − z·11ᵀ among its leaves, with the rows scaled."""
    surplus = sum(excess)
    z = coupling(first=1 / (t * (1 + surplus)))
    inside = sp.Eq(a, l), sp.Eq(b, l)
    H = proof.define(
        "H",
        (l, *excess, *_ENTRY),
        (d ** (2 * l) * (1 + surplus), *inside),
        A(*_ENTRY),
        meaning="the residual whose next pivot is the hub (l, t)" + ", of excess x" * len(excess),
        origin="the last residual of level l",
    )
    S = proof.define(
        "S",
        (l, k, *excess, *_ENTRY),
        (-_weight(l, i) * z, *inside, sp.Ne(i, j)),
        (_weight(l, i) * (1 - z), *inside, i < t),
        (_weight(l, i) * (1 - z) + d ** (2 * l), *inside),
        A(*_ENTRY),
        meaning="the residual after the hub and k < t leaves of level l",
        origin="a recurrence",
    )
    return H, S


def _elimination(proof: Derivation, A: Form, margin: sp.Expr) -> sp.Expr:
    """Show that the natural order is one of complete pivoting, and return the last pivot."""
    strict = margin != 0
    excess = (x,) * strict
    H, S = _residuals(proof, A, excess)
    levels, leaves = (sp.Le(1, l), l <= L), (sp.Le(0, k), k < t - 1)
    passed_on: tuple[sp.Expr, ...] = ()
    if strict:
        left = proof.obtain(S(l, t - 1, x, l, t, l, t) / d ** (2 * l) - 1, *levels)
        meaning = "the excess of the next hub; that of the first is ε"
        passed_on = (proof.define("ν", (x,), left, meaning=meaning, origin="the diagonal of S")(x),)
    hub, leaf = partial(H, l - 1, *excess), partial(S, l, k, *excess)

    proof.show(
        "H and S are the residuals in the natural order"
        + ", and each hub has an excess x > 0" * strict
        + ".",
        equal(H(0, *(margin,) * strict, *_ENTRY), A(*_ENTRY), *_from(0, t)),
        equal(S(l, 0, *excess, *_ENTRY), _step(hub, (l - 1, t)), *levels, *_from(l, 1)),
        equal(
            S(l, k + 1, *excess, *_ENTRY),
            _step(leaf, (l, k + 1)),
            *levels,
            *leaves,
            *_from(l, k + 2),
        ),
        equal(H(l, *passed_on, *_ENTRY), S(l, t - 1, *excess, *_ENTRY), *levels, *_from(l, t)),
        *(below(0, value) for value in (margin, *passed_on) if strict),
        by="induction on l, and within a level on k",
    )
    proof.show(
        "Each pivot is strictly the largest entry, so complete pivoting has no other order."
        if strict
        else "The natural order is a complete pivoting order.",
        *_largest(hub, (l - 1, t), levels, strict),
        *_largest(leaf, (l, k + 1), (*levels, *leaves), strict),
    )
    return H(L, *excess, L, t, L, t)


def _growth(proof: Derivation, A: Form, margin: sp.Expr, last_pivot: sp.Expr) -> None:
    """y balances the two edges between a hub and each of its leaves, so yᵀA nearly vanishes."""
    where = (a >= 2, a <= L, i >= 1, i <= t)
    leaf_over_hub = proof.obtain(A(a - 1, t, a, i) / A(a, i, a - 1, t), *where)
    growth = proof.define(
        "g",
        (),
        tidy(1 / leaf_over_hub.subs(i, t)),
        meaning="the growth at each level",
        origin="the ratio of the two edges between consecutive hubs",
    )()
    hubs = recurrence([x], start=[1]).subs({x: growth, k: L - a + 1})
    y = proof.define(
        "y",
        (a, i),
        hubs * leaf_over_hub,
        meaning="the last row of A⁻¹ times the last pivot" + ", with 0 for ε" * (margin != 0),
        origin="a recurrence over the hubs",
    )
    image = proof.define(
        "e",
        (b, j),
        (d ** (2 * L), sp.Eq(b, L), sp.Eq(j, t)),
        *([(margin * y(0, t), sp.Eq(b, 0))] if margin != 0 else []),
        meaning="the product yᵀA",
        auxiliary=True,
    )
    proof.show(
        "yᵀA = e, the first entry of y is g^L and its last is 1.",
        equal(_over_indices(lambda a, i: y(a, i) * A(a, i, b, j)), image(b, j), _from(0, t)[1]),
        equal(y(0, t), growth**L),
        equal(y(L, t), 1),
    )
    bound = Finding(growth**L, RATIO, None)
    if margin == 0:
        proof.show(
            "The last row of A⁻¹ is y/p_n, so r_m ≥ p_n·A⁻¹(n − 1, 0) = g^L.",
            equal(last_pivot, image(L, t)),
            by="no entry of a matrix exceeds its norm",
            finding=bound,
        )
        return
    proof.show(
        "‖y‖² ≥ (1 + d²) g^(2L) and ‖e‖² ≤ (1 + d²) p_n², so r_m ≥ g^L.",
        at_most(d * y(0, t), y(1, 1)),
        at_most(image(L, t), last_pivot),
        equal(image(0, t) / image(L, t), d * d**L * growth**L),
        below(0, d * growth),
        below(d * growth, 1),
        by="‖A⁻¹‖ ≥ ‖y‖/‖yᵀA‖, and the powers of a number in (0, 1) stay in it",
        finding=bound,
    )
