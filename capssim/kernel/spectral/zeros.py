"""The exact number of zeros of u* in r > 0. docs/proofs/mathematics.md, "Zeros and positivity"."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from math import ceil

from flint import arb

from ..arithmetic.balls import ball, largest, lower, root_bound, total, upper, working_precision
from ..errors import ErrorTooLarge, NotProved
from ..statement.approximation import Approximation
from .constants import radial_decay_constant, slope_constant, sup_constant
from .envelope import Envelope
from .problem import Problem
from .profile import Profile, cancellation_bits

SAMPLES_PER_GAP = 3
MAX_SAMPLES = 20_000


@dataclass(frozen=True)
class Signs:
    zeros: int
    starts_positive: bool

    @property
    def positive(self) -> bool:
        return self.zeros == 0 and self.starts_positive


def _potential(problem: Problem, approximation: Approximation, envelope: Envelope, delta: arb) -> tuple[list[arb], arb]:
    """Q_i and κ > 0 such that a nodal domain of φ* has κ∫|∇φ|² + ∫(r²/16)φ² ≤ ∫Qφ², with Q = Q_i in shell i."""
    d, f = problem.d, problem.right_side
    plain_powers = approximation.exponents_needing_positivity(problem)
    # The terms of f(u)/u that can be positive, whatever the sign of u*.
    quotients = [
        replace(term.monomial, power=term.power - 1)
        for term in f.varying
        if term.coefficient > 0 or term.slopes or not term.is_odd or term.power in plain_powers
    ]
    if d <= 3:
        shells = [envelope.in_shells(q, sup_constant(d) * delta, slope_constant() * delta) for q in quotients]
        excess, stiffness = arb(0), arb(1)
    else:  # |φ* − φ̄|^{p−1} ≤ (Kδ)^{p−1}(1 + 1/r²), and Hardy's inequality absorbs the 1/r²
        shells = [envelope.in_shells(q) for q in quotients]
        error = radial_decay_constant(d) * delta
        excess = total(ball(abs(q.coefficient)) * error ** ball(q.power) for q in quotients if q.power)
        stiffness = 1 - 4 * excess / (d - 2) ** 2
    if not stiffness > 0:
        raise ErrorTooLarge("the zeros cannot be counted: δ is too large to control u near 0")
    constant = ball(f.shift - Fraction(d, 4)) + excess
    return [constant + total(shell[i] for shell in shells) for i in range(len(envelope.edges))], stiffness


def _last_turning_point(edges: list[float], potential: list[arb]) -> Fraction:
    """A t beyond which r²/16 = t²/4 ≥ Q, so that u* has no zero there."""
    last = Fraction(0)
    for left, right, q in zip(edges, [*edges[1:], None], potential, strict=True):
        crossing = upper(2 * root_bound(q.max(0)))
        if crossing > left:
            last = crossing if right is None else min(crossing, Fraction(right))
    return last


def sample_radii(edges: list[float], potential: list[arb], stiffness: arb) -> tuple[list[Fraction], Fraction]:
    """Radii out to where no zero lies, and a `gap` that no two zeros lie within."""
    end = 2 * _last_turning_point(edges, potential) + Fraction(1, 1024)
    gap = lower(arb.pi() / 2 * (stiffness / (largest(potential) + 2.0**-10)).sqrt())
    if not SAMPLES_PER_GAP * end < MAX_SAMPLES * gap:
        raise NotProved("the zeros cannot be counted: f(u)/u is too large")
    count = ceil(SAMPLES_PER_GAP * end / gap)
    return [end * i / count for i in range(1, count + 1)], gap


def signs_at(radii: list[Fraction], values: list[arb], gap: Fraction) -> Signs:
    """From balls around the true solution at those radii."""
    known = {r: value > 0 for r, value in zip(radii, values, strict=True) if value != 0}
    if radii[-1] not in known or not all(right - left < gap for left, right in pairwise([Fraction(0), *known])):
        raise ErrorTooLarge("the zeros cannot be counted: |ū| is below its error bound where the sign of u matters")
    signs = list(known.values())
    return Signs(sum(left != right for left, right in pairwise(signs)), signs[0])


def count_zeros(problem: Problem, approximation: Approximation, envelope: Envelope, delta: Fraction) -> Signs:
    """For the solution within `delta` of ū, with a plain f."""
    d = problem.d
    with working_precision():
        radii, gap = sample_radii(envelope.edges, *_potential(problem, approximation, envelope, ball(delta)))
    resolution = max(0, delta.denominator.bit_length() - delta.numerator.bit_length())
    with working_precision(cancellation_bits(approximation) + min(resolution, 4096) + 128):
        profile, values = Profile(problem, approximation), []
        for r in radii:
            constant = sup_constant(d) if d <= 3 else radial_decay_constant(d) * ball(r) ** (1 - arb(d) / 2)
            values.append(profile.at([r, *[Fraction(0)] * (d - 1)]) + arb(0, (constant * ball(delta)).abs_upper()))
    return signs_at(radii, values, gap)
