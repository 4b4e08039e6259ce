import hashlib
from fractions import Fraction

import typer
from typer.testing import CliRunner

from certify.cli.reading import reads_matrices


def test_standard_input_to_json_with_notes_on_standard_error(cli):
    done = cli("inspect", "-", "--json", stdin="a,b\n0.1,0.3\n0.3,0.9\n")
    assert done.returncode == 0
    assert done.json == {
        "shape": [2, 2],
        "rank": 1,
        "classes": ["symmetric", "spsd"],
        "sha256": hashlib.sha256(b"1/10,3/10\n3/10,9/10\n").hexdigest(),
        "singular_values": None,
        "notes": ["skipped line 1 as a header: 'a,b'"],
    }
    assert done.stderr == "note: skipped line 1 as a header: 'a,b'\n"


def test_the_reading_flags_reach_the_reader(cli):
    flags = "--skip-rows 1 --header --labels --delimiter : --decimal comma --symmetrize --one-based"
    done = cli("inspect", "-", *flags.split(), stdin="9\n0:1:2\n1:1:1,5\n2:0,5:1\n")
    assert "rank     1\nclasses  symmetric, spsd" in done.stdout
    assert "A[1, 2] and A[2, 1] differ by 1" in done.stderr


def test_digits(cli):
    (sigma,) = cli("inspect", "-", "--digits", 50, "--json", stdin="1 1").json["singular_values"]
    lo, hi = Fraction(sigma["lo"]), Fraction(sigma["hi"])
    assert lo**2 < 2 < hi**2
    assert hi - lo < Fraction(1, 10**50)


def test_bad_input_exits_2_with_the_place(cli, tmp_path):
    (tmp_path / "A.csv").write_text("1,2\n3,1e99999999999\n")
    done = cli("inspect", "A.csv", "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("error: A.csv: line 2, column 2: the exponent")


def test_a_command_may_take_several_files(tmp_path):
    app = typer.Typer()

    @app.command()
    @reads_matrices
    def command(sources, word: str):
        print(word, *(source.matrix.nrows() for source in sources))

    (tmp_path / "A").write_text("1\n2\n3\n")
    runner, path = CliRunner(), str(tmp_path / "A")
    assert runner.invoke(app, ["rows"]).stdout == "rows\n"
    assert runner.invoke(app, ["rows", path, path, "--header"]).stdout == "rows 2 2\n"
