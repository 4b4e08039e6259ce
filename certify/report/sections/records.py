"""The worst matrices found, against the paper's examples and bounds."""

from decimal import ROUND_FLOOR
from typing import Any

from certify.report.claims import Json, write_claim
from certify.report.document import Document, log10, number

_TITLES = {
    "records-dd": "DD",
    "records-doubly-dd": "Doubly DD",
    "records-spsd": "SPSD",
    "records-general": "General",
    "records-growth": "Growth factor",
}


def _draw(axes: Any, id: str, section: Json) -> None:
    points = section[id]["points"]
    curves = {
        "record": {point["n"]: point["value"] for point in points},
        section[id]["bound"]: {point["n"]: point["bound"] for point in points},
    }
    for point in points:
        for name, value in point["families"].items():
            curves.setdefault(name, {})[point["n"]] = value
    for (label, curve), style in zip(curves.items(), ("o-", "--", "s:", "x:"), strict=False):
        axes.plot(list(curve), [log10(value) for value in curve.values()], style, label=label)
    axes.set_title(_TITLES[id], fontsize=9)
    axes.set_xlabel("size n")
    axes.set_ylabel(f"log₁₀ of {'the growth' if id == 'records-growth' else 'the ratio'}")
    axes.xaxis.get_major_locator().set_params(integer=True)
    if id == "records-doubly-dd":  # its curves are concave, and leave no corner free
        axes.set_ylim(bottom=-0.7)
    axes.legend(loc="lower right" if id == "records-doubly-dd" else "upper left")


def _write_records(doc: Document, ids: list[str], section: Json) -> None:
    values = [{point["n"]: point["value"] for point in section[id]["points"]} for id in ids]
    doc.table(
        ("n", *(_TITLES[id] for id in ids)),
        (
            (n, *(number(column[n], 6, ROUND_FLOOR) if n in column else "–" for column in values))
            for n in sorted(set().union(*values))
        ),
    )
    drawn = ids[:4]  # the growth factor is drawn only where the grid has room for it
    columns = min(2, len(drawn))
    rows = -(-len(drawn) // columns)
    caption = (
        "The certified records, between the named families and the paper's bound at m = n − 1. "
        "In the general bound, Wilkinson's product stands for ρ."
    )
    with doc.figure("records", caption, 3.0 * rows) as figure:
        for place, id in enumerate(drawn, 1):
            _draw(figure.add_subplot(rows, columns, place), id, section)


def write(doc: Document, report: Json) -> None:
    claims = [claim for claim in report["claims"] if claim["group"] == "records"]
    if not claims:
        return
    doc.heading("Records")
    doc.paragraph(
        r"The largest $r_m = \lvert p_n \rvert / \sigma_n$ in each class, and the largest growth "
        "factor, that `certify hunt` has found. Each is a proved lower bound on the worst case; "
        "none is proved to be the worst. `certify hunt --class C -n N --from-records --starts 0` "
        "prints a record's matrix."
    )
    section = report["sections"]["records"]
    if ids := [id for id in _TITLES if id in section and section[id]["points"]]:
        _write_records(doc, ids, section)
    for claim in claims:
        write_claim(doc, claim)
