from itertools import product

import pytest
from flint import ctx, fmpq, fmpq_mat
from hypothesis import given
from hypothesis import strategies as st

from certify.algorithms.functions import budget
from certify.algorithms.functions.bernstein import choose_radius, examine
from certify.algorithms.functions.boxes import SQUARE
from certify.algorithms.functions.cross import DEFAULT_WIDTH, Stop, cross
from certify.algorithms.functions.formula import read_formula
from certify.algorithms.functions.structure import is_psd_kernel, rank_bound
from certify.errors import BudgetExceeded
from certify.exact.interval import Interval
from tests.algorithms.functions.oracle import function, grid, holds, mp, real, residual_on_grid


def run_of(text, k, domain=SQUARE, **options):
    return cross(read_formula(text), k, domain, **options)


def sampled(text, run, m, n=21):
    values = residual_on_grid(text, run.pivots[:m], *(grid(side, n) for side in run.domain))
    return max(abs(value) for row in values for value in row)


def assert_encloses(text, run, m, width=DEFAULT_WIDTH):
    step = run.steps[m]
    [[peak]] = residual_on_grid(text, run.pivots[:m], *([real(t)] for t in step.point))
    assert holds(step.value, peak) and holds(step.error, abs(peak))
    assert sampled(text, run, m) <= real(step.error.hi)
    assert step.error.hi <= step.error.lo * (1 + width)


@pytest.mark.parametrize(
    ("text", "k"),
    [
        ("exp(x*y)", 8),
        ("cos(6*x*y+x)", 3),
        ("log(x+2*y+4)/(2+x)", 4),
        ("erf(x-y)*tanh(y+2)", 3),
        ("sqrt(x+1)+exp(x*y)", 2),
        ("sqrt(x^2+y^2)", 2),
        ("1e300*sinc(x*y+y)", 2),
        ("(1e40+exp(x*y))-1e40", 0),
    ],
)
def test_the_error_encloses_the_samples(text, k):
    run = run_of(text, k)
    assert len(run.pivots) == k and run.stop == Stop.STEPS
    with mp.workdps(150):
        for m in {0, k}:
            assert_encloses(text, run, m)


def test_an_error_below_1e_minus_30():
    text, tolerance = "exp(x*y/8)", fmpq(1, 10**30)
    run = run_of(text, None, tolerance=tolerance)
    assert (
        run.stop == Stop.TOLERANCE and run.steps[-1].error.hi < tolerance <= run.steps[-2].error.hi
    )
    assert_encloses(text, run, len(run.pivots))


def test_a_narrow_width_on_another_rectangle():
    domain = Interval(fmpq(1, 10), fmpq(3)), Interval(fmpq(10**6), fmpq(10**6 + 2))
    text, width = "sqrt(x-0.1)+sin(x*(y-1e6))", fmpq(1, 10**8)
    run = run_of(text, 0, domain, width=width)
    assert_encloses(text, run, 0, width)


def test_a_spike_that_a_grid_misses():
    text = "x*y+5*exp(-1e10*((x-0.31)^2+(y+0.47)^2))"
    run = run_of(text, 0)
    assert sampled(text, run, 0, n=60) < 1.01
    assert holds(run.steps[0].error, 5 - mp.mpf("0.31") * mp.mpf("0.47") + mp.mpf("1e-11"))


def test_a_spike_on_a_function_of_low_rank_is_no_zero_residual():
    text = "log(x+2)+y+1e-20*exp(-1e4*((x-0.3)^2+(y-0.2)^2))"
    assert holds(run_of(text, 2).steps[2].error, mp.mpf("1e-20"))


@pytest.mark.parametrize(
    ("text", "rank"),
    [
        ("0", 0), ("x-x", 0), ("x^2+y^2", 2), ("(x+y)^3-x^3-y^3", 2), ("sqrt(x+1)", 1),
        ("exp(x+y)", 1), ("sin(pi*(x+y))", 2), ("cosh(x-y)+1", 3), ("(x+y)/((x+2)*(y+3))", 2),
    ],
)  # fmt: skip
def test_finite_rank_stops_with_error_zero(text, rank):
    run = run_of(text, 6)
    assert (len(run.pivots), run.stop, run.steps[-1].error.hi) == (rank, Stop.RANK, 0)
    assert sampled(text, run, rank, n=5) < 1e-80


@given(st.lists(st.lists(st.integers(-1, 1), min_size=3, max_size=3), min_size=3, max_size=3))
def test_the_rank_of_a_polynomial(rows):
    terms = (f"({rows[i][j]})*(x+1)^{i}*(y-2)^{j}" for i, j in product(range(3), repeat=2))
    assert rank_bound(read_formula("+".join(terms))) == fmpq_mat(rows).rank()


@pytest.mark.parametrize("text", ["exp(x*y)", "sin(x*y+y)", "1/(x+y+3)", "(x+y+1)^100000"])
def test_no_rank_is_claimed_without_proof(text):
    assert rank_bound(read_formula(text)) is None


def test_a_hidden_finite_rank_gets_a_tiny_bound():
    run = run_of("sqrt((x+9)*(y+9))", 3)
    assert (len(run.pivots), run.stop) == (1, Stop.NEGLIGIBLE)
    assert run.steps[-1].error.lo == 0 < run.steps[-1].error.hi < fmpq(1, 10**37)


def test_a_tiny_residual_is_not_taken_for_zero():
    text = "x*y+1e-60*exp(x*y)"
    assert_encloses(text, run_of(text, 2), 2)


@pytest.mark.parametrize("text", ["x*y", "cos(3*x*y)"])
def test_pivots_depend_on_neither_the_scale_nor_the_callers_precision(text):
    pivots = run_of(text, 2).pivots
    assert run_of(f"1e-100*{text}", 2).pivots == pivots
    with ctx.workprec(8):
        assert run_of(f"1e100*{text}", 2).pivots == pivots


def test_an_exhausted_budget_keeps_the_finished_steps(monkeypatch):
    monkeypatch.setattr(budget, "_UNITS_PER_EFFORT", 50_000)
    run = run_of("exp(x*y)", 20)
    assert run.stop == Stop.BUDGET and 0 < len(run.pivots) < 20
    assert_encloses("exp(x*y)", run, len(run.pivots))
    with pytest.raises(BudgetExceeded, match="--effort"):
        run_of("sin(1e30*x*y)", 1)


@pytest.mark.parametrize(
    ("text", "r", "M"),
    [
        ("exp(x*y)", 4, mp.exp(mp.mpf(17) / 8)),
        ("1/(x+y+3.25)", 4, 8),
        ("cos(10*x*y)", 2, mp.cosh(7.5)),
        ("x*sqrt(1-y^2)", 2, 1.25),
    ],
)
def test_m_is_enclosed_on_both_sides(text, r, M):
    found = examine(read_formula(text), SQUARE, fmpq(r)).M
    assert holds(found, M) and found.hi <= found.lo * fmpq(102, 100)


@pytest.mark.parametrize(
    "text", ["1/(x+y+3.125)", "1/(x^2+1)", "sqrt(x^2+1)", "log(x+y+3)", "abs(x+1.5)", "tan(x)"]
)
def test_a_singularity_on_or_inside_the_ellipse_is_found(text):
    ellipse = examine(read_formula(text), SQUARE, fmpq(4))
    assert ellipse.M is None and ellipse.singular


def test_an_overflow_is_no_singularity():
    ellipse = examine(read_formula("exp(exp(exp(x)))"), SQUARE, fmpq(100))
    assert ellipse.M is None and not ellipse.singular


def test_the_chosen_radius_is_good():
    assert 5 <= choose_radius(read_formula("1/(x+y+4)"), SQUARE, 10) < fmpq(583, 100)
    assert choose_radius(read_formula("exp(x*y)"), SQUARE, 8) == 16  # e^(r/2) / r^8 is least there


KERNELS = ["exp(-3*(x-y)^2)", "cos(x-y)", "1/(x+y+3)", "(1+x*y)^3*exp(x*y)", "pi/(1+(x-y)^2)^1.5"]
OTHERS = ["exp(-x*y)", "cos(x+y)", "1/(x+y-3)", "x+y", "exp(x*y+x)", "1/(3+x*y)", "-pi*exp(x*y)"]


@pytest.mark.parametrize("text", KERNELS + OTHERS)
def test_semidefinite_kernels_are_told_from_others(text):
    points = grid(SQUARE[0], 5)
    A = mp.matrix([[function(text)(x, y) for y in points] for x in points])
    semidefinite = mp.norm(A - A.T) < 1e-70 and min(mp.eigsy(A, eigvals_only=True)) > -1e-70
    assert is_psd_kernel(read_formula(text), SQUARE) == semidefinite == (text in KERNELS)


def test_a_pivot_is_evaluated_again_however_many_bits_it_takes():
    run = cross(read_formula("sin(1e2000) * x"), 1)
    value = run.residual(0).at(run.pivots[0])
    assert value.rel_accuracy_bits() >= 60
