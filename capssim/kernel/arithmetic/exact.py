"""Exact numbers as text, in the one strict spelling that certificates use."""

import re
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from ..errors import BadInput
from ..limits import MAX_DIGITS

_DECIMAL = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:e([-+]?[0-9]+))?")
_RATIO = re.compile(r"(-?[0-9]+)/([0-9]+)")


def parse_exact(text: str) -> Fraction:
    """The value of `-12`, `1.5e-30` or `5/3`."""
    if len(text) > MAX_DIGITS:
        raise BadInput(f"a number has {len(text)} characters; the limit is {MAX_DIGITS}")
    # Decimal, because int() refuses long digit strings.
    if (ratio := _RATIO.fullmatch(text)) and Decimal(ratio[2]):
        return Fraction(Decimal(ratio[1])) / Fraction(Decimal(ratio[2]))
    if decimal := _DECIMAL.fullmatch(text):
        if decimal[1] and Decimal(decimal[1]).copy_abs() > MAX_DIGITS:
            raise BadInput(f"the exponent of {text[:40]!r} is past the limit of ±{MAX_DIGITS}")
        return Fraction(Decimal(text))
    raise BadInput(f"{text[:40]!r} is not a number such as 3, -0.25, 1e-30 or 5/3")


def _rounded(value: Fraction, digits: int, rounding: str) -> Decimal:
    context = Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])
    return context.normalize(context.divide(Decimal(value.numerator), Decimal(value.denominator)))


def round_up(value: Fraction, digits: int) -> Fraction:
    """The least number with `digits` significant decimal digits that is ≥ value."""
    return Fraction(_rounded(value, digits, ROUND_CEILING))


def round_down(value: Fraction, digits: int) -> Fraction:
    """The greatest number with `digits` significant decimal digits that is ≤ value."""
    return Fraction(_rounded(value, digits, ROUND_FLOOR))


def ratio_text(value: Fraction) -> str:
    """`5/3` or `3`."""
    numerator = f"{Decimal(value.numerator):f}"
    return numerator if value.denominator == 1 else f"{numerator}/{Decimal(value.denominator):f}"


def decimal_text(value: Fraction) -> str:
    """The value exactly: as a decimal if it has a finite one, else as a ratio."""
    decimal = _rounded(value, value.numerator.bit_length() + value.denominator.bit_length(), ROUND_FLOOR)
    if Fraction(decimal) != value:
        return ratio_text(value)
    return f"{decimal:f}" if -4 <= decimal.adjusted() < 9 else f"{decimal:e}".replace("e+", "e")
