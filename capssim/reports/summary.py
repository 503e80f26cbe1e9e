"""A certificate in one row of a table, or in one JSON object."""

from typing import Any

from ..kernel.arithmetic.exact import decimal_text
from ..kernel.theorems.branch_json import AnyCertificate
from ..kernel.theorems.certificate import Claims
from ..kernel.theorems.certificate_json import claim_fields, norm_fields, problem_fields
from .interface import Quantities
from .methods import account_of, reporter_for
from .rounding import above, below, outward
from .text import plain

CAVEAT = "Only the points are proved, not the curve between them."
HEADER = ("problem", "δ", "uniqueness radius", "claims")


def claims_label(claims: Claims) -> str:
    words = ["positive"] if claims.positive else []
    if claims.zeros is not None and not claims.positive:
        words.append(f"{claims.zeros} zero{'s' * (claims.zeros != 1)}")
    words += [f"{name} > 0" for name in claims.positive_components]
    words += [f"{name} ≠ 0" for name in claims.nonzero_components if name not in claims.positive_components]
    if claims.critical_points is not None:
        words.append(f"{claims.critical_points} critical point{'s' * (claims.critical_points != 1)}")
    words += ["in H²"] * claims.in_h2
    if claims.eta is not None:
        words.append(f"η ≤ {above(claims.eta, 3)}")
    return ", ".join(words)


def summary_row(certificate: AnyCertificate) -> tuple[str, ...]:
    radii = above(certificate.delta_min), below(certificate.delta_max)
    account = account_of(certificate)
    claims = ", ".join(filter(None, [claims_label(certificate.claims), account.shape_label()]))
    return account.label(), *radii, claims or "-"


def summary_fields(certificate: AnyCertificate, quantities: Quantities | None = None) -> dict[str, Any]:
    """The certificate's own fields, exactly, less ū; and the equation as the kernel understands it."""
    enclosures = {text: outward(*bounds).fields() for text, bounds in (quantities or {}).items()}
    return {
        "problem": problem_fields(certificate.problem),
        "equation": plain(reporter_for(certificate.method_name, certificate.problem).equation(certificate.problem)),
        "delta": {"min": decimal_text(certificate.delta_min), "max": decimal_text(certificate.delta_max)},
        "norm": norm_fields(certificate.norm_lower, certificate.norm_upper),
        "claims": claim_fields(certificate.claims),
        "bounds": {name: decimal_text(value) for name, value in certificate.named_bounds.items()},
        **account_of(certificate).shape_fields(),
    } | ({"quantities": enclosures} if enclosures else {})
