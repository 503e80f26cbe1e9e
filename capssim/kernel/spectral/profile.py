"""ū written out as rays, one for each harmonic. docs/proofs/mathematics.md, "The approximation"."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from math import ceil, prod
from typing import Any

import numpy as np
from flint import arb

from ..arithmetic.balls import ball, total, working_precision
from ..statement.approximation import KINK_DEGREE, Approximation
from ..statement.subspaces import Harmonic, Subspace
from ..statement.terms import Monomial
from .laguerre import BITS_PER_INDEX, apply_operator, expand
from .problem import Problem
from .rays import Ray


def cancellation_bits(approximation: Approximation) -> int:
    """About how many bits each factor of Ū loses in monomials. It only sizes the precision."""
    sizes = [
        (c.numerator.bit_length() - c.denominator.bit_length(), BITS_PER_INDEX * mode.m + mode.l)
        for mode, c in approximation.coefficients.items()
        if c
    ] or [(0, 0.0)]
    return ceil(max(size + growth for size, growth in sizes) - min(0, max(size for size, _ in sizes))) + 4


def slope_of(phi: Ray) -> Ray:
    """χ = e^{z/2}u′ = (dφ/dt − tφ)/2."""
    return (phi.derivative() + phi.times(arb(-1), 1)).times(arb(1) / 2)


def over_radius(ray: Ray) -> Ray:
    """Of a ray that vanishes at 0."""
    return Ray(((rate, 1 - parity), p.right_shift(1 - parity) * 0.5) for (rate, parity), p in ray.pieces.items())


def evaluate_on_ray(monomials: Iterable[Monomial], root: Ray, power: int) -> Ray:
    """A sum of monomials at φ = root^power."""
    result = Ray()
    for monomial in monomials:
        product = root ** int(power * monomial.power)
        if monomial.slopes:
            product = product * slope_of(root**power) ** monomial.slopes
        result = result + product.times(ball(monomial.coefficient), rate=monomial.damping)
    return result


class Profile:
    """The radial factors of Ū, φ̄ and e^{z/2}Lū, at the working precision."""

    def __init__(self, owner: Problem | Subspace, approximation: Approximation) -> None:
        self.subspace, self.power = owner.subspace if isinstance(owner, Problem) else owner, approximation.power
        columns: dict[Harmonic, dict[int, Fraction]] = {}
        for mode, coefficient in sorted(approximation.coefficients.items()):
            columns.setdefault(mode.harmonic, {})[mode.m] = coefficient
        self.roots: dict[Harmonic, Ray] = {}
        for harmonic, column in columns.items():
            coefficients = [ball(column.get(m, 0)) for m in range(max(column) + 1)]
            ray = expand(coefficients, harmonic.l, self.subspace.alpha, approximation.scale)
            factor = Harmonic(0) if self.subspace.d == 1 and harmonic.l == KINK_DEGREE else harmonic
            self.roots[factor] = self.roots.get(factor, Ray()) + ray

    @cached_property
    def images(self) -> list[Ray]:
        """e^{z/2}Lū. A power other than 1 comes with a single harmonic."""
        return [apply_operator(root**self.power, h.l, self.subspace.alpha) for h, root in self.roots.items()]

    def at(self, point: Sequence[Any]) -> arb:
        """φ̄ at a point with d coordinates, which are all rational or all balls."""
        t = ball(sum(x * x for x in point)).sqrt() / 2
        value = total(root(t) * self.subspace.value(harmonic, point) for harmonic, root in self.roots.items())
        return prod([value] * self.power, start=arb(1))  # ** gives NaN on a ball around 0


def image_norm(subspace: Subspace, terms: Sequence[tuple[Approximation, int]], precision: int) -> arb:
    """‖L Σ sign·ū‖ for some pairs (ū, sign), by exact moments."""
    with working_precision(2 * (precision + max(u.power * cancellation_bits(u) for u, _ in terms)) + 64):
        images: dict[Harmonic, Ray] = {}
        for u, sign in terms:
            profile = Profile(subspace, u)
            for harmonic, ray in zip(profile.roots, profile.images, strict=True):
                images[harmonic] = images.get(harmonic, Ray()) + ray.times(arb(sign))
        return total((ray * ray).integral(subspace.alpha) for ray in images.values()).nonnegative_part().sqrt()


def approx_radial_factors(
    problem: Problem, approximation: Approximation, radii: np.ndarray
) -> dict[Harmonic, np.ndarray]:
    """The radial factors of φ̄ in float64, for the search and for pictures."""
    with working_precision(cancellation_bits(approximation) + 128):
        roots = Profile(problem, approximation).roots
        values = {harmonic: np.array([float(root(arb(t))) for t in radii.tolist()]) for harmonic, root in roots.items()}
    return {harmonic: root**approximation.power for harmonic, root in values.items()}
