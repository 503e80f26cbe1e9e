"""The commands as plain functions. Each raises a CapssimError where its command would exit with 1, 2 or 3."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import wraps
from inspect import signature
from os import PathLike
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from .batch.destinations import certificate_path, coefficient_files, input_files
from .batch.jobs import as_refusal
from .inputs.config import load_config, request_from_mapping
from .inputs.entries import number_text, settings_from_mapping
from .inputs.numbers import parse_number, parse_whole
from .inputs.points import parse_point
from .kernel.errors import BadInput, CapssimError
from .kernel.stages import Progress, silent
from .kernel.theorems.certificate import Certificate
from .kernel.theorems.pointwise import enclose_values
from .kernel.theorems.spectrum import Spectrum
from .reports.rounding import Enclosure, outward
from .search.prover import prove_request
from .search.spectrum_size import enclose_spectrum
from .storage import certificate_files
from .storage.atomic import as_path, check_destination
from .storage.checking import CertificateSource, check

__all__ = ["Certificate", "evaluate", "load", "prove", "save", "spectrum", "verify"]

Number = str | int | float | Fraction | Decimal
MIN_EIGENVALUES, MAX_EIGENVALUES = 3, 100
_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


def _public(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """An unforeseen failure becomes NoVerdict. A wrong call, and what the caller's `progress` raises, pass through."""

    @wraps(function)
    def guarded(*arguments: Any, **options: Any) -> _Returned:
        signature(function).bind(*arguments, **options)
        progress, callers_errors = options.get("progress"), []

        def report(stage: str, detail: str) -> None:
            try:
                progress(stage, detail)  # type: ignore[misc]
            except Exception as error:
                callers_errors.append(error)
                raise

        if "progress" in options:
            options["progress"] = report
        try:
            return function(*arguments, **options)
        except Exception as error:
            if isinstance(error, CapssimError) or error in callers_errors:
                raise
            raise as_refusal(error) from error

    return guarded


load, save = _public(certificate_files.load), _public(certificate_files.save)


@_public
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
        request, inputs = load_config(as_path(config)), input_files([Path(config)])
    destination = None if out is None else certificate_path(request.name, out)
    if destination is not None:
        check_destination(destination, inputs)
    certificate = prove_request(request, progress).certificate
    if destination is not None:
        progress("certificate", str(destination))
        save(certificate, destination)
    return certificate


@_public
def verify(certificate: CertificateSource, cross_check: bool = False, *, progress: Progress = silent) -> Certificate:
    """Recompute every bound and claim. Returns the certificate if all follow, and raises InvalidCertificate if not."""
    return check(certificate, progress, cross_check).certificate


@_public
def evaluate(certificate: CertificateSource, at: Number | Iterable[Number]) -> Enclosure:
    """Verify, then enclose the true profile at a point: u, or φ for Schrödinger, or g for a vortex."""
    verified = verify(certificate)
    cells = at if isinstance(at, Iterable) and not isinstance(at, str) and getattr(at, "ndim", 1) > 0 else [at]
    text = ";".join(map(number_text, cells))
    return outward(*enclose_values(verified, [parse_point(text, verified.problem.d)])[0])


@_public
def spectrum(
    certificate: CertificateSource,
    count: int = MIN_EIGENVALUES,
    full: bool = False,
    width: Number | None = None,
    *,
    progress: Progress = silent,
) -> Spectrum:
    """Verify, then enclose the lowest eigenvalues of L − f′(u*), to `width` if δ and the limits on size allow."""
    try:
        count = parse_whole(number_text(count), 1, MAX_EIGENVALUES)
    except BadInput:
        raise BadInput(f"expected a count of eigenvalues from 1 to {MAX_EIGENVALUES}") from None
    wanted_width = None if width is None else parse_number(number_text(width))
    if wanted_width is not None and wanted_width <= 0:
        raise BadInput("expected a positive width, such as 1e-6")
    verified = verify(certificate, progress=progress)
    found = enclose_spectrum(verified, max(count, MIN_EIGENVALUES), full, wanted_width, progress)
    return Spectrum([outward(*interval) for interval in found.eigenvalues])
