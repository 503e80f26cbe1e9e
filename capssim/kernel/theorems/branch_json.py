"""Certificates of branches as JSON text. docs/certificate.md, "Branches"."""

import json
from functools import partial
from typing import Any

from .. import limits
from ..arithmetic.exact import decimal_text
from ..errors import BadInput
from ..interface.json_values import (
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
from ..interface.segments import Fold, Segment
from .branch import BranchCertificate
from .certificate import Certificate
from .certificate_json import (
    FORMATS,
    claim_fields,
    format_certificate,
    norm_fields,
    read_certificate,
    read_claims,
    read_method,
    read_norm,
    read_version,
    refusing_malformed,
    section_lines,
)
from .methods import method_named
from .problem_json import oldest_format, problem_fields, read_problem, real_number, written

AnyCertificate = Certificate | BranchCertificate
_FOLD = ("from", "to", "lower", "upper")


def _fold(value: Any, where: str) -> Fold:
    return Fold(*map(read_fields(value, where, _FOLD, **dict.fromkeys(_FOLD, number)).__getitem__, _FOLD))


def _method_of(segment: Any, where: str, version: int) -> Method:
    object_with(segment, where, ("settings",), typed(segment, dict, where))
    return read_method(segment["settings"], f"{where}.settings", version)


def _segment(value: Any, where: str, version: int) -> Segment:
    method = _method_of(value, where, version)
    readers: dict[str, Any] = {
        "from": real_number,
        "to": real_number,
        "terms": list_of(partial(method.read_approximation, version=version), limits.MAX_CURVE_DEGREE + 1),
    }
    readers |= {
        "settings": method.read_settings,
        "bounds": method.read_bounds,
        "delta": lambda radii, place: read_pair(radii, place, "min", "max"),
    }
    fields = read_fields(value, where, readers, monotone=true, folds=list_of(_fold, limits.MAX_CURVE_DEGREE), **readers)
    parts = (fields[key] for key in ("from", "to", "terms", "settings", "bounds"))
    return Segment(*parts, *fields["delta"], fields.get("monotone", False), fields.get("folds", ()))  # type: ignore[call-arg]


def _branch(document: dict[str, Any], version: int) -> BranchCertificate:
    object_with(
        document,
        "the certificate",
        ("format", "problem", "delta", "claims", "segments"),
        ("along", "complete", "norm", "provenance"),
    )
    segments = list_of(partial(_segment, version=version), limits.MAX_SEGMENTS)(document["segments"], "segments")
    method = method_named(segments[0].settings.method)
    if len({segment.settings.method for segment in segments}) > 1:
        raise BadInput("the segments must all have one method")
    if (problem := read_problem(document["problem"], version, method)).branch is None:
        raise BadInput("it has segments, and its problem no branch")
    return BranchCertificate(
        problem,
        text(document["along"], "along") if "along" in document else None,
        segments,
        "complete" in document and true(document["complete"], "complete"),
        *read_pair(document["delta"], "delta", "min", "max"),
        *read_norm(document, method),
        read_claims(document["claims"], True, version > 2),
        typed(document.get("provenance", {}), dict, "provenance"),
    )


def parse_any(source: str) -> AnyCertificate:
    """Read the certificate of a point or of a branch. This checks its form only."""
    with refusing_malformed():
        document = typed(load_json(source), dict, "the certificate")
        version = read_version(document)
        return _branch(document, version) if "segments" in document and version > 1 else read_certificate(document)


def _segment_text(segment: Segment) -> str:
    method = method_named(segment.settings.method)
    folds = [
        dict(zip(_FOLD, map(decimal_text, (f.start, f.end, f.lower, f.upper)), strict=True)) for f in segment.folds
    ]
    fields = {
        "from": written(segment.start),
        "to": written(segment.end),
        "delta": number_fields(min=segment.delta_min, max=segment.delta_max),
        "bounds": method.bounds_fields(segment.bounds),
        "settings": method.settings_fields(segment.settings),
        "monotone": segment.monotone,
        "folds": folds,
    }
    head = json.dumps({key: value for key, value in fields.items() if value or key == "bounds"})[:-1]
    return f' {head}, "terms": [{", ".join(map(method.approximation_text, segment.terms))}]}}'


def format_any(certificate: AnyCertificate) -> str:
    if isinstance(certificate, Certificate):
        return format_certificate(certificate)
    sections = {
        "format": FORMATS[max(oldest_format(certificate.method, certificate.problem, certificate.claims), 2)],
        "problem": problem_fields(certificate.problem),
        "along": certificate.along,
        "complete": certificate.complete or None,
        "delta": number_fields(min=certificate.delta_min, max=certificate.delta_max),
        "norm": norm_fields(certificate.norm_lower, certificate.norm_upper),
        "claims": claim_fields(certificate.claims),
        "provenance": certificate.provenance,
    }
    head = section_lines(sections)
    segments = ",\n".join(map(_segment_text, certificate.segments))
    return f'{{\n{head} "segments": [\n{segments}\n ]\n}}\n'
