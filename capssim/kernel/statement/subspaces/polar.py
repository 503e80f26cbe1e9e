"""Planar classes of cosines: dihedral (l = 0, k, 2k, …) and alternating (l = k, 3k, 5k, …)."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from flint import arb

from ...arithmetic.balls import ball
from .base import Harmonic, Subspace

GRID_CELLS = 256


def cosine_table(frequencies: Sequence[int], angles: Sequence[arb]) -> np.ndarray:
    """√2·cos(lθ), or 1 for l = 0."""
    root_two = arb(2).sqrt()
    rows = {l: [root_two * (l * angle).cos() if l else arb(1) for angle in angles] for l in set(frequencies)}
    return np.array([rows[l] for l in frequencies])


def midpoint_count(fold: int, frequency: int) -> int:
    return frequency // (2 * fold) + 1


def midpoint_angles(fold: int, frequency: int) -> list[arb]:
    """Angles whose plain mean is exact for cos(j·fold·θ) whenever j·fold ≤ frequency."""
    count = midpoint_count(fold, frequency)
    return [arb.pi() * (2 * i + 1) / (2 * count * fold) for i in range(count)]


def polar_angle(point: Sequence[Fraction]) -> arb:
    """|θ|, which is enough for cosines and keeps clear of the branch cut."""
    return arb.atan2(ball(abs(point[1])), ball(point[0]))


class Polar(Subspace):
    """Frequencies first, first + fold, …, with first = 0 or fold/2. Then |u| is even and 2π/fold-periodic."""

    def __init__(self, first: int, fold: int) -> None:
        super().__init__(2, first)
        self.fold = fold

    def orders(self, l: int) -> Sequence[int]:
        return [0] if l >= 0 and l % self.fold == self.lowest_degree else []

    def rule(self, harmonics: Sequence[Harmonic], degree: int, order: int) -> tuple[np.ndarray, np.ndarray]:
        angles = midpoint_angles(self.fold, degree)
        return cosine_table([h.l for h in harmonics], angles), np.full(len(angles), arb(1) / len(angles))

    def rule_size(self, degree: int, order: int) -> int:
        return midpoint_count(self.fold, degree)

    def grid(self, harmonics: Sequence[Harmonic]) -> tuple[np.ndarray, list[arb]]:
        step = arb.pi() / (self.fold * GRID_CELLS)
        table = cosine_table([h.l for h in harmonics], [i * step for i in range(GRID_CELLS + 1)])
        return table, [self.height(h) * h.l**2 * step * step / 8 for h in harmonics]

    def height(self, harmonic: Harmonic) -> arb:
        return arb(2 if harmonic.l else 1).sqrt()

    def value(self, harmonic: Harmonic, point: Sequence[Fraction]) -> arb:
        return cosine_table([harmonic.l], [polar_angle(point)])[0, 0]
