"""A parser for the formulas that users type. Their text is never run as code.

statement = sum [("<=" | "<" | ">=" | ">" | "=") sum]
sum       = product {("+" | "-") product}
product   = signed {("*" | "/") signed}
signed    = ("+" | "-") signed | atom ["^" signed]
atom      = number | name | function "(" sum {"," sum} ")" | "(" sum ")"
"""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

from flint import fmpq, fmpz

from certify.errors import InputError

MAX_LENGTH = 4000  # characters
MAX_NESTING = 40  # brackets, signs and powers inside each other
MAX_HEIGHT = 150  # operations on one path of the tree, so that it can be walked recursively
MAX_EXPONENT = 10_000  # of ten, in a number

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[^\W\d²³¹⁰-⁹][^\W²³¹⁰-⁹]*)"
    r"|(?P<sign>\*\*|<=|>=|==|[-+*/^(),<>=≤≥−×·])"
    r"|(?P<other>\S)"
)
_SPELLINGS = {"**": "^", "==": "=", "≤": "<=", "≥": ">=", "−": "-", "×": "*", "·": "*"}
_RELATIONS = ("<=", "<", ">=", ">", "=")


@dataclass(frozen=True)
class Vocabulary:
    """The names allowed, and the functions, each with its number (or range) of arguments."""

    names: Collection[str]
    functions: Mapping[str, int | range]


@dataclass(frozen=True)
class Constant:
    value: fmpq
    column: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Name:
    name: str
    column: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Call:
    """A function of the vocabulary, one of + - * / ^, or "neg" for a minus sign in front."""

    function: str
    arguments: tuple[Node, ...]
    column: int = field(default=0, compare=False)


Node = Constant | Name | Call


@dataclass(frozen=True)
class Comparison:
    relation: str  # "<=", "<", ">=", ">" or "="
    left: Node
    right: Node


def parse(text: str, vocabulary: Vocabulary) -> Node:
    """The tree of a formula. Decimals are exact: 0.1 is 1/10."""
    parser = _Parser(text, vocabulary)
    tree = parser.formula()
    parser.finish()
    return tree


def parse_comparison(text: str, vocabulary: Vocabulary) -> Comparison:
    """The trees of two formulas with one relation between them."""
    parser = _Parser(text, vocabulary)
    left = parser.formula()
    relation = parser.take(*_RELATIONS)
    if relation is None:
        parser.unexpected("a comparison (<=, <, >=, > or =)")
    right = parser.formula()
    parser.finish()
    return Comparison(relation.text, left, right)


def walk(tree: Node) -> Iterator[Node]:
    """Every node, each before its arguments."""
    pending = [tree]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, Call):
            pending.extend(reversed(node.arguments))


def error_at(column: int, cause: str) -> InputError:
    """The error for a fault at a column of the formula, counted from 1."""
    return InputError(f"column {column} of the formula: {cause}")


class _Token(NamedTuple):
    kind: str
    text: str
    column: int


def _tokens(text: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text):
        if match.lastgroup == "other":
            hint = "; write powers with ^" if re.match("[²³¹⁰-⁹]", match[0]) else ""
            raise error_at(match.start() + 1, f"{match[0]!r} is not allowed{hint}")
        yield _Token(str(match.lastgroup), _SPELLINGS.get(match[0], match[0]), match.start() + 1)
    yield _Token("end", "", len(text) + 1)


def _number(token: _Token) -> fmpq:
    mantissa, _, power = token.text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    exponent = fmpz(power.removeprefix("+") or "0")
    if abs(exponent) > MAX_EXPONENT:
        raise error_at(token.column, f"the exponent is beyond ±{MAX_EXPONENT}")
    return fmpz(whole + fraction) * fmpq(10) ** (int(exponent) - len(fraction))


def _check_height(tree: Node) -> None:
    level = [tree]
    for _ in range(MAX_HEIGHT + 1):
        level = [part for node in level if isinstance(node, Call) for part in node.arguments]
    if level:
        raise error_at(level[0].column, f"more than {MAX_HEIGHT} operations in a chain")


class _Parser:
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        if not isinstance(text, str):
            raise InputError(f"the formula must be text, not {type(text).__name__}")
        if len(text) > MAX_LENGTH:
            raise InputError(f"the formula has {len(text)} characters; the limit is {MAX_LENGTH}")
        if not text.strip():
            raise InputError("the formula is empty")
        self._pending = list(_tokens(text))[::-1]
        self._vocabulary = vocabulary
        self._nesting = 0

    def take(self, *signs: str) -> _Token | None:
        return self._pending.pop() if self._pending[-1].text in signs else None

    def unexpected(self, wanted: str) -> NoReturn:
        token = self._pending[-1]
        found = "the end" if token.kind == "end" else repr(token.text[:30])
        juxtaposed = token.kind in ("name", "number") or token.text == "("
        hint = "; write products with *" if juxtaposed else ""
        raise error_at(token.column, f"expected {wanted}, found {found}{hint}")

    def finish(self) -> None:
        if self._pending[-1].kind != "end":
            self.unexpected("an arithmetic operator or the end")

    def formula(self) -> Node:
        tree = self._sum()
        _check_height(tree)
        return tree

    def _chain(self, operand: Callable[[], Node], *signs: str) -> Node:
        tree = operand()
        while sign := self.take(*signs):
            tree = Call(sign.text, (tree, operand()), sign.column)
        return tree

    def _sum(self) -> Node:
        return self._chain(lambda: self._chain(self._signed, "*", "/"), "+", "-")

    def _signed(self) -> Node:
        if self._nesting > MAX_NESTING:
            raise error_at(self._pending[-1].column, f"nested more than {MAX_NESTING} deep")
        self._nesting += 1
        if sign := self.take("+", "-"):
            operand = self._signed()
            tree = operand if sign.text == "+" else Call("neg", (operand,), sign.column)
        else:
            tree = self._atom()
            if sign := self.take("^"):
                tree = Call("^", (tree, self._signed()), sign.column)
        self._nesting -= 1
        return tree

    def _atom(self) -> Node:
        if self.take("("):
            tree = self._sum()
            self._close()
            return tree
        if self._pending[-1].kind not in ("number", "name"):
            self.unexpected("a number, a name or '('")
        token = self._pending.pop()
        if token.kind == "number":
            return Constant(_number(token), token.column)
        if token.text in self._vocabulary.functions and self.take("("):
            return self._call(token)
        if token.text in self._vocabulary.names:
            return Name(token.text, token.column)
        raise error_at(token.column, self._unknown(token.text))

    def _close(self) -> None:
        if not self.take(")"):
            self.unexpected("')'")

    def _call(self, token: _Token) -> Call:
        arguments = [self._sum()]
        while self.take(","):
            arguments.append(self._sum())
        self._close()
        arity = self._vocabulary.functions[token.text]
        allowed = range(arity, arity + 1) if isinstance(arity, int) else arity
        if len(arguments) not in allowed:
            count = str(allowed[0]) if len(allowed) == 1 else f"{allowed[0]} to {allowed[-1]}"
            noun = "argument" if count == "1" else "arguments"
            raise error_at(token.column, f"{token.text} takes {count} {noun}, not {len(arguments)}")
        return Call(token.text, tuple(arguments), token.column)

    def _unknown(self, word: str) -> str:
        if word in self._vocabulary.functions:
            return f"{word} is a function: write {word}(...)"
        names = sorted(self._vocabulary.names)
        known = [*names, *sorted(self._vocabulary.functions)]
        if len(word) <= 4 and set(word) <= set(names):
            return f"unknown name {word!r}; did you mean {'*'.join(word)}?"
        if close := difflib.get_close_matches(word.lower(), known, n=1):
            return f"unknown name {word[:30]!r}; did you mean {close[0]}?"
        return f"unknown name {word[:30]!r}; the names are {', '.join(known)}"
