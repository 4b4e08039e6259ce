"""Progress bars on standard error, for work that lasts long enough to need one."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from certify.progress import Advance, shown_on

_SECONDS_BEFORE_BAR = 0.5
_SECONDS_BETWEEN_LINES = 5.0


@contextmanager
def _bar(label: str, total: int | None) -> Iterator[Advance]:
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.fields[note]}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    handle = bar.add_task(label, total=total, note="")
    due = time.monotonic() + _SECONDS_BEFORE_BAR
    with ExitStack() as stack:

        def advance(steps: int = 1, note: str = "") -> None:
            bar.update(handle, advance=steps, note=note)
            if not bar.live.is_started and time.monotonic() > due:
                stack.enter_context(bar)

        yield advance


@contextmanager
def _lines(label: str, total: int | None) -> Iterator[Advance]:
    done, due = 0, time.monotonic() + _SECONDS_BETWEEN_LINES

    def advance(steps: int = 1, note: str = "") -> None:
        nonlocal done, due
        done += steps
        if time.monotonic() > due:
            due = time.monotonic() + _SECONDS_BETWEEN_LINES
            print(f"{label}: {done}{f'/{total}' if total else ''} {note}".rstrip(), file=sys.stderr)

    yield advance


@contextmanager
def display(label: str, total: int | None) -> Iterator[Advance]:
    """A bar on a terminal, and a line now and then in a log. Tasks inside it show nothing."""
    draw = _bar if sys.stderr.isatty() else _lines
    with draw(label, total) as advance, shown_on(None):
        yield advance
