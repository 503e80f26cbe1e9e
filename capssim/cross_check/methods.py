"""The table of second routes."""

from collections.abc import Callable
from typing import Any

from ..kernel.errors import BadInput
from ..kernel.stages import Progress, Spread, one_by_one, silent
from ..kernel.theorems.branch_json import AnyCertificate

Route = Callable[[Any, Progress, Spread], list[str]]


def route_for(certificate: AnyCertificate) -> Route:
    match certificate.method_name, certificate.kind:
        case "sharp" | "paper", "point":
            from .spectral.moments import method as moments

            return moments.compare_point
        case "panels", _ if not certificate.problem.system.is_round:
            raise BadInput("only a real profile in a round trap has a second route: verify without the cross-check")
        case "panels", "point":
            from .spectral.panels import method as panels

            return panels.compare_point
        case "panels", "curve":
            from .spectral.panels import method as panels

            return panels.compare_curve
    raise BadInput(f"the method {certificate.method_name} has no second route: verify without the cross-check")


def compare_routes(certificate: AnyCertificate) -> list[str]:
    """A line for each integral on which the routes agree. This does not replace `verify`.

    Raises InvalidCertificate if they disagree or are too wide to tell, and Unsupported if the rule would be too long.
    """
    return route_for(certificate)(certificate, silent, one_by_one(silent))
