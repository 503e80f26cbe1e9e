"""The radial eigenfunctions √(m!/Γ(m+a+1)) · t^l L_m^{(a)}(z) e^{−z/2}, a = l + α, written in φ = e^{z/2}u.

docs/proofs/mathematics.md, "The eigenbasis" and "Exact moments".
"""

from fractions import Fraction

import numpy as np
from flint import arb, arb_poly

from ..arithmetic.balls import ball
from .rays import Ray, correlate

BITS_PER_INDEX = 1.6
"""Monomials cancel by up to 3^m in L_m. This only sizes the precision: too few bits widen the balls."""


def factorial_products(a: Fraction, count: int) -> list[arb]:
    """m!·Γ(m+a+1)."""
    products = [ball(a + 1).gamma()]
    for m in range(1, count):
        products.append(products[-1] * (m * (m * a.denominator + a.numerator)) / a.denominator)
    return products


def _inverse_factorials(count: int) -> list[arb]:
    inverses = [arb(1)]
    for m in range(1, count):
        inverses.append(inverses[-1] / m)
    return inverses


def normalisers(a: Fraction, count: int) -> list[arb]:
    """√(m!/Γ(m+a+1))."""
    return [(p.sqrt() * i) ** -1 for p, i in zip(factorial_products(a, count), _inverse_factorials(count), strict=True)]


def expand(coefficients: list[arb], l: int, alpha: Fraction, scale: Fraction = Fraction(1)) -> Ray:
    """Σ_m coefficients[m] · (the eigenfunction l, m at scale·z)."""
    count = len(coefficients)
    products = factorial_products(l + alpha, count)
    weighted = [c * product.sqrt() for c, product in zip(coefficients, products, strict=True)]
    monomials, factor = [], ball(scale) ** (arb(l) / 2)
    for value, product in zip(correlate(_inverse_factorials(count), weighted, count), products, strict=True):
        monomials.append(value * factor / product)
        factor = factor * -scale.numerator / scale.denominator
    return Ray([((scale / 2, l % 2), arb_poly(monomials).left_shift(l // 2))])


def project(ray: Ray, l: int, alpha: Fraction, count: int) -> list[arb]:
    """The inner products of a function with the eigenfunctions l, m for 0 ≤ m < count."""
    moments = ray.times(arb(1), rate=Fraction(1, 2)).moments(alpha + Fraction(l, 2), count)
    products = factorial_products(l + alpha, count)
    signed = [(-1) ** k * moment / product for k, (moment, product) in enumerate(zip(moments, products, strict=True))]
    sums = arb_poly(signed) * arb_poly(_inverse_factorials(count))
    return [sums[m] * product.sqrt() for m, product in enumerate(products)]


def tabulate(l: int, alpha: Fraction, count: int, nodes: np.ndarray) -> np.ndarray:
    """The eigenfunctions l, m (rows) at the balls z = nodes (columns), by the three-term recurrence."""
    a = l + alpha
    links = [ball(m * (m + a)).sqrt() for m in range(count)]
    first, half_degree = ball(a + 1).gamma().rsqrt(), arb(l) / 2
    rows = [np.full(len(nodes), arb(0)), np.array([first * z**half_degree * (-z / 2).exp() for z in nodes])]
    for m in range(count - 1):
        rows.append(((-nodes + ball(2 * m + 1 + a)) * rows[-1] - rows[-2] * links[m]) * (1 / links[m + 1]))
    return np.array(rows[1:])


def apply_operator(ray: Ray, l: int, alpha: Fraction) -> Ray:
    """e^{z/2} L e^{−z/2} = −(θ(θ+α) − l(l+2α)/4)/z + z/4 + d/4 on the harmonic of degree l, where θ = z·d/dz.

    The function must be t^l × (even and smooth), or on the half line free of t¹; z then divides the bracket exactly.
    """

    def theta(function: Ray) -> Ray:
        return function.derivative().times(arb(1) / 2, 1)

    bracket = theta(theta(ray) + ray.times(ball(alpha))) + ray.times(ball(-l * (l + 2 * alpha) / 4))
    minus_laplacian = Ray((shape, -p.right_shift(1)) for shape, p in bracket.pieces.items())
    return minus_laplacian + ray.times(arb(1) / 4, 2) + ray.times(ball((alpha + 1) / 2))
