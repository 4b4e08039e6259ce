"""`certify maxvol`: the submatrix of maximum volume of a matrix file."""

import os
import shlex
import signal
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from certify.cli.common import CertificatePath, Json, OneBased, Status, finish
from certify.cli.reading import Source, reads_matrix
from certify.errors import InputError

_FOLDER = ".certify-checkpoints"


def _default_checkpoint(source: Source, k: int, **modes: bool) -> Path | None:
    """A name for the question, in the current folder or else the home folder."""
    from certify.exact.matrix import sha256

    words = ["maxvol", sha256(source.matrix)[:12], f"k{k}", *filter(modes.get, modes)]
    name = "-".join(words) + ".json.gz"
    homes = (home for home in (".", os.path.expanduser("~")) if os.access(home, os.W_OK))
    return next((Path(home, _FOLDER, name) for home in homes), None)


@reads_matrix
def command(
    source: Source,
    k: Annotated[int, typer.Option("-k", metavar="K", help="The order of the submatrix.")],
    principal: Annotated[
        bool, typer.Option("--principal", help="Choose among principal submatrices only.")
    ] = False,
    columns: Annotated[
        bool, typer.Option("--columns", help="Choose the K whole columns of largest volume.")
    ] = False,
    exhaustive: Annotated[
        bool, typer.Option("--exhaustive", help="Compute every determinant; use no theorem.")
    ] = False,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Stop then, with the best so far and a proved bound."),
    ] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Carry on a stopped search.")] = False,
    checkpoint: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help=f"Save a stopped search here, not in {_FOLDER}."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Processes: by default one a core, up to 8.")
    ] = None,
    certificate: CertificatePath = None,
    one_based: OneBased = False,
    as_json: Json = False,
) -> None:
    """The K×K submatrix of maximum volume, proved. Exits 3 if it is stopped before the proof."""
    from certify.api.maxvol import max_volume, select_columns

    if principal and columns:
        raise InputError("choose one of --principal and --columns")
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    modes = {"principal": principal, "columns": columns, "exhaustive": exhaustive}
    options: dict[str, Any] = {
        "exhaustive": exhaustive,
        "time_limit": time_limit,
        "jobs": jobs,
        "certificate": certificate,
        "checkpoint": checkpoint or _default_checkpoint(source, k, **modes),
        "resume": resume,
    }
    result = (
        select_columns(source.matrix, k, **options)
        if columns
        else max_volume(source.matrix, k, principal=principal, **options)
    )
    if not result.optimal and not result.checkpoint:
        print("stopped; no folder to save the search in (--checkpoint)", file=sys.stderr)
    elif not result.optimal:
        again = shlex.join(["certify", *sys.argv[1:], *["--resume"] * (not resume)])
        print(f"stopped; the search is in {result.checkpoint}. To carry on:", file=sys.stderr)
        print(f"  {again}", file=sys.stderr)
    status = Status.SUCCESS if result.optimal else Status.UNDECIDED
    finish(result, as_json, one_based=one_based, status=status)
