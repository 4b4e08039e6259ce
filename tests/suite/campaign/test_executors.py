import itertools
import sys
import types
from contextlib import nullcontext

import pytest

from certify.errors import InputError
from certify.progress import shown_on
from certify.suite.campaign import Failure, Job, Options, run


def job(name, **arguments):
    return Job(name, f"sample_jobs:{name}", arguments)


def results(jobs, /, **options):
    return [r for _, r in run(jobs, Options(**options), identity={}, total=None, label="test")]


@pytest.mark.parametrize("processes", [0, 1, 2])
def test_every_executor_gives_the_same_results_in_order(processes):
    jobs = [job("square", x=x) for x in (*range(20), 3)] + [job("fail"), job("unserialisable")]
    assert results(jobs, jobs=processes) == [
        *({"square": [x * x]} for x in (*range(20), 3)),
        Failure("the case raised ZeroDivisionError: on purpose"),
        Failure("the case raised TypeError: Object of type set is not JSON serializable"),
    ]


def test_one_process_outlives_a_crash_an_overrun_and_a_missing_function(tmp_path):
    stuck = job("hold_the_interpreter", pid_file=str(tmp_path / "pid"))
    found = results(
        [job("die"), stuck, job("absent"), job("blas_threads")], jobs=1, case_timeout=1.5
    )
    assert found[0] == Failure("the case ended its process with signal 9")
    assert found[1] == Failure("the case ran for more than 1.5 s (--case-timeout)")
    assert "absent" in found[2].reason
    assert found[3] == "1"


def test_a_worker_killed_once_does_not_fail_its_job(tmp_path):
    assert results([job("die", unless=str(tmp_path / "died"))], jobs=1) == ["survived"]


def test_the_other_worker_runs_far_ahead_of_a_slow_job(tmp_path):
    gate = str(tmp_path / "gate")
    jobs = [job("wait_for", path=gate), *(job("square", x=x) for x in range(400))]
    assert results([*jobs, job("touch", path=gate)], jobs=2, case_timeout=120)[0] == "released"


def test_jobs_are_read_lazily():
    counter = itertools.count()
    endless = (job("square", x=x) for x in counter)
    stream = run(endless, Options(jobs=1), identity={}, total=None, label="test")
    assert [r["square"] for _, r in itertools.islice(stream, 3)] == [[0], [1], [4]]
    stream.close()
    assert next(counter) < 300


def test_no_workers_means_functions_made_at_run_time_can_run(monkeypatch):
    monkeypatch.setitem(sys.modules, "made_up", types.SimpleNamespace(twice=lambda x: 2 * x))
    assert results([Job("a", "made_up:twice", {"x": 4})], jobs=0) == [8]


def test_progress_counts_every_job():
    steps = []
    with shown_on(lambda label, total: nullcontext(lambda n=1, note="": steps.append(n))):
        results([job("square", x=x) for x in range(5)], jobs=0)
    assert sum(steps) == 5


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        ({"jobs": -1}, "--jobs"),
        ({"jobs": 2.5}, "--jobs"),
        ({"jobs": True}, "--jobs"),
        ({"case_timeout": 0}, "--case-timeout"),
        ({"case_timeout": float("nan")}, "--case-timeout"),
        ({"case_timeout": "1"}, "--case-timeout"),
        ({"jobs": 0, "case_timeout": 1}, "--case-timeout"),
        ({"jobs": 0, "scheduler": "somewhere"}, "--scheduler"),
        ({"scheduler": ""}, "--scheduler"),
        ({"checkpoint": 3}, "--checkpoint"),
        ({"resume": True}, "--checkpoint"),
    ],
)
def test_bad_options_name_their_flag(options, flag):
    with pytest.raises(InputError, match=flag):
        Options(**options)
