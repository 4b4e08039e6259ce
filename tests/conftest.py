import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def outside_data():
    """The folder of third-party matrices, which the repository does not hold."""
    folder = os.environ.get("CERTIFY_TEST_DATA")
    if not folder:
        pytest.skip("CERTIFY_TEST_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture
def cli(tmp_path):
    """Run `certify` in a scratch folder. With `--json`, the parsed output is in `.json`."""

    def run(*arguments, stdin=None):
        command = [sys.executable, "-m", "certify", *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, input=stdin, capture_output=True, text=True)
        assert "Traceback" not in done.stderr, done.stderr
        done.json = json.loads(done.stdout) if "--json" in arguments and done.stdout else None
        return done

    return run


@pytest.fixture
def own_claims():
    """Forget the claims that a test registers."""
    from certify.claims.catalogue import REGISTER

    before = dict(REGISTER)
    yield
    REGISTER.clear()
    REGISTER.update(before)
