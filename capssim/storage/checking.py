"""The kernel's verdict on a certificate, in a form that can pass between processes."""

from dataclasses import dataclass, field
from fractions import Fraction
from os import PathLike

from ..kernel.stages import Progress, silent
from ..kernel.theorems.certificate import Certificate, verify
from .certificate_files import load, naming_invalid

CertificateSource = Certificate | str | PathLike[str]


@dataclass(frozen=True)
class Checked:
    """A certificate that the kernel accepted, the parts of Z₁ that it found, and what a cross-check compared."""

    certificate: Certificate
    details: dict[str, Fraction]
    routes: tuple[str, ...] = ()
    reused: bool = False  # found on disk by a sweep, and not proved anew
    quantities: dict[str, tuple[Fraction, Fraction]] = field(default_factory=dict)  # enclosures, by their text
    unenclosed: dict[str, str] = field(default_factory=dict)  # the others that were tried, each with the reason


def check(source: CertificateSource, progress: Progress = silent, cross_check: bool = False) -> Checked:
    """Raises InvalidCertificate, or BadInput for a file that cannot be read."""
    if not isinstance(source, Certificate):
        certificate = load(source)
        with naming_invalid(source):
            return check(certificate, progress, cross_check)
    details = verify(source, lambda stage: progress(stage, "")).details
    if not cross_check:
        return Checked(source, details)
    from ..cross_check import compare_routes

    progress("quadrature", "by the second route")
    return Checked(source, details, tuple(compare_routes(source)))
