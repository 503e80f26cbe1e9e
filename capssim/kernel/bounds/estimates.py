"""The Newton–Kantorovich bounds, from a problem and ū alone. docs/mathematics.md, "The bounds"."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import factorial

import numpy as np
from flint import arb

from ..arithmetic.balls import ball, largest, lower, root_bound, total, upper, working_precision
from ..arithmetic.float_balls import FloatBalls
from ..arithmetic.norms import EntrywiseNorms, SpectralNorms, identity
from ..errors import NotProved
from ..integrals.residual import Residual, residual
from ..statement.approximation import Approximation
from ..statement.problem import Problem
from ..statement.settings import Settings
from ..statement.subspaces import Harmonic
from .admissible import check_admissible
from .envelope import Envelope, szego_envelope
from .linearisation import TRUNCATION, Linearisation, square
from .variation import potential_range, variation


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
    envelope: Envelope
    details: dict[str, Fraction]


def divisor(k: Fraction) -> int:
    """(k−1)! for a derivative bound Z_k, and 1 for a Hölder constant."""
    return factorial(k.numerator - 1) if k.denominator == 1 else 1


@dataclass(frozen=True)
class _Coupling:
    """One part h ↦ W·Dh of f′(ū), where D L⁻¹ takes ψ_j to gains[j]·ξ_j and the ξ_j are orthonormal."""

    matrix: FloatBalls  # ⟨ψ_i, W ξ_j⟩
    outgoing: FloatBalls  # Gram matrix of the parts of W ξ_j beyond the ψ_i
    incoming: FloatBalls  # Gram matrix of the parts of W ψ_i beyond the ξ_j
    gains: FloatBalls
    tail_gain: arb


def _couplings(linear: Linearisation, levels: int) -> list[_Coupling]:
    f, subspace = linear.problem.right_side, linear.problem.subspace
    basis, next_eigenvalue = subspace.basis(levels), ball(subspace.next_eigenvalue(levels))
    spectrum = [ball(x) for x in subspace.eigenvalues(basis)]
    matrix = linear.gram(f.potential, basis, basis)
    tails = linear.gram(square(f.potential), basis, basis) - matrix @ matrix.T
    couplings = [_Coupling(matrix, tails, tails, FloatBalls.enclose([1 / x for x in spectrum]), 1 / next_eigenvalue)]
    if f.drift:  # ψ_j′ = −√λ_j·ξ_j, with ξ_j the odd eigenfunctions
        odd = {Harmonic(1): len(spectrum)}
        matrix = linear.gram(f.drift, basis, odd)
        outgoing = linear.gram(square(f.drift), odd, odd) - matrix.T @ matrix
        incoming = linear.gram(square(f.drift), basis, basis) - matrix @ matrix.T
        gains = FloatBalls.enclose([-x.rsqrt() for x in spectrum])
        couplings.append(_Coupling(matrix, outgoing, incoming, gains, next_eigenvalue.rsqrt()))
    return couplings


def _approx_inverse(matrix: FloatBalls) -> FloatBalls:
    try:
        return FloatBalls.exact(np.linalg.inv(matrix.mid))
    except np.linalg.LinAlgError:
        raise NotProved("the linearisation at ū is singular: a solution there is not isolated in its class") from None


def _linear_blocks(
    problem: Problem, envelope: Envelope, couplings: list[_Coupling], settings: Settings
) -> tuple[FloatBalls, dict[str, arb]]:
    """Ã, and bounds on its norm and on the four blocks of DT(ū)."""
    f, subspace = problem.right_side, problem.subspace
    norms = EntrywiseNorms() if settings.method == "paper" else SpectralNorms()
    spectrum = [ball(x) for x in subspace.eigenvalues(subspace.basis(settings.inverse_n))]
    next_eigenvalue = ball(subspace.next_eigenvalue(settings.inverse_n))

    jacobian = FloatBalls.enclose([1 - ball(f.shift) / x for x in spectrum]).diagonal()
    for coupling in couplings:
        jacobian = jacobian - coupling.matrix * coupling.gains
    inverse = _approx_inverse(jacobian)

    if settings.method == "paper":
        potential = abs(ball(f.shift)) + total(map(envelope.sup, f.potential))
    else:
        potential = largest(abs(end) for end in potential_range(problem, envelope))
    return inverse, {
        "Z11": (identity(len(spectrum)) - inverse @ jacobian).frobenius(),
        "Z12": total(norms.mixed(inverse, c.incoming) * c.tail_gain for c in couplings),
        "Z21": total(norms.scaled(c.gains, c.outgoing) for c in couplings),
        "Z22": potential / next_eigenvalue + total(map(envelope.sup, f.drift)) / next_eigenvalue.sqrt(),
        "A": norms.matrix(inverse).max(1),
    }


def norm_of_blocks(a: arb, b: arb, c: arb, d: arb) -> arb:
    """The spectral norm of [[a, b], [c, d]], which grows with each entry while all are ≥ 0."""
    return (root_bound((a + d) * (a + d) + (b - c) * (b - c)) + root_bound((a - d) * (a - d) + (b + c) * (b + c))) / 2


def _defect(inverse: FloatBalls, r: Residual) -> arb:
    """Y² = ‖Ã P R‖² + ‖R‖² − ‖P R‖². P R is rescaled first, since it may lie far below the range of float64."""
    size = root_bound(r.square).upper()
    if size.is_zero():
        return size
    head = (inverse @ FloatBalls.enclose([[c / size] for c in r.coefficients])).frobenius() * size
    return root_bound(head * head + r.square - total(c * c for c in r.coefficients))


def estimate(
    problem: Problem, approximation: Approximation, settings: Settings, announce: Callable[[str], None] = lambda _: None
) -> Estimates:
    """The one computation behind both `prove` and `verify`. `announce` hears the name of each stage as it starts."""
    check_admissible(problem, approximation, settings)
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
        bounds = Bounds(upper(_defect(inverse, r)), upper(z1), z)
    with working_precision(settings.precision + 64):
        norm = r.profile_square.nonnegative_part().sqrt()
        details = {name: upper(x) for name, x in (parts | {"truncation": truncation}).items()}
        return Estimates(bounds, (lower(norm), upper(norm)), linear.envelope, details)
