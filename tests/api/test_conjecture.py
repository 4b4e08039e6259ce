from fractions import Fraction
from random import Random

import pytest
from flint import fmpq

import certify
from certify.suite.conjecture.climb import climb
from tests import oracle

A = [[4, 1, 0], [2, 3, 0], [0, 0, 1]]


def on_own(statement, rows=A, **options):
    return certify.conjecture(statement, matrices=[rows], effort=0, jobs=0, **options)


@pytest.mark.parametrize(
    "statement",
    [
        "n + k = 4",
        "error = 5/2",
        "pivot(k) * pivot(2) = 10",
        "volume = max_volume",
        "growth = 1",
        "sigma(1) * sigma(2) * sigma(n) = 10",
        "gamma(0) = 4",
        "norm_Linv = (1 + sqrt(17))/4",
        "norm_Uinv = (1 + sqrt(65))/8",
        "4^(k/2) >= max(1, abs(-2))",
        "2^error > exp(log(5.65))",
    ],
)
def test_the_vocabulary(statement):
    assert on_own(statement, k=1).verdict == "certified"


def test_a_counterexample_is_small_true_and_certified(cli, tmp_path):
    statement = "error <= 1.5*sigma(k+1)"
    flags = ("--class", "doubly-dd", "--max-size", 3, "--certificate", "c.json", "--json")
    done = cli("conjecture", statement, *flags)
    assert (done.returncode, done.json["verdict"], done.json["k"]) == (1, "refuted", 1)
    (a, b), (c, d) = rows = [[Fraction(entry) for entry in row] for row in done.json["matrix"]]
    assert max(abs(b), abs(c)) <= min(abs(a), abs(d)) and max(abs(a), abs(d)) <= 2
    assert abs(a * d - b * c) / max(abs(a), abs(d)) > 1.5 * oracle.singular_values(rows)[1]
    assert certify.check_certificate(tmp_path / "c.json").valid


def test_without_a_counterexample_it_counts_the_cases_and_claims_no_proof(cli, tmp_path):
    (tmp_path / "a.csv").write_text("2,1\n1,2\n")
    done = cli("conjecture", "error <= 3*sigma(k+1)", "a.csv", "--class", "spsd", "--effort", 0)
    assert done.returncode == 0
    assert "No counterexample in 1 case" in done.stdout and "ratio 0.5" in done.stdout
    assert "prove" not in done.stdout.lower()


def test_the_climb_finds_what_no_starting_point_shows():
    start = [[fmpq(a) for a in row] for row in A]
    found = climb("error <= 1.9*pivot(1)", "dd", start, 1, 1500, Random(0))
    rows = [[oracle.fraction(a) for a in row] for row in found]
    assert on_own("error <= 1.9*pivot(1)", matrix_class="dd").verdict == "certified"
    assert on_own("error <= 1.9*pivot(1)", rows, matrix_class="dd").verdict == "refuted"


@pytest.mark.parametrize("statement", ["error <= sigma(n+1)", "error <= 1/(k-k)", "pivot(1/2) > 0"])
def test_a_statement_without_a_value_is_not_certified(statement):
    assert on_own(statement).verdict == "not-applicable"


def test_a_matrix_outside_the_class_is_named():
    assert on_own("error >= 0", matrix_class="spsd").own == {"matrix 0": "not-applicable"}


def test_a_huge_power_is_undecided():
    assert on_own("error <= 9^9^9^9").verdict == "undecided"


@pytest.mark.parametrize(
    ("statement", "options", "cause"),
    [
        ("error", {}, "comparison"),
        ("error <= sigma(error)", {}, "index of sigma"),
        ("eror <= 1", {}, "error"),
        ("__import__('os') <= 1", {}, "column"),
        ("error <= 1", {"matrix_class": "psd"}, "spsd"),
    ],
)
def test_bad_input(statement, options, cause):
    with pytest.raises(certify.InputError, match=cause):
        on_own(statement, **options)


@pytest.mark.parametrize("exponent", ["1.5", "1.01", "sqrt(2)", "sigma(1)"])
def test_a_positive_power_of_0_is_0_and_can_refute(exponent, tmp_path):
    path = tmp_path / "counter.json"
    found = on_own(f"error^{exponent} > 0", [[1, 1], [1, 1]], certificate=path)
    assert found.verdict == "refuted" and certify.check_certificate(path)
    assert on_own(f"error^-{exponent} > 0", [[1, 1], [1, 1]]).verdict == "not-applicable"


def test_no_certificate_is_written_that_the_checker_would_reject(tmp_path):
    path = tmp_path / "tie.json"
    found = on_own("pivot(1)*pivot(2) <= sigma(1)*sigma(2)", [[1, 1], [0, 1]], certificate=path)
    assert found.verdict == "certified" and not path.exists()
    assert "has no certificate" in found.summary()
