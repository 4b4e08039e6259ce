import math
import pickle
from fractions import Fraction

import pytest

from certify.api.function import function_cross
from certify.errors import InputError


@pytest.fixture(scope="module")
def result():
    return function_cross("exp(x*y+y)", 4, domain=((0, 1), ("-1/2", 2.0)))


def test_the_result_is_the_sum_of_its_factors_and_near_f(result):
    x, y = 0.3, Fraction(5, 4)
    value = float(result(x, y))
    assert sum(float(u(x)) * float(v(y)) for u, v in result.factors) == pytest.approx(value)
    assert value + float(result.residual(x, y)) == pytest.approx(math.exp(x * y + y), abs=1e-14)
    assert 0 < abs(value - math.exp(x * y + y)) <= result.error.hi <= result.guarantee


def test_each_pivot_reaches_the_stated_share(result):
    for before, pivot in zip(result.pivots, result.pivots[1:], strict=False):
        assert abs(pivot.value.lo) >= result.pivot_factor * before.error.hi
    assert result.pivot_factor >= Fraction(99, 100)


def test_the_result_pickles(result):
    assert pickle.loads(pickle.dumps(result))(1, 1) == result(1, 1)


def test_nothing_is_evaluated_outside_the_rectangle(result):
    with pytest.raises(InputError, match=r"x = 2 is outside \[0, 1\]"):
        result(2, 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "number of steps"),
        ({"k": -1}, "k must be"),
        ({"k": 2.5}, "integer"),
        ({"tolerance": 0}, "tolerance must be above"),
        ({"tolerance": float("nan")}, "tolerance"),
        ({"k": 1, "r": 1}, "r must be above 1"),
        ({"k": 1, "width": 0}, "width"),
        ({"k": 1, "effort": 0}, "effort"),
        ({"k": 1, "domain": (0, 1)}, "two pairs"),
        ({"k": 1, "domain": ("01", "01")}, "two pairs"),
        ({"k": 1, "domain": ((0, 1), (2, 2))}, "for y"),
        ({"k": 1, "domain": ((0, "1e999"), (0, 1))}, "too long"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        function_cross("x*y", **options)


@pytest.mark.parametrize(("r", "warned"), [(2, True), (4, True), (5, False)])
def test_the_summary_says_when_the_bound_implies_no_convergence(r, warned):
    assert ("does not fall" in function_cross("exp(x*y)", 2, r=r).summary()) == warned


def test_the_command(cli):
    done = cli("function", "1/(x+y+3)", "-k", 2, "-r", 4, "--json")
    assert done.returncode == 0 and len(done.json["pivots"]) == 2
    assert (done.json["pivots"][0]["x"], done.json["pivots"][0]["y"]) == ("-1", "-1")
    assert 0 < Fraction(done.json["error"]["lo"]) < Fraction(done.json["error"]["hi"]) < 0.01
    assert {claim["verdict"] for claim in done.json["results"]} == {"not-applicable"}


def test_a_tolerance_that_is_not_reached_is_undecided(cli):
    done = cli("function", "exp(x*y)", "-k", 1, "--tolerance", "1e-9", "--domain", "-2,0,0,1")
    assert done.returncode == 3 and "-k allows more" in done.stdout


def test_a_singularity_is_bad_input(cli):
    done = cli("function", "1/(x-0.5)", "-k", 1)
    assert done.returncode == 2 and "x = 1/2" in done.stderr
