import os
import time
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def sample_jobs_importable(monkeypatch):
    here = str(Path(__file__).parent)
    monkeypatch.syspath_prepend(here)
    monkeypatch.setenv("PYTHONPATH", here, prepend=os.pathsep)


@pytest.fixture
def until():
    """Wait for a condition, which must come true."""

    def wait(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    return wait
