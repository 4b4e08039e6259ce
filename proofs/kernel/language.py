"""What a statement may be made of.

sympy simplifies as the kernel substitutes, so a term can cancel before any rule has seen it. That
is sound only for the terms admitted here. A float would round, a logarithm might be undefined, a
product would lose its bound index, and a symbol could be taken for another of the same name.
"""

from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

from proofs.kernel.linear import Unproved

_OPERATIONS = (sp.Add, sp.Mul, sp.Pow, sp.Abs, sp.sin, sp.cos, sp.Sum, sp.Tuple, AppliedUndef)


def _is_plain(symbol: sp.Symbol) -> bool:
    """Names that begin with an underscore are the kernel's own."""
    plain = sp.Symbol(symbol.name), sp.Symbol(symbol.name, integer=True)
    return symbol in plain and not symbol.name.startswith("_")


@lru_cache(maxsize=4096)
def require_term(x: sp.Basic) -> None:
    if isinstance(x, _OPERATIONS):
        for argument in x.args:
            require_term(argument)
    elif not (isinstance(x, sp.Rational) or x is sp.pi or (x.is_Symbol and _is_plain(x))):
        raise Unproved(f"the kernel has no rule for {sp.srepr(x)}")


def require_condition(condition: sp.Basic) -> None:
    if isinstance(condition, sp.Or):
        for part in condition.args:
            require_condition(part)
    elif isinstance(condition, sp.Rel):
        for side in condition.args:
            require_term(side)
    else:
        raise Unproved(f"the kernel has no rule for the condition {condition}")
