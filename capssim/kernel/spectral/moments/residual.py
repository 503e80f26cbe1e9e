"""R = Lū − f(ū), by exact moments along rays. docs/proofs/mathematics.md, "The bound Y"."""

from dataclasses import dataclass

from flint import arb, ctx

from ...arithmetic.balls import ball, total, working_precision
from ...statement.approximation import Approximation
from ...statement.subspaces import Basis
from ..laguerre import BITS_PER_INDEX, project
from ..problem import Problem
from ..profile import Profile, cancellation_bits, evaluate_on_ray
from ..rays import Ray, combine


@dataclass(frozen=True)
class Residual:
    """Balls around ‖R‖², the coefficients of P R, and ‖Lū‖²."""

    square: arb
    coefficients: list[arb]
    profile_square: arb


def _factor_bits(problem: Problem, approximation: Approximation, precision: int) -> int:
    return precision + int(approximation.power * problem.right_side.degree) * cancellation_bits(approximation)


def residual_bits(problem: Problem, approximation: Approximation, precision: int, levels: int) -> int:
    """The working precision that resolves ‖R‖ and P R down to 2^−precision."""
    one_side = _factor_bits(problem, approximation, precision)
    return one_side + max(one_side, int(2 * BITS_PER_INDEX * levels)) + 64


def angular_degrees(problem: Problem, approximation: Approximation, basis: Basis) -> tuple[int, int]:
    """The degree and azimuthal order that R², and R times a harmonic of the basis, can reach."""
    p = int(problem.right_side.degree)  # a whole number wherever there are several harmonics
    l = p * max(mode.l for mode in approximation.coefficients)
    k = p * max(mode.k for mode in approximation.coefficients)
    return l + max(l, *(h.l for h in basis)), k + max(k, *(h.k for h in basis))


def residual(problem: Problem, approximation: Approximation, precision: int, levels: int) -> Residual:
    subspace, f = problem.subspace, problem.right_side
    alpha, basis = subspace.alpha, subspace.basis(levels)
    with working_precision(residual_bits(problem, approximation, precision, levels)):
        profile = Profile(problem, approximation)
        table, weights = subspace.rule([*profile.roots, *basis], *angular_degrees(problem, approximation, basis))
        synthesis, analysis = table[: len(profile.roots)].T, table[len(profile.roots) :] * weights
        roots, images = combine(synthesis, list(profile.roots.values())), combine(synthesis, profile.images)

        monomials = [term.monomial for term in f.terms]
        source = sum((Ray.monomial(ball(s.coefficient * 2**s.degree), s.degree, s.damping) for s in f.sources), Ray())
        rays = [
            image + (evaluate_on_ray(monomials, root, profile.power) + source).times(arb(-1))
            for root, image in zip(roots, images, strict=True)
        ]
        mean_square = sum(((ray * ray).times(weight) for ray, weight in zip(rays, weights, strict=True)), Ray())
        projection_bits = _factor_bits(problem, approximation, precision) + int(2 * BITS_PER_INDEX * levels) + 256
        with working_precision(min(projection_bits, ctx.prec)):  # P R has one factor of R, where R² has two
            coefficients = [
                coefficient
                for (harmonic, count), ray in zip(basis.items(), combine(analysis, rays), strict=True)
                for coefficient in project(ray, harmonic.l, alpha, count)
            ]
        profile_square = total((image * image).integral(alpha) for image in profile.images)
        return Residual(mean_square.integral(alpha), coefficients, profile_square)
