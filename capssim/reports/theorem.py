"""The theorem of a certificate, worded once for the terminal and for LaTeX. Mathematics stands between $ signs.

Every statement here is one that `kernel.certificate.check` requires, with each number rounded so as to weaken it.
"""

from dataclasses import dataclass
from fractions import Fraction

from ..kernel.statement.problem import Problem
from ..kernel.theorems.certificate import Certificate, named
from .equation import (
    equation,
    number,
    on_half_line,
    operator,
    profile_name,
    radius_name,
    schrodinger_equation,
    signed_power,
    unknown,
)
from .rounding import above, below

NORM_DIGITS = 16
FAMILY_NAMES = {"heat": "heat", "schrodinger": "Schrödinger", "burgers": "Burgers", "custom": "custom"}
UNVERIFIED = "NOT VERIFIED: this is what the file says, and none of it has been checked."

BOUNDS_HEADER = ("bound", "value", "what it bounds")
_PARTS = {
    "Z11": ("Z_{11}", "block of $DT(Ũ)$: low modes to low"),
    "Z12": ("Z_{12}", "block of $DT(Ũ)$: high modes to low"),
    "Z21": ("Z_{21}", "block of $DT(Ũ)$: low modes to high"),
    "Z22": ("Z_{22}", "block of $DT(Ũ)$: high modes to high"),
    "truncation": ("Z_{trunc}", "truncation: $‖DT(ū) − DT(Ũ)‖$"),
    "A": ("‖A‖", "norm of the approximate inverse"),
}


@dataclass(frozen=True)
class Sentence:
    """Words, and a formula to display after them."""

    words: str
    formula: str = ""


@dataclass(frozen=True)
class Theorem:
    title: str
    setting: list[Sentence]
    conclusions: list[Sentence]


def theorem_of(certificate: Certificate) -> Theorem:
    problem = certificate.problem
    title = ", ".join([f"{FAMILY_NAMES[problem.equation]} equation", *(f"${p}$" for p in parameters(problem))])
    return Theorem(title, _setting(certificate), _conclusions(certificate))


def parameters(problem: Problem) -> list[str]:
    values = {"d": problem.d, "p": problem.p, "ε": problem.epsilon, "ω": problem.omega}
    return [f"{name} = {number(Fraction(value))}" for name, value in values.items() if value is not None]


def bound_rows(certificate: Certificate, details: dict[str, Fraction]) -> list[tuple[str, str, str]]:
    """Symbol, upper bound and meaning: the certificate's bounds, and the kernel's `details` of Z₁."""
    rows = []
    for name, value in named(certificate.bounds).items():
        rows.append(("Y" if name == "Y" else f"Z_{{{name[1:]}}}", above(value), _meaning(name)))
        if name == "Z1":
            rows += [(symbol, above(details[key]), text) for key, (symbol, text) in _PARTS.items() if key in details]
    return rows


def bound_notes(certificate: Certificate, details: dict[str, Fraction]) -> list[Sentence]:
    """What the rows of `bound_rows` would misstate if they stood alone."""
    notes = []
    if details:
        notes.append(Sentence("$Ũ$ is $ū$ with its smallest coefficients dropped, if any are negligible."))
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
    order = Fraction(name[1:]) - 1
    kind = "growth" if order.denominator == 1 else "Hölder growth"
    return f"{kind} of $DT$ near $ū$, of order ${number(order)}$"


def _setting(certificate: Certificate) -> list[Sentence]:
    problem = certificate.problem
    domain = "the half line $x ≥ 0$, with $u′(0) = 0$," if on_half_line(problem) else f"${_space(problem.d)}$"
    if problem.equation == "schrodinger":
        equations = [
            Sentence(f"Consider on {domain} the equation", f"{schrodinger_equation(problem)},"),
            Sentence("which for $φ = exp(|x|²/8) u$ reads", f"{equation(problem)}."),
        ]
    else:
        equations = [Sentence(f"Consider on {domain} the equation", f"{equation(problem)}.")]
    count = len(certificate.approximation.coefficients)
    coefficients = f"{count} coefficient{'s' * (count != 1)}"
    return [
        *equations,
        Sentence(f"The norm of $H²(μ)$ is given by $‖u‖² = ∫ |Lu|² dμ$, where {_measure(problem)}."),
        Sentence(f"Let $X$ be the space of {_symmetry_class(problem)}."),
        Sentence(f"Let $ū ∈ X$ be the function given by the {coefficients} of the certificate. Then:"),
    ]


def _measure(problem: Problem) -> str:
    if on_half_line(problem):  # half the line, and so half of Z = 2
        return f"$Lu = {operator(problem)}$ and $dμ = exp(x²/4) dx$ on $x > 0$"
    z = {1: "2", 2: "4π", 3: "16π"}.get(problem.d, f"2^{{{problem.d}}} π^{{{_half(problem.d)}}}/Γ({_half(problem.d)})")
    return f"$Lu = {operator(problem)}$, $dμ = exp(|x|²/4) dx/Z$ and $Z = {z}$"


def _space(d: int) -> str:
    return {1: "ℝ", 2: "ℝ²", 3: "ℝ³"}.get(d, f"ℝ^{{{d}}}")


def _half(d: int) -> str:
    return number(Fraction(d, 2))


def _symmetry_class(problem: Problem) -> str:
    kind, k, parity = problem.symmetry.kind, problem.symmetry.frequency or 0, problem.symmetry.x3
    real = "real $u ∈ H²(μ)$"
    if on_half_line(problem):
        return f"{real} with $u′(0) = 0$"
    if kind == "vortex":
        return f"$u ∈ H²(μ)$ for which ${unknown(problem)} = g(r) exp({k if k > 1 else ''}iθ)$ with $g$ real"
    if kind == "axial":
        return f"{real} that are invariant under rotations about the $x_{{3}}$ axis, and {parity} in $x_{{3}}$"
    if kind in ("alternating", "dihedral"):
        frequencies = ", ".join(str(k * i) for i in ((1, 3, 5) if kind == "alternating" else (0, 1, 2)))
        if parity is None:
            return f"{real} of the form $Σ g_{{l}}(r) cos(lθ)$, $l = {frequencies}, …$"
        form = f"$Σ g_{{l}}(ρ, x_{{3}}) cos(lθ)$, $l = {frequencies}, …$"
        return f"{real} that are {parity} in $x_{{3}}$ and, in cylindrical coordinates, of the form {form}"
    return f"{real} that are {kind}"


def _conclusions(certificate: Certificate) -> list[Sentence]:
    problem, claims = certificate.problem, certificate.claims
    low, high = below(certificate.norm_lower, NORM_DIGITS), above(certificate.norm_upper, NORM_DIGITS)
    sentences = [
        Sentence(f"There is a solution $u* ∈ X$ with $‖u* − ū‖ ≤ {above(certificate.delta_min)}$."),
        Sentence(f"No other solution $u ∈ X$ has $‖u − ū‖ ≤ {below(certificate.delta_max)}$."),
        Sentence(f"$u* ≠ 0$, and ${low} ≤ ‖u*‖ ≤ {high}$."),
    ]
    if claims.positive:
        sentences.append(Sentence("$u*$ is positive."))
    if claims.zeros is not None and not (claims.positive and claims.zeros == 0):
        subject = "The radial factor $g*$" if profile_name(problem) == "g" else "$u*$"
        count = {0: "no zero", 1: "exactly 1 zero"}.get(claims.zeros, f"exactly {claims.zeros} zeros")
        sentences.append(Sentence(f"{subject} has {count} in ${radius_name(problem)} > 0$."))
    if claims.eta is not None:
        sentences.append(
            Sentence(
                f"In the unweighted $H²({_space(problem.d)})$, the error $w = φ* − φ̄ = exp(|x|²/8) (u* − ū)$ has norm "
                f"at most $η = {above(claims.eta)}$, in the sense that",
                "∫ (|w|² + |∇w|² + |Δw|²) dx ≤ η².",
            )
        )
    return sentences
