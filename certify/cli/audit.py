"""`certify audit`."""

import re
from typing import Annotated

import typer

from certify.cli.common import Json, OneBased, Status, finish
from certify.cli.reading import Source, reads_matrix
from certify.errors import InputError
from certify.exact.verdict import Verdict


def _integers(text: str, flag: str) -> list[int]:
    """Indices as programs print them: 3,0 or [3 0] or (3, 0)."""
    words = re.findall(r"[^\s,;]+", text.strip().strip("[](){}"))
    for word in words:
        if not re.fullmatch(r"-?[0-9]{1,18}", word):
            raise InputError(f"{flag} takes indices such as 3,0,1, and {word[:30]!r} is not one")
    return [int(word) for word in words]


@reads_matrix
def command(
    source: Source,
    rows: Annotated[
        str | None, typer.Option(metavar="I,I,...", help="The chosen rows, in pivot order.")
    ] = None,
    cols: Annotated[
        str | None, typer.Option(metavar="J,J,...", help="The chosen columns, in pivot order.")
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="How long to search for a larger volume.")
    ] = 3,
    bounds: Annotated[bool, typer.Option(help="Check the paper's error bounds.")] = True,
    budget: Annotated[
        int | None, typer.Option(metavar="WORK", help="Limit the work on those bounds.")
    ] = None,
    one_based: OneBased = False,
    as_json: Json = False,
) -> None:
    """Judge, exactly, the rows and columns that another tool chose.

    --rows alone is enough for a symmetric matrix, or for a tall one with all of its columns.
    """
    from certify.api.audit import as_indices, audit
    from certify.api.audit_bounds import BUDGET

    def chosen(text: str | None, flag: str, size: int) -> tuple[int, ...] | None:
        if text is None:
            return None
        return as_indices(_integers(text, flag), flag, size, base=int(one_based))

    A = source.matrix
    result = audit(
        A,
        chosen(rows, "--rows", A.nrows()),
        chosen(cols, "--cols", A.ncols()),
        time_limit=time_limit,
        bounds=bounds,
        budget=BUDGET if budget is None else budget,
    )
    refuted = any(bound.verdict == Verdict.REFUTED for bound in result.bounds)
    status = Status.REFUTED if refuted else Status.SUCCESS
    finish(result, as_json, one_based=one_based, status=status)
