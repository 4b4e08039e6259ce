import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from certify.errors import BudgetExceeded, InputError
from certify.suite.campaign import Failure, Job, Options, cluster, run

distributed = pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def job(name, **arguments):
    return Job(name, f"sample_jobs:{name}", arguments)


def results(jobs, /, **options):
    return [r for _, r in run(jobs, Options(**options), identity={}, total=None, label="test")]


@pytest.fixture
def dask(tmp_path, until):
    """The address of a real scheduler, its process, and its two workers by process id."""
    started = []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        with (tmp_path / "dask.log").open("a") as log:
            started.append(subprocess.Popen(command, cwd=tmp_path, stdout=log, stderr=log))
        return started[-1]

    try:
        contact = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", str(contact))
        until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        flags = "--nthreads", "1", "--no-nanny", "--local-directory", str(tmp_path)
        workers = [start("worker", address, *flags) for _ in range(2)]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, {worker.pid: worker for worker in workers}
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_cluster_loses_a_worker_and_then_its_scheduler(dask, tmp_path, until, cli):
    address, scheduler, workers = dask
    gate, pid = tmp_path / "gate", tmp_path / "pid"
    jobs = [job("square", x=x) for x in range(30)] + [job("die"), job("fail")]
    jobs.insert(10, job("wait_for", path=str(gate), pid_file=str(pid)))
    with ThreadPoolExecutor(1) as background:
        try:
            remote = background.submit(results, jobs, scheduler=address)
            until(pid.exists)
            workers[psutil.Process(int(pid.read_text())).ppid()].kill()
        finally:
            gate.touch()
        assert remote.result() == results(jobs, jobs=2)
    assert remote.result()[10] == "released"

    hunt = "hunt", "--class", "general", "--objective", "growth", "-n", "3", "--starts=2", "--json"
    assert cli(*hunt, "--scheduler", address).json == cli(*hunt, "--jobs", "0").json

    stuck = job("wait_for", path=str(tmp_path / "never"), pid_file=str(pid))
    assert results([stuck], scheduler=address, case_timeout=0.2) == [
        Failure("the case ran for more than 0.2 s (--case-timeout)")
    ]

    pid.unlink()
    with ThreadPoolExecutor(1) as background:
        try:
            remote = background.submit(results, [stuck], scheduler=address)
            until(pid.exists)
        finally:
            scheduler.kill()
        with pytest.raises(BudgetExceeded, match="--resume"):
            remote.result()


@pytest.mark.parametrize("scheme", ["tcp", "mistyped"])
def test_an_address_without_a_scheduler_is_a_clear_error(monkeypatch, scheme):
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 0.3)
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        address = f"{scheme}://127.0.0.1:{bound.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            results([], scheduler=address)


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match='"dask" extra'):
        results([], scheduler="never contacted")


def test_a_worker_of_another_version_refuses_the_job():
    with pytest.raises(InputError, match="this is older"):
        cluster._perform_on_worker(job("fail").request(), None, "older")
