"""certify function"""

from typing import Annotated

import typer

from certify.cli.common import Json, finish, status_of
from certify.errors import InputError


def _number(*names: str, help: str) -> object:
    return typer.Option(*names, metavar="NUMBER", help=help)


def command(
    formula: Annotated[
        str, typer.Argument(help='f(x, y), such as "exp(x*y)". Bracket a leading minus: "(-x)*y".')
    ],
    k: Annotated[int | None, typer.Option("-k", help="The most steps to take.")] = None,
    tolerance: Annotated[
        str | None, _number(help="Go on until the proved error is below this.")
    ] = None,
    domain: Annotated[
        str, typer.Option(metavar="A,B,C,D", help="The rectangle A ≤ x ≤ B, C ≤ y ≤ D.")
    ] = "-1,1,-1,1",
    width: Annotated[str, _number(help="The relative width of the error's enclosure.")] = "0.01",
    r: Annotated[
        str | None, _number("-r", help="The radius of the Bernstein ellipse; by default, chosen.")
    ] = None,
    effort: Annotated[int, typer.Option(help="Multiply the budget, which counts work.")] = 1,
    as_json: Json = False,
) -> None:
    """Cross approximation of a function f(x, y), with a proved error on the whole rectangle."""
    from certify.api.function import function_cross

    ends = domain.split(",")
    if len(ends) != 4:
        raise InputError("--domain takes four numbers with commas between, such as 0,1,-2,2")
    box = ends[:2], ends[2:]
    result = function_cross(
        formula, k, domain=box, tolerance=tolerance, width=width, r=r, effort=effort
    )
    finish(result, as_json, status=status_of(result.verdict))
