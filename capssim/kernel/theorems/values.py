"""Enclosures of the true solution's values and quantities. They hold if the certificate verifies."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ..interface.enclosures import Interval
from .certificate import Certificate


def enclose_quantities(certificate: Certificate, texts: Sequence[str]) -> list[Interval]:
    method = certificate.method
    return method.solution(certificate).enclose([method.quantity(certificate.problem, text) for text in texts])


def enclose_values(
    certificate: Certificate, points: Iterable[Sequence[Fraction]], name: str | None = None
) -> list[Interval]:
    method = certificate.method
    return method.solution(certificate).enclose([method.profile_at(certificate.problem, x, name) for x in points])
