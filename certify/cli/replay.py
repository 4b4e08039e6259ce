"""`certify replay`."""

from typing import Annotated

import typer

from certify.claims.language.budget import Budget
from certify.cli.common import CertificatePath, Json, Precision, Work, finish, status_of


def command(
    claim: Annotated[str, typer.Argument(help="The id of a claim on matrices.")],
    instance: Annotated[str | None, typer.Argument(help="generator:size:seed")] = None,
    k: Annotated[int, typer.Option("-k", help="The order of the submatrices, and the steps.")] = 1,
    control: Annotated[bool, typer.Option("--control", help="Run the negative control.")] = False,
    budget: Work = Budget.work,
    precision: Precision = Budget.bits,
    certificate: CertificatePath = None,
    as_json: Json = False,
) -> None:
    """Run one case of a report again."""
    from certify.api.replay import replay

    again = replay(
        claim,
        instance,
        k,
        control=control,
        budget=budget,
        precision=precision,
        certificate=certificate,
    )
    finish(again, as_json, status=status_of(again.result.verdict))
