"""The table of claims, and the account of one claim."""

from collections.abc import Iterable
from typing import Any

from certify.report.document import Document, enclosure, latex_matrix, plain

Json = dict[str, Any]

_SIGNS = {"<=": "≤", "<": "&lt;", "=": "="}


def _example(claim: Json) -> Json:
    return claim.get("witness") or claim.get("tightest") or {}


def _cases(claim: Json) -> int:
    return int(sum(claim["counts"].values()) - claim["counts"]["not-applicable"])


def _source(claim: Json) -> str:
    return plain(claim["source"][:1].upper() + claim["source"][1:])


def _verdict(claim: Json) -> str:
    if claim["expected"] == "certified":
        return str(claim["verdict"])
    note = "as expected" if claim["verdict"] == claim["expected"] else "NOT as expected"
    return f"{claim['verdict']}, {note}"


def write_table(doc: Document, claims: Iterable[Json]) -> None:
    doc.table(
        ("Claim", "Source", "Level of evidence", "Verdict", "Cases", "Tightest ratio"),
        (
            (
                f"[{claim['id']}](#{claim['id']})",
                _source(claim),
                claim["evidence"] if _cases(claim) else "–",
                _verdict(claim),
                _cases(claim),
                _example(claim).get("ratio") or "–",
            )
            for claim in claims
        ),
    )


def _write_case(doc: Document, lead: str, case: Json) -> None:
    where = [plain(case["instance"])] if case.get("instance") else []
    if case.get("shape") and not case.get("matrix"):
        where.append("×".join(map(str, case["shape"])))
    if case.get("k") is not None:
        where.append(f"k = {case['k']}")
    if case.get("order"):
        where.append("pivoting on " + ", ".join(f"({i}, {j})" for i, j in case["order"]))
    sentences = [f"{lead} {', '.join(where)}." if where else lead]
    if "lhs" in case:
        sides = (
            plain(enclosure(case["lhs"])),
            _SIGNS[case["relation"]],
            plain(enclosure(case["rhs"])),
        )
        ratio = f", a ratio of {case['ratio']}" if case.get("ratio") else ""
        sentences.append(f"The sides of “{sides[1]}” are {sides[0]} and {sides[2]}{ratio}.")
    if case.get("certificate"):
        sentences.append(f"[Certificate]({case['certificate']}).")
    doc.paragraph(" ".join(sentences))
    if case.get("matrix"):
        doc.math(f"A = {latex_matrix(case['matrix'])}")
    if case.get("replay"):
        doc.code(case["replay"])


def write_claim(doc: Document, claim: Json, level: int = 3) -> None:
    """The statement, the verdict, the case that stands for it, and the negative control."""
    doc.heading(claim["id"], level)
    doc.paragraph(f"*{_source(claim)}.* {plain(claim['statement'])}")
    if claim["latex"]:
        doc.math(claim["latex"])
    counts = ", ".join(f"{count} {name}" for name, count in claim["counts"].items() if count)
    reason = f" Reason: {plain(claim['reason'])}." if claim.get("reason") else ""
    doc.paragraph(f"Verdict: **{_verdict(claim)}**. Cases: {counts or 'none'}.{reason}")
    if claim["undecided"]:
        doc.bullets(f"Undecided: {plain(line)}." for line in claim["undecided"])
    for theorem in claim.get("formal", ()):
        doc.paragraph("Machine-checked for all matrices, in this form:")
        doc.code(theorem["statement"], "coq")
    if example := _example(claim):
        tightest = "Tightest instance" if example.get("ratio") and _cases(claim) > 1 else "Instance"
        _write_case(doc, f"**{'Witness' if 'witness' in claim else tightest}:**", example)
    if control := claim["control"]:
        lead = f"**Negative control**, {plain(control['change'])}: **{control['verdict']}**."
        _write_case(
            doc, lead + " Witness:" * any(control.get(f) for f in ("k", "instance")), control
        )
