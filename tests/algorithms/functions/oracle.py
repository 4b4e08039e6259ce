"""mpmath's opinion of a formula and of its residual, which shares only the parser."""

import operator

import mpmath
from hypothesis import strategies as st

from certify.algorithms.functions.formula import VOCABULARY
from certify.formats.expression import Constant, Name, parse

mp = mpmath.mp.clone()
mp.dps = 90

_OPERATIONS = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv,
    "^": operator.pow, "neg": operator.neg, "abs": abs,
}  # fmt: skip


def real(q):
    return mp.mpf(int(q.numerator)) / int(q.denominator)


def holds(interval, value):
    slack = mp.mpf("1e-75") * (1 + abs(value))
    return real(interval.lo) - slack <= value <= real(interval.hi) + slack


def function(text):
    def value(node, x, y):
        if isinstance(node, Constant):
            return real(node.value)
        if isinstance(node, Name):
            return {"x": x, "y": y, "pi": mp.pi, "e": mp.e}[node.name]
        call = _OPERATIONS.get(node.function) or getattr(mp, node.function)
        return call(*(value(part, x, y) for part in node.arguments))

    tree = parse(text, VOCABULARY)
    return lambda x, y: value(tree, x, y)


def residual_on_grid(text, pivots, xs, ys):
    """Gaussian elimination on the samples, bordered by the pivots."""
    f = function(text)
    xs, ys = [*(real(x) for x, _ in pivots), *xs], [*(real(y) for _, y in pivots), *ys]
    R = [[f(x, y) for y in ys] for x in xs]
    for _ in pivots:
        (pivot, *top), *rest = R
        R = [[a - row[0] / pivot * b for a, b in zip(row[1:], top, strict=True)] for row in rest]
    return R


def grid(side, n):
    return mp.linspace(real(side.lo), real(side.hi), n)


_LEAVES = st.sampled_from(["x", "y", "x*y", "(x-y)", "(x+y/2)", "0.3", "2", "pi", "e"])
_CALLS = st.sampled_from([f"{name}({{}})" for name in sorted(VOCABULARY.functions)])
_POWERS = st.sampled_from(["({})^2", "({})^3", "(3+{})^-1.5", "({})^0.3", "2^({})", "(-{})"])
formulas = st.recursive(
    _LEAVES,
    lambda inner: (
        st.builds(str.format, _CALLS | _POWERS, inner)
        | st.builds("({}{}{})".format, inner, st.sampled_from("+-*/"), inner)
    ),
    max_leaves=4,
)
