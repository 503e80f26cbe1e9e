"""A certificate in one row of a table, or in one JSON object."""

from typing import Any

from ..kernel.arithmetic.exact import decimal_text
from ..kernel.statement.problem import Problem
from ..kernel.theorems.certificate import Certificate, Claims, named
from ..kernel.theorems.certificate_json import claim_fields, problem_fields
from .equation import equation, on_half_line
from .rounding import Enclosure, above, below
from .text import plain
from .theorem import FAMILY_NAMES, parameters

CAVEAT = "Only the points are proved, not the curve between them."
HEADER = ("problem", "δ", "uniqueness radius", "claims")


def problem_label(problem: Problem) -> str:
    """Such as `heat d=2 p=3 ε=−1 radial`."""
    words = [FAMILY_NAMES[problem.equation], *(parameter.replace(" ", "") for parameter in parameters(problem))]
    if problem.equation == "custom":
        words.append(f"[f = {plain(equation(problem)).partition(' = ')[2]}]")
    return " ".join([*words, symmetry_label(problem)])


def symmetry_label(problem: Problem) -> str:
    symmetry = problem.symmetry
    if on_half_line(problem):
        return "half line"
    frequency = "" if symmetry.frequency is None else f" {symmetry.frequency}"
    return symmetry.kind + frequency + (f", {symmetry.x3} in x3" if symmetry.x3 else "")


def claims_label(claims: Claims) -> str:
    words = ["positive"] if claims.positive else []
    if claims.zeros is not None and not claims.positive:
        words.append(f"{claims.zeros} zero{'s' * (claims.zeros != 1)}")
    if claims.eta is not None:
        words.append(f"η ≤ {above(claims.eta, 3)}")
    return ", ".join(words)


def summary_row(certificate: Certificate) -> tuple[str, ...]:
    radii = above(certificate.delta_min), below(certificate.delta_max)
    return problem_label(certificate.problem), *radii, claims_label(certificate.claims) or "-"


def summary_fields(certificate: Certificate) -> dict[str, Any]:
    """The certificate's own fields, exactly, less ū; and the equation as the kernel understands it."""
    return {
        "problem": problem_fields(certificate.problem),
        "equation": plain(equation(certificate.problem)),
        "delta": {"min": decimal_text(certificate.delta_min), "max": decimal_text(certificate.delta_max)},
        "norm": Enclosure(certificate.norm_lower, certificate.norm_upper).fields(),
        "claims": claim_fields(certificate.claims),
        "bounds": {name: decimal_text(value) for name, value in named(certificate.bounds).items()},
    }
