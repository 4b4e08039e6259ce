import io
import json
from fractions import Fraction

import numpy as np
import pytest
import sympy

from certify.api.read import read_matrix
from certify.errors import InputError

MATRIX = [[Fraction(1, 10), -2], [Fraction(3, 4), 400]]


def read(text, **options):
    return read_matrix(io.StringIO(text), **options)


@pytest.mark.parametrize(
    "text",
    [
        "[0.1 -2; 3/4 4e2]",
        "% a test\nA = [\n  0.1, -2  % first\n  .75, ...\n 400;\n];\n",
        "[1//10 -2; 3//4 400]",
        "[[0.1, -2]; [0.75, 400]]",
        "[[0.1, -2], [0.75, 400],]",
        "((0.1, -2), (0.75, 400))",
        "import numpy as np\nA = np.array([[0.1, -2],  # first\n [0.75, 400]], dtype=np.float64)",
        "np.array([[np.float64(0.1), Decimal('-2')], [Fraction(3, 4), sp.Integer(400)]])",
        repr(np.array(MATRIX, dtype=float)),
        str(np.array(MATRIX, dtype=float)),
        repr(sympy.Matrix(MATRIX)),
        "(* a test *)\nm = {{0.1`20., -2},\n {Rational[3, 4], 4.*^2}};",
        "{{1/10, -2}, {3/4, 400}} // MatrixForm",
        "[[0.1, -2], // first\n[0.75, 400]]",
        "MatrixForm[{{1/10, -2}, {3/4, 400}}]",
        '// a test\n[["1/10", "-2"], [0.75, 4E+2]]',
        "[0.1, -2]\n[0.75, 400]\n",
        json.dumps(np.array(MATRIX, dtype=float).tolist(), indent=2),
        '{"matrix": [[0.1, -2], ["3/4", 400]], "other": [[1]]}',
        '{"columns": ["a", "b"], "index": [0, 1], "data": [[0.1, -2], [0.75, 400]]}',
    ],
)
def test_every_language_gives_the_same_matrix(text):
    assert read(text).tolist() == MATRIX


def test_vectors_and_wrapped_rows():
    assert read("[1, 2, 3]") == read("[1 2 3]") == [[1, 2, 3]]
    assert read("[1; 2; 3]") == read("[[1], [2], [3]]") == [[1], [2], [3]]
    wide = np.arange(120).reshape(2, 60)
    assert read(str(wide)) == read(repr(wide)) == wide


def test_json_numbers_never_pass_through_floats():
    digits = "1" * 5000
    A = read(f'{{"A": [[1e-400, {digits}]]}}')
    assert [[Fraction(1, 10**400), (10**5000 - 1) // 9]] == A


def test_variable_chooses_a_field():
    text = '{"A": [[1]], "B": [[2]]}'
    with pytest.raises(InputError, match="'A', 'B'; choose with --variable"):
        read(text)
    assert read(text, variable="B") == [[2]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[]", "empty"),
        ("[[]]", "empty"),
        ("[[1, 2],\n[3]]", "line 2: row 2 has 1 entry, but row 1 has 2"),
        ("[[1, 2],\n[3,\nx]]", "line 3, row 2, column 2: 'x'"),
        ("[[1, 2], [3, 4]", "truncated"),
        ("[[1, 2], [3,", "truncated"),
        ("[1 2; 3", "truncated"),
        ("np.array([[1]]", "truncated"),
        ("[[1, 2}]", "expected ']'"),
        ("[[1,, 2]]", "empty"),
        ("[[1 -2, 3]]", "'1 -2'"),
        ("[1 - 2; 3 - 4]", "'-'"),
        ("{{1 2}, {3 4}}", "'1 2'"),
        ("[[7 % 2, 1],\n[2, 3]]", "line 2"),
        ("[1 2; 3 4]'", "nothing after the matrix"),
        ("[1 2; 3 4] / 3", "nothing after the matrix"),
        ("[1 2; 3 4] // 3", "nothing after the matrix"),
        ("{{1, 2}, {3, 4}} // Transpose", "nothing after the matrix"),
        ("Matrix([1, 2])", "a row or a column"),
        ("np.array([[1, 2]]).T", "nothing after the matrix"),
        ("A = [1]\nB = [2]", "line 2"),
        ("[1 2]\n[3 4; 5 6]", "line 2"),
        ("[[2**Fraction(1, 2)]]", "line 1"),
        ("[[3Integer(2)]]", "line 1"),
        ("[[1/Fraction(1, 2)]]", "line 1"),
        ("[[Fraction(0.1)]]", "line 1"),
        ("[[1, 2], 3]", "expected ']'"),
        ("[[[1]]]", "nested too deeply"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        pytest.param('{"a":' * 100_000, "nested too deeply", id="deep object"),
        (str(np.eye(100)), "left out"),
        ("[[print(1)]]", "line 1"),
        ('{"matrix": [[1, NaN]]}', "row 1, column 2: 'NaN'"),
        ('{"matrix": [[1, true]]}', "row 1, column 2: 'true'"),
        ('{"matrix": [[1], 2]}', "row 2 is not a list"),
        ('{"matrix": [[1], [2, 3]]}', "row 2 has 2 entries"),
        ('{"matrix": [[1]], "matrix": [[2]]}', "given twice"),
        ('{"matrix": [[1,\n2', "line 2, column 2: the file is truncated"),
        ('{"rows": 2}', "list of rows"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
