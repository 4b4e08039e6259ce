import io

import pytest

from certify.api.read import read_matrix
from certify.errors import InputError
from certify.formats import entries
from certify.formats.limits import MAX_LINES, MAX_SIDE

HUGE = [",".join(f"1e{99_999 - i - j}" for j in range(70)) for i in range(70)]
TOO_LARGE = {
    "digits in a table": "\n".join(HUGE),
    "digits in brackets": "[" + ";".join(HUGE) + "]",
    "digits in an object": '{"A": [[' + "],[".join(HUGE) + "]]}",
    "digits in a symmetric array": "%%MatrixMarket matrix array real symmetric\n70 70\n"
    + "1e99999\n" * 2485,
    "columns": "1," * (MAX_SIDE + 1),
    "columns in brackets": "[" + "1 " * (MAX_SIDE + 1) + "]",
    "rows": "1\n" * 2 * MAX_SIDE,
    "rows in brackets": "[" + "[1]," * 2 * MAX_SIDE + "]",
    "lines": "\n" * MAX_LINES + "1\n",
}


@pytest.mark.parametrize("text", TOO_LARGE.values(), ids=TOO_LARGE)
def test_too_large_an_input_is_refused_before_any_entry_is_computed(text, monkeypatch):
    monkeypatch.setattr(entries.Term, "value", lambda _: pytest.fail("an entry was computed"))
    with pytest.raises(InputError, match="the limit is"):
        read_matrix(io.StringIO(text))


def test_the_stated_shape_is_accepted():
    text = "%%MatrixMarket matrix coordinate real general\n2000 2500 1\n2000 2500 7"
    assert read_matrix(io.StringIO(text))[-1, -1] == 7
    with pytest.raises(InputError, match="2001×2500 matrix is too large"):
        read_matrix(io.StringIO(text.replace("2000", "2001")))
