"""The values of closed forms at given sizes. This shares no reasoning with the kernel."""

import operator
from collections.abc import Callable, Mapping
from functools import cache, reduce
from typing import Any

import sympy as sp
from flint import arb, fmpq
from sympy.core.function import AppliedUndef

from proofs.kernel import Form

Value = int | fmpq | arb  # a ball, at the working precision, only where a surd or π comes in
_Scope = Mapping[str, Value]
_Compiled = Callable[[_Scope], Any]


def _power(base: Value, exponent: int | fmpq) -> Any:
    if isinstance(exponent, fmpq) and exponent.q != 1:
        return arb(base) ** arb(exponent)
    return (fmpq(base) if isinstance(base, int) else base) ** int(exponent)


_OPERATIONS: dict[type, Callable[..., Any]] = {
    sp.Add: operator.add,
    sp.Mul: operator.mul,
    sp.Pow: _power,
    sp.Eq: operator.eq,
    sp.Ne: operator.ne,
    sp.Lt: operator.lt,
    sp.Le: operator.le,
    sp.Gt: operator.gt,
    sp.Ge: operator.ge,
}


class Evaluator:
    """The forms as Python functions, with the sizes and parameters fixed by name."""

    def __init__(self, forms: Mapping[str, Form], constants: _Scope) -> None:
        self._forms, self._constants = forms, constants
        self.function = cache(self._function)

    def value(self, expression: sp.Expr) -> Value:
        result: Value = self._compile(expression)(self._constants)
        return result

    def _function(self, name: str) -> Callable[..., Value]:
        form = self._forms[name]
        names = [symbol.name for symbol in form.variables]
        cases = [
            (self._compile(value), [self._compile(condition) for condition in conditions])
            for value, conditions in form.cases
        ]

        def call(*arguments: Value) -> Any:
            scope = {**self._constants, **dict(zip(names, arguments, strict=True))}
            for value, conditions in cases:
                for condition in conditions:
                    if not condition(scope):
                        break
                else:
                    return value(scope)
            raise ValueError(f"the cases of {name} leave a gap")

        return cache(call) if len(names) < 2 else call  # these recur in every entry of a matrix

    def _compile(self, x: sp.Basic) -> _Compiled:
        if x.is_Rational:
            number = int(x) if x.is_Integer else fmpq(x.p, x.q)
            return lambda scope: number
        if x.is_Symbol:
            return operator.itemgetter(x.name)
        if x == sp.pi:
            return lambda scope: arb.pi()
        parts = [self._compile(argument) for argument in x.args]
        if isinstance(x, AppliedUndef):
            function = self.function(x.name)
            return lambda scope: function(*(part(scope) for part in parts))
        if isinstance(x, sp.sin):
            return lambda scope: arb(parts[0](scope)).sin()
        operation = _OPERATIONS[type(x)]
        return reduce(lambda f, g: lambda scope: operation(f(scope), g(scope)), parts)
