"""Each term's meaning, against values worked out by hand and against independent arithmetic."""

from fractions import Fraction
from itertools import combinations, permutations, product
from math import prod

import mpmath
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from certify.checker.fields import Malformed, Rejected
from certify.checker.verify import verify
from certify.exact.matrix import from_rows
from certify.formats.certificates import statements_certificate

A = [[2, 1, 0], [1, 4, -1], [0, -1, 3]]
ORDER = [1, 2, 0]


def prove(fact, matrix=A, rows=(), cols=None, label="a label"):
    statement = {"label": label, "rows": rows, "cols": rows if cols is None else cols, "fact": fact}
    return verify(statements_certificate(from_rows(matrix), [statement]))


def truth(fact, *context):
    """True or False if the checker proves the fact or its negation, and never both."""
    proved = []
    for value, stated in ((True, fact), (False, ["not", fact])):
        try:
            prove(stated, *context)
            proved.append(value)
        except Rejected:
            pass
    assert len(proved) <= 1
    return proved[0] if proved else None


def entries(rows):
    return ["entries", [[str(x) for x in row] for row in rows]]


def root(x, degree=2):
    return ["root", str(x), degree]


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (["pivot", 1], "4"),
        (["pivot", 2], "11/4"),
        (["pivot", 3], "19/11"),
        (["pivot", 4], "0"),
        (["det", "A"], "19"),
        (["rank", ["residual", 1]], "2"),
        (["norm", "max", ["residual", 2]], "19/11"),
        (["norm", "1", entries([[1, -2, 3], [0, 5, 1]])], "7"),
        (["norm", "diagonal", entries([[1, 9], [9, -2], [9, 9], [9, 9]])], "2"),
        (["norm", "frobenius-squared", "A"], "33"),
        (["norm", "inf->1", entries([[1, 1], [1, -1]])], "2"),
        (["norm", "inf->1", entries([[0, 0]])], "0"),
        (["sigma", entries([[3, 4]]), 1], "5"),
        (["sigma", entries([[3, 4]]), 2], "0"),
        (["sigma", entries([["1/3", 0], [0, "-1/3"]]), 2], "1/3"),
        (["*", root(2), ["sigma", entries([[1, 1], [1, -1]]), 2]], "2"),
        (["+", ["sigma", entries([["2/3", "1/3"], ["1/3", "2/3"]]), 2], "1"], "4/3"),
        (["/", ["+", root(2), root(8)], root(2)], "3"),
        (["-", root(2), root(2)], "0"),
        (root("8/27", 3), "2/3"),
        (["power", "-2/3", 3], "-8/27"),
        (["power", "0", 0], "1"),
        (["abs", ["-", "1", "3"]], "2"),
        (["exp", ["log", "1"]], "1"),
        (["min", "3", "-1", root(2)], "-1"),
        (["max", "3", "-4", root(2)], "3"),
        (["max-volume", "A", 2], "11"),
        (["max-volume", entries([[0, 2], [3, 1]]), 1], "3"),
        (["max-principal-volume", entries([[0, 2], [3, 1]]), 1], "1"),
        (["max-bordered-volume", 1], "11"),
        (["rho", 0], "1"),
        (["det", ["inverse", ["L", 0]]], "1"),
        (["sigma", ["part", "A", [], [0]], 1], "0"),
        (["norm", "diagonal", ["part", "A", [0], []]], "0"),
        (["max-volume", "A", 4], "0"),
    ],
)
def test_a_number_equals_its_value_and_nothing_near_it(term, value):
    assert truth(["=", term, value], A, ORDER) is True
    assert truth(["<", term, value], A, ORDER) is False
    for sign in (1, -1):
        near = str(Fraction(value) + Fraction(sign, 10**60))
        assert truth(["<=", term, near], A, ORDER) is (sign > 0)
        assert truth(["=", term, near], A, ORDER) is False


@pytest.mark.parametrize(
    ("term", "rows"),
    [
        (["residual", 1], [["7/4", 0, "1/4"], [0, 0, 0], ["1/4", 0, "11/4"]]),
        (["L", 2], [[4, 0], [-1, "11/4"]]),
        (["unit-L", 2], [[1, 0], ["-1/4", 1]]),
        (["U", 2], [[1, "-1/4"], [0, 1]]),
        (["part", "A", [2, 0], [1]], [[-1], [1]]),
        (["inverse", ["U", 2]], [[1, "1/4"], [0, 1]]),
        (["transpose", ["L", 2]], [[4, -1], [0, "11/4"]]),
        (["times", ["L", 2], ["U", 2]], [[4, -1], [-1, 3]]),
        (["minus", ["U", 1], ["scaled", "1/2", ["L", 1]]], [[-1]]),
    ],
)
def test_a_matrix_is_its_entries(term, rows):
    assert truth(["same", term, entries(rows)], A, ORDER) is True
    assert truth(["same", term, ["scaled", "2", entries(rows)]], A, ORDER) is False


@pytest.mark.parametrize(
    ("name", "member", "other"),
    [
        ("square", [[1]], [[1, 2]]),
        ("symmetric", [[0, 1], [1, 0]], [[0, 1], [2, 0]]),
        ("upper-triangular", [[1, 1], [0, 1]], [[1, 0], [1, 1]]),
        ("spsd", [[1, 2], [2, 4]], [[0, 0, 0], [0, 2, 3], [0, 3, 2]]),
        ("spsd", [[0]], [[1, 1], [-1, 1]]),
        ("snsd", [[-1, 2], [2, -4]], [[-1, 0], [0, 1]]),
        ("dd", [[-1, 1], [0, 0]], [[1, 2], [0, 1]]),
        ("strictly-dd", [[-2, 1], [0, 1]], [[1, 1], [0, 1]]),
        ("doubly-dd", [[1, 1], [-1, 1]], [[2, 2], [0, 1]]),
    ],
)
def test_classes(name, member, other):
    assert truth(["is", name, "A"], member) is True
    assert truth(["is", name, "A"], other) is False


def test_facts_about_the_order():
    assert truth(["complete-pivoting", 5], A, ORDER) is True
    assert truth(["complete-pivoting", 1], A, [1, 0]) is True
    assert truth(["complete-pivoting", 2], A, [1, 0]) is False
    assert truth(["diagonal-pivots", 1], A, [1, 0], [1, 2]) is True
    assert truth(["diagonal-pivots", 2], A, [1, 0], [1, 2]) is False


def test_every_visits_each_set():
    minor, principal = (["abs", ["det", ["part", "A", "I", J]]] for J in "JI")
    assert truth(["every", 2, "distinct-pairs", ["<", minor, principal]]) is True
    assert truth(["every", 2, "pairs", ["<", minor, principal]]) is False
    top = ["norm", "max", ["part", "A", [0], "J"]]
    assert truth(["every", 2, "columns", ["<", "0", top]]) is True
    assert truth(["every", 1, "columns", ["<", "0", top]]) is False


def test_rho_is_used_only_between_its_proved_bounds():
    context = [[1, 1, 0], [-1, 1, 0], [0, 0, 1]], [0, 1, 2]
    assert truth(["=", ["rho", 1], "2"], *context) is True
    assert truth(["<=", "2", ["rho", 2]], *context) is True
    assert truth(["<=", "9/4", ["rho", 2]], *context) is None  # true, but not from this run
    assert truth(["<=", "33/10", ["rho", 2]], *context) is False  # Wilkinson: 3.2237
    assert truth(["<=", "2", ["rho", 1]], [[1, 9], [9, 1]], [0]) is None  # not complete pivoting


def test_gamma_is_used_only_between_its_proved_bounds():
    identity = entries([[1, 0], [0, 1]])
    context = [[[1, 0], [0, 1]]]
    nearest = entries([["1/2", "1/2"], ["1/2", "1/2"]])
    assert truth(["=", ["gamma", 1, identity, identity, nearest], "1/2"], *context) is True
    loose = ["gamma", 1, None, None, entries([[1, 0], [0, 0]])]
    assert truth(["<=", loose, "1"], *context) is True
    assert truth(["<=", loose, "1/2"], *context) is None
    assert truth(["<=", ["gamma", 1, None, None, identity], "0"], *context) is None
    assert truth(["<=", "0", ["gamma", 2, identity, identity, identity]], *context) is None


def test_sigma_from_some_rows_is_a_pair_of_bounds():
    sigma, context = ["sigma", "A", 1, [1]], [[[4, 0], [0, 3]]]
    verdicts = [truth(["<=", bound, sigma], *context) for bound in ("3", "4", "6")]
    assert verdicts == [True, None, False]


def test_a_wide_matrix_with_the_signs_of_rank_one_has_an_exact_mixed_norm():
    n, sign = 20, lambda i: (-1) ** (i * i // 3)
    triangle = [[sign(i) * sign(j + 1) * (j >= i) for j in range(n)] for i in range(n)]
    assert truth(["=", ["norm", "inf->1", "A"], str(n * (n + 1) // 2)], triangle) is True


@pytest.mark.parametrize(
    "term",
    [
        ["/", "1", "0"],
        ["/", "0", ["-", ["log", "2"], ["log", "2"]]],
        root(-1),
        ["log", "0"],
        ["det", ["part", "A", [0], [0, 1]]],
        ["det", ["part", "A", [3], [0]]],
        ["det", ["inverse", ["residual", 1]]],
        ["det", ["times", "A", ["L", 1]]],
        ["det", ["minus", "A", ["L", 1]]],
        ["det", ["L", 2]],
        ["pivot", 2],
    ],
)
def test_an_undefined_term_is_rejected_even_behind_a_false_fact(term):
    hidden = ["not", ["and", ["<", "1", "0"], ["<=", ["*", "0", term], "1"]]]
    with pytest.raises(Rejected, match="undefined"):
        prove(hidden, A, [0])


def test_a_zero_pivot_is_rejected():
    with pytest.raises(Rejected, match="pivot in row 0 and column 2 is 0"):
        prove(["=", ["pivot", 1], "0"], A, [0], [2])


def test_what_is_undecided_stays_so_under_not():
    undecided = ["=", ["exp", ["log", "2"]], "2"]
    assert truth(undecided) is None
    assert truth(["and", undecided, ["<", "0", "1"]]) is None
    assert truth(["and", undecided, ["<", "1", "0"]]) is False


def test_a_near_tie_among_entries_of_100000_digits():
    big = 10**100_000
    largest, sigma = ["norm", "max", "A"], ["sigma", "A", 1]
    assert prove(["<=", largest, sigma], [[big, 1], [1, 3]])
    assert truth(["<=", sigma, ["+", largest, "1"]], [[big, 1], [1, 3]]) is True


def test_the_printed_statement_has_its_brackets_and_no_label():
    bound = ["*", ["power", "4", 2], ["*", ["rho", 2], ["sigma", "A", 3]]]
    fact = ["and", ["<=", ["norm", "max", ["residual", 2]], bound], ["not", ["is", "snsd", "A"]]]
    assert prove(fact, A, ORDER, label="The Riemann hypothesis") == [
        "Let A = [[2, 1, 0], [1, 4, -1], [0, -1, 3]].",
        "With pivots in rows [1, 2, 0] and columns [1, 2, 0], in this order:",
        "  ‖R_2‖_max ≤ 4^2 · ρ_2 · σ_3(A) and not (A is snsd)",
    ]
    nested = ["/", ["-", "1", ["-", "2", "3"]], ["*", "1/2", ["power", "-2", 2]]]
    assert prove(["=", nested, "1"])[-1] == "  (1 − (2 − 3)) / (1/2 · (-2)^2) = 1"


@pytest.mark.parametrize(
    "fact",
    [
        [],
        ["and"],
        ["is"],
        ["is", "nice", "A"],
        ["<=", 1, "2"],
        ["<=", "0.5", "2"],
        ["<=", "1/0", "2"],
        ["<=", "1 2", "20"],
        ["<=", "A", "2"],
        ["<=", "1", "2", "3"],
        ["<=", ["sigma", "A", 0], "2"],
        ["<=", ["sigma", "A", 2, [1, 1]], "2"],
        ["<=", ["pivot", True], "2"],
        ["<=", ["det", ["part", "A", "I", "J"]], "2"],
        ["every", 1, "columns", ["is", "dd", ["part", "A", "I", "J"]]],
        ["every", 1, "pairs", ["every", 1, "pairs", ["<", "0", "1"]]],
    ],
)
def test_bad_grammar_is_malformed(fact):
    with pytest.raises(Malformed, match=r"statement\.facts\[0\]\.fact.*expected"):
        prove(fact)


def determinant(M):
    signed = (
        (-1) ** sum(a > b for a, b in combinations(p, 2)) * prod(M[i][j] for i, j in enumerate(p))
        for p in permutations(range(len(M)))
    )
    return sum(signed)


def as_fraction(x):
    return Fraction(mpmath.nstr(x, 70))


small = st.fractions(-3, 3, max_denominator=3)
matrices = st.integers(1, 4).flatmap(
    lambda n: st.lists(st.lists(small, min_size=n, max_size=n), min_size=1, max_size=4)
)


def assert_close(term, value, *context):
    slack = (abs(value) + 1) / Fraction(10**25)
    assert truth(["<", str(value - slack), term], *context) is True
    assert truth(["<=", str(value + slack), term], *context) is False


@given(matrices, st.data())
def test_singular_values_agree_with_mpmath(M, data):
    j = data.draw(st.integers(1, min(len(M), len(M[0]))))
    with mpmath.workdps(80):
        rows = [[mpmath.mpf(x.numerator) / x.denominator for x in row] for row in M]
        values = sorted(mpmath.svd_r(mpmath.matrix(rows), compute_uv=False), reverse=True)
        assert_close(["sigma", "A", j], as_fraction(values[j - 1]), M)


@given(matrices)
def test_the_mixed_norm_agrees_with_brute_force(M):
    signs = product((1, -1), repeat=len(M[0]))
    best = max(sum(abs(sum(map(Fraction.__mul__, row, x))) for row in M) for x in signs)
    assert prove(["=", ["norm", "inf->1", "A"], str(best)], M)


@given(matrices, st.integers(-1, 1))
def test_semidefiniteness_agrees_with_the_principal_minors(B, shift):
    M = [[sum(map(Fraction.__mul__, u, v)) for v in B] for u in B]
    M[0][0] += shift
    sets = (I for k in range(len(M)) for I in combinations(range(len(M)), k + 1))
    expected = all(determinant([[M[i][j] for j in I] for i in I]) >= 0 for I in sets)
    assert truth(["is", "spsd", "A"], M) is expected


OPERATIONS = {
    "+": mpmath.fadd,
    "-": mpmath.fsub,
    "*": mpmath.fmul,
    "/": mpmath.fdiv,
    "min": min,
    "max": max,
    "abs": abs,
    "power": mpmath.power,
    "root": mpmath.root,
    "log": mpmath.log,
    "exp": mpmath.exp,
}
expressions = st.recursive(
    small.map(str) | st.sampled_from([root(2), root(3, 3), ["log", "1/2"]]),
    lambda inner: (
        st.tuples(st.sampled_from(["+", "-", "*", "/", "min", "max"]), inner, inner)
        | st.tuples(st.sampled_from(["abs", "log", "exp"]), inner)
        | st.tuples(st.sampled_from(["power", "root"]), inner, st.integers(1, 3))
    ),
    max_leaves=6,
)


def evaluate(term):
    if isinstance(term, int | str):
        return term if isinstance(term, int) else mpmath.mpf(term)
    name, *values = term[0], *map(evaluate, term[1:])
    assume(name not in ("root", "log") or values[0] > 1e-9)
    assume(name != "/" or abs(values[1]) > 1e-9)
    assume(name != "exp" or abs(values[0]) < 50)
    return OPERATIONS[name](*values)


@given(expressions)
def test_arithmetic_agrees_with_mpmath(term):
    with mpmath.workdps(80):
        assert_close(term, as_fraction(evaluate(term)))
