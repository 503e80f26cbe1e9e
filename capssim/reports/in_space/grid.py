"""The points of a grid."""

from fractions import Fraction

from ...kernel.statement.problem import Statement
from ..equation import on_half_line, radius_name
from ..grids import DEFAULT_EXTENT, DEFAULT_POINTS, grid_of
from ..interface import Point


def axis_names(problem: Statement) -> list[str]:
    is_curve = problem.d == 1 or all(subspace.is_single for subspace in problem.classes.values())
    return [radius_name(problem)] if is_curve else [f"x{i + 1}" for i in range(problem.d)]


def grid_points(problem: Statement, extent: Fraction | None, count: int | None) -> list[Point]:
    axes, end = len(axis_names(problem)), extent or DEFAULT_EXTENT
    start = Fraction(0) if on_half_line(problem) or axis_names(problem) == ["r"] else -end
    return grid_of(start, end, count or DEFAULT_POINTS[axes], axes)
