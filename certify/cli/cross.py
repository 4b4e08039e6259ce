"""`certify cross`: Algorithm 1 on a matrix file."""

from pathlib import Path
from typing import Annotated

import typer

from certify.cli.common import CertificatePath, Json, OneBased, finish
from certify.cli.reading import Source, reads_matrix


def _saves(what: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        metavar="PATH", help=f"Write {what} exactly, as .csv or .mtx."
    )
    return option


@reads_matrix
def command(
    source: Source,
    k: Annotated[int, typer.Option("-k", metavar="K", help="The number of steps.")],
    assume: Annotated[
        str | None,
        typer.Option(metavar="spsd|dd", help="Trust this class, and search the diagonal only."),
    ] = None,
    lower: Annotated[Path | None, _saves("the left factor")] = None,
    upper: Annotated[Path | None, _saves("the right factor")] = None,
    residual: Annotated[Path | None, _saves("the residual")] = None,
    certificate: CertificatePath = None,
    one_based: OneBased = False,
    as_json: Json = False,
) -> None:
    """Cross approximation with complete pivoting: the exact pivots, growth and error."""
    from certify.algorithms.cross.diagonal import Violation
    from certify.api.cross import cross_approximation
    from certify.errors import InputError
    from certify.exact.matrix import from_rows
    from certify.formats.write import write_matrix

    try:
        result = cross_approximation(source.matrix, k, assume=assume, certificate=certificate)
    except Violation as violation:
        raise violation.one_based() if one_based else violation from None
    if (lower or upper) and not result.pivots:
        raise InputError("the matrix is 0, so it has no factors to write")
    for name, path in (("lower", lower), ("upper", upper), ("residual", residual)):
        if path is not None:
            write_matrix(from_rows(getattr(result, name)), path)
    finish(result, as_json, one_based=one_based)
