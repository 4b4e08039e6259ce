"""`certify check`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from certify.cli.common import Json, Status, finish


def command(
    certificate: Annotated[
        Path, typer.Argument(readable=False, help="A file, a folder, or - for standard input.")
    ],
    effort: Annotated[int, typer.Option(min=1, help="Multiply the limits on work and memory.")] = 1,
    as_json: Json = False,
) -> None:
    """Check a certificate, or a folder of them, and print the statement that is proved.

    Exit status: 0 valid, 1 rejected, 2 malformed or unreadable.
    """
    from certify.api.check import VERDICTS, examine

    result = examine(certificate, effort)
    if result.verdict == "malformed" and (as_json or not sys.stdout.isatty()):
        print(f"error: {result.reason}", file=sys.stderr)  # whoever redirects must still see it
    finish(result, as_json, status=Status(VERDICTS.index(result.verdict)))
