"""A checked derivation as plain data, with each formula as text and as LaTeX."""

from typing import Any

from proofs.derivation import Derivation, Finding, Outcome
from proofs.kernel import Form
from proofs.notation import LATEX, TEXT, Notation


def _finding(finding: Finding, notation: Notation) -> str:
    lower, quantity, upper = finding.lower, finding.quantity, finding.upper
    if upper is None:
        return notation.chain(quantity, ">=", lower)
    if lower == upper:
        return notation.chain(quantity, "==", lower)
    return notation.chain(lower, "<=", quantity, "<=", upper)


def _domain(proof: Derivation, notation: Notation) -> str:
    ranges = [
        notation.chain(low, "<", symbol, *(() if high is None else ("<", high)))
        for symbol, (low, high) in proof.ranges.items()
    ]
    return notation.comma.join([notation.conditions(proof.sizes), *ranges])


def _form(form: Form, notation: Notation) -> dict[str, Any]:
    return {
        "formula": notation.form(form),
        "meaning": form.meaning,
        "origin": form.origin,
        "auxiliary": form.auxiliary,
    }


def _step(outcome: Outcome, notation: Notation) -> dict[str, Any]:
    step = outcome.step
    return {
        "says": step.says,
        "goals": [notation.goal(goal) for goal in step.goals],
        "by": step.by or None,
        "cases": outcome.cases,
        "obstacle": outcome.obstacle,
    }


def account(proof: Derivation, outcomes: list[Outcome], *, latex: bool) -> dict[str, Any]:
    """`assumptions` lists the steps that the kernel did not discharge."""
    notation = LATEX if latex else TEXT
    return {
        "domain": _domain(proof, notation),
        "indexing": proof.indexing,
        "forms": [_form(form, notation) for form in proof.forms.values()],
        "findings": [_finding(finding, notation) for finding in proof.findings],
        "steps": [_step(outcome, notation) for outcome in outcomes],
        "assumptions": [outcome.step.says for outcome in outcomes if outcome.obstacle is not None],
    }
