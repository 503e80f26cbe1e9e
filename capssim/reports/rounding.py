"""Short decimals that keep an inequality true."""

from fractions import Fraction
from typing import NamedTuple

from ..kernel.arithmetic.exact import decimal_text, round_down, round_up

DIGITS = 6
TABLE_DIGITS = 10
GUARD_DIGITS = 4
# Far from the origin a Gaussian has millions of leading zeros, which take minutes to turn into a decimal.
NEGLIGIBLE = Fraction(1, 10**5000)
_LONG_INTEGER = 10**640  # the lowest limit that Python can be given


class _LongFraction(Fraction):
    """Prints as a decimal, since Python refuses to print a very long integer."""

    def __str__(self) -> str:
        return decimal_text(self)

    def __repr__(self) -> str:
        return f"Fraction('{self}')"


class Enclosure(NamedTuple):
    """lower ≤ the true value ≤ upper."""

    lower: Fraction
    upper: Fraction

    def fields(self) -> dict[str, str]:
        return {"lower": decimal_text(self.lower), "upper": decimal_text(self.upper)}


def above(value: Fraction, digits: int = DIGITS) -> str:
    return decimal_text(round_up(value, digits))


def below(value: Fraction, digits: int = DIGITS) -> str:
    return decimal_text(round_down(value, digits))


def outward(lower: Fraction, upper: Fraction, most_digits: int | None = None) -> Enclosure:
    """Finite decimals around an interval, with enough digits to widen it by well under 1%, or `most_digits`."""
    lower, upper = -_clear_of_negligible(-lower), _clear_of_negligible(upper)
    resolution = max(abs(lower), abs(upper)) / max(upper - lower, NEGLIGIBLE)
    digits = int(resolution).bit_length() * 301 // 1000 + 1 + GUARD_DIGITS
    digits = min(digits, most_digits or digits)
    return Enclosure(_printable(round_down(lower, digits)), _printable(round_up(upper, digits)))


def interval_text(lower: Fraction, upper: Fraction) -> str:
    """Short enough for a table."""
    return f"[{', '.join(outward(lower, upper, TABLE_DIGITS).fields().values())}]"


def _printable(value: Fraction) -> Fraction:
    return _LongFraction(value) if max(abs(value.numerator), value.denominator) >= _LONG_INTEGER else value


def _clear_of_negligible(upper: Fraction) -> Fraction:
    if abs(upper) >= NEGLIGIBLE:
        return upper
    return NEGLIGIBLE if upper > 0 else Fraction(0)
