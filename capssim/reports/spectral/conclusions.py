"""What a theorem concludes. Mathematics stands between $ signs."""

import re

from ...kernel.spectral.problem import Problem
from ...kernel.theorems.branch_json import AnyCertificate
from ...kernel.theorems.certificate import Certificate
from ..equation import notation_of, profile_name, quantity, radius_name, vortices
from ..in_space.setting import (
    constants_of,
    equation_sentences,
    fields_of,
    is_tuple,
    norm_sentence,
    solution_symbols,
    space_of,
)
from ..interface import Quantities, Sentence
from ..notation import number
from ..rounding import above, below, outward
from ..sentences import displayed, listed, space

NORM_DIGITS = 16


def setting_of(certificate: Certificate) -> list[Sentence]:
    problem, approximation = certificate.problem, certificate.approximation
    count = sum(len(component.coefficients) for component in approximation.components)
    data = f"{count} coefficient{'s' * (count != 1)}"
    data += f" and the constant{'s' * (len(approximation.constants) > 1)}" if approximation.constants else ""
    whole, approximate = solution_symbols(problem)
    given = f"be {'the function ' * (not is_tuple(whole))}given by the {data} of the certificate"
    return [
        *equation_sentences(problem),
        norm_sentence(problem),
        *space_of(problem, constants_of(problem), certificate.settings.weights),
        Sentence(f"Let ${approximate} ∈ X$ {given}. Then:"),
    ]


def existence(certificate: Certificate) -> list[Sentence]:
    problem = certificate.problem
    (whole, approximate), fields = solution_symbols(problem), [f"{u}*" for u in fields_of(problem)]
    parts = f" = ({', '.join([*fields, *(f'{c}*' for c in constants_of(problem))])})" if is_tuple(whole) else ""
    near = f"‖{whole}* − {approximate}‖ ≤ {above(certificate.delta_min)}"
    return [
        Sentence(f"There is a solution ${whole}*{parts} ∈ X$ with ${near}$."),
        Sentence(f"No other solution ${whole} ∈ X$ has $‖{whole} − {approximate}‖ ≤ {below(certificate.delta_max)}$."),
    ]


def properties(certificate: AnyCertificate) -> list[Sentence]:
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
    if discs := claims.vortices:
        circles = "this circle" if len(discs) == 1 else f"each of these {len(discs)} circles, whose discs are disjoint"
        words = (
            f"On {circles}, ${fields[0]}$ does not vanish and has the winding number 1, so that it has a zero inside. "
            "Nothing is claimed of other zeros:"
        )
        sentences += displayed(
            words, [f"|x − ({number(x)}, {number(y)})| = {number(radius)}" for x, y, radius in discs]
        )
    if claims.eta is not None:
        sentences.append(
            Sentence(
                f"In the unweighted $H²({space(problem.d)})$, the error $w = φ* − φ̄ = exp(|x|²/8) (u* − ū)$ has norm "
                f"at most $η = {above(claims.eta)}$, in the sense that",
                "∫ (|w|² + |∇w|² + |Δw|²) dx ≤ η².",
            )
        )
    return sentences


def values(problem: Problem, quantities: Quantities) -> list[Sentence]:
    lines = []
    for text, bounds in quantities.items():
        low, high = (re.sub("^-", "−", end) for end in outward(*bounds, NORM_DIGITS).fields().values())
        lines.append(f"{low} ≤ {quantity(problem, text)} ≤ {high}")
    return displayed("For this solution,", lines) if lines else []
