"""A claim, its negative control, and the register of all claims."""

import inspect
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from certify.claims.language.case import Case
from certify.claims.language.facts import Fact
from certify.claims.language.hypotheses import Hypothesis
from certify.errors import InputError
from certify.exact.numbers import Number
from certify.exact.verdict import Verdict


@dataclass(frozen=True)
class Control:
    """A false variant of a claim, and a matrix on which the claim's own code must refute it.

    The variant drops hypotheses, or multiplies the right-hand sides by `shrink`. `order` gives
    pivots (row, column) to use in place of complete pivoting.
    """

    matrix: Sequence[Sequence[Number]]
    k: int = 1
    drop: Sequence[Hypothesis] = ()
    shrink: Number = 1
    order: Sequence[tuple[int, int]] = ()

    @property
    def change(self) -> str:
        parts = [f"without requiring {hypothesis.text}" for hypothesis in self.drop]
        if self.shrink != 1:
            parts.append(f"with the right-hand side multiplied by {self.shrink}")
        return " and ".join(parts)


@dataclass(frozen=True)
class Claim:
    id: str
    statement: str
    fact: Callable[[Case], Fact]
    source: str = "user"
    requires: Sequence[Hypothesis] = ()
    latex: str = ""
    control: Control | None = None
    expected: Verdict = Verdict.CERTIFIED
    group: str = "user"
    enumerates: bool = False  # its work is exponential in n, so suites give it small matrices
    uses_k: bool = True
    uses_pivots: bool = True  # so suites walk every tie-break on small matrices


REGISTER: dict[str, Claim] = {}


def claim(
    id: str,
    *,
    source: str = "user",
    requires: Hypothesis | Sequence[Hypothesis] = (),
    latex: str = "",
    control: Control | None = None,
    expected: Verdict = Verdict.CERTIFIED,
    group: str = "user",
    enumerates: bool = False,
    uses_k: bool = True,
    uses_pivots: bool = True,
) -> Callable[[Callable[[Case], Fact]], Claim]:
    """Register the decorated function as a claim. Its docstring is the claim's statement."""
    if not isinstance(id, str) or not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", id):
        raise InputError(f"a claim's id is lower-case words joined by hyphens, not {id!r}")
    if id in REGISTER and REGISTER[id].group != "user":
        raise InputError(f"{id} is the id of a built-in claim; choose another")

    def register(fact: Callable[[Case], Fact]) -> Claim:
        REGISTER[id] = Claim(
            id=id,
            statement=" ".join((inspect.getdoc(fact) or id).split()),
            fact=fact,
            source=source,
            requires=(requires,) if isinstance(requires, Hypothesis) else tuple(requires),
            latex=latex,
            control=control,
            expected=expected,
            group=group,
            enumerates=enumerates,
            uses_k=uses_k,
            uses_pivots=uses_pivots,
        )
        return REGISTER[id]

    return register
