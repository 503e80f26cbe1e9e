"""Bounds on a function, shell by shell. docs/proofs/general.md, "Shells"."""

from dataclasses import dataclass

import numpy as np
from flint import arb

from ...arithmetic.intervals import Intervals
from ...statement.evaluation import PowerLaw


@dataclass(frozen=True)
class Sizes:
    """A bound on |g| in each shell, from the origin outwards; ∞ where there is none. One number stands for all shells.

    Two shells are special. In the `first`, r ≤ ε, the bound has a further factor (ε/r)^exponent, with exponent ≥ 0.
    The `far` one reaches to infinity, so it has no finite volume.
    """

    values: np.ndarray
    exponent: float = 0.0

    @staticmethod
    def of(bounded: np.ndarray, far: float | np.ndarray, exponent: float = 0.0) -> "Sizes":
        return Sizes(np.append(bounded, far), exponent)

    @property
    def first(self) -> PowerLaw:
        return PowerLaw(float(self.values[0]), self.exponent)

    @property
    def bounded(self) -> np.ndarray:
        """In all shells but the far one."""
        return self.values[:-1]

    @property
    def far(self) -> float:
        return float(self.values[-1])

    def with_first(self, law: PowerLaw) -> "Sizes":
        return Sizes(np.append(law.size, self.values[1:]), law.exponent)

    def with_far(self, size: float) -> "Sizes":
        return Sizes.of(self.bounded, size, self.exponent)

    def __add__(self, other: "Sizes") -> "Sizes":
        """Since ε/r ≥ 1, the larger exponent serves for both."""
        return Sizes(
            (Intervals.exact(self.values) + Intervals.exact(other.values)).magnitude(),
            max(self.exponent, other.exponent),
        )

    def __mul__(self, other: "Sizes") -> "Sizes":
        """∞ may stand for what is undefined, so it stays ∞ beside a 0."""
        exponent = float((Intervals.exact(self.exponent) + Intervals.exact(other.exponent)).high)
        product = (Intervals.exact(self.values) * Intervals.exact(other.values)).magnitude()
        return Sizes(np.where(np.isinf(self.values) | np.isinf(other.values), np.inf, product), exponent)


def uniform(value: arb | float) -> Sizes:
    return Sizes(Intervals.enclose(arb(value)).magnitude())
