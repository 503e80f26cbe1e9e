"""f′(ū)h = a·h + W₀h + W₁h′, taken at a truncated ū. docs/proofs/mathematics.md, "The linearisation"."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from flint import arb

from ...arithmetic.balls import ball, largest, total
from ...arithmetic.float_balls import FloatBalls
from ...statement.approximation import Approximation
from ...statement.subspaces import Basis
from ...statement.terms import Monomial
from ..envelope import shell_envelope
from ..problem import Problem
from .gram_gauss import gram_by_gauss
from .gram_moments import gram_by_moments

TRUNCATION = {"sharp": 1e-6, "paper": 1e-9}  # of Ū in the bounds, relative to its largest coefficient


def truncate(problem: Problem, approximation: Approximation, tolerance: float) -> tuple[Approximation, arb]:
    """Drop the smallest modes. Returns the rest, and a bound on sup|Ū − rest| from |ψ|² ≤ (2eλ/d)^{d/2}/Γ(d/2)."""
    if problem.has_kink:  # its odd modes are not eigenfunctions, and χ̄ would change too
        return approximation, arb(0)
    half, kept, dropped = arb(problem.d) / 2, dict(approximation.coefficients), arb(0)
    sizes = {mode: abs(ball(c)) for mode, c in kept.items()}
    budget = largest(sizes.values()) * tolerance
    for mode in sorted(kept, key=lambda mode: (float(sizes[mode]), mode))[:-1]:
        peak = (arb.const_e() * ball(problem.subspace.eigenvalue(mode.l, mode.m)) / half) ** (half / 2)
        dropped_too = dropped + sizes[mode] * peak / half.gamma().sqrt()
        if not dropped_too < budget:
            break
        dropped = dropped_too
        del kept[mode]
    return replace(approximation, coefficients=kept), dropped


def square(weight: list[Monomial]) -> list[Monomial]:
    """(Σ monomials)², with each cross term once."""
    return [
        replace(product := left * right, coefficient=product.coefficient * (2 if j else 1))
        for i, left in enumerate(weight)
        for j, right in enumerate(weight[i:])
    ]


class Linearisation:
    """Gram matrices of the multipliers at the truncated ū, and sup bounds that hold at ū itself too."""

    def __init__(self, problem: Problem, approximation: Approximation, tolerance: float) -> None:
        self.problem, k = problem, approximation.power
        self.truncated, dropped = truncate(problem, approximation, tolerance)
        self.envelope = shell_envelope(problem, self.truncated, dropped)
        # sup|W₀(ū) − W₀(truncated)|, by the mean value theorem in Ū.
        self.truncation_error = dropped * total(
            self.envelope.sup(Monomial(w.coefficient * w.power * k, w.damping, w.power - Fraction(1, k), w.slopes))
            for w in problem.right_side.potential
            if w.power
        )

    def gram(self, weight: list[Monomial], rows: Basis, columns: Basis) -> FloatBalls:
        """⟨ψ_i, W ψ_j⟩, by the faster rule. Rows and columns differ only on the half line."""
        if not weight:
            return FloatBalls.exact(np.zeros((sum(rows.values()), sum(columns.values()))))
        if self.problem.subspace.is_single:
            return gram_by_moments(self.problem, self.truncated, weight, rows, columns)
        return gram_by_gauss(self.problem, self.truncated, weight, rows)
