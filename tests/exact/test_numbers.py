from decimal import Decimal
from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from certify.exact.interval import Interval
from certify.exact.numbers import binary_exponent, decimal, exact, public
from tests.oracle import fraction

scaled = st.builds(lambda q, e: q * Fraction(10) ** e, st.fractions(), st.integers(-400, 400))


@given(scaled, st.integers(1, 25))
def test_decimals_round_outward_and_tightly(value, digits):
    lo, hi = (Fraction(Decimal(decimal(value, digits, way))) for way in ("down", "up"))
    assert lo <= value <= hi
    assert hi - lo <= abs(value) * Fraction(10) ** (1 - digits)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Fraction(1, 8), "0.125"),
        (1200, "1200"),
        (-(10**30), "-1e30"),
        (Fraction(15, 10**8), "1.5e-7"),
    ],
)
def test_decimal_text(value, text):
    assert decimal(value) == text


@given(scaled.filter(bool))
def test_binary_exponent(value):
    power = Fraction(2) ** binary_exponent(exact(value))
    assert power <= abs(value) < 2 * power


def test_a_public_number_prints_past_pythons_digit_limit():
    assert public(fmpq(10) ** 5000 / 3) == Fraction(10**5000, 3)
    assert repr(public(fmpq(10) ** 5000 / 3)) == "1" + "0" * 5000 + "/3"


@given(st.lists(st.fractions(-9, 9), min_size=3, max_size=3).map(sorted), st.data())
def test_interval_arithmetic_contains_its_points(first, data):
    second = sorted(data.draw(st.lists(st.fractions(-9, 9), min_size=3, max_size=3)))
    (X, x), (Y, y) = ((Interval(exact(a), exact(c)), b) for a, b, c in (first, second))
    for interval, value in ((X + Y, x + y), (X - Y, x - y), (X * Y, x * y), (abs(X), abs(x))):
        assert value in interval.public()
    if second[0] <= 0 <= second[2]:
        with pytest.raises(ZeroDivisionError):
            X / Y
    else:
        assert x / y in (X / Y).public()


@given(scaled.map(abs), st.integers(1, 5), st.integers(2, 80))
def test_roots_enclose_and_are_exact_where_rational(value, degree, bits):
    root = Interval.point(value).root(degree, bits)
    assert fraction(root.lo) ** degree <= value <= fraction(root.hi) ** degree
    assert Interval.point(value**degree).root(degree, bits) == Interval.point(value)
