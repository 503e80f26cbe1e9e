"""Short decimals that keep an inequality true."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_DOWN, Context, Decimal
from fractions import Fraction
from math import inf, nextafter
from os.path import commonprefix
from sys import float_info
from typing import NamedTuple

from ..kernel.arithmetic.exact import decimal_text, round_down, round_up

DIGITS = 6
TABLE_DIGITS = 10
GUARD_DIGITS = 4
MOST_HIDDEN_DIGITS = 3  # by a carry, as between 1.2999 and 1.3001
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
    """lower ≤ the true value ≤ upper. It prints the digits that are certain, and `float` gives its middle."""

    lower: Fraction
    upper: Fraction

    def fields(self) -> dict[str, str]:
        return {"lower": decimal_text(self.lower), "upper": decimal_text(self.upper)}

    def __float__(self) -> float:
        return float((self.lower + self.upper) / 2)

    def __str__(self) -> str:
        if self.lower == self.upper:
            return decimal_text(self.lower)
        ends = outward(*self, most_digits=_resolved_digits(*self) + 1).fields().values()
        return _shared_digits(*self) or f"[{', '.join(ends)}]"

    def __repr__(self) -> str:
        return f"Enclosure({self})"

    def floats(self) -> tuple[float, float]:
        """Rounded outward."""
        return 0.0 - _float_above(-self.lower), _float_above(self.upper)


def _float_above(value: Fraction) -> float:
    if abs(value) > float_info.max:
        return inf if value > 0 else -float_info.max
    nearest = float(value)
    return nearest if nearest >= value else nextafter(nearest, inf)


def _resolved_digits(lower: Fraction, upper: Fraction) -> int:
    """About the place of the first significant digit in which the ends may differ."""
    resolution = max(abs(lower), abs(upper)) / max(upper - lower, NEGLIGIBLE)
    return int(resolution).bit_length() * 301 // 1000 + 1


def _shared_digits(lower: Fraction, upper: Fraction) -> str | None:
    """Those with which both ends start, and so every number between them. None if they say too little."""
    count = _resolved_digits(lower, upper)
    context = Context(prec=count + 1, rounding=ROUND_DOWN, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])
    low, high = (context.divide(Decimal(x.numerator), Decimal(x.denominator)) for x in (lower, upper))
    if lower <= 0 <= upper or (exponent := low.adjusted()) != high.adjusted():
        return None
    digits = commonprefix(["".join(map(str, x.as_tuple().digits)).ljust(count + 1, "0") for x in (low, high)])
    if len(digits) < max(2, count - 1 - MOST_HIDDEN_DIGITS):
        return None
    sign = "-" * (upper < 0)
    if -4 <= exponent < min(9, len(digits) - 1):
        return f"{Decimal(f'{sign}{digits}e{exponent + 1 - len(digits)}'):f}…"
    return f"{sign}{digits[0]}.{digits[1:]}…e{exponent}"


def above(value: Fraction, digits: int = DIGITS) -> str:
    return decimal_text(round_up(value, digits))


def below(value: Fraction, digits: int = DIGITS) -> str:
    return decimal_text(round_down(value, digits))


def outward(lower: Fraction, upper: Fraction, most_digits: int | None = None) -> Enclosure:
    """Finite decimals around an interval, with enough digits to widen it by well under 1%, or `most_digits`."""
    lower, upper = -_clear_of_negligible(-lower), _clear_of_negligible(upper)
    digits = _resolved_digits(lower, upper) + GUARD_DIGITS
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
