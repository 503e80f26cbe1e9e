"""Certificates as JSON text. docs/certificate.md is the specification; anything outside it is refused."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from .. import limits
from ..arithmetic.exact import decimal_text
from ..errors import BadInput, InvalidCertificate, Unsupported
from ..interface.claims import Claims, Disc
from ..interface.json_values import (
    integer,
    list_of,
    load_json,
    number,
    number_fields,
    object_with,
    read_fields,
    read_pair,
    text,
    true,
    typed,
)
from ..interface.method import Method
from .certificate import Certificate
from .methods import method_named
from .problem_json import oldest_format, problem_fields, read_problem

FORMATS = {1: "capssim-certificate/1", 2: "capssim-certificate/2", 3: "capssim-certificate/3"}
FORMAT, FORMAT_2 = FORMATS[1], FORMATS[2]
_SECTIONS = ("format", "problem", "delta", "claims", "approximation", "settings", "bounds")
_COMPONENT_CLAIMS = ("nonzero_components", "positive_components")


def read_version(document: Any) -> int:
    written = typed(document, dict, "the certificate").get("format")
    for version, name in FORMATS.items():
        if written == name:
            return version
    *older, newest = map(repr, FORMATS.values())
    raise BadInput(f"its format is {str(written)[:40]!r}, and this release reads {', '.join(older)} and {newest}")


def read_method(settings: Any, where: str, version: int) -> Method:
    """The one that a section `settings` names. It reads the rest of that section itself."""
    object_with(settings, where, ("method",), typed(settings, dict, where))
    method = method_named(text(settings["method"], f"{where}.method"))
    if version < method.oldest_format:
        raise BadInput(f"its method is none that {FORMATS[version]!r} can hold")
    return method


def read_norm(document: dict[str, Any], method: Method) -> tuple[Fraction | None, Fraction | None]:
    if not method.states_norm:
        object_with(document, "the certificate", (), document.keys() - {"norm"})
        return None, None
    return read_pair(object_with(document, "the certificate", ("norm",), document)["norm"], "norm", "lower", "upper")


def _disc(value: Any, where: str) -> Disc:
    disc = Disc(**read_fields(value, where, Disc._fields, **dict.fromkeys(Disc._fields, number)))
    if max(map(abs, disc)) > limits.MAX_MAGNITUDE or not disc.radius > 0:
        raise BadInput(f"{where} must have a positive radius, and numbers up to {limits.MAX_MAGNITUDE} in size")
    return disc


def read_claims(value: Any, is_extended: bool, is_format_3: bool = False) -> Claims:
    names = dict.fromkeys(_COMPONENT_CLAIMS if is_extended else (), list_of(text, limits.MAX_COMPONENTS))
    newest: dict[str, Any] = {
        "in_h2": true,
        "vortices": list_of(_disc, limits.MAX_VORTICES),
        "critical_points": integer,
    }
    newest = newest if is_format_3 else {}
    return Claims(**read_fields(value, "claims", (), positive=true, zeros=integer, eta=number, **names, **newest))


def read_certificate(document: Any) -> Certificate:
    version = read_version(document)
    object_with(document, "the certificate", _SECTIONS, ("norm", "provenance"))
    method = read_method(document["settings"], "settings", version)
    problem = read_problem(document["problem"], version, method)
    settings = method.read_settings(document["settings"], "settings")
    if version == 1 and not problem.is_plain:
        raise BadInput(f"its problem is none that {FORMAT!r} can hold")
    return Certificate(
        problem,
        method.read_approximation(document["approximation"], "approximation", version),
        settings,
        method.read_bounds(document["bounds"], "bounds"),
        *read_pair(document["delta"], "delta", "min", "max"),
        *read_norm(document, method),
        read_claims(document["claims"], version > 1, version > 2),
        typed(document.get("provenance", {}), dict, "provenance"),
    )


@contextmanager
def refusing_malformed() -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise InvalidCertificate(f"{error.key}: {error}" if error.key else str(error)) from None
    except Unsupported as error:
        raise InvalidCertificate(str(error)) from None


def parse_certificate(source: str) -> Certificate:
    """Read the certificate of one solution. This checks its form only; `verify` checks what it says."""
    with refusing_malformed():
        return read_certificate(load_json(source))


def claim_fields(claims: Claims) -> dict[str, Any]:
    eta = None if claims.eta is None else decimal_text(claims.eta)
    fields = {"positive": claims.positive or None, "zeros": claims.zeros, "eta": eta, "in_h2": claims.in_h2 or None}
    fields |= {"critical_points": claims.critical_points}
    names = {key: list(getattr(claims, key)) or None for key in _COMPONENT_CLAIMS}
    discs = {"vortices": [number_fields(**disc._asdict()) for disc in claims.vortices] or None}
    return {key: value for key, value in (fields | names | discs).items() if value is not None}


def norm_fields(lower: Fraction | None, upper: Fraction | None) -> dict[str, str] | None:
    return None if lower is None or upper is None else number_fields(lower=lower, upper=upper)


def section_lines(sections: dict[str, Any]) -> str:
    """One line for each that is not None."""
    return "".join(f' "{name}": {json.dumps(value)},\n' for name, value in sections.items() if value is not None)


def format_certificate(certificate: Certificate) -> str:
    """In the oldest format that suffices."""
    method = certificate.method
    sections = {
        "format": FORMATS[oldest_format(method, certificate.problem, certificate.claims)],
        "problem": problem_fields(certificate.problem),
        "delta": number_fields(min=certificate.delta_min, max=certificate.delta_max),
        "norm": norm_fields(certificate.norm_lower, certificate.norm_upper),
        "claims": claim_fields(certificate.claims),
        "bounds": method.bounds_fields(certificate.bounds),
        "settings": method.settings_fields(certificate.settings),
        "provenance": certificate.provenance,
    }
    approximation = method.approximation_text(certificate.approximation)
    return f'{{\n{section_lines(sections)} "approximation": {approximation}\n}}\n'
