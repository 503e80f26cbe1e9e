"""What the kernel needs to know of a symmetry class. docs/proofs/mathematics.md, "Symmetry classes"."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from ...arithmetic.float_balls import FloatBalls
from .directions import Convert, Directions, Group, outer


class Harmonic(NamedTuple):
    """An angular factor Y of mean square 1: its degree l, and for d = 3 its azimuthal order k.

    A negative k stands for a sine: sin |k|θ for d = 3, and with k = −1, sin lθ in the plane.
    """

    l: int
    k: int = 0


Basis = dict[Harmonic, int]
"""Eigenfunctions of L: for each harmonic, the radial indices 0 ≤ m < count. Vectors and matrices take this order."""


class Subspace(ABC):
    """The span of the eigenfunctions whose harmonics have a symmetry. Tables are harmonics × directions, of balls."""

    is_single = False  # whether there is one harmonic only, so that the profile is a function of r
    turn = 0  # the azimuthal orders are ±turn, modulo the group's fold
    odd = False  # whether its functions change sign with x₃, or on the line with x
    sines = False  # whether they change sign with x₂
    winding = 0  # l, for a vortex g·e^{ilθ}: tables hold g, and the modulus of its azimuthal derivative

    def __init__(self, group: Group, lowest_degree: int) -> None:
        """The group fixes each function of the class up to a sign, or for a vortex up to a phase."""
        self.group, self.d = group, group.d
        self.lowest_degree = lowest_degree
        self.alpha = Fraction(self.d, 2) - 1
        self.lowest_eigenvalue = self.eigenvalue(lowest_degree, 0)
        self.is_radial = self.is_single and lowest_degree == 0

    @abstractmethod
    def orders(self, l: int) -> Sequence[int]:
        """Every k for which the harmonic (l, k) lies in the class."""

    @abstractmethod
    def factors(
        self, harmonics: Sequence[Harmonic], directions: Directions, along: str
    ) -> tuple[np.ndarray, np.ndarray]:
        """The factors in latitude and in azimuth of Y, or of its gradient on the sphere along "polar" or "azimuth"."""

    def table(
        self, harmonics: Sequence[Harmonic], directions: Directions, along: str = "r", convert: Convert = np.asarray
    ) -> Any:
        return outer(*self.factors(harmonics, directions, along), convert)

    def rule(self, harmonics: Sequence[Harmonic], degree: int, order: int) -> tuple[np.ndarray, np.ndarray]:
        """A table and weights that average, exactly, any invariant function up to this degree and azimuthal order."""
        directions = self.group.rule(degree, order)
        return self.table(harmonics, directions), directions.weights

    def rule_size(self, degree: int, order: int) -> int:
        """The number of directions in that rule."""
        return self.group.size(degree, order)

    def grid(self, harmonics: Sequence[Harmonic]) -> tuple[FloatBalls, list[arb]]:
        """A table and slacks such that sup|Σ c_h Y_h| ≤ max over the table's directions + Σ |c_h|·slack_h."""
        table = self.table(harmonics, self.group.rule(0, 0), convert=FloatBalls.enclose)
        return table, [arb(0)] * len(harmonics)  # a class with more than two directions has a grid of its own

    @abstractmethod
    def height(self, harmonic: Harmonic) -> arb:
        """A bound on sup|Y|."""

    @abstractmethod
    def value(self, harmonic: Harmonic, point: Sequence[Fraction]) -> arb:
        """Y in the direction of a point with d coordinates; in any direction if the point is 0."""

    def eigenvalue(self, l: int, m: int) -> Fraction:
        """Of H, which orders the basis in levels. A proof takes its linear part from spectral/linear_part.py."""
        return Fraction(self.d + l, 2) + m

    def _counts(self, levels: int, degree: int | None) -> dict[int, int]:
        top = self.lowest_degree + 2 * levels
        return {l: (top - l) // 2 + 1 for l in range((top if degree is None else min(top, degree)) + 1)}

    def basis(self, levels: int, degree: int | None = None) -> Basis:
        """The eigenfunctions with eigenvalue at most λ₀ + levels, up to a harmonic degree if one is given."""
        return {Harmonic(l, k): count for l, count in self._counts(levels, degree).items() for k in self.orders(l)}

    def order(self, levels: int, degree: int | None = None) -> int:
        """The size of that basis, without building it."""
        return sum(len(self.orders(l)) * count for l, count in self._counts(levels, degree).items())

    def eigenvalues(self, basis: Basis) -> list[Fraction]:
        return [self.eigenvalue(harmonic.l, m) for harmonic, count in basis.items() for m in range(count)]

    def next_eigenvalue(self, levels: int) -> Fraction:
        """λ₊: the lowest eigenvalue in the class that `basis(levels)` leaves out."""
        degrees = range(self.lowest_degree + 1, self.lowest_degree + 2 * levels + 2, 2)
        half_step = any(self.orders(l) for l in degrees)
        return self.lowest_eigenvalue + levels + (Fraction(1, 2) if half_step else 1)
