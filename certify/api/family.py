"""The named families: their members, and their closed forms for all sizes."""

import os
from dataclasses import dataclass
from functools import cache
from textwrap import indent
from typing import Any

from flint import fmpq, fmpq_mat

from certify.api.result import Result, hidden, table, text
from certify.errors import InputError
from certify.exact.interval import Enclosure
from certify.exact.numbers import Rational, public
from certify.exact.verdict import Evidence
from certify.formats.convert import as_count, as_number
from certify.formats.write import write_matrix
from certify.instances.families import FAMILIES, Family
from certify.instances.families.inverse_norm import natural_ratio
from certify.progress import task

_PRINTED_SIDE, _PRINTED_WIDTH = 12, 100
_RATIO_SIDE, _RATIO_BITS = 400, 500_000  # the size, and the size times the longest entry


@dataclass(frozen=True, kw_only=True)
class FamilyEntry(Result):
    """A family as the list shows it. `parameters` holds the defaults."""

    name: str
    source: str
    description: str
    sizes: str
    parameters: dict[str, Rational]


@dataclass(frozen=True)
class FamilyList(Result):
    families: tuple[FamilyEntry, ...]

    def summary(self, *, one_based: bool = False) -> str:
        rows = [(f.name, f.sizes, _assignments(f.parameters), f.description) for f in self.families]
        return table([("name", "sizes", "defaults", "matrices"), *rows])


@dataclass(frozen=True, kw_only=True)
class FamilyMember(FamilyEntry):
    """A family's closed forms and, if a size was given, that member.

    `ratio` encloses r_m = |p_n| / σ_n. `closed_forms` and `findings` hold on the whole `domain`,
    at the level of `evidence`; `assumptions` lists any step that was not discharged.
    """

    n: int | None
    matrix: tuple[tuple[Rational, ...], ...] | None
    ratio: Enclosure | None
    domain: str
    closed_forms: tuple[str, ...]
    findings: tuple[str, ...]
    evidence: Evidence
    assumptions: tuple[str, ...]
    _accounts: dict[str, dict[str, Any]] = hidden()

    def summary(self, *, one_based: bool = False) -> str:
        head = f"{self.name} ({self.source}): {self.description}"
        return "\n\n".join([head, *self._member(), *self._forms(auxiliary=False), self._verdict()])

    def derivation(self) -> str:
        """Every closed form, and every step with the statements that the kernel checked."""
        steps = (
            _step_text(number, step)
            for number, step in enumerate(self._accounts["text"]["steps"], 1)
        )
        return "\n\n".join([*self._forms(auxiliary=True), *steps, self._verdict()])

    def latex(self) -> str:
        """The closed forms and findings as displayed equations, which need amsmath."""
        account = self._accounts["latex"]
        notes = [f"{self.name}: {self.evidence}. {account['indexing']}"]
        notes += [f"Assumed: {assumption}" for assumption in self.assumptions]
        lines = [*(f"% {note}" for note in notes), rf"\[ {account['domain']} \]"]
        for form in account["forms"]:
            if not form["auxiliary"]:
                lines += [f"% {form['meaning']}", rf"\[ {form['formula']} \]"]
        return "\n".join([*lines, *(rf"\[ {finding} \]" for finding in account["findings"])])

    def _member(self) -> list[str]:
        if self.n is None or self.matrix is None:
            return []
        lines = [_assignments({"n": self.n, **self.parameters})]
        if self.ratio:
            lines.append(f"r_m = {self.ratio}")
        elif FAMILIES[self.name].natural_order:
            lines.append("r_m is not computed for a member this large.")
        if self.n <= _PRINTED_SIDE:
            entries = table([[str(entry) for entry in row] for row in self.matrix])
            if max(map(len, entries.splitlines())) <= _PRINTED_WIDTH:
                lines.append(indent(entries, "  "))
        return ["\n".join(lines)]

    def _forms(self, *, auxiliary: bool) -> list[str]:
        account = self._accounts["text"]
        forms = (
            f"{form['meaning']}:\n{indent(form['formula'], '  ')}"
            for form in account["forms"]
            if auxiliary or not form["auxiliary"]
        )
        return [f"For {self.domain}. {account['indexing']}", "\n".join(forms)]

    def _verdict(self) -> str:
        assumed = (f"assumed: {assumption}" for assumption in self.assumptions)
        return "\n".join([*self.findings, *assumed, f"evidence: {self.evidence}"])


def _assignments(values: dict[str, Any]) -> str:
    return ", ".join(f"{name} = {text(value)}" for name, value in values.items())


def _step_text(number: int, step: dict[str, Any]) -> str:
    lines = [*step["goals"], *([f"by: {step['by']}"] if step["by"] else [])]
    if step["obstacle"]:
        lines.append(f"ASSUMED; the kernel stopped at {step['obstacle']}")
    return f"{number}. {step['says']}\n" + indent("\n".join(lines), "   ")


def _entry(chosen: Family, parameters: dict[str, fmpq]) -> dict[str, Any]:
    return {
        "name": chosen.name,
        "source": chosen.source,
        "description": chosen.description,
        "sizes": chosen.sizes,
        "parameters": {name: public(value) for name, value in parameters.items()},
    }


def list_families() -> FamilyList:
    """The named families.

    >>> [entry.name for entry in list_families().families][:3]
    ['swap', 'volume-gap', 'dd-quadratic']
    """
    entries = (FamilyEntry(**_entry(each, each.parameters())) for each in FAMILIES.values())
    return FamilyList(tuple(entries))


def _choose(name: object, given: dict[str, Any]) -> tuple[Family, dict[str, fmpq]]:
    if not isinstance(name, str) or name not in FAMILIES:
        raise InputError(f"no family is named {name!r}; there are {', '.join(FAMILIES)}")
    numbers = {}
    for parameter, value in given.items():
        try:
            numbers[parameter] = as_number(value)
        except InputError as error:
            raise InputError(f"{parameter}: {error}") from None
    return FAMILIES[name], FAMILIES[name].parameters(**numbers)


def member(name: str, n: int, **parameters: Any) -> fmpq_mat:
    """The matrix alone, with the arguments of `family`."""
    chosen, values = _choose(name, parameters)
    return chosen.build(n if type(n) is int else as_count(n, "n"), **values)


@cache
def _accounts(name: str) -> dict[str, dict[str, Any]]:
    from proofs.account import account  # sympy loads only here
    from proofs.families import DERIVATIONS

    proof = DERIVATIONS[name]()
    outcomes = proof.check()
    return {kind: account(proof, outcomes, latex=kind == "latex") for kind in ("text", "latex")}


def _ratio(chosen: Family, A: fmpq_mat) -> Enclosure | None:
    n = A.nrows()
    if not chosen.natural_order or n > _RATIO_SIDE:
        return None
    if n * max(entry.height_bits() for entry in A.entries()) > _RATIO_BITS:
        return None
    with task("the ratio r_m"):
        return natural_ratio(A).public()


def family(
    name: str,
    n: int | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    **parameters: Any,
) -> FamilyMember:
    """Derive and prove a family's closed forms, and build its member of size n if n is given.

    The parameters are c for kahan, t and d for dd-exponential and its strict variant, and d for
    capped-cycle. `out` is a .csv or .mtx path at which to write the member, without loss.

    >>> round(float(family("dd-exponential", 25).ratio))
    30355
    """
    chosen, values = _choose(name, parameters)
    if out is not None and (n is None or not isinstance(out, str | os.PathLike)):
        raise InputError("out must be a path, and needs the size n")
    A = None if n is None else member(name, n, **values)
    if A is not None and out is not None:
        write_matrix(A, out)
    accounts = _accounts(name)
    account = accounts["text"]
    return FamilyMember(
        **_entry(chosen, values),
        n=None if A is None else A.nrows(),
        matrix=None if A is None else tuple(tuple(map(public, row)) for row in A.tolist()),
        ratio=None if A is None else _ratio(chosen, A),
        domain=account["domain"],
        closed_forms=tuple(form["formula"] for form in account["forms"] if not form["auxiliary"]),
        findings=tuple(account["findings"]),
        evidence=Evidence.INSTANCES if account["assumptions"] else Evidence.SYMBOLIC,
        assumptions=tuple(account["assumptions"]),
        _accounts=accounts,
    )
