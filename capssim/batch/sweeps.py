"""The tasks of `sweep`: proofs that first try the certificate left by an earlier run."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import cast

from ..inputs.request import Request
from ..inputs.sweep import Sweep
from ..kernel.arithmetic.exact import decimal_text
from ..kernel.errors import CapssimError, InvalidCertificate
from ..kernel.stages import Progress
from ..kernel.statement.approximation import Approximation
from ..kernel.theorems.certificate import Certificate
from ..reports.methods import reporter_for
from ..reports.quoted import with_quantities
from ..search.prover import search_for
from ..storage.atomic import check_destination
from ..storage.certificate_files import load
from ..storage.checking import Checked, check
from .destinations import certificate_path
from .proofs import proof_cost, prove_job
from .tasks import Task


def sweep_quantities(sweep: Sweep, of: Sequence[str]) -> list[str]:
    """Those that are asked for, which must have a meaning at every value; or else the usual ones."""
    if not of:
        return reporter_for(sweep.requests[0].method, sweep.requests[0].problem).sweep_quantities(
            sweep.requests[0].problem
        )
    texts = (
        reporter_for(own.method, own.problem).read_quantity(own.problem, text) for text in of for own in sweep.requests
    )
    return list(dict.fromkeys(texts))


def sweep_tasks(
    sweep: Sweep, config: Path | str, folder: Path | None, inputs: Sequence[Path], quantities: Sequence[str] = ()
) -> list[Task]:
    """With no folder, nothing is read or written."""
    tasks = []
    for value, request in zip(sweep.values, sweep.requests, strict=True):
        label = f"{config} at {sweep.shown_parameter} = {value if isinstance(value, str) else decimal_text(value)}"
        destination, earlier = None if folder is None else certificate_path(request.name, folder, alone=False), None
        try:
            if destination is not None:
                check_destination(destination, inputs)
                earlier = _earlier_answer(request, destination)
        except CapssimError as refusal:
            tasks.append(Task(label, refusal, "proved"))
        else:
            job = partial(point_job, request, earlier, quantities)
            tasks.append(Task(label, job, "proved", destination, proof_cost(request), lines=request.lines))
    return tasks


def point_job(request: Request, earlier: Certificate | None, quantities: Sequence[str], progress: Progress) -> Checked:
    return with_quantities(resume_job(request, earlier, progress), quantities)


def resume_job(request: Request, earlier: Certificate | None, progress: Progress) -> Checked:
    if earlier is not None:
        with suppress(InvalidCertificate):
            return replace(check(earlier, progress), reused=True)
    checked = prove_job(request, progress)
    provenance = checked.certificate.provenance | {"request": _wishes(request)}
    return replace(checked, certificate=replace(checked.certificate, provenance=provenance))


def _earlier_answer(request: Request, path: Path) -> Certificate | None:
    """The certificate in the file, if it says what the request asks for. Whether that is true is still to be seen."""
    try:
        certificate = cast(Certificate, load(path))  # that of a branch has another problem
    except CapssimError:
        return None
    if certificate.problem != request.problem:
        return None
    # A note says that the search stopped short of the default δ, as it would again.
    sizes_are_free = request.n is None and request.profile is None and "note" not in certificate.provenance
    search = search_for(request.method)
    wanted = request.delta or (search.default_delta(request.problem) if sizes_are_free else certificate.delta_min)
    answers = (
        certificate.delta_min <= wanted
        and request.profile in (None, certificate.approximation)
        and certificate.provenance.get("request", {}) == _wishes(request)
    )
    return certificate if answers else None


def _wishes(request: Request) -> dict[str, str]:
    """The keys that steer the search and that the theorem does not show: another guess may find another solution."""
    keys = ("n", "guess", "inverse_n", "scale", "precision")
    wishes = {key: _fingerprint(value) for key in keys if (value := getattr(request, key)) is not None}
    return wishes if request.method == Request.method else wishes | {"method": request.method}


def _fingerprint(value: object) -> str:
    if isinstance(value, int):
        return str(value)
    if isinstance(value, dict):
        return " ".join(f"{name}:{_fingerprint(guess)}" for name, guess in sorted(value.items()))
    if isinstance(value, Approximation):
        numbers: list[Fraction | int] = [*value.constants]
        for u in value.components:
            numbers += [u.scale, *(x for mode, c in sorted(u.coefficients.items()) for x in (*mode, c)), u.power]
    elif isinstance(value, Fraction):
        numbers = [value]
    else:
        return repr(value)
    # Hexadecimal, because Python refuses to write a very long integer in decimal.
    return hashlib.sha256(" ".join(f"{x.numerator:x}/{x.denominator:x}" for x in numbers).encode()).hexdigest()[:16]
