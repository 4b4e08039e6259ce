"""The report's section on functions."""

from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from typing import Any

from certify.report.claims import write_claim
from certify.report.document import COLOURS, Document, log10, number, plain

Json = dict[str, Any]

_COLUMNS = 3
_MOST_PANELS = 9


def write(doc: Document, report: Json) -> None:
    claims = [claim for claim in report["claims"] if claim["group"] == "functions"]
    if not claims:
        return
    section = report["sections"]["functions"]
    doc.heading("Functions")
    doc.paragraph(
        "Algorithm 2 runs on $[-1,1]^2$, and each error is enclosed to 1% as the supremum of "
        r"$\lvert e_m\rvert$ over the whole square. A true maximiser is in general irrational, so "
        "the pivots are rational points, each proved to reach at least the stated share of the "
        r"supremum. The verdicts are about these pivots. A bound is certified with $\rho_m = 1$ "
        "and with $M$ taken from below."
    )
    if section.get("functions"):
        _write_runs(doc, section["functions"])
        _draw_errors(doc, section["functions"])
    if section.get("residual"):
        _draw_residual(doc, section["residual"])
    if section.get("regions"):
        _draw_regions(doc, section["regions"])
    for claim in claims:
        write_claim(doc, claim)


def _write_runs(doc: Document, runs: list[Json]) -> None:
    doc.table(
        ("$f$", "Kind", "$m$", "Error at most", "Pivot share", "$r$", "$M$ at least"),
        (
            (
                f"`{run['formula']}`",
                plain(run["remark"]),
                len(run["errors"]),
                number(run["errors"][-1]["hi"], 4, ROUND_CEILING),
                run["pivot_factor"],
                run["r"],
                number(run["M"]["lo"], 4, ROUND_FLOOR) if run["M"] else "–",
            )
            for run in runs
        ),
    )
    doc.bullets(f"`{run['formula']}`: {plain(run['reason'])}." for run in runs if run["reason"])
    doc.paragraph(
        r"Corollary 13 holds for every $r > 1$, but its bound falls with $m$ only when $r > 4$. "
        "Its proof gives the constant $4M$ where its statement has $2M$; both are checked."
    )


def _draw_errors(doc: Document, runs: list[Json]) -> None:
    drawn = [run for run in runs if run["bounds"]][:_MOST_PANELS]
    if not drawn:
        return
    rows = -(-len(drawn) // _COLUMNS)
    caption = (
        "The proved error and the bound of Corollary 13, against the number of steps. "
        "An error of 0 is not drawn."
    )
    with doc.figure("function-errors", caption, height=1.9 * rows + 0.3) as figure:
        for index, run in enumerate(drawn, 1):
            axes = figure.add_subplot(rows, _COLUMNS, index)
            errors = [log10(error["hi"]) for error in run["errors"] if error["hi"] != "0"]
            bounds = [log10(bound) for bound in run["bounds"]]
            axes.plot(range(1, len(errors) + 1), errors, "o-", label="proved error")
            axes.plot(range(1, len(bounds) + 1), bounds, "--", label="bound")
            axes.set_title(f"{run['formula']},  r = {run['r']}", fontsize=9)
            axes.locator_params(nbins=4, integer=True)
        figure.supxlabel("m", fontsize=9)
        figure.supylabel("log₁₀", fontsize=9)
        figure.legend(handles=axes.get_lines(), loc="outside upper center", ncols=2)


def _draw_residual(doc: Document, picture: Json) -> None:
    values = [[int(value) for value in row.split()] for row in picture["rows"]]
    grid = [2 * i / (len(values) - 1) - 1 for i in range(len(values))]
    *pivots, peak = ([float(Fraction(t)) for t in point] for point in picture["pivots"])
    caption = (
        f"The residual of `{picture['formula']}` after {len(pivots)} steps, in per cent of its "
        f"proved bound {picture['bound']}. It vanishes on the lines through the numbered pivots; "
        "the star is the next pivot."
    )
    with doc.figure("function-residual", caption, height=4.0) as figure:
        axes = figure.add_subplot(aspect="equal", xlabel="x", ylabel="y")
        levels = [-100.5, -60.5, -30.5, -10.5, 10.5, 30.5, 60.5, 100.5]
        bands = axes.contourf(grid, grid, values, levels=levels, cmap="RdBu_r")
        scale = axes.inset_axes((1.08, 0, 0.05, 1))
        figure.colorbar(bands, cax=scale, ticks=[-100, -60, -30, -10, 10, 30, 60, 100])
        for step, (x, y) in enumerate(pivots, 1):
            axes.plot([x, x], [-1, 1], [-1, 1], [y, y], color="0.6", linewidth=0.5)
            marker = {"boxstyle": "circle,pad=0.2", "facecolor": "white"}
            axes.text(x, y, str(step), ha="center", va="center", bbox=marker)
        axes.plot(*peak, "*", color="white", markeredgecolor="black", markersize=12, clip_on=False)
        axes.locator_params(nbins=4)
        axes.tick_params(pad=7)


def _draw_regions(doc: Document, regions: Json) -> None:
    from matplotlib.patches import Circle, Ellipse, Rectangle

    pole, y = regions["pole"]
    caption = "Where each condition for convergence asks f(·, y) to be analytic."
    if regions["separates"]:
        caption += (
            f" `{regions['formula']}` is proved analytic on the ellipse of radius {regions['r']}, "
            f"and has a pole in the stadium at x = {pole}, y = {y}: Corollary 13 covers it, and "
            "the older condition does not."
        )
    with doc.figure("function-regions", caption) as figure:
        axes = figure.add_subplot(aspect="equal", xlabel="Re x", ylabel="Im x")
        older = "the older condition: within 4 of [−1, 1]"
        axes.add_patch(Rectangle((-1, -4), 2, 8, color="0.9", label=older))
        for end in (-1, 1):
            axes.add_patch(Circle((end, 0), 4, color="0.9"))
        styles: dict[str, Json] = {
            "semi_axes": {"color": COLOURS[5], "label": "Corollary 13: just beyond radius 4"},
            "its_semi_axes": {"fill": False, "ls": "--", "label": f"radius {regions['r']}"},
        }
        for name, style in styles.items():
            width, height = (2 * float(Fraction(axis)) for axis in regions[name])
            axes.add_patch(Ellipse((0, 0), width, height, **style))
        axes.plot([-1, 1], [0, 0], color="black", linewidth=2, label="[−1, 1]")
        label = f"the nearest pole of {regions['formula']}"
        axes.plot(float(Fraction(pole)), 0, "x", color=COLOURS[1], markersize=7, label=label)
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
