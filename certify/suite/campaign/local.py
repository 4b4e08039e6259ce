"""The executors on this machine: worker processes, or the calling process itself.

Workers are fresh interpreters, not forks or `multiprocessing` children, so they need no main
guard, start from a notebook, and can be killed one at a time.
"""

import os
import subprocess
import sys
import threading
from contextlib import suppress

from certify.progress import shown_on
from certify.suite.campaign.jobs import answer, failed

_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Worker:
    """One process, which on Linux lives no longer than the thread that started it."""

    def __init__(self) -> None:
        self.overran = False
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "certify.suite.campaign.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,
            env={
                **os.environ,
                **_ONE_THREAD,
                "PYTHONPATH": os.pathsep.join(os.path.abspath(entry) for entry in sys.path),
            },
        )

    def _overrun(self) -> None:
        self.overran = True
        self.process.kill()

    def ask(self, request: str, seconds: float | None) -> str | None:
        """The reply, or None if the process ended before it gave one."""
        assert self.process.stdin and self.process.stdout
        with suppress(OSError):
            print(request, file=self.process.stdin, flush=True)
        self.process.stdout.readline()
        alarm = threading.Timer(seconds, self._overrun) if seconds else None
        if alarm:
            alarm.daemon = True
            alarm.start()
        reply: str = self.process.stdout.readline()
        if alarm:
            alarm.cancel()
            alarm.join()
        return reply[:-1] if reply.endswith("\n") and not self.overran else None

    def stop(self) -> int:
        """End the process and return its exit status."""
        self.process.kill()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()
        return self.process.wait()


class Processes:
    """One worker process for each thread that calls `perform`."""

    def __init__(self, slots: int, case_timeout: float | None) -> None:
        self.slots = slots
        self._seconds = case_timeout
        self._workers: dict[threading.Thread, _Worker] = {}
        self._lock = threading.Lock()
        self._closed = False

    def _worker(self) -> _Worker:
        thread = threading.current_thread()
        with self._lock:
            if self._closed:
                raise RuntimeError("the campaign has ended")
            if thread not in self._workers:
                self._workers[thread] = _Worker()
            return self._workers[thread]

    def perform(self, request: str) -> str:
        for _ in range(2):  # a process killed from outside says nothing about its job
            worker = self._worker()
            if reply := worker.ask(request, self._seconds):
                return reply
            with self._lock:
                del self._workers[threading.current_thread()]
            status = worker.stop()
            if worker.overran:
                return failed(f"the case ran for more than {self._seconds:g} s (--case-timeout)")
        cause = f"signal {-status}" if status < 0 else f"exit status {status}"
        return failed(f"the case ended its process with {cause}")

    def close(self) -> None:
        with self._lock:
            self._closed = True
            workers, self._workers = self._workers, {}
        for worker in workers.values():
            worker.stop()


class InProcess:
    """No workers, for functions that exist only in the calling process."""

    slots = 0

    def perform(self, request: str) -> str:
        with shown_on(None):
            return answer(request)

    def close(self) -> None:
        """Nothing runs in the background."""
