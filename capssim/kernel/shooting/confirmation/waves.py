"""A certificate's ū as a polynomial in r times a Gaussian. docs/proofs/confirmation.md, "The approximation".

All is computed at the caller's precision, and in the variables of the ODE.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, prod

from flint import arb, arb_poly

from ...arithmetic.balls import ball, total
from ...statement.approximation import Approximation

BITS_A_DEGREE = 0.85  # that a Laguerre function loses in monomials: the size of L_m(−y)·e^{−y/2} is below 3^m


def cancelled_bits(u: Approximation) -> int:
    """It only sizes the precision."""
    sizes = (c.numerator.bit_length() - c.denominator.bit_length() for c in u.coefficients.values())
    return u.power * (ceil(BITS_A_DEGREE * u.degree) + max(0, *sizes) + 16)


def _laguerre_sum(coefficients: dict[int, Fraction], beta: Fraction) -> list[arb]:
    """Σ c_m·√(m!/Γ(m+β+1))·L_m^{(β)}(y), by powers of y.

    L_m has the coefficients (−1)^k·Γ(m+β+1)/(Γ(k+β+1)·k!·(m−k)!), so the sum over m is one convolution.
    """
    top = max(coefficients)
    factorials, gammas = [arb(1)], [ball(beta + 1).gamma()]
    for m in range(1, top + 1):
        factorials.append(factorials[-1] * m)
        gammas.append(gammas[-1] * ball(beta + m))
    weights = [ball(coefficients.get(m, 0)) * (factorials[m] * gammas[m]).sqrt() for m in range(top, -1, -1)]
    sums = arb_poly(weights) * arb_poly([1 / factorial for factorial in factorials])
    return [sums[top - k] * (-1) ** k / (factorials[k] * gammas[k]) for k in range(top + 1)]


@dataclass(frozen=True, eq=False)
class Wave:
    """polynomial(r)·exp(−rate·r²)."""

    polynomial: arb_poly
    rate: Fraction

    @staticmethod
    def of(u: Approximation, d: int, stretch: Fraction) -> "Wave":
        """e^{z/2}ū along one ray, where z = stretch·r²."""
        root, unit = arb_poly(), ball(u.scale * stretch).sqrt()  # √y over r
        for l in {mode.l for mode in u.coefficients}:
            column = {mode.m: c for mode, c in u.coefficients.items() if mode.l == l}
            terms = enumerate(_laguerre_sum(column, l + Fraction(d, 2) - 1))
            root += arb_poly([x for k, c in terms for x in (c * unit ** (2 * k + l), arb(0))]).left_shift(l)
        return Wave(prod([root] * (u.power - 1), start=root), u.power * u.scale * stretch / 2)

    def __call__(self, r: arb) -> arb:
        return self.polynomial(r) * (-ball(self.rate) * r * r).exp()

    def derivative(self) -> "Wave":
        return Wave(self.polynomial.derivative() - self.polynomial.left_shift(1) * ball(2 * self.rate), self.rate)

    def laplacian(self, d: int, l: int) -> "Wave":
        """With a harmonic of degree l. Each power of r below r² must be r^l."""
        q, a = self.polynomial, self.rate
        own = [c * (k * (k + d - 2) - l * (l + d - 2)) for k, c in enumerate(q.coeffs())]
        drift = q.derivative().left_shift(1) * ball(4 * a) + q * ball(2 * a * d)
        return Wave(arb_poly(own[2:]) - drift + q.left_shift(2) * ball(4 * a * a), a)

    def oscillator(self, d: int, l: int, stretch: Fraction) -> "Wave":
        """H = −Δ/(4·stretch) + z/4 + d/4, which is e^{z/2}·L·e^{−z/2}."""
        q, laplacian = self.polynomial, self.laplacian(d, l).polynomial
        return Wave((q.left_shift(2) * ball(stretch) + q * d - laplacian * ball(1 / stretch)) * 0.25, self.rate)

    def square_beyond(self, radius: Fraction, d: int) -> arb:
        """∫ wave²·r^{d−1} dr from this radius on, by the moments of the Gaussian."""
        a, r = ball(2 * self.rate), ball(radius)
        square, edge = (self.polynomial * self.polynomial).left_shift(d - 1), (-a * r * r).exp()
        moments = [(arb.pi() / a).sqrt() / 2 * (a.sqrt() * r).erfc(), edge / (2 * a)]
        for n in range(square.length() - 2):
            edge *= r
            moments.append((edge + (n + 1) * moments[n]) / (2 * a))
        return total(c * moment for c, moment in zip(square.coeffs(), moments, strict=False))
