"""The commands as plain functions. Each raises a CapssimError where its command would exit with 1 or 2."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from pathlib import Path

from .batch.destinations import certificate_path, coefficient_files, input_files
from .inputs.config import load_config, request_from_mapping
from .inputs.entries import settings_from_mapping
from .inputs.numbers import parse_number
from .inputs.points import parse_point
from .kernel.errors import BadInput
from .kernel.stages import Progress, silent
from .kernel.theorems.certificate import Certificate
from .kernel.theorems.pointwise import enclose_values
from .kernel.theorems.spectrum import Spectrum
from .reports.rounding import Enclosure, outward
from .search.prover import prove_request
from .search.spectrum_size import enclose_spectrum
from .storage.atomic import check_destination
from .storage.certificate_files import load, save
from .storage.checking import CertificateSource, check

__all__ = ["Certificate", "evaluate", "load", "prove", "save", "spectrum", "verify"]

Number = str | int | float | Fraction | Decimal
MIN_EIGENVALUES, MAX_EIGENVALUES = 3, 100


def prove(
    config: str | PathLike[str] | Mapping[str, object],
    out: str | PathLike[str] | None = None,
    *,
    progress: Progress = silent,
) -> Certificate:
    """Prove the problem of a config file, or of a mapping with the same keys. Nothing is written without `out`."""
    if isinstance(config, Mapping):
        request = request_from_mapping(config)
        inputs = list(coefficient_files(settings_from_mapping(config).values.items(), Path()))
    else:
        request, inputs = load_config(Path(config)), input_files([Path(config)])
    destination = None if out is None else certificate_path(request.name, out)
    if destination is not None:
        check_destination(destination, inputs)
    certificate = prove_request(request, progress).certificate
    if destination is not None:
        progress("certificate", str(destination))
        save(certificate, destination)
    return certificate


def verify(certificate: CertificateSource, cross_check: bool = False, *, progress: Progress = silent) -> Certificate:
    """Recompute every bound and claim. Returns the certificate if all follow, and raises InvalidCertificate if not."""
    return check(certificate, progress, cross_check).certificate


def evaluate(certificate: CertificateSource, at: Number | Iterable[Number]) -> Enclosure:
    """Verify, then enclose the true profile at a point: u, or φ for Schrödinger, or g for a vortex."""
    verified = verify(certificate)
    text = ";".join(map(str, at)) if isinstance(at, Iterable) and not isinstance(at, str) else str(at)
    return outward(*enclose_values(verified, [parse_point(text, verified.problem.d)])[0])


def spectrum(
    certificate: CertificateSource,
    count: int = MIN_EIGENVALUES,
    full: bool = False,
    width: Number | None = None,
    *,
    progress: Progress = silent,
) -> Spectrum:
    """Verify, then enclose the lowest eigenvalues of L − f′(u*), to `width` if δ and the limits on size allow."""
    if not 1 <= count <= MAX_EIGENVALUES:
        raise BadInput(f"expected a count of eigenvalues from 1 to {MAX_EIGENVALUES}")
    wanted_width = None if width is None else parse_number(str(width))
    if wanted_width is not None and wanted_width <= 0:
        raise BadInput("expected a positive width, such as 1e-6")
    verified = verify(certificate, progress=progress)
    found = enclose_spectrum(verified, max(count, MIN_EIGENVALUES), full, wanted_width, progress)
    return Spectrum([outward(*interval) for interval in found.eigenvalues])
