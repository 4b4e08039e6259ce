import contextlib
import operator
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify.errors import InputError
from certify.exact.numbers import public
from certify.formats.expression import (
    Call,
    Constant,
    Name,
    Vocabulary,
    parse,
    parse_comparison,
    walk,
)

WORDS = Vocabulary({"x", "y"}, {"exp": 1, "max": range(2, 5)})
OPERATIONS = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv,
    "^": operator.pow, "neg": operator.neg, "max": max,
}  # fmt: skip


def value(tree):
    if isinstance(tree, Constant):
        return public(tree.value)
    return OPERATIONS[tree.function](*map(value, tree.arguments))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.1", Fraction(1, 10)),
        (".5e+1 + 2. + 1E-2", Fraction(701, 100)),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-2*3", Fraction(3, 4)),
        ("8/4/2 - 1 - 1", -1),
        ("2 × −3", -6),
        ("+max(1, 007, (3))", 7),
    ],
)
def test_numbers_are_exact_and_precedence_is_the_usual(text, expected):
    assert value(parse(text, WORDS)) == expected


@pytest.mark.parametrize(
    ("typed", "relation"), [("≤", "<="), ("≥", ">="), ("==", "="), ("<", "<"), (">=", ">=")]
)
def test_a_comparison(typed, relation):
    parsed = parse_comparison(f"x {typed} exp(y)", WORDS)
    assert (parsed.relation, parsed.left) == (relation, Name("x"))
    assert list(walk(parsed.right)) == [Call("exp", (Name("y"),)), Name("y")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "empty"),
        (None, "must be text"),
        ("2x", r"column 2 .*products with \*"),
        ("xy", r"column 1 .*x\*y"),
        ("x + Exp(y)", "column 5 .*did you mean exp"),
        ("exp + 1", "exp is a function"),
        ("exp(x, y)", "takes 1 argument, not 2"),
        ("max(x)", "takes 2 to 4 arguments"),
        ("(x + y", r"column 7 .*expected '\)'"),
        ("x <= y", "column 3"),
        ("x²", r"column 2 .*powers with \^"),
        ("x.real", "column 2 .*not allowed"),
        ("open(x)", "unknown name 'open'"),
        ("1e99999999999", "exponent"),
        ("(" * 100 + "x" + ")" * 100, "nested"),
        ("-" * 1000 + "x", "nested"),
        ("x" + "+x" * 1000, "chain"),
        ("x" * 5000, "limit"),
    ],
    ids=lambda item: str(item)[:20],
)
def test_faults_are_named_with_their_column(text, message):
    with pytest.raises(InputError, match=message):
        parse(text, WORDS)


@pytest.mark.parametrize("text", ["x", "x < y < 1", "(x < y)", "x <"])
def test_a_comparison_has_exactly_one_relation(text):
    with pytest.raises(InputError, match="column"):
        parse_comparison(text, WORDS)


@given(st.text("xy01.e+-*/^(), ", max_size=12) | st.text(max_size=6))
def test_any_text_gives_a_tree_in_the_vocabulary_or_an_input_error(text):
    with contextlib.suppress(InputError):
        assert {node.name for node in walk(parse(text, WORDS)) if isinstance(node, Name)} <= {*"xy"}
