"""The profile at a point, as a quantity. docs/proofs/mathematics.md, "What a certificate gives"."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from ..errors import BadInput
from ..statement.expression import Expr, Value, of

if TYPE_CHECKING:
    from ..theorems.certificate import Certificate
from .problem import Problem


def _coordinates(problem: Problem, point: Sequence[Fraction], name: str) -> tuple[Fraction, ...]:
    is_single = problem.classes[name].is_single
    if problem.system.half_line and point[0] < 0:
        raise BadInput("this profile lives on the half line: expected x ≥ 0")
    if len(point) == problem.d:
        return tuple(point)
    if len(point) == 1 and point[0] >= 0 and (is_single or point[0] == 0):
        return (point[0], *[Fraction(0)] * (problem.d - 1))
    radius = "r ≥ 0, or " if is_single and problem.d > 1 else ""
    raise BadInput(f"expected {radius}a point with {problem.d} coordinates")


def coordinates(certificate: "Certificate", point: Sequence[Fraction], name: str | None = None) -> tuple[Fraction, ...]:
    """d coordinates, from d of them or from r alone."""
    return _coordinates(certificate.problem, point, name or certificate.problem.names[0])


def profile_at(problem: Problem, point: Sequence[Fraction], name: str | None = None) -> Expr:
    """The reported profile of a component as a quantity: u, or φ for Schrödinger, or a condensate's ψ."""
    if (name := name or problem.names[0]) not in problem.names:
        raise BadInput(f"there is no component {name[:40]!r}: expected one of {', '.join(problem.names)}")
    value = of(Value(name, _coordinates(problem, point, name)))
    return value if problem.equation == "schrodinger" else problem.reading.units.convert(value)
