"""`certify conjecture`."""

from typing import Annotated

import typer

from certify.cli.campaigning import runs_campaign
from certify.cli.common import CertificatePath, Json, Seed, Status, finish, status_of
from certify.cli.reading import Source, reads_matrices
from certify.exact.verdict import Verdict
from certify.suite.campaign import Options

_CLASSES = "general, symmetric, spsd, snsd, dd, strictly-dd or doubly-dd."


@reads_matrices
@runs_campaign
def command(
    sources: list[Source],
    options: Options,
    statement: Annotated[str, typer.Argument(help='Such as "error <= 3*sigma(k+1)".')],
    matrix_class: Annotated[str, typer.Option("--class", metavar="C", help=_CLASSES)] = "general",
    k: Annotated[int | None, typer.Option("-k", help="Try this k alone.")] = None,
    max_size: Annotated[int, typer.Option(help="The largest matrix to generate.")] = 25,
    effort: Annotated[int, typer.Option(help="Scales the search; 0 tries your files alone.")] = 1,
    seed: Seed = 0,
    certificate: CertificatePath = None,
    as_json: Json = False,
) -> None:
    """Look for a counterexample to an inequality of your own.

    It may use n, k, error, pivot(j), sigma(j), gamma(j), growth, volume, max_volume, norm_Linv,
    norm_Uinv, arithmetic, sqrt, abs, min, max, log and exp.
    """
    from certify.api.conjecture import conjecture

    result = conjecture(
        statement,
        matrix_class,
        matrices={source.name: source.matrix for source in sources},
        k=k,
        max_size=max_size,
        effort=effort,
        seed=seed,
        certificate=certificate,
        **vars(options),
    )
    untested = result.verdict == Verdict.NOT_APPLICABLE
    finish(result, as_json, status=Status.UNDECIDED if untested else status_of(result.verdict))
