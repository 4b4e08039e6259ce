"""A user's inequality, from its text to a claim like the built-in ones."""

import operator
from collections.abc import Callable
from functools import cache

from flint import fmpq

from certify.claims.language import hypotheses, quantity
from certify.claims.language.budget import FIRST_BITS
from certify.claims.language.case import Case
from certify.claims.language.claim import Claim
from certify.claims.language.facts import Fact, compare
from certify.claims.language.quantity import Quantity, Undefined
from certify.errors import InputError
from certify.formats import expression
from certify.formats.expression import Call, Constant, Name, Node

CLASSES = {
    "general": (),
    "symmetric": (hypotheses.SYMMETRIC,),
    "spsd": (hypotheses.SPSD,),
    "snsd": (hypotheses.SNSD,),
    "dd": (hypotheses.DD,),
    "strictly-dd": (hypotheses.STRICTLY_DD,),
    "doubly-dd": (hypotheses.DOUBLY_DD,),
}

_SIZES = ("n", "k", "m")
_MAX_ROOT = 64  # of a rational exponent's denominator; past it a power goes through exp and log


def _growth(case: Case) -> Quantity:
    return quantity.maximum(*(case.pivot(j) for j in range(1, case.k + 2))) / case.pivot(1)


_NAMES: dict[str, Callable[[Case], quantity.Operand]] = {
    "n": lambda case: case.n,
    "k": lambda case: case.k,
    "m": lambda case: case.m,
    "error": lambda case: case.error,
    "growth": _growth,
    "volume": lambda case: case.volume(case.k),
    "max_volume": lambda case: case.A.max_volume(case.k),
    "norm_Linv": lambda case: case.unit_L(case.k + 1).inverse.norm,
    "norm_Uinv": lambda case: case.U(case.k + 1).inverse.norm,
}
_INDEXED = {"pivot": Case.pivot, "sigma": Case.sigma, "gamma": Case.gamma}
_ARITHMETIC: dict[str, Callable[..., Quantity]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
    "abs": abs,
    "sqrt": quantity.sqrt,
    "log": quantity.log,
    "exp": quantity.exp,
    "min": quantity.minimum,
    "max": quantity.maximum,
}
VOCABULARY = expression.Vocabulary(
    names=tuple(_NAMES),
    functions=dict.fromkeys([*_INDEXED, "abs", "sqrt", "log", "exp"], 1)
    | dict.fromkeys(("min", "max"), range(2, 21)),
)


def _sizes_only(tree: Node) -> bool:
    return not any(
        (isinstance(node, Name) and node.name not in _SIZES)
        or (isinstance(node, Call) and node.function in _INDEXED)
        for node in expression.walk(tree)
    )


def _rational(tree: Node, case: Case) -> fmpq | None:
    """The value of a formula in n and k, where it is rational."""
    if not _sizes_only(tree):
        return None
    try:
        value = _evaluate(tree, case).enclose(FIRST_BITS)
    except quantity.Imprecise:
        return None
    return value.lo if value.is_point else None


def _evaluate(tree: Node, case: Case) -> Quantity:
    if isinstance(tree, Constant):
        return quantity.quantity(tree.value)
    if isinstance(tree, Name):
        return quantity.quantity(_NAMES[tree.name](case))
    if tree.function in _INDEXED:
        index = _rational(tree.arguments[0], case)
        if index is None or index.q != 1 or not 0 <= index <= case.n:
            raise Undefined(f"the index of {tree.function} is not a whole number up to n")
        return _INDEXED[tree.function](case, int(index.p))
    operands = [_evaluate(argument, case) for argument in tree.arguments]
    if tree.function != "^":
        return _ARITHMETIC[tree.function](*operands)
    exponent = _rational(tree.arguments[1], case)
    if exponent is not None and exponent.q <= _MAX_ROOT:
        return operands[0] ** exponent
    return quantity.real_power(*operands)


@cache
def _parse(statement: str) -> tuple[Node, str, Node]:
    parsed = expression.parse_comparison(statement, VOCABULARY)
    for node in (*expression.walk(parsed.left), *expression.walk(parsed.right)):
        if not isinstance(node, Call) or node.function not in _INDEXED:
            continue
        if not _sizes_only(node.arguments[0]):
            cause = f"the index of {node.function} may use only numbers, n and k"
            raise expression.error_at(node.column, cause)
    if parsed.relation.startswith(">"):
        return parsed.right, parsed.relation.replace(">", "<"), parsed.left
    return parsed.left, parsed.relation, parsed.right


def sides_of(statement: str, case: Case) -> tuple[Quantity, str, Quantity]:
    """The statement as `lhs relation rhs`, turned so that the relation is <=, < or =."""
    left, relation, right = _parse(statement)
    return _evaluate(left, case), relation, _evaluate(right, case)


def conjectured(statement: str, matrix_class: str) -> Claim:
    """The claim that the statement holds in the class, under the hypotheses of Theorem 6."""
    if not isinstance(statement, str):
        raise InputError(f"the statement must be text, not {type(statement).__name__}")
    if not isinstance(matrix_class, str) or matrix_class not in CLASSES:
        raise InputError(f"the class is one of {', '.join(CLASSES)}, not {matrix_class!r}")
    left, _, right = _parse(statement)
    enumerates = any(
        node == Name("max_volume") or (isinstance(node, Call) and node.function == "gamma")
        for node in (*expression.walk(left), *expression.walk(right))
    )

    def fact(case: Case) -> Fact:
        return compare(*sides_of(statement, case))

    requires = (*CLASSES[matrix_class], *hypotheses.THEOREM_6)
    return Claim("conjecture", statement, fact, requires=requires, enumerates=enumerates)
