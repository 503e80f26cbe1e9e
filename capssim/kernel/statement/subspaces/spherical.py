"""Classes of real spherical harmonics in d = 3, with a parity in x₃: axial, or alternating about the x₃ axis."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from math import factorial, prod

import numpy as np
from flint import arb, ctx

from ...arithmetic.balls import ball, working_precision
from .base import Harmonic, Subspace
from .polar import cosine_table, midpoint_angles, midpoint_count, polar_angle

LATITUDE_CELLS = 96
AZIMUTH_CELLS = 32


def _guarded(harmonics: Sequence[Harmonic]) -> AbstractContextManager[None]:
    """Gegenbauer polynomials cancel by up to 2.6 bits a degree, in their arguments too."""
    return working_precision(ctx.prec + 3 * max(h.l for h in harmonics))


def _table(harmonics: Sequence[Harmonic], latitudes: Sequence[tuple[arb, arb]], angles: Sequence[arb]) -> np.ndarray:
    """Y on the product of latitudes (cos ϑ, sin ϑ) and azimuths. P_l^k carries no Condon–Shortley sign."""
    rows = []
    for (l, k), azimuthal in zip(harmonics, cosine_table([h.k for h in harmonics], angles), strict=True):
        norm = ball(Fraction((2 * l + 1) * factorial(l - k), factorial(l + k))).sqrt() * prod(range(1, 2 * k, 2))
        legendre = [
            norm * prod([sine] * k, start=cosine.gegenbauer_c(l - k, arb(2 * k + 1) / 2)) for cosine, sine in latitudes
        ]
        rows.append(np.outer(np.array(legendre), azimuthal).ravel())
    return np.array(rows)


def _latitude_count(degree: int) -> int:
    """Invariant functions are even in x₃, so the positive half of a Gauss–Legendre rule is enough."""
    return degree // 4 + 1


class Spherical(Subspace):
    """Orders k = first, 3·first, … (0 alone if first = 0), and degrees with l − k ≡ parity mod 2."""

    def __init__(self, first: int, parity: int) -> None:
        super().__init__(3, first + parity)
        self.first = first
        self.fold = 2 * first or 1

    def orders(self, l: int) -> Sequence[int]:
        if l < self.lowest_degree or (l - self.lowest_degree) % 2:
            return []
        return range(self.first, l + 1, self.fold) if self.first else [0]

    def rule(self, harmonics: Sequence[Harmonic], degree: int, order: int) -> tuple[np.ndarray, np.ndarray]:
        half = _latitude_count(degree)
        angles = midpoint_angles(self.fold, order)
        with _guarded(harmonics):
            roots = [arb.legendre_p_root(2 * half, i, weight=True) for i in range(half)]
            table = _table(harmonics, [(root, (1 - root * root).sqrt()) for root, _ in roots], angles)
        return table, np.array([weight / len(angles) for _, weight in roots for _ in angles])

    def rule_size(self, degree: int, order: int) -> int:
        return _latitude_count(degree) * midpoint_count(self.fold, order)

    def grid(self, harmonics: Sequence[Harmonic]) -> tuple[np.ndarray, list[arb]]:
        with _guarded(harmonics):
            rise, turn = arb.pi() / (2 * LATITUDE_CELLS), arb.pi() / (self.fold * AZIMUTH_CELLS)
            latitudes = [((i * rise).cos(), (i * rise).sin()) for i in range(LATITUDE_CELLS + 1)]
            angles = [i * turn for i in range(AZIMUTH_CELLS + 1 if self.first else 1)]
            slacks = [self.height(h) * (h.l**2 * rise * rise + h.k**2 * turn * turn) / 8 for h in harmonics]
            return _table(harmonics, latitudes, angles), slacks

    def height(self, harmonic: Harmonic) -> arb:
        return arb(2 * harmonic.l + 1).sqrt()

    def value(self, harmonic: Harmonic, point: Sequence[Fraction]) -> arb:
        x, y, height = point if any(point) else (Fraction(0), Fraction(0), Fraction(1))
        with _guarded([harmonic]):
            radius = ball(x * x + y * y + height * height).sqrt()
            latitude = ball(height) / radius, ball(x * x + y * y).sqrt() / radius
            return _table([harmonic], [latitude], [polar_angle(point)])[0, 0]
