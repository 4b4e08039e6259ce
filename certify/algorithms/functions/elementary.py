"""The functions that a formula may call, and what each kind of enclosure must know of them.

Each key of `ELEMENTARY` is the name of a method of both `arb` and `acb`.
"""

from collections.abc import Callable
from dataclasses import dataclass

from flint import acb, arb

from certify.exact.interval import Interval


@dataclass(frozen=True)
class Domain:
    """The real arguments of a function, and the complex ones at which it is analytic."""

    wording: str
    admits: Callable[[Interval], bool]
    off_the_cut: Callable[[acb], bool]


def _nonzero(ball: arb) -> bool:
    return bool(ball > 0 or ball < 0)


def _off_ray(end: int) -> Callable[[acb], bool]:
    return lambda z: bool(z.real > end) or _nonzero(z.imag)


def _off_real_rays(z: acb) -> bool:
    return bool(abs(z.real) < 1) or _nonzero(z.imag)


def _off_imaginary_rays(z: acb) -> bool:
    return bool(abs(z.imag) < 1) or _nonzero(z.real)


NONNEGATIVE = Domain("at least 0", lambda t: bool(t.lo >= 0), _off_ray(0))
_POSITIVE = Domain("above 0", lambda t: bool(t.lo > 0), _off_ray(0))
_FROM_ONE = Domain("at least 1", lambda t: bool(t.lo >= 1), _off_ray(1))
_CLOSED = Domain("in [-1, 1]", lambda t: bool(abs(t).hi <= 1), _off_real_rays)
_OPEN = Domain("in (-1, 1)", lambda t: bool(abs(t).hi < 1), _off_real_rays)
_LINE = Domain("real", lambda t: True, _off_imaginary_rays)
_UNCUT = Domain("real", lambda t: True, lambda z: True)  # at a pole, the ball is not finite


@dataclass(frozen=True)
class Elementary:
    """`slope` bounds the modulus of the derivative; `monotone` must hold on all of a ball."""

    slope: Callable[[arb], arb]
    domain: Domain = _UNCUT
    monotone: Callable[[arb], bool] = lambda t: True
    at_most_one: bool = False


ELEMENTARY = {
    "exp": Elementary(arb.exp),
    "log": Elementary(lambda t: 1 / t, _POSITIVE),
    "sin": Elementary(arb.cos, monotone=lambda t: _nonzero(t.cos()), at_most_one=True),
    "cos": Elementary(arb.sin, monotone=lambda t: _nonzero(t.sin()), at_most_one=True),
    "sinc": Elementary(lambda t: arb(1), monotone=lambda t: False, at_most_one=True),
    "sinh": Elementary(arb.cosh),
    "cosh": Elementary(arb.sinh, monotone=_nonzero),
    "tanh": Elementary(lambda t: t.abs_lower().sech(), at_most_one=True),
    "asin": Elementary(lambda t: (1 - t * t).rsqrt(), _CLOSED),
    "acos": Elementary(lambda t: (1 - t * t).rsqrt(), _CLOSED),
    "atan": Elementary(lambda t: 1 / (1 + t.abs_lower() ** 2), _LINE),
    "asinh": Elementary(lambda t: (1 + t.abs_lower() ** 2).rsqrt(), _LINE),
    "acosh": Elementary(lambda t: (t * t - 1).rsqrt(), _FROM_ONE),
    "atanh": Elementary(lambda t: 1 / (1 - t * t), _OPEN),
    "erf": Elementary(lambda t: 2 * (-(t.abs_lower() ** 2)).exp(), at_most_one=True),
}

# Numerator (None for 1) and denominator.
QUOTIENTS = {
    "tan": ("sin", "cos"),
    "cot": ("cos", "sin"),
    "sec": (None, "cos"),
    "csc": (None, "sin"),
    "coth": (None, "tanh"),
    "sech": (None, "cosh"),
    "csch": (None, "sinh"),
}
