"""Functions on a ray from the origin: sums of polynomial × Gaussian. docs/proofs/mathematics.md, "Exact moments"."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from flint import arb, arb_mat, arb_poly

from ..arithmetic.balls import ball, total

Shape = tuple[Fraction, int]
"""(rate, parity), for the function t^parity · P(z) · e^{−rate·z} of t = r/2 = √z, with parity 0 or 1."""


def gamma_moments(start: Fraction, rate: Fraction, count: int) -> list[arb]:
    """∫₀^∞ z^{start+k−1} e^{−rate·z} dz = Γ(start+k)/rate^{start+k}, for 0 ≤ k < count."""
    moments = [ball(start).gamma() / ball(rate) ** ball(start)]
    divisor = start.denominator * rate.numerator
    for k in range(count - 1):
        moments.append(moments[-1] * ((start.numerator + k * start.denominator) * rate.denominator) / divisor)
    return moments


def correlate(short: list[arb], long: list[arb], count: int) -> list[arb]:
    """Σ_i short[i]·long[i+k] for 0 ≤ k < count, by one polynomial product."""
    product = arb_poly(short[::-1]) * arb_poly(long)
    return [product[len(short) - 1 + k] for k in range(count)]


class Ray:
    """A sum with one polynomial for each shape."""

    def __init__(self, pieces: Iterable[tuple[Shape, arb_poly]] = ()) -> None:
        self.pieces: dict[Shape, arb_poly] = {}
        for shape, polynomial in pieces:
            if polynomial.length():
                self.pieces[shape] = self.pieces[shape] + polynomial if shape in self.pieces else polynomial

    @staticmethod
    def monomial(coefficient: arb, degree: int, rate: Fraction) -> "Ray":
        """coefficient · t^degree · e^{−rate·z}."""
        return Ray([((rate, degree % 2), arb_poly([coefficient]).left_shift(degree // 2))])

    def __add__(self, other: "Ray") -> "Ray":
        return Ray([*self.pieces.items(), *other.pieces.items()])

    def __mul__(self, other: "Ray") -> "Ray":
        left, right = list(self.pieces.items()), list(other.pieces.items())
        products = []
        for i, ((rate, parity), p) in enumerate(left):
            for j, ((other_rate, other_parity), q) in enumerate(right):
                if other is self and j < i:  # a square takes each cross term once, doubled
                    continue
                product = p * q * 2 if other is self and j > i else p * q
                products.append(((rate + other_rate, parity ^ other_parity), product.left_shift(parity & other_parity)))
        return Ray(products)

    def __pow__(self, exponent: int) -> "Ray":
        if exponent <= 1:
            return self if exponent else Ray.monomial(arb(1), 0, Fraction(0))
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def times(self, coefficient: arb, degree: int = 0, rate: Fraction = Fraction(0)) -> "Ray":
        return self * Ray.monomial(coefficient, degree, rate)

    def derivative(self) -> "Ray":
        """d/dt."""
        pieces = []
        for (rate, parity), p in self.pieces.items():
            inner = (p.derivative() - p * ball(rate)) * 2
            pieces.append(((rate, 1 - parity), p + inner.left_shift(1) if parity else inner))
        return Ray(pieces)

    def __call__(self, t: arb) -> arb:
        z = t * t
        return total(p(z) * (t if parity else 1) * (-z * ball(rate)).exp() for (rate, parity), p in self.pieces.items())

    def moments(self, alpha: Fraction, count: int) -> list[arb]:
        """∫₀^∞ (this function) · z^{α+k} dz for 0 ≤ k < count."""
        sums = [arb(0)] * count
        for (rate, parity), p in self.pieces.items():
            gammas = gamma_moments(alpha + 1 + Fraction(parity, 2), rate, p.length() + count - 1)
            sums = [a + b for a, b in zip(sums, correlate(p.coeffs(), gammas, count), strict=True)]
        return sums

    def integral(self, alpha: Fraction) -> arb:
        """∫₀^∞ (this function) · z^α dz."""
        return total(
            a * gamma
            for (rate, parity), p in self.pieces.items()
            for a, gamma in zip(
                p.coeffs(), gamma_moments(alpha + 1 + Fraction(parity, 2), rate, p.length()), strict=True
            )
        )


def combine(matrix: np.ndarray, rays: list[Ray]) -> list[Ray]:
    """Σ_j matrix[i, j]·rays[j] for each i, by one matrix product a shape."""
    pieces: list[list[tuple[Shape, arb_poly]]] = [[] for _ in matrix]
    factors = arb_mat(matrix.tolist())
    for shape in sorted({shape for ray in rays for shape in ray.pieces}):
        rows = [ray.pieces[shape].coeffs() if shape in ray.pieces else [] for ray in rays]
        width = max(map(len, rows))
        product = factors * arb_mat([row + [arb(0)] * (width - len(row)) for row in rows])
        for piece, row in zip(pieces, product.tolist(), strict=True):
            piece.append((shape, arb_poly(row)))
    return [Ray(piece) for piece in pieces]
