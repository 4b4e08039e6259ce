"""`certify claims`."""

from certify.cli.common import Json, finish


def command(as_json: Json = False) -> None:
    """List the claims, with their statements and sources."""
    from certify.api.suite import list_claims

    finish(list_claims(), as_json)
