"""The basis on the half line: every power of x but x¹, times a Gaussian.

Even Laguerre functions converge slowly there, because u^q·u′ has a kink at 0. The polynomials orthonormal for
e^{−τ²} on τ > 0 are well conditioned; the kernel's even and odd Laguerre modes are not, and are used only exactly.
"""

from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np
from flint import arb, arb_poly

from ....kernel.arithmetic.balls import working_precision
from ....kernel.spectral.laguerre import project
from ....kernel.spectral.rays import Ray
from ....kernel.statement.approximation import KINK_DEGREE, Mode
from ....kernel.statement.subspaces import Harmonic
from .expansions import Expansion
from .grids import Array, Grid

BITS_PER_DEGREE = 10


@lru_cache(maxsize=8)
def _recurrence(count: int) -> tuple[list[arb], list[arb]]:
    """τ·h_k = b_{k+1}h_{k+1} + a_k·h_k + b_k·h_{k−1}, with h_0 = 1/b_0, by Chebyshev's algorithm on the moments."""
    with working_precision(BITS_PER_DEGREE * count + 128):
        current = np.array([(arb(k + 1) / 2).gamma() for k in range(2 * count + 2)])
        previous = np.array([arb(1), *[arb(0)] * (len(current) + 1)])
        centres, links = [], []
        for _ in range(count):
            centres.append((current[1] / current[0] - previous[1] / previous[0]).mid())
            ratio = (current[0] / previous[0]).mid()
            links.append(ratio.sqrt().mid())
            previous, current = current, current[2:] - current[1:-1] * centres[-1] - previous[2:-2] * ratio
        return centres, links


class HalfLineExpansion(Expansion):
    """Polynomials of degree 2n + 1 in τ = √scale·t with no slope at 0, times e^{−τ²/2}."""

    def __init__(self, grid: Grid, name: str) -> None:
        super().__init__(grid, name)
        self.n, self.scale, self.count = grid.n, grid.scale, 2 * grid.n + 2
        s, t = float(grid.scale), grid.t
        slopes_at_zero = self._derivatives(np.zeros(1))[1]
        self.neumann = np.linalg.qr(slopes_at_zero, mode="complete")[0][:, 1:].T
        q, dq, ddq = ((self.neumann @ table)[None] for table in self._derivatives(t))
        self.table = q
        self.slope_table = (dq - (s + 1) * t * q) / 2
        self.image_table = (t * t + 1) / 4 * q - (ddq - 2 * s * t * dq + (s * s * t * t - s) * q) / 4

    def _counts(self) -> dict[Harmonic, int]:
        return {Harmonic(0): 2 * self.grid.n + 1}

    def _derivatives(self, t: Array) -> Array:
        """h_k and its first two t-derivatives, each times the Gaussian: 3 × degrees × radii."""
        centres, links = (np.array(column, dtype=float) for column in _recurrence(self.count + 1))
        root = np.sqrt(float(self.scale))
        tau, table = root * t, np.zeros((3, self.count + 1, len(t)))
        half_gaussian = np.exp(-np.minimum(tau * tau / 4, 700))  # in two halves, lest it underflow
        table[0, 1] = np.sqrt(root) * half_gaussian / links[0]
        for k in range(self.count - 1):
            following = (tau - centres[k]) * table[:, k + 1] - links[k] * table[:, k]
            following[1:] += root * np.array([[1], [2]]) * table[:2, k + 1]
            table[:, k + 2] = following / links[k + 1]
        return table[:, 1:] * half_gaussian

    def tabulate(self, t: Array) -> Array:
        return (self.neumann @ self._derivatives(t)[0])[None]

    @cached_property
    def _polynomials(self) -> list[arb_poly]:
        centres, links = _recurrence(self.count + 1)
        polynomials = [arb_poly(), arb_poly([1 / links[0]])]
        for k in range(self.count - 1):
            following = polynomials[-1] * arb_poly([-centres[k], 1]) - polynomials[-2] * links[k]
            polynomials.append(following * (1 / links[k + 1]))
        return polynomials[1:]

    def modes(self, c: Array) -> dict[Mode, arb]:
        with working_precision(BITS_PER_DEGREE * self.count + 128):
            weights = (c @ self.neumann * float(self.scale) ** 0.25).tolist()
            q = sum((p * arb(weight) for p, weight in zip(self._polynomials, weights, strict=True)), arb_poly())
            half = Fraction(1, 2)
            modes: dict[Mode, arb] = {}
            # Leaving out the coefficient of τ¹, a rounding error, makes u′(0) = 0 exact.
            for l, count in ((0, self.n + 1), (KINK_DEGREE, self.n)):
                part = Ray([((half, l % 2), arb_poly(q.coeffs()[l::2]).left_shift(l // 2))])
                values = project(part, l, -half, count) if count else []
                modes |= {Mode(l, 0, m): value.mid() for m, value in enumerate(values)}
            return modes
