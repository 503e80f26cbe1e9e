"""The points of a grid."""

from fractions import Fraction
from itertools import product

from ...kernel.arithmetic.exact import round_down
from ...kernel.errors import BadInput
from ...kernel.spectral.problem import Problem
from ..equation import on_half_line, radius_name
from ..interface import Point

DEFAULT_EXTENT = Fraction(6)
DEFAULT_POINTS = {1: 121, 2: 25, 3: 7}  # by the number of axes
MAX_POINTS = 100_000
COORDINATE_DIGITS = 10


def axis_names(problem: Problem) -> list[str]:
    is_curve = problem.d == 1 or all(subspace.is_single for subspace in problem.classes.values())
    return [radius_name(problem)] if is_curve else [f"x{i + 1}" for i in range(problem.d)]


def grid_points(problem: Problem, extent: Fraction | None, count: int | None) -> list[Point]:
    """Short decimals, so that each enclosure holds at the very point that is printed beside it."""
    axes = len(axis_names(problem))
    end, count = extent or DEFAULT_EXTENT, count or DEFAULT_POINTS[axes]
    if count**axes > MAX_POINTS:
        raise BadInput(f"--points: the grid is past the limit of {MAX_POINTS:,} points")
    start = 0 if on_half_line(problem) or axis_names(problem) == ["r"] else -end
    exact = (start + (end - start) * i / (count - 1) for i in range(count))
    return list(product([round_down(abs(x), COORDINATE_DIGITS) * (-1 if x < 0 else 1) for x in exact], repeat=axes))
