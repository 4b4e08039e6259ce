"""Pieces of messages about input, which may be huge or hold control characters."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from certify.errors import InputError

_QUOTED = 50
_LISTED = 8


def quote(text: str) -> str:
    return repr(text if len(text) <= _QUOTED else text[: _QUOTED - 1] + "…")


def listed(names: Iterable[str]) -> str:
    first = [quote(name) for name in islice(names, _LISTED + 1)]
    return ", ".join(first[:_LISTED] + ["…"] * (len(first) > _LISTED))


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count} {one if count == 1 else many or one + 's'}"


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put `place` before the message of any `InputError` from inside the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
