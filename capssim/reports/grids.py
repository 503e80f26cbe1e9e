"""Evenly spaced points."""

from fractions import Fraction
from itertools import product

from ..kernel.arithmetic.exact import round_down
from ..kernel.errors import BadInput
from .interface import Point

DEFAULT_EXTENT = Fraction(6)
DEFAULT_POINTS = {1: 121, 2: 25, 3: 7}  # by the number of axes
MAX_POINTS = 100_000
COORDINATE_DIGITS = 10


def grid_of(start: Fraction, end: Fraction, count: int, axes: int) -> list[Point]:
    """Short decimals, so that each enclosure holds at the very point that is printed beside it."""
    if count**axes > MAX_POINTS:
        raise BadInput(f"--points: the grid is past the limit of {MAX_POINTS:,} points")
    exact = (start + (end - start) * i / (count - 1) for i in range(count))
    return list(product([round_down(abs(x), COORDINATE_DIGITS) * (-1 if x < 0 else 1) for x in exact], repeat=axes))
