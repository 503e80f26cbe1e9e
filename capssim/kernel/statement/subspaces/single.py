"""Classes with one harmonic, of modulus 1: radial (l = 0), odd on the line (l = 1) and vortices e^{ilθ}."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from flint import arb

from .base import Harmonic, Subspace
from .directions import Directions, Group


class SingleHarmonic(Subspace):
    """Only the radial factor g is computed with: for odd f, f(g·Y) = f(g)·Y because |Y| = 1."""

    is_single = True

    def __init__(self, d: int, l: int) -> None:
        super().__init__(Group(d, 0, mirrored=True, flat=True, isotropic=True), l)
        self.odd, self.winding = d == 1 and l == 1, l if d == 2 else 0

    def orders(self, l: int) -> Sequence[int]:
        return [0] if l == self.lowest_degree else []

    def factors(
        self, harmonics: Sequence[Harmonic], directions: Directions, along: str
    ) -> tuple[np.ndarray, np.ndarray]:
        size = arb({"r": 1, "polar": 0, "azimuth": self.winding}[along])
        signs = [angle.cos() if self.odd else arb(1) for angle in directions.angles]
        return np.full((len(harmonics), len(directions.latitudes)), size), np.array([signs] * len(harmonics))

    def height(self, harmonic: Harmonic) -> arb:
        return arb(1)

    def value(self, harmonic: Harmonic, point: Sequence[Fraction]) -> arb:
        """sign(x) on the line; 1 for a vortex, whose reported profile is g."""
        return arb(-1 if self.d == 1 and harmonic.l == 1 and point[0] < 0 else 1)
