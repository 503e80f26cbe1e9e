"""The Newton–Kantorovich bounds, from a problem and ū alone. docs/mathematics.md, "The bounds"."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from math import factorial

from flint import arb

from ..arithmetic.balls import ball, largest, lower, total, upper, working_precision
from ..arithmetic.float_balls import FloatBalls
from ..arithmetic.norms import EntrywiseNorms, SpectralNorms
from ..statement.approximation import Approximation
from ..statement.curve import Curve
from ..statement.settings import PANELS, Settings
from ..statement.subspaces import Harmonic
from ..statement.system import System
from .admissible import check_admissible
from .blocks import Coupling, Linear, approx_inverse, blocks, defect, norm_of_blocks
from .envelope import Envelope, szego_envelope
from .moments.linearisation import TRUNCATION, Linearisation, square
from .moments.residual import residual
from .moments.variation import potential_range, variation
from .panels.uniform import UniformEstimate
from .problem import Problem
from .profile import image_norm


@dataclass(frozen=True)
class Bounds:
    """Exact numbers that bound ‖T(ū) − ū‖ ≤ y and ‖DT(u)‖ ≤ z1 + Σ z[k]·δ^{k−1}/divisor(k), where δ = ‖L(u − ū)‖.

    The method `panels` has no z. Its `growth` bounds ‖DT(u) − DT(ū)‖ within the radii of existence and of uniqueness.
    """

    y: Fraction
    z1: Fraction
    z: dict[Fraction, Fraction]
    growth: tuple[Fraction, Fraction] | None = None


@dataclass(frozen=True)
class Estimates:
    """All that the kernel computes about ū. `details` are the parts of Z₁, for people and for the search."""

    bounds: Bounds
    norm: tuple[Fraction, Fraction]
    envelope: Envelope | None
    details: dict[str, Fraction]
    uniform: UniformEstimate | None = None  # the method `panels` has this and the next, in the place of an envelope
    least_norms: dict[str, Fraction] = field(default_factory=dict)  # of each component of ū

    def variation(self, delta: Fraction) -> Fraction:
        """A bound on ‖DT(u) − DT(ū)‖ within delta of ū, beyond what the z of the bounds give."""
        return Fraction(0) if self.uniform is None else self.uniform.variation(delta)


def divisor(k: Fraction) -> int:
    """(k−1)! for a derivative bound Z_k, and 1 for a Hölder constant."""
    return factorial(k.numerator - 1) if k.denominator == 1 else 1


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


def component_norms(system: System, curve: Curve, precision: int) -> dict[str, arb]:
    """Balls around ‖Lū_j‖, along all of the curve."""
    series = {
        name: [image_norm(subspace, [(u, 1)], precision) for u in curve.components(system, name)]
        for name, subspace in system.classes.items()
    }
    with working_precision(precision + 64):
        return {name: first + arb(0, total(others).abs_upper()) for name, (first, *others) in series.items()}


def estimate_curve(
    system: System, curve: Curve, settings: Settings, announce: Callable[[str], None] = lambda _: None
) -> Estimates:
    """By the method `panels`. The curve must be admissible."""
    found = UniformEstimate(system, curve, settings, announce)
    norms = component_norms(system, curve, settings.precision)
    with working_precision(settings.precision + 64):
        low, high = (
            total(end(x) ** 2 for x in norms.values()).nonnegative_part().sqrt()
            for end in (arb.abs_lower, arb.abs_upper)
        )
        least_norms = {name: lower(norm) for name, norm in norms.items()}
        return Estimates(
            Bounds(found.y, found.z1, {}), (lower(low), upper(high)), None, found.details, found, least_norms
        )


def estimate(
    problem: Problem, approximation: Approximation, settings: Settings, announce: Callable[[str], None] = lambda _: None
) -> Estimates:
    """The one computation behind both `prove` and `verify`. `announce` hears the name of each stage as it starts."""
    check_admissible(problem, approximation, settings)
    if settings.method == PANELS:
        return estimate_curve(problem.system, Curve([approximation]), settings, announce)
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
        return Estimates(bounds, (lower(norm), upper(norm)), linear.envelope, details)
