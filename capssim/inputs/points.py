"""Where a profile is looked at: a component, a point, or a radius."""

from fractions import Fraction

from ..kernel.errors import BadInput
from ..kernel.limits import MAX_MAGNITUDE
from ..kernel.statement.problem import Statement
from .input_limits import MAX_EXTENT
from .numbers import parse_number, split_numbers
from .spelling import expected_one_of, plain, plain_key, quoted


def chosen_components(problem: Statement, text: str | None) -> list[str]:
    """The one that is named, or else all."""
    if text is None:
        return problem.names
    if (name := plain_key(text)) not in problem.names:
        raise BadInput(f"there is no component {quoted(text)}; {expected_one_of(name, problem.names)}")
    return [name]


def parse_extent(text: str) -> Fraction:
    extent = parse_number(text)
    if not Fraction(1, MAX_EXTENT) <= extent <= MAX_EXTENT:
        raise BadInput(f"--extent: expected a radius from 1/{MAX_EXTENT} to {MAX_EXTENT}")
    return extent


def parse_point(text: str, d: int) -> tuple[Fraction, ...]:
    """The numbers as typed: d coordinates, or one number, which is r, or x when d = 1."""
    row = plain(text)
    if row[:1] + row[-1:] in ("()", "[]") and row.count(row[0]) == 1:
        row = row[1:-1]
    cells = split_numbers(row)
    if len(cells) not in (1, d):
        wanted = "one number, x" if d == 1 else f"one number, r, or {d} coordinates separated by commas"
        advice = "; write a decimal with a point, not a comma" if "," in row and len(cells) > d else ""
        raise BadInput(f"the point {quoted(text)} has {len(cells)} numbers, and d = {d}: expected {wanted}{advice}")
    point = tuple(parse_number(cell) for cell in cells)
    if any(abs(coordinate) > MAX_MAGNITUDE for coordinate in point):
        raise BadInput(f"the point {quoted(text)} has a coordinate past the limit of ±{MAX_MAGNITUDE}")
    if len(point) < d and point[0] < 0:
        raise BadInput(f"one number is the radius r, which cannot be negative: {quoted(text)}")
    return point
