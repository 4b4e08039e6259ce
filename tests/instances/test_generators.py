import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import strategies
from certify.errors import InputError
from certify.exact.classes import CLASSES
from certify.exact.matrix import from_rows
from certify.instances import ternary
from certify.instances.generators import GENERATORS
from certify.instances.names import instance


@pytest.mark.parametrize("name", GENERATORS)
def test_a_generator_is_seeded_and_stays_in_its_class(name):
    in_class = CLASSES.get(GENERATORS[name].kind, lambda A: A.nrows() >= 1)
    for n in (1, 2, 5, 9):
        assert instance(f"{name}:{n}:3") == instance(f"{name}:{n}:3")
        assert all(in_class(instance(f"{name}:{n}:{seed}")) for seed in range(4))


def test_the_seed_matters():
    assert instance("integers:4:0") != instance("integers:4:1")


@pytest.mark.parametrize("name", ["gram", "gram:0:0", "gram:999:0", "gramm:3:0", "ternary:3:19683"])
def test_a_bad_name_is_refused(name):
    with pytest.raises(InputError):
        instance(name)


def test_the_ternary_representatives_cover_every_matrix():
    orbits = [ternary._orbit(number, ternary._SIGNS) for number in ternary.representatives()]
    assert set().union(*orbits) == set(range(3**9))


@pytest.mark.parametrize("name", [name for name in strategies.__all__ if name != "general"])
@given(data=st.data())
def test_a_strategy_stays_in_its_class(name, data):
    entries = data.draw(st.sampled_from([st.integers(-2, 2), st.floats(-1e9, 1e9)]))
    rows = data.draw(getattr(strategies, name)(2, 4, entries))
    assert 2 <= len(rows) <= 4
    assert CLASSES[name.replace("_", "-")](from_rows(rows))
