"""Exact numbers, as people type them."""

import re
from fractions import Fraction

from ..kernel.arithmetic.exact import parse_exact
from ..kernel.errors import BadInput
from ..kernel.limits import MAX_DIGITS
from .spelling import plain, quoted

DECIMAL_COMMA = "a comma between digits is ambiguous: write a decimal with a point (1.5), and no thousands separator"

_MANTISSA = r"[0-9]+(?:\.[0-9]*)?|\.[0-9]+"
_DECIMAL = re.compile(rf"([-+]?)({_MANTISSA})(?:[ed]([-+]?[0-9]+))?")
_POWER_OF_TEN = re.compile(rf"([-+]?)(?:({_MANTISSA})[*x])?10(?:\^|\*\*)[({{]?([-+]?[0-9]+)[)}}]?")
_GROUPED = re.compile(r"[-+]?[0-9]{1,3}(?:_[0-9]{3})+")


def parse_number(text: str) -> Fraction:
    """The exact value of `3`, `+0.1`, `0500`, `1e-3`, `−5 / 2`, `2.5×10⁻³` and the like."""
    if len(text) > MAX_DIGITS:
        raise BadInput(f"a number has {len(text)} characters; the limit is {MAX_DIGITS}")
    tight = _close_gaps(plain(text).lower())
    if enclosed := re.fullmatch(r"([-+]?)\( ?([^() ]*) ?\)", tight):
        tight = enclosed[1] + enclosed[2]
    if _GROUPED.fullmatch(tight):
        tight = tight.replace("_", "")
    if match := _DECIMAL.fullmatch(tight) or _POWER_OF_TEN.fullmatch(tight):
        return _value(match)
    above, _, below = tight.partition("/")
    if (numerator := _DECIMAL.fullmatch(above)) and (denominator := _DECIMAL.fullmatch(below)):
        if divisor := _value(denominator):
            return _value(numerator) / divisor
        raise BadInput(f"{quoted(text)} divides by zero")
    if re.search(r"[0-9],[0-9]", tight):
        raise BadInput(f"in {quoted(text)}, {DECIMAL_COMMA}")
    raise BadInput(f"expected a number such as 3, -0.25, 1e-30 or 5/3, not {quoted(text)}")


def parse_whole(text: str, lowest: int, highest: int) -> int:
    """A whole number in any spelling, such as `500.0` or `5e2`."""
    value = parse_number(text)
    if value.denominator > 1 or not lowest <= value <= highest:
        raise BadInput(f"expected a whole number from {lowest} to {highest}, not {quoted(text)}")
    return value.numerator


def split_numbers(text: str) -> list[str]:
    """The numbers in a row, separated by semicolons, commas or spaces: one kind only, or a comma could be decimal."""
    row = _close_gaps(plain(text))
    cells = [cell.strip(' "') for cell in row.split(";" if ";" in row else "," if "," in row else " ")]
    if ";" not in row and re.search(r"[0-9],[0-9]", row) and " " in row:
        raise BadInput(f"in {quoted(text)}, {DECIMAL_COMMA}")
    return cells


def _close_gaps(text: str) -> str:
    """Drop the spaces that cannot separate two numbers: after a sign, and around a slash or a times sign."""
    return re.sub(r"(?<=[-+/*^]) | (?=[/*^])| (?=x ?10)|(?<=x) (?=10)", "", text)


def _value(match: re.Match[str]) -> Fraction:
    sign, mantissa, exponent = match.groups()
    whole, _, decimals = (mantissa or "1").partition(".")
    strict = (whole or "0") + (f".{decimals}" if decimals else "") + (f"e{exponent}" if exponent else "")
    return parse_exact(sign.lstrip("+") + strict)
