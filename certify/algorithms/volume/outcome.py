"""What every volume search returns, and how it is told to stop."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from flint import fmpq


@dataclass(frozen=True)
class Outcome:
    """The best submatrix found, and a proved bound on every other.

    `volume` is |det A(rows, cols)| exactly, with both index lists sorted. An unfinished search
    leaves in `state` the JSON from which it can carry on. `evidence` is the JSON of the proof of
    `upper_bound`, if one was asked for.
    """

    rows: tuple[int, ...]
    cols: tuple[int, ...]
    volume: fmpq
    upper_bound: fmpq
    nodes: int
    state: dict[str, Any] | None = None
    evidence: dict[str, Any] | None = None

    @property
    def optimal(self) -> bool:
        return bool(self.volume == self.upper_bound)


class Stop:
    """A search polls `stop()` several times a second, and winds up once it is true."""

    def __init__(self, time_limit: float | None = None) -> None:
        self._deadline = math.inf if time_limit is None else time.monotonic() + time_limit
        self.interrupted = False

    def __call__(self) -> bool:
        return self.interrupted or time.monotonic() >= self._deadline

    @contextmanager
    def on_interrupt(self) -> Iterator[None]:
        """Inside this block, Ctrl-C stops the search instead of raising KeyboardInterrupt."""
        if threading.current_thread() is not threading.main_thread():
            yield
            return
        previous = signal.signal(signal.SIGINT, lambda *_: setattr(self, "interrupted", True))
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)
