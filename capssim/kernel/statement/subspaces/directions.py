"""Rules for the mean over the sphere. docs/proofs/mathematics.md, "Symmetry classes"."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx

from ...arithmetic.balls import working_precision

Convert = Callable[[np.ndarray], Any]
"""Takes an array of Arb balls to the arithmetic in which a table is wanted."""


def outer(latitudes: np.ndarray, azimuths: np.ndarray, convert: Convert = np.asarray) -> Any:
    """Functions × directions, from the two factors of each function."""
    return (convert(latitudes)[:, :, None] * convert(azimuths)[:, None, :]).reshape(len(latitudes), -1)


@dataclass(frozen=True)
class Directions:
    """Each latitude (cos ϑ, sin ϑ) with each azimuth. On the line, the azimuths 0 and π are the two directions."""

    latitudes: list[tuple[arb, arb]]
    angles: list[arb]
    latitude_weights: list[arb]

    @property
    def weights(self) -> np.ndarray:
        return np.array([weight / len(self.angles) for weight in self.latitude_weights for _ in self.angles])

    def frame(self, vector: str) -> np.ndarray:
        """The Cartesian components, 3 × directions, of the unit vector along "r", "polar" or "azimuth"."""
        up, out = np.array(self.latitudes).T
        cosine, sine = np.array([(angle.cos(), angle.sin()) for angle in self.angles]).T
        level, around = np.full(len(up), arb(1)), np.full(len(sine), arb(1))
        latitudes = {"r": [out, out, up], "polar": [up, up, -out], "azimuth": [level, level, 0 * level]}[vector]
        return outer(
            np.array(latitudes), np.array([*([-sine, cosine] if vector == "azimuth" else [cosine, sine]), around])
        )


class Group(NamedTuple):
    """What leaves an integrand unchanged.

    That is the turn by 2π/fold about the x₃ axis, or with fold 0 every such turn; x₂ ↦ −x₂ if `mirrored`; the change of
    sign of x₃, or on the line of x, if `flat`; and every rotation if `isotropic`.
    """

    d: int
    fold: int = 1
    mirrored: bool = False
    flat: bool = False
    isotropic: bool = False

    def _azimuths(self, order: int) -> int:
        if self.d == 1 or self.fold == 0:
            return 2 if self.d == 1 and not self.flat else 1
        return order // (2 * self.fold) + 1 if self.mirrored else order // self.fold + 1

    def _latitudes(self, degree: int) -> int:
        """For what is even in x₃, the positive half of a Gauss–Legendre rule is enough."""
        return 1 if self.d != 3 or self.isotropic else degree // 4 + 1 if self.flat else degree // 2 + 1

    def size(self, degree: int, order: int) -> int:
        return self._latitudes(degree) * self._azimuths(order if self.d == 3 else degree)

    def rule(self, degree: int, order: int) -> Directions:
        """Exact for every invariant polynomial up to this degree and, for d = 3, this azimuthal order."""
        count, rows = self._azimuths(order if self.d == 3 else degree), self._latitudes(degree)
        if self.d > 1 and self.fold and self.mirrored:
            angles = [arb.pi() * (2 * i + 1) / (2 * count * self.fold) for i in range(count)]
        else:
            angles = [arb.pi() * (2 * i) / (count * (self.fold or 1)) for i in range(count)]
        if self.d != 3 or self.isotropic:
            return Directions([(arb(0), arb(1))], angles, [arb(1)])
        with working_precision(ctx.prec + 3 * degree):  # a harmonic cancels by up to 2.6 bits a degree
            roots = [arb.legendre_p_root(rows * (1 + self.flat), i, weight=True) for i in range(rows)]
            latitudes = [(root, (1 - root * root).sqrt()) for root, _ in roots]
        return Directions(latitudes, angles, [weight / (2 - self.flat) for _, weight in roots])
