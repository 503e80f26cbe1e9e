"""The kernel's verdict on a certificate, in a form that can pass between processes."""

from dataclasses import dataclass, field
from fractions import Fraction
from os import PathLike
from typing import Generic, TypeVar

from ..kernel.stages import Progress, Spread, one_by_one, silent
from ..kernel.theorems.branch_json import AnyCertificate
from ..kernel.theorems.verdict import verdict
from .certificate_files import load, naming_invalid

CertificateSource = AnyCertificate | str | PathLike[str]
_Kind = TypeVar("_Kind", bound=AnyCertificate)


@dataclass(frozen=True)
class Checked(Generic[_Kind]):
    """A certificate that the kernel accepted, the parts of Z₁ that it found, and what a cross-check compared."""

    certificate: _Kind
    details: dict[str, Fraction]
    routes: tuple[str, ...] = ()
    reused: bool = False  # found on disk by a sweep, and not proved anew
    quantities: dict[str, tuple[Fraction, Fraction]] = field(default_factory=dict)  # enclosures, by their text
    unenclosed: dict[str, str] = field(default_factory=dict)  # the others that were tried, each with the reason


def check(
    source: CertificateSource, progress: Progress = silent, cross_check: bool = False, spread: Spread | None = None
) -> Checked:
    """Raises InvalidCertificate, or BadInput for a file that cannot be read. `spread` runs a branch's segments."""
    if not isinstance(source, AnyCertificate):
        certificate = load(source)
        with naming_invalid(source):
            return check(certificate, progress, cross_check, spread)
    spread = spread or one_by_one(progress)
    if not cross_check:
        return Checked(*verdict(source, progress, spread))
    from ..cross_check import route_for

    route = route_for(source)  # first, since a method may have none
    certificate, details = verdict(source, progress, spread)
    return Checked(certificate, details, tuple(route(certificate, progress, spread)))
