"""A user's formula, rewritten into the few operations that the enclosures implement.

What is left: constants, x, y, pi, + - * /, abs, the functions of `ELEMENTARY`, and powers with a
positive rational constant for exponent.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq

from certify.algorithms.functions.elementary import ELEMENTARY, QUOTIENTS
from certify.formats.expression import Call, Constant, Name, Node, Vocabulary, error_at, parse

ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
VOCABULARY = Vocabulary(
    names=("x", "y", "pi", "e"),
    functions=dict.fromkeys([*ELEMENTARY, *QUOTIENTS, "sqrt", "abs", "ln"], 1),
)
MAX_BITS = 40_000  # values lie within 2^±MAX_BITS, or count as too large or as next to 0
_MAX_POWER = 10**6
_MAX_TERMS = 5000  # after tan has become sin / cos, and so on


@dataclass(frozen=True)
class Term:
    """An operation on `parts`. `number` is the value of a "constant" and the exponent of "^"."""

    operation: str
    parts: tuple[Term, ...] = ()
    number: fmpq = field(default_factory=fmpq)
    column: int = field(default=0, compare=False)
    axes: frozenset[int] = field(default=frozenset(), compare=False)  # of the variables in it
    size: int = field(default=1, compare=False)


def read_formula(text: str) -> Term:
    return _rewrite(parse(text, VOCABULARY))


def constant(value: fmpq | int) -> Term:
    return Term("constant", number=fmpq(value))


def _term(operation: str, column: int, *parts: Term, number: fmpq | int = 0) -> Term:
    size = 1 + sum(part.size for part in parts)
    if size > _MAX_TERMS:
        raise error_at(column, f"written out, the formula has over {_MAX_TERMS} operations")
    axes = frozenset[int]().union(*(part.axes for part in parts))
    return Term(operation, parts, fmpq(number), column, axes, size)


def rebuilt(term: Term, parts: list[Term]) -> Term:
    """The same operation on other parts, with constants folded again."""
    if term.operation in ARITHMETIC:
        return _arithmetic(term.operation, term.column, *parts)
    if term.operation == "^":
        return _power(term.column, parts[0], constant(term.number))
    return _term(term.operation, term.column, *parts)


def negated(term: Term) -> Term:
    return _arithmetic("*", term.column, constant(-1), term)


def _rewrite(node: Node) -> Term:
    if isinstance(node, Constant):
        return constant(node.value)
    if isinstance(node, Name):
        if node.name == "e":
            return _term("exp", node.column, constant(1))
        axes = frozenset(axis for axis, name in enumerate("xy") if name == node.name)
        return Term(node.name, axes=axes)
    return _rewrite_call(node, *map(_rewrite, node.arguments))


def _rewrite_call(call: Call, *parts: Term) -> Term:
    name, column = call.function, call.column
    if name in ARITHMETIC:
        return _arithmetic(name, column, *parts)
    if name == "neg":
        return negated(*parts)
    if name == "^":
        return _power(column, *parts)
    if name == "sqrt":
        return _power(column, parts[0], constant(fmpq(1, 2)))
    if name in QUOTIENTS:
        sides = (_term(f, column, *parts) if f else constant(1) for f in QUOTIENTS[name])
        return _term("/", column, *sides)
    return _term("log" if name == "ln" else name, column, *parts)


def _arithmetic(sign: str, column: int, *parts: Term) -> Term:
    a, b = parts
    if sign == "/" and b == constant(0):
        raise error_at(column, "division by 0")
    if a.operation == b.operation == "constant":
        value = ARITHMETIC[sign](a.number, b.number)
        if value.height_bits() <= MAX_BITS:
            return constant(value)
    if sign == "+" and constant(0) in parts:
        return b if a == constant(0) else a
    if sign == "*" and a == b:  # an interval knows that a square is not negative
        return _term("^", column, a, number=2)
    return _term(sign, column, a, b)


def _power(column: int, *parts: Term) -> Term:
    base, exponent = parts
    if base.operation == "exp" and base.parts == (constant(1),):
        return _term("exp", column, exponent)
    if exponent.operation != "constant":
        return _term("exp", column, _term("*", column, exponent, _term("log", column, base)))
    p = exponent.number
    if abs(p) > _MAX_POWER:
        raise error_at(column, f"the exponent is beyond ±{_MAX_POWER}")
    if p < 0:
        return _arithmetic("/", column, constant(1), _power(column, base, constant(-p)))
    if p == 0:  # the base stays, so that its singularities are still found
        return _term("+", column, constant(1), _term("*", column, constant(0), base))
    if base.operation == "constant" and p.q == 1 and base.number.height_bits() * p <= MAX_BITS:
        return constant(base.number ** int(p))
    if base.operation == "^" and base.number == 2 and 2 * p == 1:
        return _term("abs", column, *base.parts)
    return _term("^", column, base, number=p)
