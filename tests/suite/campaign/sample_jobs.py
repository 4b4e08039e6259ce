"""Jobs for the campaign tests. Workers import this file by its bare name."""

import os
import signal
import time
from pathlib import Path


def square(x, log=None):
    if log:
        with open(log, "a") as file:
            file.write(f"{x}\n")
    print("noise on standard output")
    return {"square": (x * x,)}


def wait_for(path, pid_file=None):
    if pid_file:
        Path(pid_file + ".part").write_text(str(os.getpid()))
        os.replace(pid_file + ".part", pid_file)
    while not Path(path).exists():
        time.sleep(0.01)
    return "released"


def hold_the_interpreter(pid_file):
    wait_for(".", pid_file)
    return sum(range(10**12))


def touch(path):
    Path(path).touch()


def fail():
    raise ZeroDivisionError("on purpose")


def die(unless=None):
    if unless and Path(unless).exists():
        return "survived"
    if unless:
        touch(unless)
    os.kill(os.getpid(), signal.SIGKILL)


def unserialisable():
    return {1, 2}


def blas_threads():
    return os.environ["OPENBLAS_NUM_THREADS"]
