from certify.formats.read import read


def test_json_files_and_certificate(cli, tmp_path):
    (tmp_path / "a.csv").write_text("1,2,0\n3,4,0.1\n")
    files = ["--lower", "l.csv", "--upper", "u.mtx", "--residual", "r.csv"]
    done = cli("cross", "a.csv", "-k", 1, "--json", "--one-based", "--certificate", "c", *files)
    assert done.returncode == 0
    assert done.json == {
        "shape": [2, 3],
        "rows": [2],
        "cols": [2],
        "pivots": ["4"],
        "error": "1/2",
        "growth": "1",
        "assumed": None,
    }
    A, L, U, R = (read(tmp_path / name) for name in ("a.csv", *files[1::2]))
    assert A == L * U + R
    assert cli("check", "c").returncode == 0


def test_a_stop_at_the_rank_is_explained(cli):
    done = cli("cross", "-", "-k", 2, stdin="0.1,0.3\n0.3,0.9\n")
    assert done.returncode == 0 and "has rank 1" in done.stdout


def test_a_false_assumption_exits_2_and_counts_rows_as_asked(cli):
    done = cli("cross", "-", "-k", 1, "--assume", "spsd", "--one-based", stdin="2,3\n3,2\n")
    assert done.returncode == 2 and "minor on 1 and 2 is negative" in done.stderr
