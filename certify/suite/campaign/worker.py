"""A worker process: it reads one request a line, and writes "started" and then the reply."""

import ctypes
import os
import signal
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import TextIO

from certify.suite.campaign.jobs import answer, load

_PR_SET_PDEATHSIG = 1


def _listen(pipe: TextIO, requests: SimpleQueue[str]) -> None:
    """Pass requests on, and end the process in mid-job when the parent's pipe closes."""
    for line in pipe:
        requests.put(line)
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    if sys.platform == "linux":  # unlike `_listen`, this also ends a long call into FLINT
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
    pipe, replies = open(os.dup(0)), open(os.dup(1), "w")  # noqa: SIM115
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # a job must not read or print into the pipes
    os.dup2(2, 1)
    requests: SimpleQueue[str] = SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
    while True:
        request = requests.get()
        with suppress(Exception):  # imports are not the case's time; `answer` reports their errors
            load(request)
        print("started", file=replies, flush=True)
        print(answer(request), file=replies, flush=True)


if __name__ == "__main__":
    main()
