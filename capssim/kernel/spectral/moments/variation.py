"""How large f′(ū) is, and how fast f′ changes near ū. docs/proofs/mathematics.md, "The bounds Z_k"."""

from fractions import Fraction

from flint import arb

from ...arithmetic.balls import ball
from ...statement.terms import Monomial
from ..constants import product_constant, slope_constant
from ..envelope import Envelope
from ..problem import Problem


def potential_range(problem: Problem, envelope: Envelope) -> tuple[arb, arb]:
    """Balls whose lower and upper end enclose a + W₀."""
    low = high = ball(problem.right_side.shift)
    for w in problem.right_side.potential:
        size, one_sign = envelope.sup(w), (w.power * envelope.power) % 2 == 0 and not w.slopes
        low -= 0 if one_sign and w.coefficient > 0 else size
        high += 0 if one_sign and w.coefficient < 0 else size
    return low, high


def _expansion(m: Fraction) -> list[tuple[Fraction, Fraction]]:
    """Pairs (i, b) with (y + x)^m ≤ Σ b·y^{m−i}x^i for x, y ≥ 0: the binomial terms with i < m, then x^m."""
    pairs, binomial, i = [], Fraction(1), Fraction(0)
    while i < m:
        pairs.append((i, binomial))
        binomial, i = binomial * (m - i) / (i + 1), i + 1
    return [*pairs, (m, Fraction(1))]


def variation(problem: Problem, envelope: Envelope, method: str = "sharp") -> dict[Fraction, arb]:
    """{e: K_e} with ‖(f′(u) − f′(ū))h‖ ≤ Σ K_e ‖L(u − ū)‖^e ‖Lh‖."""
    f, subspace = problem.right_side, problem.subspace
    constants: dict[Fraction, arb] = {}
    # W₁ acts on h′, and ‖h′‖ ≤ ‖Lh‖/√λ₀ where product_constant has ‖h‖ ≤ ‖Lh‖/λ₀.
    for weight, on_h in ((f.potential, arb(1)), (f.drift, ball(subspace.lowest_eigenvalue).sqrt())):
        for w in weight:
            # i factors of φ − φ̄ and j of χ − χ̄; the first pair, with none, is f′(ū) itself.
            for i, binomial, j in [(i, b, j) for i, b in _expansion(w.power) for j in range(w.slopes + 1)][1:]:
                rest = Monomial(w.coefficient * binomial, w.damping, w.power - i, w.slopes - j)
                factor = product_constant(subspace, i, method) * slope_constant() ** j * on_h
                constants[i + j] = constants.get(i + j, arb(0)) + envelope.sup(rest) * factor
    return constants
