from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from certify import strategies
from certify.api.check import check_certificate
from certify.claims.language.budget import Budget
from certify.claims.language.case import Subject
from certify.claims.language.claim import Claim
from certify.claims.language.facts import all_of, at_most, below, equal
from certify.claims.language.outcome import judge, judge_every_tie_break
from certify.claims.language.quantity import Undefined, exp, log, maximum, quantity, root, sqrt
from certify.errors import BudgetExceeded, InputError
from certify.exact.matrix import from_rows
from certify.exact.verdict import Verdict
from certify.formats.certificates import statements_certificate
from tests import oracle

TINY = Fraction(1, 10**200)


def holds(fact, budget=None):
    return fact.decide(budget or Budget(), fmpq(1)).holds


def case_of(rows, k=1, budget=None):
    return Subject(from_rows(rows), budget).case(k)


@pytest.mark.parametrize(
    "sides",
    [
        lambda: (sqrt(2) * sqrt(3), sqrt(6)),
        lambda: (sqrt(2) + sqrt(3), sqrt(5 + 2 * sqrt(6))),
        lambda: (sqrt(8) / sqrt(2), quantity(2)),
        lambda: (abs(1 - sqrt(2)), 1 / (1 + sqrt(2))),
        lambda: (root(2, 3) ** 3, quantity(2)),
        lambda: (maximum(sqrt(2), 1), sqrt(2)),
        lambda: (case_of([[1, 1], [0, 1]]).sigma(1), (1 + sqrt(5)) / 2),
        lambda: (case_of([[Fraction(1, 3), 0], [0, 5]]).sigma(2), quantity(Fraction(1, 3))),
        lambda: tuple(map(case_of([[1, 1], [1, -1]]).sigma, (1, 2))),
    ],
)
def test_equality_is_decided_exactly_and_a_near_miss_is_not_equality(sides):
    a, b = sides()
    assert holds(equal(a, b)) and holds(at_most(a, b)) and holds(at_most(b, a))
    assert not holds(below(a, b))
    assert not holds(at_most(a + TINY, b)) and not holds(equal(a, b + TINY))
    assert holds(below(a, b + TINY))


def test_close_conjugates_are_told_apart():
    assert not holds(equal(1 + TINY * sqrt(2), 1 - TINY * sqrt(2)))


def test_what_cannot_be_settled_is_undecided_and_names_its_flag():
    with pytest.raises(BudgetExceeded, match="--precision"):
        holds(at_most(exp(log(3)), 3), Budget(bits=200))


def test_a_refuted_part_outweighs_an_undecided_one():
    assert not holds(all_of(at_most(exp(log(3)), 3), at_most(2, 1)), Budget(bits=200))


@pytest.mark.parametrize(
    "value", [1 / (sqrt(2) * sqrt(2) - 2), sqrt(-1), log(0), quantity(0) ** -1]
)
def test_an_expression_without_a_value_has_no_verdict(value):
    with pytest.raises(Undefined):
        holds(at_most(value, 1))


def test_facts_and_quantities_refuse_to_act_as_booleans():
    for thing in (at_most(2, 1), sqrt(2)):
        with pytest.raises(TypeError):
            bool(thing)


def test_rho_certifies_by_the_growth_seen_and_refutes_by_wilkinsons_bound():
    rho = case_of([[2, 0], [0, 1]]).rho  # the true ρ_1 is 2, and this run shows only 1
    assert holds(at_most(1, rho)) and not holds(at_most(3, rho))
    for fact in (at_most(2, rho), at_most(rho, 1)):
        with pytest.raises(BudgetExceeded):
            holds(fact)


def test_growth_under_a_bad_pivot_order_is_no_bound_on_rho():
    case = Subject(from_rows([[1, 100], [100, 1]])).following([0], [0])
    assert case.rho.enclose(48).lo == 1


@given(strategies.general(2, 4), st.data())
def test_no_matrix_of_low_rank_is_nearer_than_the_lower_bound_on_gamma(M, data):
    n = len(M)
    k = data.draw(st.integers(0, n - 1))
    vectors = st.lists(st.lists(st.integers(-3, 3), min_size=n, max_size=n), min_size=k, max_size=k)
    U, V = data.draw(vectors), data.draw(vectors)
    distance = max(
        abs(M[i][j] - sum(u[i] * v[j] for u, v in zip(U, V, strict=True)))
        for i in range(n)
        for j in range(n)
    )
    sigma = oracle.singular_values(M)[k]
    for bits in (48, 192):
        bounds = case_of(M).gamma(k).enclose(bits).public()
        assert bounds.lo <= min(distance, bounds.hi, sigma + Fraction(1, 10**40))
        assert bounds.hi >= sigma / n - Fraction(1, 10**40)


def test_gamma_where_it_is_known():
    assert (
        Fraction(1, 2) in case_of([[1, 0, 0], [0, 1, 0], [0, 0, 1]]).gamma(1).enclose(192).public()
    )
    assert holds(equal(case_of([[1, 0], [0, 1]]).gamma(1), Fraction(1, 2)))
    assert holds(equal(case_of([[1, 2], [2, 4]]).gamma(1), 0))


def test_past_the_budget_sigma_is_still_enclosed():
    M = [[(3 * i * j + i + 2 * j * j) % 7 for j in range(8)] for i in range(8)]
    bounds = case_of(M, 2, Budget(work=1)).sigma(3).enclose(48).public()
    assert 0 < bounds.lo <= oracle.singular_values(M)[2] < bounds.hi


def test_a_tie_break_is_followed_past_its_own_pivots():
    """The tie rule ends on a pivot of 1/2, and another first pivot ends on 1."""
    subject = Subject(from_rows([[1, 1, 1], [1, 1, 0], [1, 0, -1]]))
    last = Claim("last", "", lambda case: at_most(case.pivot(3), Fraction(1, 2)))
    assert judge(last, subject.case(1)).verdict == Verdict.CERTIFIED
    outcome = judge_every_tie_break(last, subject, 1)
    assert outcome.verdict == Verdict.REFUTED
    assert check_certificate(statements_certificate(subject.A.value, [outcome.statement()]))


@pytest.mark.parametrize(
    "meaningless",
    [
        lambda case: case.residual(case.m - 2).max_norm,
        lambda case: case.volume(case.m - 2),
        lambda case: case.U(case.m - 2).max_norm,
        lambda case: case.smallest_pivot(case.m - 1),
        lambda case: case.A.max_volume(case.n + 1),
        lambda case: case.A.max_volume(-1),
        lambda case: case.A.det,
    ],
)
def test_a_quantity_without_a_value_is_never_certified(meaningless):
    bounded = Claim("bounded", "", lambda case: at_most(meaningless(case), 100))
    assert judge(bounded, case_of([[2, 1, 0], [1, 3, 1]])).verdict == Verdict.NOT_APPLICABLE


def test_an_unknown_class_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match=r"spsd.*not 'SPD'"):
        case_of([[1]]).A.is_a("SPD")


def test_floats_are_refused_by_name_and_numpy_integers_are_taken():
    for inexact in (lambda: 1.5 * sqrt(2), lambda: sqrt(2) ** 1.5, lambda: exp(1.5)):
        with pytest.raises(InputError, match=r"in place of 1\.5"):
            inexact()
    assert holds(equal(sqrt(2) ** np.int64(2), np.int64(2)))
