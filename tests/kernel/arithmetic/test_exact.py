import random
from fractions import Fraction as F

import pytest

from capssim.kernel.arithmetic.exact import decimal_text, parse_exact, ratio_text, round_down, round_up
from capssim.kernel.errors import BadInput
from capssim.kernel.limits import MAX_DIGITS


@pytest.mark.parametrize(
    ("text", "value"),
    [("-12", -12), ("1.5e-30", F(15, 10**31)), ("5/3", F(5, 3)), ("-10/4", F(-5, 2)), ("0/7", 0), ("2e+3", 2000)],
)
def test_numbers_are_read_exactly(text, value):
    assert parse_exact(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1/0", "1/-2", "+1", " 1", "1\n", "1.", ".5", "1_0", "٣", "1E3"])
def test_other_spellings_are_refused(text):
    with pytest.raises(BadInput, match="is not a number"):
        parse_exact(text)


def test_limits_are_inclusive():
    assert parse_exact("9" * MAX_DIGITS) == 10**MAX_DIGITS - 1
    assert parse_exact(f"1e-{MAX_DIGITS}") * 10**MAX_DIGITS == 1
    for text in ("9" * (MAX_DIGITS + 1), f"1e-{MAX_DIGITS + 1}", f"1e{MAX_DIGITS + 1}"):
        with pytest.raises(BadInput, match="limit"):
            parse_exact(text)


def test_rounding_goes_to_the_nearest_number_on_the_safe_side():
    rng = random.Random(2)
    for _ in range(100):
        digits, unit = rng.randint(1, 40), F(10) ** rng.randint(-500, 500)
        whole = rng.randrange(10 ** (digits - 1), 10**digits)
        value = (whole + F(rng.randint(1, 996), 997)) * unit
        assert round_down(value, digits) == whole * unit == -round_up(-value, digits)
        assert round_up(value, digits) == (whole + 1) * unit == -round_down(-value, digits)
        assert round_up(whole * unit, digits) == whole * unit


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (F(0), "0"),
        (F(-5, 3), "-5/3"),
        (F(1, 10**4), "0.0001"),
        (F(1, 10**5), "1e-5"),
        (F(10**8), "100000000"),
        (F(15 * 10**8), "1.5e9"),
        (F(1, 1024), "0.0009765625"),
    ],
)
def test_decimal_text(value, text):
    assert decimal_text(value) == text


def test_text_reads_back_exactly():
    assert [ratio_text(F(3)), ratio_text(F(-1, 2))] == ["3", "-1/2"]
    for value in (F(3**2000, 2**3000), F(7**6000, 3), F(-1, 10**900), F(2**300 + 1)):
        assert parse_exact(decimal_text(value)) == value == parse_exact(ratio_text(value))
