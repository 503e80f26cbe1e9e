from fractions import Fraction as F

import pytest

from capssim.inputs.points import parse_point
from capssim.kernel.errors import BadInput


@pytest.mark.parametrize("text", ["1,-0.5", "1, −1/2", "(1, -.5)", "[+1,-5e-1]", "1; -1 / 2", "1 -0.5", "01,-½"])
def test_spellings(text):
    assert parse_point(text, 2) == (1, F(-1, 2))


def test_one_number_is_r_or_x():
    assert parse_point("0.1", 3) == (F(1, 10),)
    assert parse_point("-5 / 2", 1) == (F(-5, 2),)


@pytest.mark.parametrize(
    ("text", "d", "cause"),
    [
        ("1,5", 1, "with a point"),
        ("1,0,5", 2, "with a point"),
        ("1,5;2", 2, "comma"),
        ("1,5, 2", 3, "comma"),
        ("1,2", 3, "3 coordinates"),
        ("-1", 2, "negative"),
        ("1,", 2, "expected a number"),
        ("", 2, "expected a number"),
        ("nan", 1, "expected a number"),
        ("1e7", 1, "limit"),
    ],
)
def test_refusals(text, d, cause):
    with pytest.raises(BadInput, match=cause):
        parse_point(text, d)
