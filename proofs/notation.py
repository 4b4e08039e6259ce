"""Formulas as text and as LaTeX."""

import re
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from proofs.kernel import Form, Goal

_TEXT_SIGNS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "<": "<", ">": ">"}
_LATEX_LETTERS = {
    "⁻¹": "^{-1}", "‖": r"\|", "δ": r"\delta ", "ε": r"\varepsilon ", "θ": r"\theta ",
    "κ": r"\kappa ", "λ": r"\lambda ", "ν": r"\nu ", "φ": r"\varphi ",
}  # fmt: skip


def _latex_name(name: str) -> str:
    name = re.sub(r"[a-z]{2}[a-z ]*", lambda words: rf"\text{{{words[0]}}}", name)
    for letter, command in _LATEX_LETTERS.items():
        name = name.replace(letter, command)
    return name.strip()


class _PositiveFirst:
    """Prints n − i, where sympy would print −i + n."""

    def _as_ordered_terms(self, total: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        terms = total.as_ordered_terms()
        first = next((term for term in terms if not term.could_extract_minus_sign()), terms[0])
        return sorted(terms, key=lambda term: term is not first)


class _Text(_PositiveFirst, StrPrinter):  # type: ignore[misc]
    def _print_AppliedUndef(self, call: Any) -> str:
        return f"{call.name}({self.stringify(call.args, ', ')})" if call.args else str(call.name)

    def _print_Function(self, call: Any) -> str:
        known = not isinstance(call, AppliedUndef)
        return str(super()._print_Function(call) if known else self._print_AppliedUndef(call))

    def _print_Relational(self, relation: Any) -> str:
        return f" {_TEXT_SIGNS[relation.rel_op]} ".join(map(self._print, relation.args))

    def _print_And(self, parts: Any) -> str:
        return "(" + " and ".join(map(self._print, parts.args)) + ")"

    def _print_Or(self, parts: Any) -> str:
        return "(" + " or ".join(map(self._print, parts.args)) + ")"


class _Latex(_PositiveFirst, LatexPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: Any) -> str:
        return _latex_name(symbol.name)

    def _print_Function(self, call: Any, exp: str | None = None) -> str:
        if not isinstance(call, AppliedUndef):
            return str(super()._print_Function(call, exp))
        arguments = f"({', '.join(map(self._print, call.args))})" if call.args else ""
        return _latex_name(call.name) + arguments + (f"^{{{exp}}}" if exp else "")

    def _print_Or(self, parts: Any) -> str:
        return rf"\left({super()._print_Or(parts)}\right)"


def text(expression: sp.Basic) -> str:
    return str(_Text().doprint(expression)).replace("**", "^")


def latex(expression: sp.Basic) -> str:
    return str(_Latex().doprint(expression))


def form_text(form: Form) -> str:
    """The definition, one case a line."""
    head = f"{text(form(*form.variables))} = "
    if len(form.cases) == 1:
        return head + text(form.cases[0].value)
    values = [text(case.value) for case in form.cases]
    width = max(map(len, values))
    lines = (
        f"{value:<{width}}  "
        + ("if " + ", ".join(map(text, case.conditions)) if case.conditions else "otherwise")
        for value, case in zip(values, form.cases, strict=True)
    )
    return head + f"\n{' ' * len(head)}".join(lines)


def _latex_list(conditions: tuple[sp.Basic, ...]) -> str:
    return r",\ ".join(map(latex, conditions))


def form_latex(form: Form) -> str:
    head = f"{latex(form(*form.variables))} = "
    if len(form.cases) == 1:
        return head + latex(form.cases[0].value)
    rows = (
        f"{latex(value)} & " + (_latex_list(conditions) or r"\text{otherwise}")
        for value, conditions in form.cases
    )
    return head + r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"


def goal_latex(goal: Goal) -> str:
    where = rf" \qquad ({_latex_list(goal.where)})" if goal.where else ""
    return latex(goal.relation) + where
