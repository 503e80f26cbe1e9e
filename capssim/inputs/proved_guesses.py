"""A certificate as the guess for another problem. It is not verified, since a guess need not be true."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..kernel.errors import BadInput, InvalidCertificate, NotProved
from ..kernel.statement.approximation import Approximation, check_harmonic
from ..kernel.statement.families import CONDENSATE
from ..kernel.statement.problem import Statement
from ..kernel.theorems.branch_json import AnyCertificate
from ..kernel.theorems.certificate import Certificate, check_admissible
from ..storage.certificate_files import load
from .problems import ODE
from .request import Guess
from .sketches import ProvedSketch


def is_certificate_file(path: Path) -> bool:
    """No coefficient file starts with a brace."""
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                start = file.read(256)
            return start.decode(json.detect_encoding(start), "ignore").lstrip().startswith("{")
    return False


def single_solution(source: AnyCertificate | Path) -> Certificate:
    try:
        certificate = load(source) if isinstance(source, Path) else source
        if not isinstance(certificate, Certificate):
            raise BadInput("this certificate holds a branch: expected that of a single solution")
        check_admissible(certificate.problem, certificate.approximation, certificate.settings)
    except (InvalidCertificate, NotProved) as error:
        raise BadInput(str(error)) from None
    return certificate


def guess_from(certificate: Certificate, problem: Statement, component: str | None) -> Guess | dict[str, Guess]:
    """For that component, or else for all. Its coefficients if they mean the same here, and otherwise its values."""
    source, names = certificate.problem, [component] if component else problem.names
    if len(source.names) == 1:
        origins = dict.fromkeys(names, source.names[0])
    elif missing := [name for name in names if name not in source.names]:
        raise BadInput(f"the certificate has no component {missing[0]}: it has {', '.join(source.names)}")
    else:
        origins = {name: name for name in names}
    if (coefficients := _coefficients(certificate, problem, origins)) is not None:
        return coefficients
    sketches: dict[str, Guess] = {name: _sketch(certificate, own, problem, name) for name, own in origins.items()}
    return sketches if len(sketches) > 1 else sketches[names[0]]


def _coefficients(certificate: Certificate, problem: Statement, origins: dict[str, str]) -> Approximation | None:
    source, u = certificate.problem, certificate.approximation
    if not isinstance(u, Approximation) or problem.equation == ODE or problem.d != source.d:
        return None
    if (problem.equation == CONDENSATE) != (source.equation == CONDENSATE):  # their units differ
        return None
    parts = {name: u.components[source.names.index(own)] for name, own in origins.items()}
    try:
        for name, part in parts.items():
            for harmonic in {mode.harmonic for mode in part.coefficients}:
                check_harmonic(harmonic, problem, name)
    except BadInput:
        return None
    known, wanted = dict(zip(source.system.unknowns, u.constants, strict=False)), problem.system.unknowns
    first, *further = parts.values()
    constants = tuple(known[name] for name in wanted) if known.keys() >= set(wanted) else ()
    return replace(first, further=tuple(further), constants=constants)


def _sketch(certificate: Certificate, own: str, problem: Statement, name: str) -> ProvedSketch:
    source = certificate.problem
    theirs = None if source.equation == ODE else source.classes[own]
    ours = None if problem.equation == ODE else problem.classes[name]
    on_line = source.d == 1 and theirs is not None and not theirs.is_radial and problem.d == 1
    has_many = ours is not None and not ours.is_single
    if not on_line and theirs is not None and not (theirs.is_radial if has_many else theirs.is_single):
        raise BadInput("the certificate depends on the direction: it must have this problem's d, and lie in its class")
    if ours is not None and has_many and ours.lowest_degree:
        raise BadInput("the certificate is a function of r, and this symmetry class holds none")
    return ProvedSketch(certificate, own, on_line)
