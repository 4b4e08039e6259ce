"""The spellings of a number. Parsing tells its size; only `Numeral.value` computes it."""

import math
import re
from typing import NamedTuple

from flint import fmpq, fmpz

from certify.errors import InputError
from certify.formats.limits import MAX_DIGITS, MAX_EXPONENT
from certify.formats.wording import quote

COMPLEX = "the theorems are about real matrices"
LONGEST = 2 * MAX_DIGITS + 100  # characters of p/q

_ASCII = str.maketrans(
    "−–‐‑﹣－＋．⁄∕／０１２３４５６７８９",
    "------+.///0123456789",
    "\u200b\u200e\u200f\u2060\ufeff",
)
_DECIMAL = re.compile(
    r"([+-]?)(?=\.?\d)(\d*+)\.?(\d*+)"
    r"(?:`{1,2}[\d.]*+)?"  # Mathematica's precision mark
    r"(?:(?:[edq]|\*\^|[*×]10\^)([+-]?\d++))?",
    re.ASCII | re.IGNORECASE,
)
_HEX = re.compile(
    r"([+-]?)0x(?=\.?[\da-f])([\da-f]*+)\.?([\da-f]*+)(?:p([+-]?\d++))?", re.ASCII | re.IGNORECASE
)
_POWER = re.compile(r"([+-]?)([1-9]\d{0,8})(?:\^|\*\*)([+-]?\d++)", re.ASCII)
_NAN = re.compile(r"[+-]?(?:[qs]?nan(?:\(\w*\))?|1\.#(?:ind|qnan)0*|indeterminate)", re.IGNORECASE)
_INFINITE = re.compile(r"[+-]?(?:inf|infinity|∞|oo|1\.#inf0*)", re.IGNORECASE)
_MISSING = re.compile(r"n/?a|<na>|null|none|missing|#n/a|#[a-z/0]++[!?]|###++", re.IGNORECASE)
_IMAGINARY = re.compile(r"\(?[\d.e+\- ]*\d[ *]?(?:[ij]|im)\)?", re.IGNORECASE)


class Term(NamedTuple):
    """± digits · base^exponent, with the digits in the given radix."""

    negative: bool
    digits: str
    radix: int
    base: int
    exponent: int

    def size(self) -> int:
        return len(self.digits) + int(abs(self.exponent) * math.log10(self.base))

    def value(self) -> fmpq:
        whole = fmpz(self.digits if self.radix == 10 else int(self.digits, self.radix))
        magnitude = whole * fmpq(self.base) ** self.exponent
        return -magnitude if self.negative else magnitude

    def double(self) -> float:
        """The double nearest to a decimal."""
        return float(f"{'-' * self.negative}{self.digits}e{self.exponent}")


class Numeral(NamedTuple):
    numerator: Term
    denominator: Term | None

    def size(self) -> int:
        """About how many digits the value has, written out as p/q."""
        return self.numerator.size() + (self.denominator.size() if self.denominator else 0)

    def value(self) -> fmpq:
        top = self.numerator.value()
        return top / self.denominator.value() if self.denominator else top


def in_ascii(text: str) -> str:
    """The text with typographic signs and digits replaced, and no space around it."""
    return (text if text.isascii() else text.translate(_ASCII)).strip()


def _parts(text: str) -> list[str]:
    return [part.strip() for part in in_ascii(text).replace("//", "/", 1).split("/", 1)]


def is_number(text: str) -> bool:
    """Whether the text is spelled as a number, within the limits or not."""
    forms = (_DECIMAL, _HEX, _POWER)
    return all(any(form.fullmatch(part) for form in forms) for part in _parts(text))


def is_decimal(text: str) -> bool:
    return _DECIMAL.fullmatch(in_ascii(text)) is not None


def is_missing(text: str) -> bool:
    """Whether the text is what a program writes where it has no finite number."""
    return any(form.fullmatch(in_ascii(text)) for form in (_NAN, _INFINITE, _MISSING))


def fault(text: str) -> str:
    """Why the text is not a number."""
    if len(text) > LONGEST:
        return f"{quote(text)} is too long: the limit is {MAX_DIGITS:,} digits"
    bare = in_ascii(text)
    if not bare:
        return "the entry is empty"
    if _NAN.fullmatch(bare):
        return f"{quote(text)} is not a number (NaN)"
    if _INFINITE.fullmatch(bare):
        return f"{quote(text)} is infinite, and entries must be finite"
    if _MISSING.fullmatch(bare):
        return f"{quote(text)} is not a number: the value is missing"
    if _IMAGINARY.fullmatch(bare):
        return f"{quote(text)} is complex, and {COMPLEX}"
    if bare in ("...", "…", "⋯"):
        return f"{quote(text)} stands for entries that were left out when the matrix was printed"
    if "\ufffd" in bare:
        return f"{quote(text)} holds a byte that is not UTF-8; name the encoding with --encoding"
    return f"{quote(text)} is not a number"


def _exponent(written: str | None, base: int, text: str) -> int:
    digits = (written or "").lstrip("+-").lstrip("0") or "0"
    if len(digits) > 9 or int(digits) * math.log10(base) > MAX_EXPONENT:
        raise InputError(
            f"the exponent of {quote(text)} is too large: the limit is 10^±{MAX_EXPONENT}"
        )
    return -int(digits) if written and written[0] == "-" else int(digits)


def _term(part: str, text: str) -> Term:
    if match := _DECIMAL.fullmatch(part):
        sign, whole, places, written = match.groups()
        term = Term(sign == "-", whole + places, 10, 10, _exponent(written, 10, text) - len(places))
    elif match := _HEX.fullmatch(part):
        sign, whole, places, written = match.groups()
        exponent = _exponent(written, 2, text) - 4 * len(places)
        term = Term(sign == "-", whole + places, 16, 2, exponent)
    elif match := _POWER.fullmatch(part):
        sign, base, written = match.groups()
        term = Term(sign == "-", "1", 10, int(base), _exponent(written, int(base), text))
    else:
        raise InputError(fault(text))
    if len(term.digits) > MAX_DIGITS:
        raise InputError(f"{quote(text)} has too many digits: the limit is {MAX_DIGITS:,}")
    return term


def parse(text: str) -> Numeral:
    if len(text) > LONGEST:
        raise InputError(fault(text))
    top, *bottom = (_term(part, text) for part in _parts(text))
    if bottom and not bottom[0].digits.strip("0"):
        raise InputError(f"{quote(text)} divides by zero")
    return Numeral(top, bottom[0] if bottom else None)


def parse_entry(text: str) -> fmpq:
    """The exact value of the text: "0.1" is 1/10."""
    return parse(text).value()
