"""Planar classes: dihedral (cosines with l = 0, k, 2k, …), alternating (l = k, 3k, 5k, …), and no symmetry."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np
from flint import arb

from ...arithmetic.balls import ball
from ...arithmetic.float_balls import FloatBalls
from .base import Harmonic, Subspace
from .directions import Directions, Group

GRID_CELLS = 256


def wave_table(orders: Sequence[int], angles: Sequence[arb], derivative: bool = False) -> np.ndarray:
    """√2·cos kθ for k > 0, 1 for k = 0 and √2·sin |k|θ for k < 0; or their derivatives."""
    root_two = arb(2).sqrt()

    @cache
    def row(k: int) -> list[arb]:
        return [root_two * ((k * angle).cos() if k > 0 else (-k * angle).sin()) if k else arb(1) for angle in angles]

    return np.array([[-k * x for x in row(-k)] if derivative else row(k) for k in orders])


def polar_angle(point: Sequence[Fraction]) -> arb:
    """θ, from |θ|, which keeps clear of the branch cut."""
    return arb.atan2(ball(abs(point[1])), ball(point[0])) * (-1 if point[1] < 0 else 1)


class Polar(Subspace):
    """Frequencies first, first + fold, …, with first = 0 or fold/2. Then |u| is 2π/fold-periodic."""

    def __init__(self, first: int, fold: int, mirrored: bool = True) -> None:
        super().__init__(Group(2, fold, mirrored), first)
        self.turn = first

    def orders(self, l: int) -> Sequence[int]:
        if l < 0 or l % self.group.fold != self.turn:
            return []
        return [0] if self.group.mirrored or not l else [0, -1]

    def factors(
        self, harmonics: Sequence[Harmonic], directions: Directions, along: str
    ) -> tuple[np.ndarray, np.ndarray]:
        waves = wave_table([-h.l if h.k else h.l for h in harmonics], directions.angles, along == "azimuth")
        return np.full((len(harmonics), 1), arb(int(along != "polar"))), waves

    def grid(self, harmonics: Sequence[Harmonic]) -> tuple[FloatBalls, list[arb]]:
        step = arb.pi() / (self.group.fold * GRID_CELLS)
        angles = [i * step for i in range(GRID_CELLS * (2 - self.group.mirrored) + 1)]
        table = self.table(harmonics, Directions([], angles, []), convert=FloatBalls.enclose)
        return table, [self.height(h) * h.l**2 * step * step / 8 for h in harmonics]

    def height(self, harmonic: Harmonic) -> arb:
        return arb(2 if harmonic.l else 1).sqrt()

    def value(self, harmonic: Harmonic, point: Sequence[Fraction]) -> arb:
        return self.table([harmonic], Directions([], [polar_angle(point)], []))[0, 0]
