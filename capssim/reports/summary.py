"""A certificate in one row of a table, or in one JSON object."""

from typing import Any

from ..kernel.arithmetic.exact import decimal_text
from ..kernel.spectral.problem import Problem
from ..kernel.statement.subspaces import Symmetry
from ..kernel.theorems.branch import BranchCertificate
from ..kernel.theorems.branch_json import AnyCertificate
from ..kernel.theorems.certificate import Claims
from ..kernel.theorems.certificate_json import claim_fields, norm_fields, problem_fields
from .equation import constraints, equation, formulas, notation_of, on_half_line, parameters, potential
from .rounding import above, below, outward
from .spectral.branch_summary import branch_fields, branch_label, folds_label
from .spectral.conclusions import Quantities, family_name, stored_bounds
from .text import plain

CAVEAT = "Only the points are proved, not the curve between them."
HEADER = ("problem", "δ", "uniqueness radius", "claims")


def problem_label(problem: Problem) -> str:
    """Such as `heat d=2 p=3 ε=−1 radial`."""
    words = [family_name(problem), *(plain(parameter).replace(" ", "") for parameter in parameters(problem))]
    show, details = notation_of(problem), []
    if problem.reading.texts:
        details.append(f"{problem.reading.key} = {', '.join(map(show, formulas(problem).values()))}")
    if problem.potential is not None:
        details.append(f"V = {show(potential(problem))}")
    details += constraints(problem)[len(problem.reading.potentials) :]
    return " ".join([*words, *([f"[{plain('; '.join(details))}]"] if details else []), symmetry_label(problem)])


def symmetry_label(problem: Problem) -> str:
    if on_half_line(problem):
        return "half line"
    if not problem.further_symmetries:
        return _class_label(problem.symmetry)
    return "; ".join(f"{name} {_class_label(symmetry)}" for name, symmetry in problem.symmetries.items())


def _class_label(symmetry: Symmetry) -> str:
    if symmetry.kind == "none":
        return "no symmetry"
    frequency = "" if symmetry.frequency is None else f" {symmetry.frequency}"
    return symmetry.kind + frequency + (f", {symmetry.x3} in x3" if symmetry.x3 in ("odd", "even") else "")


def claims_label(claims: Claims) -> str:
    words = ["positive"] if claims.positive else []
    if claims.zeros is not None and not claims.positive:
        words.append(f"{claims.zeros} zero{'s' * (claims.zeros != 1)}")
    words += [f"{name} > 0" for name in claims.positive_components]
    words += [f"{name} ≠ 0" for name in claims.nonzero_components if name not in claims.positive_components]
    if claims.eta is not None:
        words.append(f"η ≤ {above(claims.eta, 3)}")
    return ", ".join(words)


def summary_row(certificate: AnyCertificate) -> tuple[str, ...]:
    radii = above(certificate.delta_min), below(certificate.delta_max)
    if isinstance(certificate, BranchCertificate):
        claims = ", ".join(filter(None, [claims_label(certificate.claims), folds_label(certificate)]))
        return f"{problem_label(certificate.problem)}, {branch_label(certificate)}", *radii, claims or "-"
    return problem_label(certificate.problem), *radii, claims_label(certificate.claims) or "-"


def summary_fields(certificate: AnyCertificate, quantities: Quantities | None = None) -> dict[str, Any]:
    """The certificate's own fields, exactly, less ū; and the equation as the kernel understands it."""
    enclosures = {text: outward(*bounds).fields() for text, bounds in (quantities or {}).items()}
    return {
        "problem": problem_fields(certificate.problem),
        "equation": plain(equation(certificate.problem)),
        "delta": {"min": decimal_text(certificate.delta_min), "max": decimal_text(certificate.delta_max)},
        "norm": norm_fields(certificate.norm_lower, certificate.norm_upper),
        "claims": claim_fields(certificate.claims),
        "bounds": {name: decimal_text(value) for name, value in stored_bounds(certificate).items()},
        **(branch_fields(certificate) if isinstance(certificate, BranchCertificate) else {}),
    } | ({"quantities": enclosures} if enclosures else {})
