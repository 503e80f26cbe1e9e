"""Bounds on sums of eigenfunctions, off the real axis and far out. docs/proofs/general.md, "Mehler's bound"."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from math import ceil

import numpy as np
from flint import arb, arb_poly

from ...arithmetic.balls import ball, working_precision
from ...arithmetic.intervals import Intervals

_NOT_ZERO = arb(2) ** -4000  # so that the function 0 has a logarithm


def _approx_times() -> list[float]:
    """Each τ > 0 gives a bound, and the least is taken."""
    return [2.0 ** (k / 2) for k in range(-26, 9)]


@cache
def _kernel(d: int) -> tuple[Intervals, Intervals]:
    """At each time τ: the logarithm of the heat kernel at 0, and tanh(τ/4)."""
    with working_precision():
        times = list(map(arb, _approx_times()))
        peaks = [-tau.expm1().log() * d / 2 - (arb(d) / 2).lgamma() for tau in times]
        return Intervals.enclose(peaks), Intervals.enclose([(tau / 4).tanh() for tau in times])


class Majorant:
    """A bound on |Σ c_j ψ_j(√scale·x)|, from the pairs (λ_j, c_j), at x = 2tω with complex t and a real direction ω.

    The one pair (Λ, 1) gives a bound on the Euclidean length of (ψ_j(x)), over all λ_j ≤ Λ.
    """

    def __init__(self, d: int, scale: Fraction, terms: Iterable[tuple[Fraction, arb]]) -> None:
        squares: dict[int, arb] = {}
        with working_precision():
            for eigenvalue, c in terms:
                twice = ceil(2 * eigenvalue)
                squares[twice] = squares.get(twice, arb(0)) + c.abs_upper() ** 2
            series = arb_poly([squares.get(k, 0) for k in range(max(squares) + 1)]) + _NOT_ZERO
            sums = Intervals.enclose([series((arb(tau) / 2).exp()).log() for tau in _approx_times()])
            peaks, tanh = _kernel(d)
            half_scale = Intervals.enclose(ball(scale / 2))
            # At each τ, the logarithm of the bound is start − decay·(Re t)² + growth·(Im t)².
            self.start = (sums + peaks) * Intervals.exact(0.5)
            self.decay, self.growth = tanh * half_scale, tanh.reciprocal() * half_scale

    def at(self, real: np.ndarray, imaginary: np.ndarray | float = 0.0, least_decay: float = 0.0) -> np.ndarray:
        """Where |Re t| ≥ real and |Im t| ≤ imaginary. Farther out it falls at least as e^{−least_decay·(Re t)²}."""
        a, b = (Intervals.exact(np.asarray(x, dtype=float)[..., None]) for x in (real, imaginary))
        logarithms = self.start - self.decay * a * a + self.growth * b * b
        best = np.where(self.decay.low >= least_decay, logarithms.high, np.inf).min(axis=-1)
        return Intervals.exact(best).apply("exp").magnitude()
