"""The whole line, with no symmetry: the harmonics 1 and sign x."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from flint import arb

from .base import Harmonic, Subspace
from .directions import Directions, Group


class Line(Subspace):
    def __init__(self) -> None:
        super().__init__(Group(1), 0)

    def orders(self, l: int) -> Sequence[int]:
        return [0] if l in (0, 1) else []

    def factors(
        self, harmonics: Sequence[Harmonic], directions: Directions, along: str
    ) -> tuple[np.ndarray, np.ndarray]:
        signs = [[(h.l * angle).cos() for angle in directions.angles] for h in harmonics]
        return np.full((len(harmonics), 1), arb(int(along == "r"))), np.array(signs)

    def height(self, harmonic: Harmonic) -> arb:
        return arb(1)

    def value(self, harmonic: Harmonic, point: Sequence[Fraction]) -> arb:
        return arb(-1 if harmonic.l and point[0] < 0 else 1)
