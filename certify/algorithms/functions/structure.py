"""What the form of a formula proves: a bound on its rank, and that it is a semidefinite kernel.

The formula is expanded as a polynomial in atoms, each a function of x alone, the same function of
y alone, or a constant. Relations between the atoms are ignored, which can only overstate the rank.
"""

from flint import ctx, fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from certify.algorithms.functions.boxes import Box, box_at
from certify.algorithms.functions.formula import MAX_BITS, Term
from certify.algorithms.functions.ranges import Undefined, value_range
from certify.exact.classes import is_spsd
from certify.exact.matrix import submatrix

_ATOMS = 24  # of each kind
_RING = fmpq_mpoly_ctx.get([f"{kind}{i}" for kind in "xyc" for i in range(_ATOMS)])
_GENERATORS = _RING.gens()
_X, _Y, _CONSTANT = (_GENERATORS[i : i + _ATOMS] for i in range(0, 3 * _ATOMS, _ATOMS))
_MOST_TERMS = 4000
_MOST_MONOMIALS = 200  # in one variable

# g(a + b) as a sum of sign · g₁(a) · g₂(b).
_ADDITION = {
    "exp": ((1, "exp", "exp"),),
    "sin": ((1, "sin", "cos"), (1, "cos", "sin")),
    "cos": ((1, "cos", "cos"), (-1, "sin", "sin")),
    "sinh": ((1, "sinh", "cosh"), (1, "cosh", "sinh")),
    "cosh": ((1, "cosh", "cosh"), (1, "sinh", "sinh")),
}
_PARITY = {"sin": -1, "sinh": -1, "cos": 1, "cosh": 1}


class _NoExpansion(Exception):
    """The formula is not a short sum of separable terms, as far as its form shows."""


def _uses(exponents: tuple[int, ...], axis: int) -> bool:
    return max(exponents[axis * _ATOMS : (axis + 1) * _ATOMS]) > 0


def _times(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    heights = (max((c.height_bits() for c in p.coeffs()), default=0) for p in (a, b))
    if len(a) * len(b) * (1 + sum(heights) // 64) > 250 * _MOST_TERMS:
        raise _NoExpansion
    product = a * b
    if len(product) > _MOST_TERMS or any(c.height_bits() > MAX_BITS for c in product.coeffs()):
        raise _NoExpansion
    return product


class _Expander:
    def __init__(self) -> None:
        self._names: dict[bool, dict[str, int]] = {False: {"the variable": 0}, True: {}}

    def expand(self, term: Term) -> fmpq_mpoly:
        match term.operation:
            case "constant":
                return _RING.constant(term.number)
            case "x" | "y":
                return (_X if term.operation == "x" else _Y)[0]
            case "pi":
                return self._atom("pi", _RING.constant(0))
            case "+" | "-":
                a, b = map(self.expand, term.parts)
                return a + b if term.operation == "+" else a - b
            case "*":
                return _times(*map(self.expand, term.parts))
            case "/":
                return _times(self.expand(term.parts[0]), self._reciprocal(term.parts[1]))
            case "^" if term.number.q == 1:
                return self._power(self.expand(term.parts[0]), int(term.number))
            case "^":
                return self._atom(f"^{term.number}", self.expand(term.parts[0]))
        return self._function(term.operation, self.expand(term.parts[0]))

    def _power(self, base: fmpq_mpoly, exponent: int) -> fmpq_mpoly:
        result = base
        for bit in bin(exponent)[3:]:
            result = _times(result, result)
            if bit == "1":
                result = _times(result, base)
        return result

    def _reciprocal(self, term: Term) -> fmpq_mpoly:
        if term.operation == "constant":
            return _RING.constant(1 / term.number)
        if term.operation == "*":
            return _times(*map(self._reciprocal, term.parts))
        return self._atom("1/", self.expand(term))

    def _function(self, name: str, argument: fmpq_mpoly) -> fmpq_mpoly:
        of_y = _RING.from_dict({e: c for e, c in argument.to_dict().items() if _uses(e, 1)})
        rest = argument - of_y
        if name not in _ADDITION or of_y.is_zero() or not _uses(rest.degrees(), 0):
            return self._atom(name, argument)
        terms = (sign * self._atom(g, rest) * self._atom(h, of_y) for sign, g, h in _ADDITION[name])
        return sum(terms, _RING.constant(0))

    def _atom(self, name: str, argument: fmpq_mpoly) -> fmpq_mpoly:
        """The generator that stands for the named function of the argument."""
        if name in _PARITY and not argument.is_zero() and argument.leading_coefficient() < 0:
            return _PARITY[name] * self._atom(name, -argument)
        has_x, has_y = (_uses(argument.degrees(), axis) for axis in (0, 1))
        if has_x and has_y:
            raise _NoExpansion
        names = self._names[not (has_x or has_y)]
        in_x = argument.compose(*_X, *_X, *_CONSTANT)
        index = names.setdefault(f"{name}({in_x})", len(names))
        if index >= _ATOMS:
            raise _NoExpansion
        return (_X if has_x else _Y if has_y else _CONSTANT)[index]


def _coefficients(term: Term, *, constants: bool) -> fmpq_mat | None:
    """C with f = Σ C[i, j] g_i(x) g_j(y) and g_0 = 1; constant atoms, if allowed, join g_i(x)."""
    try:
        terms = _Expander().expand(term).to_dict()
    except _NoExpansion:
        return None
    if not constants and any(_uses(exponents, 2) for exponents in terms):
        return None
    zero = (0,) * _ATOMS
    entries = {
        (e[:_ATOMS] + e[2 * _ATOMS :], e[_ATOMS : 2 * _ATOMS] + zero): c for e, c in terms.items()
    }
    basis = sorted({zero + zero}.union(*entries))
    if len(basis) > 2 * _MOST_MONOMIALS:
        return None
    return fmpq_mat([[entries.get((g, h), fmpq(0)) for h in basis] for g in basis])


def rank_bound(f: Term) -> int | None:
    """A number of separable terms that add up to f: its rank, for a rational polynomial."""
    C = _coefficients(f, constants=True)
    if C is None:
        return 1 if len(f.axes) < 2 else None
    return int(C.rank())


def is_psd_kernel(f: Term, domain: Box) -> bool:
    """True proves that every matrix [f(t_i, t_j)] is SPSD. False proves nothing."""
    return domain[0] == domain[1] and _is_psd(f, domain)


def _is_psd(term: Term, domain: Box) -> bool:
    C = _coefficients(term, constants=False)
    if C is not None and is_spsd(C):
        return True
    if not term.axes:
        return _is_positive(term, domain)
    match term.operation, term.parts:
        case "+" | "*", parts:  # the Schur product theorem
            return all(_is_psd(part, domain) for part in parts)
        case "^", (base,):
            return bool(term.number.q == 1) and _is_psd(base, domain)
        case "exp", (exponent,):
            return _is_nearly_psd(exponent, 1)
        case "/", (numerator, divisor):
            # 1/g^p is a positive mixture of the kernels exp(-t g), t > 0.
            g = divisor.parts[0] if divisor.operation == "^" else divisor
            mixture = _is_positive(g, domain) and (not g.axes or _is_nearly_psd(g, -1))
            return mixture and _is_psd(numerator, domain)
    return False


def _is_nearly_psd(term: Term, sign: int) -> bool:
    """Whether sign · term is a(x) + a(y) plus a semidefinite kernel, so that its exp is one."""
    C = _coefficients(term, constants=False)
    if C is None or C.transpose() != C:
        return False
    rest = range(1, C.nrows())
    return not rest or is_spsd(submatrix(C, rest, rest) * sign)


def _is_positive(term: Term, domain: Box) -> bool:
    """At one corner, which is enough for a constant, and for a divisor since it is never 0."""
    try:
        with ctx.workprec(128):
            return bool(value_range(term, box_at((domain[0].lo, domain[1].lo))).lo > 0)
    except Undefined:
        return False
