import random
from fractions import Fraction as F

import pytest

from capssim.inputs.numbers import parse_number
from capssim.kernel.errors import BadInput


@pytest.mark.parametrize(
    ("value", "spellings"),
    [
        (500, ["500", "0500", "+500", "500.0", "500.", "5e2", "5E+02", " 500\xa0", "５００", "5×10²", "1000/2"]),
        (F(-5, 2), ["-5/2", "-5 / 2", "−2.5", "–2.5", "- 2.5", "5/-2", "-(5/2)", "(-5/2)", "−5⁄2", "\u200e-2.5"]),
        (F(1, 1000), ["1e-3", ".001", "1e−3", "1D-3", "10^-3", "10⁻³", "10**(-3)", "1 x 10^{-3}", "0.1/100"]),
        (100, ["10²", "1·10²"]),
        (F(-1, 2), ["-½"]),
        (1000, ["1_000"]),
        (1 + F(1, 10**6000), ["1." + "0" * 5999 + "1"]),
    ],
    ids=range(7),
)
def test_spellings(value, spellings):
    assert [parse_number(text) for text in spellings] == [value] * len(spellings)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "true",
        ".nan",
        "inf",
        "1:30",
        "0x10",
        "1 000",
        "1 1/2",
        "1½",
        "2²",
        "1_0",
        "--1",
        "1/2/3",
        "5%",
        "٣",
        "\xad1",
    ],
)
def test_what_is_no_number(text):
    with pytest.raises(BadInput, match="expected a number"):
        parse_number(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1,5", "comma"), ("1,000.5", "comma"), ("1/0", "zero"), ("1e99999999999", "limit"), ("10^-99999", "limit")],
)
def test_named_causes(text, cause):
    with pytest.raises(BadInput, match=cause):
        parse_number(text)


def test_a_long_number_is_refused():
    with pytest.raises(BadInput, match="limit"):
        parse_number("1" * 10_001)


def test_random_text_agrees_with_fraction():
    rng = random.Random(3)
    compared = 0
    for _ in range(5000):
        text = "".join(rng.choices("00112359..e-+/", k=rng.randrange(1, 6)))
        try:
            expected = F(text)
        except (ValueError, ZeroDivisionError):
            if "/" not in text:
                with pytest.raises(BadInput):
                    parse_number(text)
        else:
            compared += 1
            assert parse_number(text) == expected
    assert compared > 1000
