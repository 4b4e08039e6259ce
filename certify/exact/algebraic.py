"""Polynomials that vanish at an algebraic number. They settle equality, which intervals cannot."""

from collections.abc import Callable

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from certify.exact.interval import Interval

MAX_DEGREE = 400


class NotAlgebraic(ArithmeticError):
    """No polynomial of a workable degree is known to vanish at the number."""


def of_rational(value: fmpq) -> fmpq_poly:
    return fmpq_poly([-value, 1])


def of_root(p: fmpq_poly, degree: int) -> fmpq_poly:
    """A polynomial that vanishes at each root of that degree of a zero of p."""
    if p.degree() * degree > MAX_DEGREE:
        raise NotAlgebraic
    return p(fmpq_poly([0] * degree + [1]))


def of_operation(operator: str, p: fmpq_poly, q: fmpq_poly) -> fmpq_poly:
    """A polynomial that vanishes at a + b, a − b, a · b or a / b, for irreducible p(a) = q(b) = 0.

    With x for the result and y for b, it is the resultant that eliminates y.
    """
    if p.degree() * q.degree() > MAX_DEGREE:
        raise NotAlgebraic
    if operator in "*/" and q[0] == 0:
        if operator == "/":
            raise NotAlgebraic
        return q
    x, y = fmpq_mpoly_ctx.get(("x", "y"), "lex").gens()
    a = {"+": x - y, "-": x + y, "*": x, "/": x * y}[operator]
    scale = y if operator == "*" else y**0  # a = x / y, cleared of its denominator
    p_of_a = sum((c * a**i * scale ** (p.degree() - i) for i, c in enumerate(p.coeffs())), 0 * x)
    q_of_y = sum((c * y**i for i, c in enumerate(q.coeffs())), 0 * x)
    terms = p_of_a.resultant(q_of_y, "y").to_dict()
    return fmpq_poly([terms.get((i, 0), 0) for i in range(p.degree() * q.degree() + 1)])


def may_vanish(p: fmpq_poly, on: Interval) -> bool:
    """False only if p has no zero on the interval, by its expansion about the left end."""
    first, *rest = p(fmpq_poly([on.lo, on.hi - on.lo])).coeffs() or [fmpq(0)]
    return bool(abs(first) <= sum(map(abs, rest), fmpq(0)))


def minimal(p: fmpq_poly, enclose: Callable[[int], Interval], max_bits: int) -> fmpq_poly:
    """The monic irreducible factor of p that vanishes at the enclosed zero of p."""
    factors = [factor / factor[factor.degree()] for factor, _ in p.factor()[1]]
    bits = 48
    while len(factors) > 1 and bits <= max_bits:
        interval = enclose(bits)
        factors = [factor for factor in factors if may_vanish(factor, interval)]
        bits *= 4
    if len(factors) != 1:
        raise NotAlgebraic
    return factors[0]
