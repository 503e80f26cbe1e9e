"""Enclosures of the true profile on a grid, as CSV."""

from collections.abc import Sequence

from ..kernel.arithmetic.exact import decimal_text
from ..kernel.theorems.values import enclose_values
from ..storage.checking import Checked
from .interface import Point
from .methods import reporter_for
from .rounding import outward
from .spreadsheet import csv_text


def grid_csv(checked: Checked, points: list[Point], names: Sequence[str] = ()) -> str:
    """For these components, by default all. With several, the columns bear their names."""
    certificate, reporter = (
        checked.certificate,
        reporter_for(checked.certificate.method_name, checked.certificate.problem),
    )
    names = names or reporter.components(certificate.problem, None)
    header = [f"{name}_{end}" if len(names) > 1 else end for name in names for end in ("lower", "upper")]
    rows = (
        [*map(decimal_text, point), *(end for bounds in values for end in outward(*bounds).fields().values())]
        for point, *values in zip(points, *(enclose_values(certificate, points, name) for name in names), strict=True)
    )
    axes = reporter.axis_names(certificate.problem)
    return csv_text([[*axes, *header], *rows])
