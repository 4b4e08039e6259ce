"""Values of a formula on a grid of points, as balls at the working precision."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq
from numpy.typing import NDArray

from certify.algorithms.functions.formula import ARITHMETIC, Term
from certify.algorithms.functions.ranges import Undefined, interval_of, value_range
from certify.exact.interval import Interval

Coordinate = fmpq | arb


def sample(f: Term, xs: Sequence[Coordinate], ys: Sequence[Coordinate]) -> arb_mat:
    """The matrix of f(x, y). An entry is NaN where the precision is too low to define it."""
    column = np.array([[arb(x)] for x in xs], dtype=object)
    row = np.array([[arb(y) for y in ys]], dtype=object)
    values = np.broadcast_to(_on_grid(f, column, row), (len(xs), len(ys))).flat
    points = ((x, y) for x in xs for y in ys)
    entries = [
        value if value.is_finite() else _at_domain_edge(f, *point)
        for value, point in zip(values, points, strict=True)
    ]
    return arb_mat(len(xs), len(ys), entries)


def _at_domain_edge(f: Term, *point: Coordinate) -> arb:
    """The value by intervals: a ball around the exact argument 0 of a root holds negatives."""
    x, y = (interval_of(t) if isinstance(t, arb) else Interval.point(t) for t in point)
    try:
        return value_range(f, (x, y)).ball()
    except Undefined:
        return arb.nan()


def _power(t: arb, p: fmpq) -> arb:
    if p.q != 1:
        return t ** arb(p)
    if t.contains(0):  # Arb's own power of such a ball is NaN
        return arb(0, t.abs_upper() ** int(p))
    return t ** int(p)


def _on_grid(term: Term, x: NDArray[Any], y: NDArray[Any]) -> Any:
    """numpy only broadcasts here: the arrays hold balls."""
    parts = [_on_grid(part, x, y) for part in term.parts]
    match term.operation:
        case "constant" | "pi":
            ball = arb.pi() if term.operation == "pi" else arb(term.number)
            return np.array([[ball]], dtype=object)
        case "x" | "y":
            return x if term.operation == "x" else y
        case "abs":
            return abs(parts[0])
        case "^":
            return np.frompyfunc(lambda t: _power(t, term.number), 1, 1)(parts[0])
        case sign if sign in ARITHMETIC:
            return ARITHMETIC[sign](*parts)
    return np.frompyfunc(getattr(arb, term.operation), 1, 1)(parts[0])
