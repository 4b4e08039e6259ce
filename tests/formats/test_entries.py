from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify.errors import InputError
from certify.exact.numbers import public
from certify.formats.builder import Builder
from certify.formats.entries import parse_entry

DECIMALS = st.from_regex(
    r"[+-]?([0-9]{1,45}\.?[0-9]{0,45}|\.[0-9]{1,9})([eE][+-]?[0-9]{1,3})?", fullmatch=True
)
DOUBLES = st.floats(allow_nan=False, allow_infinity=False)


def built(text, as_double=False):
    builder = Builder(1, 1, as_double)
    builder.put_text(0, 0, text)
    return public(builder.finish()[0, 0])


@given(DECIMALS)
def test_a_decimal_is_what_fraction_makes_of_it(text):
    assert built(text) == public(parse_entry(text)) == Fraction(text)


@given(DOUBLES)
def test_a_double_survives_hex_and_as_double(x):
    assert built(x.hex()) == built(repr(x), as_double=True) == Fraction(x)
    assert built(f"{x:.60e}".replace("e", "D"), as_double=True) == Fraction(x)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("−1.5e−1", Fraction(-3, 20)),
        ("1.5D+02", 150),
        ("-2/6", Fraction(-1, 3)),
        ("1 / -3", Fraction(-1, 3)),
        ("1//3", Fraction(1, 3)),
        ("0.5/3", Fraction(1, 6)),
        ("0x10", 16),
        ("-0X1.8P-1", Fraction(-3, 4)),
        ("1.5`20.*^-3", Fraction(3, 2000)),
        ("2.5×10^3", 2500),
        ("-2^2", -4),
        ("2**-3", Fraction(1, 8)),
        ("1/2^10", Fraction(1, 1024)),
        ("１２", 12),
        ("007", 7),
        ("1e0000000000002", 100),
    ],
)
def test_spellings(text, value):
    assert built(text) == value


def test_long_and_tiny_entries_are_exact():
    assert built("9" * 100_000) == 10**100_000 - 1
    assert built("-1e-100000") == Fraction(-1, 10**100_000)
    assert built("2^-2000") == Fraction(1, 2**2000)


def test_as_double_rounds_decimals_alone():
    assert built("9007199254740993", as_double=True) == 2**53
    assert built("1/3", as_double=True) == Fraction(1, 3)
    with pytest.raises(InputError, match="too large for a double"):
        built("1e400", as_double=True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((text, "not a number") for text in ("1 2", "1_0", "2²", "½", "--1", ".", "1e", "0x")),
        *((text, "not a number") for text in ("1/2/3", "1.0-100", "٣", "5%", "1\n2")),
        ("", "empty"),
        ("-nan", "NaN"),
        ("Infinity", "infinite"),
        ("#N/A", "missing"),
        ("1+2j", "complex"),
        ("1/0.0", "divides by zero"),
        ("1e99999999999", "exponent"),
        ("1e100001", "exponent"),
        ("0x1p-99999999999", "exponent"),
        ("2^1099511627776", "exponent"),
        pytest.param("1e" + "9" * 5000, "exponent", id="long exponent"),
        pytest.param("1" * 1_000_001, "too many digits", id="long"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        built(text)
    assert len(str(refusal.value)) < 200
