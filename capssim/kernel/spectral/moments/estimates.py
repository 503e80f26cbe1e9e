"""The Newton–Kantorovich bounds by exact moments, from a problem and ū alone.

docs/proofs/mathematics.md, "The bounds".
"""

from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from ...arithmetic.balls import ball, largest, lower, total, upper, working_precision
from ...arithmetic.float_balls import FloatBalls
from ...arithmetic.norms import EntrywiseNorms, SpectralNorms
from ...interface.method import Announce
from ...statement.approximation import Approximation
from ...statement.subspaces import Harmonic
from ..blocks import Coupling, Linear, approx_inverse, blocks, defect, norm_of_blocks
from ..claims import check_signs
from ..envelope import Envelope, szego_envelope
from ..estimates import Bounds, SpectralEstimates, divisor
from ..problem import Problem
from ..settings import Settings
from ..zeros import Signs, count_zeros
from .linearisation import TRUNCATION, Linearisation, square
from .residual import residual
from .variation import potential_range, variation


@dataclass(frozen=True)
class MomentEstimates(SpectralEstimates):
    """The z of the bounds hold at every radius, and signs come from the envelope of ū."""

    envelope: Envelope
    uniform = None  # released, and read by nothing here

    def variation(self, delta: Fraction) -> Fraction:
        return Fraction(0)

    def bounds_within(self, smallest: Fraction, greatest: Fraction) -> Bounds:
        return self.bounds

    def even_powers(self, problem: Problem, approximation: Approximation) -> set[Fraction]:
        return approximation.exponents_needing_positivity(problem)

    def zeros(self, problem: Problem, approximation: Approximation, delta: Fraction) -> Signs:
        return count_zeros(problem, approximation, self.envelope, delta)

    def check_positive(self, problem: Problem, approximation: Approximation, delta: Fraction) -> None:
        check_signs(problem, approximation, self, delta, {}, claims_positive=True)


def _couplings(linear: Linearisation, levels: int) -> list[Coupling]:
    f, subspace = linear.problem.right_side, linear.problem.subspace
    basis, next_eigenvalue = subspace.basis(levels), ball(subspace.next_eigenvalue(levels))
    spectrum = [ball(x) for x in subspace.eigenvalues(basis)]
    matrix = linear.gram(f.potential, basis, basis)
    tails = linear.gram(square(f.potential), basis, basis) - matrix @ matrix.T
    couplings = [Coupling(matrix, tails, tails, FloatBalls.enclose([1 / x for x in spectrum]), 1 / next_eigenvalue)]
    if f.drift:  # ψ_j′ = −√λ_j·ξ_j, with ξ_j the odd eigenfunctions
        odd = {Harmonic(1): len(spectrum)}
        matrix = linear.gram(f.drift, basis, odd)
        outgoing = linear.gram(square(f.drift), odd, odd) - matrix.T @ matrix
        incoming = linear.gram(square(f.drift), basis, basis) - matrix @ matrix.T
        gains = FloatBalls.enclose([-x.rsqrt() for x in spectrum])
        couplings.append(Coupling(matrix, outgoing, incoming, gains, next_eigenvalue.rsqrt()))
    return couplings


def _linear_blocks(
    problem: Problem, envelope: Envelope, couplings: list[Coupling], settings: Settings
) -> tuple[FloatBalls, dict[str, arb]]:
    """Ã, and bounds on its norm and on the four blocks of DT(ū)."""
    f, subspace = problem.right_side, problem.subspace
    norms = EntrywiseNorms() if settings.method == "paper" else SpectralNorms()
    spectrum = [ball(x) for x in subspace.eigenvalues(subspace.basis(settings.inverse_n))]
    next_eigenvalue = ball(subspace.next_eigenvalue(settings.inverse_n))

    linear = Linear(FloatBalls.enclose([1 - ball(f.shift) / x for x in spectrum]), couplings)
    jacobian = linear.jacobian()
    inverse = approx_inverse(jacobian)
    if settings.method == "paper":
        potential = abs(ball(f.shift)) + total(map(envelope.sup, f.potential))
    else:
        potential = largest(abs(end) for end in potential_range(problem, envelope))
    high = potential / next_eigenvalue + total(map(envelope.sup, f.drift)) / next_eigenvalue.sqrt()
    return inverse, blocks(linear, jacobian, inverse, norms) | {"Z22": high}


def estimate(problem: Problem, approximation: Approximation, settings: Settings, announce: Announce) -> MomentEstimates:
    """ū must be admissible."""
    paper = settings.method == "paper"
    with working_precision():
        announce("quadrature")
        r = residual(problem, approximation, settings.precision, settings.inverse_n)
        linear = Linearisation(problem, approximation, TRUNCATION[settings.method])
        couplings = _couplings(linear, settings.inverse_n)

        announce("bounds")
        envelope = szego_envelope(problem, approximation) if paper and not problem.has_kink else linear.envelope
        inverse, parts = _linear_blocks(problem, envelope, couplings, settings)
        truncation = parts["A"] * linear.truncation_error / ball(problem.subspace.lowest_eigenvalue)
        z1 = norm_of_blocks(parts["Z11"], parts["Z12"], parts["Z21"], parts["Z22"]) + truncation
        growth = variation(problem, envelope, settings.method)
        z = {e + 1: upper(parts["A"] * growth[e] * divisor(e + 1)) for e in sorted(growth)}
        bounds = Bounds(upper(defect(inverse, r.square, r.coefficients)), upper(z1), z)
    with working_precision(settings.precision + 64):
        norm = r.profile_square.nonnegative_part().sqrt()
        details = {name: upper(x) for name, x in (parts | {"truncation": truncation}).items()}
        return MomentEstimates(bounds, (lower(norm), upper(norm)), details, linear.envelope)
