"""Progress of long work. The library reports it; only the command line draws it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Protocol


class Advance(Protocol):
    def __call__(self, steps: int = 1, note: str = "") -> None:
        """Count finished steps, and show `note` beside the bar."""


Display = Callable[[str, int | None], AbstractContextManager[Advance]]

_display: ContextVar[Display | None] = ContextVar("display", default=None)


def _ignore(steps: int = 1, note: str = "") -> None:
    """Advance no bar."""


def task(label: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """A piece of work of `total` steps: `with task("minors", n) as advance: ... advance()`."""
    display = _display.get()
    return display(label, total) if display else nullcontext(_ignore)


@contextmanager
def shown_on(display: Display | None) -> Iterator[None]:
    """Send the tasks that start inside this block to `display`, or nowhere."""
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)
