"""`certify suite`."""

from pathlib import Path
from typing import Annotated

import typer

from certify.cli.campaigning import runs_campaign
from certify.cli.common import Claims, Json, Seed, Status, finish
from certify.suite.campaign import Options


@runs_campaign
def command(
    options: Options,
    profile: Annotated[str, typer.Option(metavar="quick|full", help="How much to run.")] = "quick",
    seed: Seed = 0,
    claims: Claims = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the report.")] = Path(
        "certify-report"
    ),
    as_json: Json = False,
) -> None:
    """Check the paper's claims on generated instances and write a report."""
    from certify.api.suite import run_suite

    report = run_suite(profile, seed=seed, claims=claims or None, out=out, **vars(options))
    surprises = {claim.verdict for claim in report.claims if claim.id in report.unexpected}
    if not surprises:
        finish(report, as_json)
    finish(
        report, as_json, status=Status.UNDECIDED if surprises == {"undecided"} else Status.REFUTED
    )
