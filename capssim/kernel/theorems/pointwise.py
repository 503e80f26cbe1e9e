"""Enclosures of the true profile at points. docs/mathematics.md, "What a certificate gives"."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from flint import arb

from ..arithmetic.balls import ball, lower, upper, working_precision
from ..bounds.constants import sup_constant
from ..errors import BadInput, Unsupported
from ..integrals.profile import Profile, cancellation_bits
from .certificate import Certificate


def require_pointwise(certificate: Certificate) -> None:
    if (d := certificate.problem.d) > 3:
        raise Unsupported(
            f"there is no pointwise bound for d = {d}: H²(μ) holds unbounded functions when d ≥ 4, so δ does not bound "
            "the error at every point. The certificate's norm encloses ‖u*‖"
        )


def coordinates(certificate: Certificate, point: Sequence[Fraction]) -> tuple[Fraction, ...]:
    """d coordinates, from d of them or from r alone."""
    problem = certificate.problem
    if problem.right_side.drift and point[0] < 0:
        raise BadInput("this profile lives on the half line: expected x ≥ 0")
    if len(point) == problem.d:
        return tuple(point)
    if len(point) == 1 and point[0] >= 0 and (problem.subspace.is_single or point[0] == 0):
        return (point[0], *[Fraction(0)] * (problem.d - 1))
    radius = "r ≥ 0, or " if problem.subspace.is_single and problem.d > 1 else ""
    raise BadInput(f"expected {radius}a point with {problem.d} coordinates")


def enclose_values(certificate: Certificate, points: Iterable[Sequence[Fraction]]) -> list[tuple[Fraction, Fraction]]:
    """Bounds on u*, or φ* for Schrödinger, from |φ* − φ̄| ≤ Cδ. They hold if the certificate verifies."""
    require_pointwise(certificate)
    problem, approximation = certificate.problem, certificate.approximation
    enclosures = []
    with working_precision(cancellation_bits(approximation) + certificate.settings.precision + 128):
        profile = Profile(problem, approximation)
        error = arb(0, (sup_constant(problem.d) * ball(certificate.delta_min)).upper())
        for point in (coordinates(certificate, point) for point in points):
            value = profile.at(point) + error
            if problem.equation != "schrodinger":
                value *= (-ball(sum((x * x for x in point), Fraction(0))) / 8).exp()
            enclosures.append((lower(value), upper(value)))
    return enclosures
