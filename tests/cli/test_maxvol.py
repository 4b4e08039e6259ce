import json
import signal
import subprocess
import sys

from tests import volumes


def save(path, A):
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in A))


def test_the_answer_and_its_certificate(cli, tmp_path):
    save(tmp_path / "a.csv", [[2, 2], [3, 1], [3, 2]])
    done = cli("maxvol", "a.csv", "-k", 2, "--one-based", "--json", "--certificate", "proof.json")
    expected = {"rows": [1, 2], "cols": [1, 2], "volume": "4", "optimal": True, "upper_bound": "4"}
    assert done.returncode == 0 and expected.items() <= done.json.items()
    assert cli("check", "proof.json").returncode == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "proof.json"]


def test_columns(cli, tmp_path):
    save(tmp_path / "a.csv", [[2, 2], [3, 1], [3, 2]])
    assert cli("maxvol", "a.csv", "-k", 1, "--columns", "--json").json["volume_squared"] == "22"
    assert cli("maxvol", "a.csv", "-k", 1, "--columns", "--principal").returncode == 2


def test_stop_and_resume(cli, tmp_path):
    save(tmp_path / "a.csv", volumes.gram(volumes.integers(16, 18, seed=1)))
    stopped = cli("maxvol", "a.csv", "-k", 7, "--time-limit", 0, "--json")
    assert stopped.returncode == 3 and not stopped.json["optimal"]
    assert stopped.json["checkpoint"] in stopped.stderr and "--resume" in stopped.stderr
    assert cli("maxvol", "a.csv", "-k", 8, "--resume").returncode == 2
    finished = cli("maxvol", "a.csv", "-k", 7, "--resume", "--json")
    assert finished.returncode == 0 and finished.json["nodes"] > stopped.json["nodes"]
    assert not (tmp_path / stopped.json["checkpoint"]).exists()


def test_ctrl_c_gives_the_incumbent_and_saves_the_search(tmp_path):
    save(tmp_path / "a.csv", volumes.gram(volumes.integers(70, 70, seed=1)))
    script = (
        "import sys; from certify.cli import bars; bars._SECONDS_BETWEEN_LINES = 0; "
        "from certify.cli.main import main; main()"
    )
    command = [sys.executable, "-c", script, "maxvol", "a.csv", "-k", "35", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, "--time-limit", "200"], cwd=tmp_path, **pipes) as process:
        next(line for line in process.stderr if line.startswith(b"nodes"))
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=100)[0])
    assert process.returncode == 3 and len(result["rows"]) == 35
    assert (tmp_path / result["checkpoint"]).exists()
