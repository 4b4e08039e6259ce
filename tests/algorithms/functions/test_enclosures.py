"""Each rigorous building block against mpmath."""

from itertools import product

import pytest
from flint import acb, arb, arb_mat, ctx, fmpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from certify.algorithms.functions.analytic import extension
from certify.algorithms.functions.atlas import Atlas
from certify.algorithms.functions.boxes import SQUARE, UNIT, along, outward, simplest
from certify.algorithms.functions.budget import Budget
from certify.algorithms.functions.chebyshev import Model, outline
from certify.algorithms.functions.elementary import ELEMENTARY
from certify.algorithms.functions.formula import read_formula
from certify.algorithms.functions.ranges import Undefined, check_defined, value_range, variation
from certify.algorithms.functions.residual import Residual
from certify.errors import InputError
from certify.exact.interval import Interval
from tests.algorithms.functions.oracle import (
    formulas,
    function,
    grid,
    holds,
    mp,
    real,
    residual_on_grid,
)

sides = st.builds(
    lambda start, size: Interval(fmpq(start, 7), fmpq(start, 7) + fmpq(1, size)),
    st.integers(-7, 7),
    st.sampled_from([1, 3, 40]),
)
boxes = st.tuples(sides, sides)
# In the box of the test below, in a pivot's column only, and in a pivot's row only.
KINKS = [f"abs({line})+exp(x*y)" for line in ("x-0.6", "x-2*y/3", "x+2*y")]
SLACK = mp.mpf("1e-70")


def ranged(text, box):
    try:
        f = read_formula(text)
        return f, value_range(f, box)
    except (Undefined, InputError):
        assume(False)


def polynomial(model, s, t):
    rows = model.coefficients.tolist()
    T = [mp.cos(j * mp.acos(t)) for j in range(len(rows[0]))]
    sums = [mp.fdot([real(c.mid().fmpq()) for c in row], T) for row in rows]
    return mp.fdot(sums, [mp.cos(i * mp.acos(s)) for i in range(len(rows))])


def assert_models(model, values, n):
    for (i, s), (j, t) in product(enumerate(grid(UNIT, n)), repeat=2):
        assert abs(polynomial(model, s, t) - values[i][j]) <= real(model.error.fmpq()) + SLACK


@settings(max_examples=200)
@given(formulas, boxes)
def test_ranges_and_variations_hold_every_value(text, box):
    f, image = ranged(text, box)
    oracle, (a, b) = function(text), (real(along(side, 0)) for side in box)
    dx, dy = (real(variation(f, box, axis)[1].fmpq()) + SLACK for axis in (0, 1))
    for x, y in product(grid(box[0], 3), grid(box[1], 3)):
        value = oracle(x, y)
        assert holds(image, value)
        assert abs(value - oracle(a, y)) <= dx and abs(value - oracle(x, b)) <= dy


@pytest.mark.parametrize("name", ELEMENTARY)
def test_each_slope_bounds_its_derivative(name):
    t = fmpq(13, 10) if name == "acosh" else fmpq(3, 10)
    derivative = abs(mp.diff(getattr(mp, name), real(t)))
    assert derivative <= real(ELEMENTARY[name].slope(arb(t)).abs_upper().fmpq())


@settings(max_examples=80)
@given(formulas, boxes, st.sampled_from([-4, -24, -72]))
def test_a_model_is_within_its_remainder(text, box, goal):
    f, _ = ranged(text, box)
    model = Atlas(f, Budget()).chart(box).model(goal, goal)
    assert_models(model, residual_on_grid(text, [], grid(box[0], 3), grid(box[1], 3)), 3)


@pytest.mark.parametrize("goal", [-8, -24, -96])
@pytest.mark.parametrize("text", ["exp(x*y)", "1/(x+2*y+4)", *KINKS])
def test_a_model_of_the_residual_is_within_its_remainder(text, goal):
    f, box = read_formula(text), (Interval(fmpq(1, 2), fmpq(3, 4)), Interval(fmpq(-1, 4), fmpq(0)))
    pivots = [(fmpq(-1), fmpq(-1)), (fmpq(1), fmpq(9, 10)), (fmpq(1, 5), fmpq(1, 3))]
    model = Residual(f, pivots).patch(Atlas(f, Budget()), box, goal).model
    assert_models(model, residual_on_grid(text, pivots, grid(box[0], 4), grid(box[1], 4)), 4)


@given(st.lists(st.lists(st.integers(-9, 9), min_size=5, max_size=5), min_size=1, max_size=5))
def test_halving_and_trimming_keep_the_function(rows):
    model = Model(arb_mat(rows), arb(0))
    half = model.halves(0)[0].halves(1)[1]
    trimmed = outline(half, arb(1))
    points = grid(UNIT, 3)
    values = [[polynomial(model, (s - 1) / 2, (t + 1) / 2) for t in points] for s in points]
    assert_models(half, values, 3)
    assert_models(trimmed.model, values, 3)
    assert max(abs(v) for row in values for v in row) <= real(trimmed.bound.fmpq()) + SLACK


def test_asinh_of_a_wide_ball_holds_its_corners():
    value = extension(read_formula("asinh(x)"), SQUARE, 0, acb(arb(3, 2), arb(0, 0.5)), UNIT)
    assert value.is_finite()
    assert all(value.contains(acb(re, im).asinh()) for re in (1, 5) for im in (-0.5, 0.5))


def test_a_value_is_resolved_to_its_scale_whatever_cancels():
    e = Residual(read_formula("(1e2000+exp(x*y))-1e2000"), [])
    assert abs(e.at((fmpq(1), fmpq(1)), arb(1)) - arb(1).exp()) < 1e-14


@pytest.mark.parametrize(
    ("name", "re", "im"),
    [
        ("log", -2, 0), ("sqrt", -2, 0), ("asin", 2, 0), ("acos", -2, 0), ("atanh", 2, 0),
        ("acosh", 0.5, 0), ("atan", 0, 2), ("asinh", 0, -2), ("abs", 0, 1), ("tanh", 0, 1.57),
        ("tan", 1.57, 0),
    ],
)  # fmt: skip
def test_a_ball_on_a_cut_or_a_pole_is_not_analytic(name, re, im):
    f, ball = read_formula(f"{name}(x)"), acb(arb(re, 0.01), arb(im, 0.01))
    assert not extension(f, SQUARE, 0, ball, UNIT).is_finite()
    assert extension(f, SQUARE, 0, ball + acb(0.3, 0.3), UNIT).is_finite()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1/(x-1/3)", "column 2 .* x = 1/3: a divisor"),
        ("1/((x-0.3)^2+(y+0.7)^2)", "x = 3/10, y = -7/10"),
        ("sin(x)/x", "x = 0: .*sinc"),
        ("log(y+1)", "y = -1: the argument of log"),
        ("sqrt(x+0.999)", "x = -1: .*root"),
        ("tan(2*x)", "x ≈ -0.785398"),
        ("(1/x)^0", "x = 0"),
        ("asin(2)*x", r"must be in \[-1, 1\]"),
        ("x/(1-1)", "division by 0"),
        ("exp(1e9*x)", "too large"),
        ("9^9^9^9", "exponent"),
        ("tan(" * 20 + "x" + ")" * 20, "operations"),
    ],
)
def test_a_singularity_is_located(text, message):
    with pytest.raises(InputError, match=message):
        check_defined(read_formula(text), SQUARE, Budget())


@pytest.mark.parametrize("text", ["sqrt(x*x+y*y)", "sqrt(1-cos(x))", "acos(x*y)", "1/(x+1+1e-30)"])
def test_the_edge_of_a_domain_is_no_singularity(text):
    f = read_formula(text)
    check_defined(f, SQUARE, Budget())
    with ctx.workprec(300):
        found = Interval.of_ball(Residual(f, []).at((fmpq(-1), fmpq(1))))
    assert abs(real(found.lo) / function(text)(mp.mpf(-1), mp.mpf(1)) - 1) < 1e-18


@given(st.fractions(), st.integers(1, 9))
def test_rounding_is_outward_and_close(value, digits):
    q = fmpq(value.numerator, value.denominator)
    rounded = outward(Interval(q, q), digits)
    assert rounded.lo <= q <= rounded.hi <= rounded.lo + abs(q) * fmpq(10) ** (1 - digits)
    assert rounded.lo <= simplest(rounded) <= rounded.hi and simplest(rounded).q <= q.q
