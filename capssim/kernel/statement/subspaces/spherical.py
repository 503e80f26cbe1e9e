"""Classes of spherical harmonics in d = 3: axial, alternating about the x₃ axis, a vortex line, and no symmetry."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from math import factorial, prod

import numpy as np
from flint import arb, ctx

from ...arithmetic.balls import ball, working_precision
from ...arithmetic.float_balls import FloatBalls
from .base import Harmonic, Subspace
from .directions import Directions, Group
from .polar import polar_angle, wave_table

LATITUDE_CELLS = 96
AZIMUTH_CELLS = 32


def _guarded(harmonics: Sequence[Harmonic]) -> AbstractContextManager[None]:
    """Gegenbauer polynomials cancel by up to 2.6 bits a degree, in their arguments too."""
    return working_precision(ctx.prec + 3 * max(h.l for h in harmonics))


def _legendre(l: int, k: int, latitudes: Sequence[tuple[arb, arb]], along: str) -> list[arb]:
    """P_l^k of mean square 1, with no Condon–Shortley sign; its derivative in ϑ; or for k > 0, it over sin ϑ."""
    norm = ball(Fraction((2 * l + 1) * factorial(l - k), factorial(l + k))).sqrt() * prod(range(1, 2 * k, 2))

    def part(sines: int, step: int, cosine: arb, sine: arb) -> arb:
        if sines < 0 or k + step > l:
            return arb(0)
        return norm * prod([sine] * sines, start=cosine.gegenbauer_c(l - k - step, arb(2 * (k + step) + 1) / 2))

    if along == "polar":
        return [k * at[0] * part(k - 1, 0, *at) - (2 * k + 1) * part(k + 1, 1, *at) for at in latitudes]
    return [part(k - (along == "azimuth"), 0, *at) for at in latitudes]


class Spherical(Subspace):
    """Orders k = first, 3·first, …, and degrees with l − k ≡ parity mod 2, if there is a parity.

    With first = 0 there is one order, the winding; or the multiples of a `fold`; or all, if the class is `free`.
    """

    def __init__(self, first: int, parity: int | None, winding: int = 0, free: bool = False, fold: int = 0) -> None:
        super().__init__(
            Group(3, 2 * first or fold or int(free), not free, parity is not None), first + winding + (parity or 0)
        )
        self.turn, self.odd, self.winding = first, parity == 1, winding

    def orders(self, l: int) -> Sequence[int]:
        if l < self.lowest_degree:
            return []
        fold = self.group.fold
        orders = range(self.turn if self.group.mirrored else -l, l + 1, fold) if fold else [self.winding]
        return [k for k in orders if (l - k) % 2 == self.odd] if self.group.flat else orders

    def factors(
        self, harmonics: Sequence[Harmonic], directions: Directions, along: str
    ) -> tuple[np.ndarray, np.ndarray]:
        with _guarded(harmonics):
            rows = {at: _legendre(*at, directions.latitudes, along) for at in {(l, abs(k)) for l, k in harmonics}}
        if self.winding:
            waves = np.full((len(harmonics), len(directions.angles)), arb(self.winding if along == "azimuth" else 1))
        else:
            waves = wave_table([h.k for h in harmonics], directions.angles, along == "azimuth")
        return np.array([rows[l, abs(k)] for l, k in harmonics]), waves

    def grid(self, harmonics: Sequence[Harmonic]) -> tuple[FloatBalls, list[arb]]:
        _, fold, mirrored, flat, _ = self.group
        with _guarded(harmonics):
            rise, turn = arb.pi() / (2 * LATITUDE_CELLS), arb.pi() / (fold * AZIMUTH_CELLS) if fold else arb(0)
            latitudes = [((i * rise).cos(), (i * rise).sin()) for i in range(LATITUDE_CELLS * (2 - flat) + 1)]
            angles = [i * turn for i in range(AZIMUTH_CELLS * (2 - mirrored) + 1 if fold else 1)]
        slacks = [self.height(h) * (h.l**2 * rise * rise + h.k**2 * turn * turn) / 8 for h in harmonics]
        return self.table(harmonics, Directions(latitudes, angles, []), convert=FloatBalls.enclose), slacks

    def height(self, harmonic: Harmonic) -> arb:
        return arb(2 * harmonic.l + 1).sqrt()

    def value(self, harmonic: Harmonic, point: Sequence[Fraction]) -> arb:
        x, y, height = (Fraction(0), Fraction(0), Fraction(1)) if all(x == 0 for x in point) else point
        with _guarded([harmonic]):
            radius = ball(x * x + y * y + height * height).sqrt()
            latitude = ball(height) / radius, ball(x * x + y * y).sqrt() / radius
        return self.table([harmonic], Directions([latitude], [polar_angle(point)], []))[0, 0]
