import dataclasses
import json
import pickle

import pytest

import certify

A = [[2, 1], [1, 3]]
CALLS = {
    "audit": (A, [0], [0]),
    "cross_approximation": (A, 1),
    "function_cross": ("x*y", 1),
    "inspect_matrix": (A,),
    "max_volume": (A, 1),
    "select_columns": (A, 1),
    "singular_values": (A,),
    "validate": (A, 1),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_result_can_be_stored_copied_and_shown(name):
    result = getattr(certify, name)(*CALLS[name])
    assert pickle.loads(pickle.dumps(result)) == result
    assert set(json.loads(json.dumps(result.to_json()))) <= set(dataclasses.asdict(result))
    assert "<table" in result._repr_html_()


def test_the_factors_survive_pickling():
    result = pickle.loads(pickle.dumps(certify.cross_approximation(A, 1)))
    assert (result.lower, result.residual[0][0] * 3) == (((1,), (3,)), 5)
