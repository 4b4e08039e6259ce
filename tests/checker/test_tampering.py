"""No change to a certificate makes the checker accept a false statement, or crash."""

import copy
import json
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.checker.fields import Malformed, Rejected
from certify.checker.verify import verify

STORED = {
    path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("stored/*.json")
}


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


def at(value, path):
    return at(value[path[0]], path[1:]) if path else value


def replaced(certificate, path, value):
    changed = copy.deepcopy(certificate)
    at(changed, path[:-1])[path[-1]] = value
    return changed


def accepted(certificate):
    try:
        return bool(verify(certificate))
    except (Malformed, Rejected) as error:
        assert str(error) and "\n" not in str(error)
        return False


def residuals(A, rows, cols):
    yield A
    for i, j in zip(rows, cols, strict=True):
        A = [[x - row[j] * y / A[i][j] for x, y in zip(row, A[i], strict=True)] for row in A]
        yield A


def largest(M):
    return max(abs(x) for row in M for x in row)


def cross_is_true(A, k, rows, cols, pivots, error):
    R = list(residuals(A, rows, cols))
    return (
        [M[i][j] for M, i, j in zip(R, rows, cols, strict=False)] == list(map(Fraction, pivots))
        and all(abs(Fraction(p)) == largest(M) for p, M in zip(pivots, R, strict=False))
        and Fraction(error) == largest(R[-1])
        and (len(rows) == k or (len(rows) < k and largest(R[-1]) == 0))
    )


def real(M):
    return mpmath.matrix([[mpmath.mpf(x.numerator) / x.denominator for x in row] for row in M])


def determinant(M):
    minors = ([row[:j] + row[j + 1 :] for row in M[1:]] for j in range(len(M)))
    return sum((-1) ** j * M[0][j] * determinant(N) for j, N in enumerate(minors)) if M else 1


def fact_is_true(A, label, rows, cols, fact):
    """A second reading of the terms in the stored certificate, in fractions and mpmath."""

    def residual(m):
        return list(residuals(A, rows[:m], cols[:m]))[-1]

    def pivot(j):
        return residual(j - 1)[rows[j - 1]][cols[j - 1]] if j <= len(rows) else 0

    def sigma(M, j):
        values = sorted(mpmath.svd_r(real(M), compute_uv=False), reverse=True)
        return Fraction(mpmath.nstr(values[j - 1], 50)) if j <= len(values) else 0

    def dominant(M):
        return all(2 * abs(row[i]) >= sum(map(abs, row)) for i, row in enumerate(M))

    tiny = Fraction(1, 10**40)
    meanings = {
        "<=": lambda a, b: a <= b + tiny,
        "<": lambda a, b: a < b - tiny,
        "=": lambda a, b: abs(a - b) < tiny,
        "and": lambda *facts: all(facts),
        "not": lambda holds: not holds,
        "is": lambda name, M: len(M) == len(M[0]) and {"dd": dominant}[name](M),
        "complete-pivoting": lambda m: all(
            abs(pivot(j + 1)) == largest(residual(j)) for j in range(m)
        ),
        "+": lambda a, b: a + b,
        "-": lambda a, b: a - b,
        "*": lambda a, b: a * b,
        "/": lambda a, b: Fraction(a) / b,
        "min": min,
        "max": max,
        "abs": abs,
        "power": pow,
        "pivot": pivot,
        "sigma": sigma,
        "det": determinant,
        "norm": lambda name, M: {"max": largest}[name](M),
        "residual": residual,
        "part": lambda M, I, J: [[M[i][j] for j in J] for i in I],
    }

    def value(term, sets):
        if isinstance(term, str):
            return {"A": A, **sets}[term] if term in ("A", *sets) else Fraction(term)
        if isinstance(term, int) or not term or isinstance(term[0], int):
            return term
        name, *arguments = term
        if name == "every":
            k, over, body = arguments
            pairs = product(combinations(range(len(A)), k), combinations(range(len(A[0])), k))
            return all(value(body, {"I": I, "J": J}) for I, J in pairs if I != J or over == "pairs")
        word = [arguments.pop(0)] if name in ("is", "norm") else []
        return meanings[name](*word, *(value(x, sets) for x in arguments))

    with mpmath.workdps(60):
        return value(fact, {})


def is_true(certificate):
    A = [[Fraction(x) for x in row] for row in certificate["matrix"]]
    if certificate["kind"] == "cross":
        return cross_is_true(A, **certificate["statement"])
    return all(fact_is_true(A, **fact) for fact in certificate["statement"]["facts"])


def lookalikes(value):
    """Values of the same sort, so that most changes get past the grammar."""
    if isinstance(value, int):
        return [value - 1, value + 1, 0]
    if isinstance(value, list):
        return [value[:-1], value[1:], value[::-1], ["not", value]]
    if isinstance(value, dict):
        return [{}]
    for group in (["<=", "<", "="], ["+", "-", "*", "/", "min"], ["pairs", "distinct-pairs"]):
        if value in group:
            return group
    if value.lstrip("-")[:1].isdigit():
        x = Fraction(value)
        return [str(y) for y in (-x, x + 1, x / 2, 0, x + Fraction(1, 10**9))]
    return ["A", "I", "J"]


@pytest.mark.parametrize("name", sorted(STORED))
def test_every_released_kind_and_version_is_still_valid(name):
    assert name.startswith(f"{STORED[name]['kind']}-v{STORED[name]['version']}")
    assert accepted(STORED[name])


@pytest.mark.parametrize("name", ["cross-v1", "statements-v1"])
def test_a_single_change_is_accepted_only_if_the_statement_stays_true(name):
    original = STORED[name]
    assert is_true(original)
    changes = [
        replaced(original, path, value)
        for path in list(places(original))[1:]
        for value in lookalikes(at(original, path))
    ]
    kept = list(filter(accepted, changes))
    assert all(map(is_true, kept))
    assert 0 < len(kept) < len(changes) / 2


@settings(max_examples=150)
@given(st.sampled_from(["cross-v1", "statements-v1"]), st.data())
def test_a_chain_of_accepted_changes_never_reaches_a_false_statement(name, data):
    certificate = STORED[name]
    for _ in range(8):
        path = data.draw(st.sampled_from(list(places(certificate))[4:]))
        value = data.draw(st.sampled_from(lookalikes(at(certificate, path))))
        if accepted(changed := replaced(certificate, path, value)):
            assert is_true(changed)
            certificate = changed


junk = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner),
    max_leaves=4,
)


@settings(max_examples=300)
@given(st.sampled_from(sorted(STORED)), st.data())
def test_junk_or_a_misplaced_part_gives_an_error_and_no_crash(name, data):
    certificate = STORED[name]
    paths = st.sampled_from(list(places(certificate))[1:])
    value = data.draw(junk | paths.map(lambda path: at(certificate, path)))
    changed = replaced(certificate, data.draw(paths), value)
    if accepted(changed) and name == "cross-v1":
        assert is_true(changed)


@pytest.mark.parametrize("name", sorted(STORED))
def test_an_unknown_key_is_refused_in_every_object(name):
    certificate = STORED[name]
    for path in places(certificate):
        if isinstance(at(certificate, path), dict):
            changed = copy.deepcopy(certificate)
            at(changed, path)["note"] = "proved"
            with pytest.raises(Malformed, match="keys"):
                verify(changed)
