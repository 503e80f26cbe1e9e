"""The theorem of a certificate, worded once for the terminal and for LaTeX. Mathematics stands between $ signs.

Every statement here is one that the kernel has checked or enclosed, with each number rounded so as to weaken it.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from ...kernel.spectral.estimates import named
from ...kernel.spectral.problem import Problem
from ...kernel.statement.settings import PANELS
from ...kernel.theorems.branch import BranchCertificate
from ...kernel.theorems.branch_json import AnyCertificate
from ...kernel.theorems.certificate import Certificate
from ..equation import notation_of, parameters, profile_name, quantity, radius_name, vortices
from ..notation import number, signed_power
from ..rounding import above, below, outward
from .branch_theorem import branch_existence, branch_setting, branch_shape, branch_symbols, varied_name
from .setting import Sentence, constants_of, displayed, fields_of, is_tuple, listed, setting_of, solution_symbols, space

NORM_DIGITS = 16
FAMILY_NAMES = {"schrodinger": "Schrödinger", "burgers": "Burgers", "gross_pitaevskii": "Gross–Pitaevskii"}
UNVERIFIED = "NOT VERIFIED: this is what the file says, and none of it has been checked."

Quantities = Mapping[str, tuple[Fraction, Fraction]]

BOUNDS_HEADER = ("bound", "value", "what it bounds")
_PARTS = {
    "Z11": ("Z_{11}", "block of $DT(Ũ)$: low modes to low"),
    "Z12": ("Z_{12}", "block of $DT(Ũ)$: high modes to low"),
    "Z21": ("Z_{21}", "block of $DT(Ũ)$: low modes to high"),
    "Z22": ("Z_{22}", "block of $DT(Ũ)$: high modes to high"),
    "truncation": ("Z_{«trunc»}", "truncation: $‖DT(ū) − DT(Ũ)‖$"),
    "A": ("‖A‖", "norm of the approximate inverse"),
}


@dataclass(frozen=True)
class Theorem:
    title: str
    setting: list[Sentence]
    conclusions: list[Sentence]


def family_name(problem: Problem) -> str:
    return FAMILY_NAMES.get(problem.equation, problem.equation)


def theorem_of(certificate: AnyCertificate, quantities: Quantities | None = None) -> Theorem:
    """`quantities` are the kernel's enclosures for this certificate, by their text."""
    problem = certificate.problem
    kind = f"{family_name(problem)} {'system' if len(problem.names) > 1 else 'equation'}"
    title = ", ".join([kind, *(f"${p}$" for p in parameters(problem))])
    if isinstance(certificate, BranchCertificate):
        title += f", {'' if certificate.complete else 'part of '}a branch in ${varied_name(problem)}$"
        conclusions = branch_existence(certificate) + _properties(certificate) + branch_shape(certificate)
        return Theorem(title, branch_setting(certificate), conclusions)
    conclusions = _existence(certificate) + _properties(certificate) + _values(problem, quantities or {})
    return Theorem(title, setting_of(certificate), conclusions)


def stored_bounds(certificate: AnyCertificate) -> dict[str, Fraction]:
    """Of a branch, the largest over its segments."""
    if isinstance(certificate, Certificate):
        return named(certificate.bounds)
    every = [named(segment.bounds) for segment in certificate.segments]
    return {name: max(own[name] for own in every) for name in every[0]}


def _symbols(certificate: AnyCertificate) -> tuple[str, str]:
    if isinstance(certificate, BranchCertificate):
        return branch_symbols(certificate)
    return solution_symbols(certificate.problem)


def bound_rows(certificate: AnyCertificate, details: dict[str, Fraction]) -> list[tuple[str, str, str]]:
    """Symbol, upper bound and meaning: the certificate's bounds, and the kernel's `details` of Z₁."""
    rows = []
    for name, value in stored_bounds(certificate).items():
        index = f"«{name[1:]}»" if name[1:].isalpha() else name[1:]
        rows.append(("Y" if name == "Y" else f"Z_{{{index}}}", above(value), _meaning(name)))
        if name == "Z1":
            rows += [(symbol, above(details[key]), text) for key, (symbol, text) in _PARTS.items() if key in details]
    whole, approximate = _symbols(certificate)
    return [
        (symbol, value, text.replace("ū", approximate).replace("(u)", f"({whole})")) for symbol, value, text in rows
    ]


def bound_notes(certificate: AnyCertificate, details: dict[str, Fraction]) -> list[Sentence]:
    """What the rows of `bound_rows` would misstate if they stood alone."""
    notes = []
    if details:
        approximate = _symbols(certificate)[1]
        notes.append(Sentence(f"$Ũ$ is ${approximate}$ with its smallest coefficients dropped, if any are negligible."))
    if isinstance(certificate, BranchCertificate):
        return [*notes, Sentence("Each bound is the largest over the segments.")]
    if certificate.settings.method == PANELS or not certificate.problem.is_plain:
        return notes
    if powers := sorted(certificate.approximation.exponents_needing_positivity(certificate.problem)):
        readings = " and ".join(f"$u^{{{number(p)}}}$ in the place of ${signed_power('u', p)}$" for p in powers)
        notes.append(
            Sentence(
                f"These bounds belong to the map $T$ with {readings}. The two agree at $u*$, where $u* > 0$, and the "
                "radius of uniqueness allows for their difference elsewhere."
            )
        )
    return notes


def _meaning(name: str) -> str:
    if name == "Y":
        return "$‖T(ū) − ū‖$, for the Newton-like map $T$"
    if name == "Z1":
        return "$‖DT(ū)‖$"
    if name in ("Zmin", "Zmax"):
        return f"$‖DT(u) − DT(ū)‖$ on the ball of {'existence' if name == 'Zmin' else 'uniqueness'}"
    order = Fraction(name[1:]) - 1
    kind = "growth" if order.denominator == 1 else "Hölder growth"
    return f"{kind} of $DT$ near $ū$, of order ${number(order)}$"


def _existence(certificate: Certificate) -> list[Sentence]:
    problem = certificate.problem
    (whole, approximate), fields = solution_symbols(problem), [f"{u}*" for u in fields_of(problem)]
    parts = f" = ({', '.join([*fields, *(f'{c}*' for c in constants_of(problem))])})" if is_tuple(whole) else ""
    near = f"‖{whole}* − {approximate}‖ ≤ {above(certificate.delta_min)}"
    return [
        Sentence(f"There is a solution ${whole}*{parts} ∈ X$ with ${near}$."),
        Sentence(f"No other solution ${whole} ∈ X$ has $‖{whole} − {approximate}‖ ≤ {below(certificate.delta_max)}$."),
    ]


def _properties(certificate: AnyCertificate) -> list[Sentence]:
    problem, claims, show = certificate.problem, certificate.claims, notation_of(certificate.problem)
    fields, sentences = [f"{u}*" for u in fields_of(problem)], []
    assert certificate.norm_lower is not None and certificate.norm_upper is not None
    low, high = below(certificate.norm_lower, NORM_DIGITS), above(certificate.norm_upper, NORM_DIGITS)
    if len(fields) == 1:
        sentences.append(Sentence(f"${fields[0]} ≠ 0$, and ${low} ≤ ‖{fields[0]}‖ ≤ {high}$."))
    else:
        sentences.append(Sentence(f"${low} ≤ √{{{' + '.join(f'‖{u}‖²' for u in fields)}}} ≤ {high}$."))
    if claims.nonzero_components:
        sentences.append(Sentence(f"{listed([f'{show.field(name)}* ≠ 0' for name in claims.nonzero_components])}."))
    if positive := fields if claims.positive else [f"{show.field(name)}*" for name in claims.positive_components]:
        sentences.append(Sentence(f"{listed(positive)} {'is' if len(positive) == 1 else 'are'} positive."))
    if claims.zeros is not None and not (claims.positive and claims.zeros == 0):
        subject = f"The radial factor ${profile_name(problem)}*$" if vortices(problem) else f"${fields[0]}$"
        count = {0: "no zero", 1: "exactly 1 zero"}.get(claims.zeros, f"exactly {claims.zeros} zeros")
        sentences.append(Sentence(f"{subject} has {count} in ${radius_name(problem)} > 0$."))
    if claims.eta is not None:
        sentences.append(
            Sentence(
                f"In the unweighted $H²({space(problem.d)})$, the error $w = φ* − φ̄ = exp(|x|²/8) (u* − ū)$ has norm "
                f"at most $η = {above(claims.eta)}$, in the sense that",
                "∫ (|w|² + |∇w|² + |Δw|²) dx ≤ η².",
            )
        )
    return sentences


def _values(problem: Problem, quantities: Quantities) -> list[Sentence]:
    lines = []
    for text, bounds in quantities.items():
        low, high = (re.sub("^-", "−", end) for end in outward(*bounds, NORM_DIGITS).fields().values())
        lines.append(f"{low} ≤ {quantity(problem, text)} ≤ {high}")
    return displayed("For this solution,", lines) if lines else []
