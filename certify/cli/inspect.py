"""`certify inspect`."""

from dataclasses import replace
from typing import Annotated

import typer

from certify.cli.common import Json, OneBased, finish
from certify.cli.reading import Source, reads_matrix


@reads_matrix
def command(
    source: Source,
    singular_values: Annotated[
        bool, typer.Option("--singular-values", help="Also enclose every singular value.")
    ] = False,
    digits: Annotated[
        int | None,
        typer.Option(metavar="N", help="Enclose the singular values to N digits, not to 15."),
    ] = None,
    as_json: Json = False,
    one_based: OneBased = False,
) -> None:
    """Show a matrix's shape, exact rank, classes and digest."""
    from certify.api.inspect import inspect_matrix
    from certify.api.singular_values import DIGITS

    result = inspect_matrix(
        source.matrix,
        singular_values=singular_values or digits is not None,
        digits=DIGITS if digits is None else digits,
    )
    finish(replace(result, notes=source.notes), as_json, one_based=one_based)
