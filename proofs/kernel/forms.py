"""Closed forms: functions of indices, given by cases."""

from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp


class Case(NamedTuple):
    value: sp.Expr
    conditions: tuple[sp.Basic, ...]


@dataclass(frozen=True)
class Form:
    """Its value is that of the first case whose conditions all hold; the last has none.

    Calling a form gives a sympy expression that names it, so that a statement about forms is
    printed just as it is proved. `origin` says how the form was obtained, and plays no part in
    any proof. An `auxiliary` form serves the proofs and is not a result.
    """

    name: str
    variables: tuple[sp.Symbol, ...]
    cases: tuple[Case, ...]
    meaning: str
    origin: str
    auxiliary: bool = False

    def __call__(self, *arguments: sp.Expr) -> sp.Expr:
        return sp.Function(self.name)(*arguments)
