"""The executor on a Dask cluster.

Each Dask thread hands its jobs to a worker process of the local kind, so a crash or an overrun
gives the same failure as it does without a cluster, and costs the cluster no worker.
"""

import logging
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import cache

from certify.errors import BudgetExceeded, InputError
from certify.suite.campaign.jobs import failed
from certify.suite.campaign.local import Processes
from certify.version import __version__

_SECONDS_TO_CONNECT = 10
_FEWEST_SLOTS, _MOST_SLOTS = 16, 1024


@cache
def _processes(case_timeout: float | None) -> Processes:
    return Processes(1, case_timeout)


def _perform_on_worker(request: str, case_timeout: float | None, version: str) -> str:
    if version != __version__:
        raise InputError(f"a Dask worker has maxvol-certify {__version__}, and this is {version}")
    return _processes(case_timeout).perform(request)


class Cluster:
    def __init__(self, address: str, case_timeout: float | None) -> None:
        try:
            from distributed import Client
            from distributed.comm import get_address_host_port
        except ImportError as error:
            raise InputError(
                '--scheduler needs the "dask" extra: pip install "dask[distributed]"'
            ) from error
        self._address, self._seconds = address, case_timeout
        try:
            get_address_host_port(address)  # a client with a malformed address hangs as it closes
            self._client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
            threads = sum(self._client.nthreads().values())
        except Exception as error:  # Dask has an exception for each way an address can be wrong
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from error
        if not threads:
            logging.getLogger(__name__).warning("waiting for a worker to join %s", address)
        # Two jobs a thread hide the round trip; the floor leaves work for workers that join late.
        self.slots = min(max(2 * threads, _FEWEST_SLOTS), _MOST_SLOTS)

    def perform(self, request: str) -> str:
        from distributed import KilledWorker

        try:
            arguments = request, self._seconds, __version__
            return str(self._client.submit(_perform_on_worker, *arguments, pure=False).result())
        except KilledWorker:
            return failed("every Dask worker that took the case died")
        except InputError:
            raise
        except (Exception, CancelledError) as error:
            if isinstance(error, ImportError) or isinstance(error.__cause__, ImportError):
                raise InputError(
                    f"the scheduler at {self._address} and its workers need maxvol-certify"
                ) from error
            raise BudgetExceeded(
                f"the cluster at {self._address} was lost ({type(error).__name__}); "
                "--resume carries on from the finished cases"
            ) from error

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=_SECONDS_TO_CONNECT)
