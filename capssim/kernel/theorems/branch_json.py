"""Certificates of branches as JSON text. docs/certificate.md, "Branches"."""

import json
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
from ..spectral.estimates import named
from ..spectral.panels.method import read_general_bounds
from ..spectral.parts_json import approximation_text, read_approximation, read_settings, settings_fields
from .branch import BranchCertificate, Segment
from .certificate import Certificate
from .certificate_json import (
    FORMAT_2,
    claim_fields,
    format_certificate,
    read_certificate,
    read_claims,
    refusing_malformed,
)
from .folds import Fold
from .methods import method_named
from .problem_json import problem_fields, read_problem, real_number, written

AnyCertificate = Certificate | BranchCertificate
_FOLD = ("from", "to", "lower", "upper")


def _fold(value: Any, where: str) -> Fold:
    return Fold(*map(read_fields(value, where, _FOLD, **dict.fromkeys(_FOLD, number)).__getitem__, _FOLD))


def _segment(value: Any, where: str) -> Segment:
    readers: dict[str, Any] = {
        "from": real_number,
        "to": real_number,
        "terms": list_of(read_approximation, limits.MAX_CURVE_DEGREE + 1),
    }
    readers |= {
        "settings": read_settings,
        "bounds": read_general_bounds,
        "delta": lambda radii, place: read_pair(radii, place, "min", "max"),
    }
    fields = read_fields(value, where, readers, monotone=true, folds=list_of(_fold, limits.MAX_CURVE_DEGREE), **readers)
    parts = (fields[key] for key in ("from", "to", "terms", "settings", "bounds"))
    return Segment(*parts, *fields["delta"], fields.get("monotone", False), fields.get("folds", ()))  # type: ignore[call-arg]


def _branch(document: dict[str, Any]) -> BranchCertificate:
    object_with(
        document,
        "the certificate",
        ("format", "problem", "delta", "norm", "claims", "segments"),
        ("along", "complete", "provenance"),
    )
    if (problem := read_problem(document["problem"], 2, method_named("panels"))).branch is None:
        raise BadInput("it has segments, and its problem no branch")
    return BranchCertificate(
        problem,
        text(document["along"], "along") if "along" in document else None,
        list_of(_segment, limits.MAX_SEGMENTS)(document["segments"], "segments"),
        "complete" in document and true(document["complete"], "complete"),
        *read_pair(document["delta"], "delta", "min", "max"),
        *read_pair(document["norm"], "norm", "lower", "upper"),
        read_claims(document["claims"], True),
        typed(document.get("provenance", {}), dict, "provenance"),
    )


def parse_any(source: str) -> AnyCertificate:
    """Read the certificate of a point or of a branch. This checks its form only."""
    with refusing_malformed():
        document = typed(load_json(source), dict, "the certificate")
        return (
            _branch(document)
            if "segments" in document and document.get("format") == FORMAT_2
            else read_certificate(document)
        )


def _segment_text(segment: Segment) -> str:
    folds = [
        dict(zip(_FOLD, map(decimal_text, (f.start, f.end, f.lower, f.upper)), strict=True)) for f in segment.folds
    ]
    fields = {
        "from": written(segment.start),
        "to": written(segment.end),
        "delta": number_fields(min=segment.delta_min, max=segment.delta_max),
        "bounds": number_fields(**named(segment.bounds)),
        "settings": settings_fields(segment.settings),
        "monotone": segment.monotone,
        "folds": folds,
    }
    head = json.dumps({key: value for key, value in fields.items() if value})[:-1]
    return f' {head}, "terms": [{", ".join(map(approximation_text, segment.terms))}]}}'


def format_any(certificate: AnyCertificate) -> str:
    if isinstance(certificate, Certificate):
        return format_certificate(certificate)
    sections = {
        "format": FORMAT_2,
        "problem": problem_fields(certificate.problem),
        "along": certificate.along,
        "complete": certificate.complete or None,
        "delta": number_fields(min=certificate.delta_min, max=certificate.delta_max),
        "norm": number_fields(lower=certificate.norm_lower, upper=certificate.norm_upper),
        "claims": claim_fields(certificate.claims),
        "provenance": certificate.provenance,
    }
    head = "".join(f' "{name}": {json.dumps(value)},\n' for name, value in sections.items() if value is not None)
    segments = ",\n".join(map(_segment_text, certificate.segments))
    return f'{{\n{head} "segments": [\n{segments}\n ]\n}}\n'
