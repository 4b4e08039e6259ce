import json
import re
import shlex
from fractions import Fraction

import pytest

import certify

LAPLACIAN = [[2, -1, 0], [-1, 2, -1], [0, -1, 2]]
BOUNDS = ("cross-general", "cross-max-norm", "cross-spsd", "min-pivot", "error-is-pivot")


def test_verdicts_and_sides():
    result = certify.validate(LAPLACIAN, 1)
    assert result.verdict == "certified"
    assert (result["cross-spsd"].lhs.hi, result["cross-spsd"].rhs.lo) == (2, 8)
    assert result["snsd-principal"].verdict == "not-applicable"
    assert "negative semidefinite" in result["snsd-principal"].reason
    assert not any(r.claim.startswith("erratum") for r in result.results)


@pytest.mark.parametrize(
    "rows", [[[0]], [[0, 0], [0, 0]], [[1], [3], [2]], [[1, 2, 3]], [["1e-400", 0], [0, "1e400"]]]
)
def test_degenerate_matrices_get_verdicts_a_certificate_and_a_report(rows, tmp_path):
    result = certify.validate(rows, 1, out=tmp_path, certificate=tmp_path / "certificates/c.json")
    assert result.verdict == "certified"
    assert len(result.notes) == 1
    assert certify.check_certificate(tmp_path / "certificates").valid
    assert certify.read_report(tmp_path).data["kind"] == "matrix"


def test_a_search_past_its_budget_is_undecided_and_names_the_flag(cli, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(LAPLACIAN))
    done = cli("matrix", "a.json", "-k", 2, "--claim", "dd-principal", "--budget", 8, "--json")
    assert done.returncode == 3
    assert "--budget" in done.json["results"][0]["reason"]
    assert (
        cli("matrix", "a.json", "-k", 2, "--claim", "dd-principal", "--budget", 9).returncode == 0
    )


def test_a_near_miss_of_symmetry_is_pointed_out():
    result = certify.validate([[2, 1], [1 + Fraction(1, 10**17), 2]], 1)
    assert result["cross-spsd"].verdict == "not-applicable"
    assert "--symmetrize" in result.notes[0]


@pytest.mark.parametrize(
    "arguments",
    [{"k": 0}, {"k": 4}, {"k": 1.5}, {"k": 1, "claims": "erratum-any-tie"}, {"k": 1, "budget": 0}],
)
def test_bad_arguments(arguments):
    with pytest.raises(certify.InputError):
        certify.validate(LAPLACIAN, **arguments)


def test_a_file_name_stays_text_and_the_page_needs_no_network(tmp_path):
    name = "<script>alert(1)</script> ![x](http://localhost/x) $a$ `b` | ```\n# c"
    certify.validate(LAPLACIAN, 2, out=tmp_path, name=name)
    page = (tmp_path / "report.html").read_text()
    assert "<script" not in page and "&lt;script&gt;alert(1)" in page and "<math" in page
    assert page.count("<h1") == 1
    links = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert links and all(link.startswith(("#", "data:", "certificates/")) for link in links)


@pytest.mark.parametrize(("name", "more"), [("nos4", ()), ("pts5ldd03", ("cross-doubly-dd",))])
def test_matrices_of_real_size(outside_data, name, more):
    result = certify.validate(certify.read_matrix(outside_data / f"matrix-market/{name}.mtx"), 10)
    assert {result[id].verdict for id in (*BOUNDS, *more)} == {"certified"}
    assert result["spsd-principal"].verdict == "undecided"


@pytest.mark.parametrize("id", ["column-selection", "maxvol-quasi-optimal"])
def test_a_long_row_of_ties_is_past_the_budget(id):
    assert certify.validate([[1] * 50_000, [0] * 50_000], 1, claims=id).verdict == "undecided"


def test_a_report_says_how_its_file_was_read_and_replays_that_reading(cli, tmp_path):
    (tmp_path / "a b.csv").write_text("1;2\n2;0.1\n0.1000001;2\n")
    flags = ("--header", "--symmetrize", "--as-double", "--delimiter", "semicolon")
    first = cli(
        "matrix", "a b.csv", "-k", 1, "--claim", "cross-spsd", *flags, "--out", "r", "--json"
    )
    assert "replaced A by" in (tmp_path / "r/report.md").read_text()
    replay = certify.read_report(tmp_path / "r").data["claims"][0]["tightest"]["replay"]
    assert cli(*shlex.split(replay)[1:], "--json").json["sha256"] == first.json["sha256"]
