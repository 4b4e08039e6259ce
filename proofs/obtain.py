"""Finding closed forms with sympy. Nothing here is trusted: the kernel proves each result."""

import sympy as sp

from proofs.letters import d, k, n, x

_f = sp.Function("f")


def eliminated(entry: sp.Expr, column: sp.Expr, row: sp.Expr, pivot: sp.Expr) -> sp.Expr:
    """An entry of the residual after one more step of Algorithm 1."""
    return entry - column * row / pivot


def recurrence(weights: list[sp.Expr], start: list[sp.Expr]) -> sp.Expr:
    """f(k), given its first values and f(k) = weights[0]·f(k − 1) + weights[1]·f(k − 2) + …."""
    order = len(weights)
    earlier = sum(weight * _f(k + order - 1 - back) for back, weight in enumerate(weights))
    first = {_f(place): value for place, value in enumerate(start)}
    return sp.rsolve(_f(k + order) - earlier, _f(k), first)


def coupling(first: sp.Expr) -> sp.Expr:
    """z(k) such that k steps of elimination turn I − first·11ᵀ into I − z(k)·11ᵀ.

    One step is a Möbius map of z, and the recurrence is linear in 1/z.
    """
    following = -eliminated(-x, -x, -x, 1 - x)
    equation = _f(k + 1) - sp.cancel(1 / following.subs(x, 1 / _f(k)))
    return 1 / sp.rsolve(equation, _f(k), {_f(0): 1 / first})


def running_product(ratio: sp.Expr) -> sp.Expr:
    """f(k) with f(k + 1) = ratio · f(k), up to a factor, where 1/f is a polynomial in k."""
    top, bottom = sp.fraction(sp.cancel(ratio))
    solution, (factor,) = sp.rsolve_poly([-bottom, top], 0, k, symbols=True)
    return 1 / solution.subs(factor, 1)


def _rational_antidifference(term: sp.Expr, index: sp.Symbol) -> sp.Expr:
    factor, rest = sp.factor(term).as_independent(index, as_Add=False)
    poles = sp.denom(rest)
    bottom = sp.gcd(poles, poles.subs(index, index - 1))  # the poles that recur one step on
    following = bottom.subs(index, index + 1)
    cleared = sp.cancel(rest * bottom * following)
    top = sp.S(sp.rsolve_poly([-following, bottom], cleared, index) or 0)
    return (
        factor * top.subs(dict.fromkeys(top.free_symbols - rest.free_symbols - {index}, 0)) / bottom
    )


def antidifference(term: sp.Expr, index: sp.Symbol) -> sp.Expr:
    """A guess at G with G(index + 1) − G(index) = term, for telescoping or geometric terms."""
    if not term.is_rational_function(index):
        return term / (sp.powsimp(term.subs(index, index + 1) / term) - 1)
    parts = sp.sift(sp.Add.make_args(term), lambda part: part.is_polynomial(index))
    return sp.Add(*(_rational_antidifference(sp.Add(*kind), index) for kind in parts.values()))


def _upright(product: sp.Expr) -> sp.Expr:
    """The product with each factor turned so that it is positive for large n and small d."""
    factors = []
    for base, exponent in (factor.as_base_exp() for factor in sp.Mul.make_args(product)):
        sample = dict.fromkeys(base.free_symbols, 1) | {n: 100, d: 0}
        turn = -1 if base.is_Add and exponent.is_Integer and base.subs(sample) < 0 else 1
        factors += [sp.S(turn) ** exponent, (turn * base) ** exponent]
    return sp.Mul(*factors)


def tidy(expression: sp.Expr) -> sp.Expr:
    """A short form of the expression, in lowest terms."""
    names: dict[sp.Expr, sp.Symbol] = {}

    def named(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        constant, terms = exponent.as_coeff_add()
        result = base**constant
        for times, symbol in (term.as_coeff_Mul() for term in terms):
            result *= names.setdefault(base**symbol, sp.Symbol(f"_power{len(names)}")) ** times
        return result

    factored = _upright(sp.factor(expression.replace(sp.Pow, named)))
    collected = sp.collect(sp.expand(factored), list(names.values()), sp.factor)
    collected = sp.Add(*map(_upright, sp.Add.make_args(collected)))
    shortest = (
        min(factored, collected, key=lambda form: len(str(form).replace("(", "").replace(")", "")))
        if names
        else factored
    )
    return shortest.xreplace({name: power for power, name in names.items()})
