"""Certificates as JSON text. docs/certificate.md is the specification; anything outside it is refused."""

import json
import re
from collections.abc import Callable, Collection
from fractions import Fraction
from typing import Any, TypeVar

from .. import limits
from ..arithmetic.exact import decimal_text, parse_exact, ratio_text
from ..bounds.estimates import Bounds
from ..errors import BadInput, InvalidCertificate
from ..statement.approximation import Approximation, Mode
from ..statement.problem import Problem
from ..statement.settings import Settings
from ..statement.subspaces import Symmetry
from .certificate import Certificate, Claims, named

FORMAT = "capssim-certificate/1"
_SECTIONS = ("format", "problem", "approximation", "settings", "bounds", "delta", "norm", "claims")
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)
_T = TypeVar("_T")


def _typed(value: Any, kind: type[_T], where: str) -> _T:
    if type(value) is not kind:  # not isinstance: true is no integer
        name = {int: "an integer", str: "a string", dict: "an object", list: "a list", bool: "true"}[kind]
        raise BadInput(f"{where} must be {name}")
    return value


def _object(value: Any, where: str, required: Collection[str], optional: Collection[str] = ()) -> dict[str, Any]:
    for key in _typed(value, dict, where):
        if key not in required and key not in optional:
            raise BadInput(f"{where} has the unknown field {key[:40]!r}")
    for key in required:
        if key not in value:
            raise BadInput(f"{where} lacks the field {key!r}")
    return value


def _number(value: Any, where: str) -> Fraction:
    text = _typed(value, str, where)
    try:
        return parse_exact(text)
    except BadInput as error:
        raise BadInput(f"{where}: {error}") from None


def _integer(value: Any, where: str) -> int:
    return _typed(value, int, where)


def _text(value: Any, where: str) -> str:
    return _typed(value, str, where)


def _fields(value: Any, where: str, required: Collection[str], **readers: Callable[[Any, str], Any]) -> dict[str, Any]:
    """An object's fields, each through its reader."""
    return {key: readers[key](item, f"{where}.{key}") for key, item in _object(value, where, required, readers).items()}


def _symmetry(value: Any, where: str) -> Symmetry:
    if isinstance(value, str):
        return Symmetry(value)
    fields = _fields(value, where, (), alternating=_integer, dihedral=_integer, vortex=_integer, axial=_text, x3=_text)
    if fields.keys() == {"axial"}:
        return Symmetry("axial", x3=fields["axial"])
    parity = fields.pop("x3", None)
    if len(fields) != 1 or "axial" in fields:
        raise BadInput(f"{where} must name one class")
    return Symmetry(*fields.popitem(), parity)


def _coefficients(value: Any, where: str) -> dict[Mode, Fraction]:
    if len(_typed(value, list, where)) > limits.MAX_MODES:
        raise BadInput(f"{where} has more than {limits.MAX_MODES} rows")
    coefficients, bits = {}, 0
    for i, row in enumerate(value):
        if len(_typed(row, list, place := f"{where}[{i}]")) != 4:
            raise BadInput(f"{place} must be [l, k, m, coefficient]")
        mode = Mode(*(_integer(index, f"an index in {place}") for index in row[:3]))
        if mode in coefficients:
            raise BadInput(f"{place} repeats a mode")
        coefficients[mode] = c = _number(row[3], place)
        if (bits := bits + c.numerator.bit_length() + c.denominator.bit_length()) > limits.MAX_COEFFICIENT_BITS:
            raise BadInput(f"{where} are together past the limit of {limits.MAX_COEFFICIENT_BITS} bits")
    return coefficients


def _bounds(value: Any) -> Bounds:
    _object(value, "bounds", ("Y", "Z1"), _typed(value, dict, "bounds"))
    if len(value) > limits.MAX_TERMS + limits.MAX_EXPONENT + 2:
        raise BadInput("bounds has more fields than any f needs")
    z = {}
    for name in sorted(value.keys() - {"Y", "Z1"}):
        if not re.fullmatch("Z[0-9/]{1,20}", name) or ratio_text(k := parse_exact(name[1:])) != name[1:]:
            raise BadInput(f"bounds has the unknown field {name[:40]!r}")
        z[k] = _number(value[name], f"bounds.{name}")
    return Bounds(_number(value["Y"], "bounds.Y"), _number(value["Z1"], "bounds.Z1"), dict(sorted(z.items())))


def _true(value: Any, where: str) -> bool:
    if value is not True:
        raise BadInput(f"{where} must be true, or absent")
    return True


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise BadInput(f"the key {key[:40]!r} is repeated")
        fields[key] = value
    return fields


def _refuse_constant(name: str) -> None:
    raise BadInput(f"{name} is not a number")


def _load(text: str) -> Any:
    if len(text) > limits.MAX_CERTIFICATE_BYTES:
        raise BadInput(f"it is larger than the limit of {limits.MAX_CERTIFICATE_BYTES} bytes")
    depth = 0
    for count, token in enumerate(_STRING_OR_BRACKET.finditer(text)):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > limits.MAX_NESTING:
            raise BadInput(f"it is nested more than {limits.MAX_NESTING} deep")
        if count > limits.MAX_JSON_TOKENS:
            raise BadInput(f"it has more than {limits.MAX_JSON_TOKENS} strings and brackets")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, parse_constant=_refuse_constant)
    except ValueError as error:
        raise BadInput(f"it is not complete JSON: {error}") from None


def _certificate(document: Any) -> Certificate:
    if (version := _typed(document, dict, "the certificate").get("format")) != FORMAT:
        raise BadInput(f"its format is {str(version)[:40]!r}, and this release reads {FORMAT!r}")
    _object(document, "the certificate", _SECTIONS, ("provenance",))

    def section(name: str, optional: Collection[str] = (), **readers: Callable[[Any, str], Any]) -> dict[str, Any]:
        return _fields(document[name], name, [key for key in readers if key not in optional], **readers)

    problem = section(
        "problem",
        ("p", "epsilon", "omega", "f", "zeros"),
        equation=_text, d=_integer, p=_number, epsilon=_integer, omega=_number, f=_text, symmetry=_symmetry,
        zeros=_integer,
    )  # fmt: skip
    delta, norm = section("delta", min=_number, max=_number), section("norm", lower=_number, upper=_number)
    return Certificate(
        Problem(**problem),
        Approximation(**section("approximation", scale=_number, power=_integer, coefficients=_coefficients)),
        Settings(**section("settings", method=_text, inverse_n=_integer, precision=_integer)),
        _bounds(document["bounds"]),
        delta["min"],
        delta["max"],
        norm["lower"],
        norm["upper"],
        Claims(**section("claims", ("positive", "zeros", "eta"), positive=_true, zeros=_integer, eta=_number)),
        _typed(document.get("provenance", {}), dict, "provenance"),
    )


def parse_certificate(text: str) -> Certificate:
    """Read a certificate. This checks its form only; `verify` checks what it says."""
    try:
        return _certificate(_load(text))
    except BadInput as error:
        raise InvalidCertificate(f"{error.key}: {error}" if error.key else str(error)) from None


def problem_fields(problem: Problem) -> dict[str, Any]:
    """The problem under the config's keys."""
    kind, k, x3 = problem.symmetry.kind, problem.symmetry.frequency, problem.symmetry.x3
    symmetry = ({kind: x3} if x3 else kind) if k is None else {kind: k} | ({"x3": x3} if x3 else {})
    p, omega = (None if value is None else ratio_text(value) for value in (problem.p, problem.omega))
    fields = {"equation": problem.equation, "d": problem.d, "p": p, "epsilon": problem.epsilon, "omega": omega}
    fields |= {"f": problem.f, "symmetry": symmetry, "zeros": problem.zeros}
    return {key: value for key, value in fields.items() if value is not None}


def claim_fields(claims: Claims) -> dict[str, Any]:
    eta = None if claims.eta is None else decimal_text(claims.eta)
    fields = {"positive": claims.positive or None, "zeros": claims.zeros, "eta": eta}
    return {key: value for key, value in fields.items() if value is not None}


def format_certificate(certificate: Certificate) -> str:
    """One line for each section, and then one for each coefficient."""
    approximation, settings = certificate.approximation, certificate.settings
    sections = {
        "format": FORMAT,
        "problem": problem_fields(certificate.problem),
        "delta": {"min": decimal_text(certificate.delta_min), "max": decimal_text(certificate.delta_max)},
        "norm": {"lower": decimal_text(certificate.norm_lower), "upper": decimal_text(certificate.norm_upper)},
        "claims": claim_fields(certificate.claims),
        "bounds": {name: decimal_text(value) for name, value in named(certificate.bounds).items()},
        "settings": {"method": settings.method, "inverse_n": settings.inverse_n, "precision": settings.precision},
        "provenance": certificate.provenance,
    }
    head = "".join(f' "{name}": {json.dumps(value)},\n' for name, value in sections.items())
    rows = ",\n".join(
        f"  {json.dumps([*mode, decimal_text(c)])}" for mode, c in sorted(approximation.coefficients.items())
    )
    shape = f'"scale": "{decimal_text(approximation.scale)}", "power": {approximation.power}'
    return f'{{\n{head} "approximation": {{{shape}, "coefficients": [\n{rows}\n ]}}\n}}\n'
