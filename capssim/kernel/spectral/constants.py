"""Embedding constants, for the norm ‖Lu‖. docs/proofs/mathematics.md, "Constants"."""

from fractions import Fraction

from flint import arb

from ..arithmetic.balls import ball
from ..statement.subspaces import Subspace


def sup_constant(d: int) -> arb:
    """The least C with sup|φ| ≤ C‖Lu‖, for d ≤ 3."""
    pi, log_two = arb.pi(), arb(2).log()
    return {1: 2 * pi.sqrt() * log_two, 2: pi * pi / 6, 3: 4 * pi.sqrt() * (1 - log_two)}[d].sqrt()


def paper_sup_constant(d: int) -> arb:
    """The paper's larger C, for d ≤ 3."""
    if d == 1:
        return arb(2) ** (arb(7) / 4)
    c0, c1, c2 = (
        ball(Fraction(c)) for c in {2: ("0.56419", "0.79789", "0.23033"), 3: ("0.52319", "1.0228", "0.37467")}[d]
    )
    return normalisation(d).sqrt() * (c0 * 2 / d + c1 * (arb(2) / d).sqrt() + c2)


def slope_constant() -> arb:
    """sup|χ| ≤ √2‖Lu‖ on the half line with u′(0) = 0."""
    return arb(2).sqrt()


def line_slope_constant() -> arb:
    """sup|χ| ≤ 2‖Lu‖ on the whole line."""
    return arb(2)


def quartic_constant(d: int, lowest: Fraction) -> arb:
    """K with ‖χ²‖ ≤ K‖Lu‖², for d = 2 and 3, by Ladyzhenskaya's inequality."""
    half = arb(d) / 2
    return (normalisation(d) * ball(1 / lowest) ** (2 - half) * ball((1 + 1 / (2 * lowest)) / d) ** half).sqrt()


def moment_constant(d: int, lowest: Fraction, of_slope: bool) -> arb:
    """K with ‖r²φ‖ ≤ K‖Lu‖, or with ‖rχ‖ ≤ K‖Lu‖."""
    return 4 * ball(1 + 1 / (2 * lowest)).sqrt() if of_slope else 16 * ball(1 + d / (8 * lowest**2)).sqrt()


def radial_slope_constant(d: int) -> arb:
    """K with |χ(r)| ≤ K r^{1−d/2}·min(1, √(2d)/r)·‖Lu‖, for radial u and d ≥ 2."""
    return (arb(2 ** (d - 1)) / d).sqrt()


def value_tail_constant(d: int, next_eigenvalue: Fraction) -> arb:
    """K with |φ(x)| ≤ K‖Lu‖, for d ≤ 3 and u with no eigenvalue below this one."""
    power = 2 - arb(d) / 2
    return (ball(2 / next_eigenvalue) ** power / (power * (arb(d) / 2).gamma() * (1 - 3 * arb(-2).exp()))).sqrt()


def normalisation(d: int) -> arb:
    """Z, in μ = e^{|x|²/4}/Z."""
    return 2**d * arb.pi() ** (arb(d) / 2) / (arb(d) / 2).gamma()


def sobolev_constant(d: int, p: Fraction) -> arb:
    """The paper's c(d, p): ‖e^{(p−1)z/2}u^p‖ ≤ c‖∇u‖^p for d ≥ 3 and 1 ≤ p ≤ d/(d−2)."""
    base = (arb(2) / (d - 2)) ** (arb(d) / 4) * arb(d).gamma().sqrt() / (arb(d) / 2).gamma()
    return (arb(2) / d) ** ball(p / 2) * base ** ball(p - 1)


def product_constant(subspace: Subspace, exponent: Fraction, method: str) -> arb:
    """K with ‖ |φ_v|^exponent · h ‖ ≤ K ‖Lv‖^exponent ‖Lh‖ for v, h in the class."""
    d, lowest, p = subspace.d, ball(subspace.lowest_eigenvalue), exponent + 1
    choices = []
    if d <= 3:
        choices.append((paper_sup_constant if method == "paper" else sup_constant)(d) ** ball(exponent) / lowest)
    if d >= 3 and p <= Fraction(d, d - 2):
        choices.append(sobolev_constant(d, p) / lowest ** ball(p / 2))
    return choices[0].min(choices[-1])


def radial_decay_constant(d: int) -> arb:
    """K with |φ(r)| ≤ K r^{1−d/2} ‖Lu‖ for radial u and d ≥ 3."""
    return (arb(2**d) / (d * (d - 2))).sqrt()


def flat_norm_constant(d: int) -> arb:
    """K with ‖φ‖ in the unweighted H²(ℝ^d) ≤ K‖Lu‖."""
    factor = Fraction(7) if d == 1 else 1 + max(Fraction(0), 1 - Fraction(d, 8)) * Fraction(4, d * d)
    return (normalisation(d) * ball(factor)).sqrt()
