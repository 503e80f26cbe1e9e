"""Certificates as JSON text. docs/certificate.md is the specification; anything outside it is refused."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from .. import limits
from ..arithmetic.exact import decimal_text, parse_exact, ratio_text
from ..errors import BadInput, InvalidCertificate, Unsupported
from ..interface.json_values import (
    Reader,
    integer,
    list_of,
    load_json,
    number,
    object_with,
    read_fields,
    text,
    true,
    typed,
)
from ..spectral.estimates import Bounds
from ..statement.approximation import Approximation, Mode
from ..statement.settings import PANELS, Settings
from .certificate import Certificate, Claims, named
from .problem_json import problem_fields, read_problem_fields

FORMAT, FORMAT_2 = "capssim-certificate/1", "capssim-certificate/2"
_STATEMENT = ("format", "problem", "delta", "norm", "claims")
_COMPONENT_CLAIMS = ("nonzero_components", "positive_components")
_SHAPE = ("scale", "power", "coefficients")


def _coefficients(value: Any, where: str) -> dict[Mode, Fraction]:
    if len(typed(value, list, where)) > limits.MAX_MODES:
        raise BadInput(f"{where} has more than {limits.MAX_MODES} rows")
    coefficients, bits = {}, 0
    for i, row in enumerate(value):
        if len(typed(row, list, place := f"{where}[{i}]")) != 4:
            raise BadInput(f"{place} must be [l, k, m, coefficient]")
        mode = Mode(*(integer(index, f"an index in {place}") for index in row[:3]))
        if mode in coefficients:
            raise BadInput(f"{place} repeats a mode")
        coefficients[mode] = c = number(row[3], place)
        if (bits := bits + c.numerator.bit_length() + c.denominator.bit_length()) > limits.MAX_COEFFICIENT_BITS:
            raise BadInput(f"{where} are together past the limit of {limits.MAX_COEFFICIENT_BITS} bits")
    return coefficients


def _component(value: Any, where: str, **readers: Reader[Any]) -> Approximation:
    return Approximation(
        **read_fields(value, where, _SHAPE, scale=number, power=integer, coefficients=_coefficients, **readers)
    )


def read_approximation(value: Any, where: str) -> Approximation:
    further, constants = list_of(_component, limits.MAX_COMPONENTS), list_of(number, 2 * limits.MAX_CONSTANTS)
    return _component(value, where, further=further, constants=constants)


def read_settings(value: Any, where: str) -> Settings:
    readers = dict.fromkeys(("inverse_n", "precision", "inverse_l", "inverse_reach"), integer)
    weights = list_of(number, 2 * limits.MAX_CONSTANTS)
    return Settings(
        **read_fields(value, where, ("method", "inverse_n", "precision"), method=text, weights=weights, **readers)
    )


def read_general_bounds(value: Any, where: str) -> Bounds:
    names = ("Y", "Z1", "Zmin", "Zmax")
    fields = read_fields(value, where, names, **dict.fromkeys(names, number))
    return Bounds(fields["Y"], fields["Z1"], {}, (fields["Zmin"], fields["Zmax"]))


def _plain_bounds(value: Any) -> Bounds:
    object_with(value, "bounds", ("Y", "Z1"), typed(value, dict, "bounds"))
    if len(value) > limits.MAX_TERMS + limits.MAX_EXPONENT + 2:
        raise BadInput("bounds has more fields than any f needs")
    z = {}
    for name in sorted(value.keys() - {"Y", "Z1"}):
        if not re.fullmatch("Z[0-9/]{1,20}", name) or ratio_text(k := parse_exact(name[1:])) != name[1:]:
            raise BadInput(f"bounds has the unknown field {name[:40]!r}")
        z[k] = number(value[name], f"bounds.{name}")
    return Bounds(number(value["Y"], "bounds.Y"), number(value["Z1"], "bounds.Z1"), dict(sorted(z.items())))


def read_pair(value: Any, where: str, first: str, second: str) -> tuple[Fraction, Fraction]:
    fields = read_fields(value, where, (first, second), **{first: number, second: number})
    return fields[first], fields[second]


def read_claims(value: Any, is_extended: bool) -> Claims:
    names = dict.fromkeys(_COMPONENT_CLAIMS if is_extended else (), list_of(text, limits.MAX_COMPONENTS))
    return Claims(**read_fields(value, "claims", (), positive=true, zeros=integer, eta=number, **names))


def read_certificate(document: Any) -> Certificate:
    if (version := typed(document, dict, "the certificate").get("format")) not in (FORMAT, FORMAT_2):
        raise BadInput(f"its format is {str(version)[:40]!r}, and this release reads {FORMAT!r} and {FORMAT_2!r}")
    is_extended = version == FORMAT_2
    object_with(document, "the certificate", (*_STATEMENT, "approximation", "settings", "bounds"), ("provenance",))
    problem = read_problem_fields(document["problem"], is_extended)
    settings = read_settings(document["settings"], "settings")
    is_general = settings.method == PANELS
    if not is_extended and (is_general or not problem.is_plain):
        raise BadInput(f"its {'method' if is_general else 'problem'} is none that {FORMAT!r} can hold")
    return Certificate(
        problem,
        (read_approximation if is_extended else _component)(document["approximation"], "approximation"),
        settings,
        read_general_bounds(document["bounds"], "bounds") if is_general else _plain_bounds(document["bounds"]),
        *read_pair(document["delta"], "delta", "min", "max"),
        *read_pair(document["norm"], "norm", "lower", "upper"),
        read_claims(document["claims"], is_extended),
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


def number_fields(**numbers: Fraction) -> dict[str, str]:
    return {name: decimal_text(value) for name, value in numbers.items()}


def claim_fields(claims: Claims) -> dict[str, Any]:
    eta = None if claims.eta is None else decimal_text(claims.eta)
    fields = {"positive": claims.positive or None, "zeros": claims.zeros, "eta": eta}
    names = {key: list(getattr(claims, key)) or None for key in _COMPONENT_CLAIMS}
    return {key: value for key, value in (fields | names).items() if value is not None}


def settings_fields(settings: Settings) -> dict[str, Any]:
    fields = {"method": settings.method, "inverse_n": settings.inverse_n, "precision": settings.precision}
    extras = {"weights": list(map(decimal_text, settings.weights)) or None, "inverse_l": settings.inverse_l}
    extras["inverse_reach"] = settings.inverse_reach
    return fields | {key: value for key, value in extras.items() if value is not None}


def approximation_text(u: Approximation) -> str:
    """One line for each coefficient."""
    rows = ",\n".join(f"  {json.dumps([*mode, decimal_text(c)])}" for mode, c in sorted(u.coefficients.items()))
    shape = f'"scale": "{decimal_text(u.scale)}", "power": {u.power}'
    shape += f', "constants": {json.dumps(list(map(decimal_text, u.constants)))}' if u.constants else ""
    further = f', "further": [{", ".join(map(approximation_text, u.further))}]' if u.further else ""
    return f'{{{shape}, "coefficients": [\n{rows}\n ]{further}}}'


def format_certificate(certificate: Certificate) -> str:
    """In format 1 if that suffices, with one line for each section."""
    sections = {
        "format": FORMAT_2 if certificate.settings.method == PANELS else FORMAT,
        "problem": problem_fields(certificate.problem),
        "delta": number_fields(min=certificate.delta_min, max=certificate.delta_max),
        "norm": number_fields(lower=certificate.norm_lower, upper=certificate.norm_upper),
        "claims": claim_fields(certificate.claims),
        "bounds": number_fields(**named(certificate.bounds)),
        "settings": settings_fields(certificate.settings),
        "provenance": certificate.provenance,
    }
    head = "".join(f' "{name}": {json.dumps(value)},\n' for name, value in sections.items())
    return f'{{\n{head} "approximation": {approximation_text(certificate.approximation)}\n}}\n'
