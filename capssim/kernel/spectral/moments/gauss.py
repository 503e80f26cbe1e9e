"""The Gauss–Laguerre rule with proved nodes. docs/proofs/mathematics.md, "Gauss–Laguerre"."""

from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import prod

import numpy as np
from flint import arb, arb_poly

from ...arithmetic.balls import ball, working_precision
from ...errors import NotProved
from ..laguerre import BITS_PER_INDEX


def _laguerre_polynomial(degree: int, alpha: Fraction) -> arb_poly:
    """A multiple of L_degree^{(α)}."""
    coefficients = [arb(1)]
    for k in range(degree):
        coefficients.append(coefficients[-1] * (k - degree) / ball((k + 1) * (k + 1 + alpha)))
    return arb_poly(coefficients)


def _approx_roots(count: int, alpha: Fraction, bits: int) -> list[arb]:
    """Eigenvalues of the Jacobi matrix, refined by Halley's method with y″ from Laguerre's equation."""
    m = np.arange(count)
    jacobi = np.diag(2 * m + 1 + float(alpha)) + np.diag(np.sqrt(m[1:] * (m[1:] + float(alpha))), -1)
    roots, accuracy = [arb(float(x)) for x in np.linalg.eigvalsh(jacobi)], 32
    while accuracy < bits:
        accuracy = min(3 * accuracy, bits)
        with working_precision(accuracy + int(BITS_PER_INDEX * count) + 64):
            polynomial, offset = _laguerre_polynomial(count, alpha), ball(alpha + 1)
            derivative = polynomial.derivative()
            steps = [(polynomial(x) / derivative(x)).mid() for x in roots]
        with working_precision(accuracy + 32):
            roots = [
                (x - step / (1 - step * (x - offset - count * step) / (2 * x))).mid()
                for x, step in zip(roots, steps, strict=True)
            ]
    return roots


@lru_cache(maxsize=8)
def _standard_rule(count: int, alpha: Fraction, bits: int) -> tuple[np.ndarray, np.ndarray]:
    """Nodes x_i, and weights W_i e^{x_i}, for the weight z^α e^{−z}."""
    centres = _approx_roots(count, alpha, bits)
    with working_precision(bits + int(BITS_PER_INDEX * count) + 64):
        polynomial = _laguerre_polynomial(count, alpha)
        derivative = polynomial.derivative()
        # A polynomial of degree N has a root within N|p/p′| of any point; N disjoint balls hold one each.
        nodes = [x + arb(0, (count * polynomial(x) / derivative(x)).abs_upper()) for x in centres]
    if not all(left < right for left, right in pairwise([arb(0), *nodes])):
        raise NotProved("the Gauss–Laguerre nodes could not be separated")
    with working_precision(bits + 32):
        numerator = ball(count + alpha + 1).gamma() * arb.fac_ui(count)
        gaps = [prod((x - y for y in nodes if y is not x), start=arb(1)) for x in nodes]
        return np.array(nodes), np.array([numerator * x.exp() / (x * g * g) for x, g in zip(nodes, gaps, strict=True)])


def gauss_rule(degree: int, alpha: Fraction, rate: Fraction, bits: int) -> tuple[np.ndarray, np.ndarray]:
    """Balls z_i and w_i with ∫₀^∞ F z^α dz = Σ w_i F(z_i) for F = (polynomial of this degree) × e^{−rate·z}."""
    nodes, weights = _standard_rule(degree // 2 + 1, alpha, bits)
    return nodes / ball(rate), weights / ball(rate) ** ball(alpha + 1)
