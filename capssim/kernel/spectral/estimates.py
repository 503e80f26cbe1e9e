"""The Newton–Kantorovich bounds, and what else both methods know of ū. docs/proofs/mathematics.md, "The bounds"."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from math import factorial

from ..arithmetic.exact import ratio_text
from ..interface.method import Details
from ..statement.approximation import Approximation
from .problem import Problem
from .zeros import Signs


@dataclass(frozen=True)
class Bounds:
    """Exact numbers that bound ‖T(ū) − ū‖ ≤ y and ‖DT(u)‖ ≤ z1 + Σ z[k]·δ^{k−1}/divisor(k), where δ = ‖L(u − ū)‖.

    The method `panels` has no z. Its `growth` bounds ‖DT(u) − DT(ū)‖ within the radii of existence and of uniqueness.
    """

    y: Fraction
    z1: Fraction
    z: dict[Fraction, Fraction]
    growth: tuple[Fraction, Fraction] | None = None


def divisor(k: Fraction) -> int:
    """(k−1)! for a derivative bound Z_k, and 1 for a Hölder constant."""
    return factorial(k.numerator - 1) if k.denominator == 1 else 1


def named(bounds: Bounds) -> dict[str, Fraction]:
    """Y, Z1, Z2, …, and Z5/3 for the Hölder constant of p = 5/3; or Y, Z1, Zmin and Zmax."""
    growth = dict(zip(("Zmin", "Zmax"), bounds.growth or (), strict=False))
    return {"Y": bounds.y, "Z1": bounds.z1} | growth | {f"Z{ratio_text(k)}": value for k, value in bounds.z.items()}


@dataclass(frozen=True)
class SpectralEstimates(ABC):
    """`norm` encloses ‖Lū‖, and `details` are the parts of Z₁. Signs are those of each solution within `delta` of ū."""

    bounds: Bounds
    norm: tuple[Fraction, Fraction]
    details: Details

    @abstractmethod
    def variation(self, delta: Fraction) -> Fraction:
        """A bound on ‖DT(u) − DT(ū)‖ within delta of ū, beyond what the z of the bounds give."""

    @abstractmethod
    def bounds_within(self, smallest: Fraction, greatest: Fraction) -> Bounds:
        """All that a certificate with these radii must store."""

    @abstractmethod
    def even_powers(self, problem: Problem, approximation: Approximation) -> set[Fraction]:
        """The p for which the bounds take u^p in the place of |u|^{p−1}u, so that u* must be shown positive."""

    @abstractmethod
    def zeros(self, problem: Problem, approximation: Approximation, delta: Fraction) -> Signs:
        """For a problem whose zeros can be counted."""

    @abstractmethod
    def check_positive(self, problem: Problem, approximation: Approximation, delta: Fraction) -> None:
        """Raise NotProved unless the problem has one component, and that is positive."""

    def positive_components(self, delta: Fraction) -> list[str]:
        """Those that are shown so without a count of zeros."""
        return []

    def nonzero_components(self, delta: Fraction) -> list[str]:
        return []
