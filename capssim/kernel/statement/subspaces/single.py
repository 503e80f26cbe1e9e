"""Classes with one harmonic, of modulus 1: radial (l = 0), odd on the line (l = 1) and vortices e^{ilθ}."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from flint import arb

from .base import Harmonic, Subspace


class SingleHarmonic(Subspace):
    """Only the radial factor g is computed with: for odd f, f(g·Y) = f(g)·Y because |Y| = 1."""

    is_single = True

    def orders(self, l: int) -> Sequence[int]:
        return [0] if l == self.lowest_degree else []

    def rule(self, harmonics: Sequence[Harmonic], degree: int, order: int) -> tuple[np.ndarray, np.ndarray]:
        return np.full((len(harmonics), 1), arb(1)), np.full(1, arb(1))

    def rule_size(self, degree: int, order: int) -> int:
        return 1

    def grid(self, harmonics: Sequence[Harmonic]) -> tuple[np.ndarray, list[arb]]:
        return np.full((len(harmonics), 1), arb(1)), [arb(0)] * len(harmonics)

    def height(self, harmonic: Harmonic) -> arb:
        return arb(1)

    def value(self, harmonic: Harmonic, point: Sequence[Fraction]) -> arb:
        """sign(x) on the line; 1 for a vortex, whose reported profile is g."""
        return arb(-1 if self.d == 1 and harmonic.l == 1 and point[0] < 0 else 1)
