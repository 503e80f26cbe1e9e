"""The approximate solution ū, exactly: a series at each end, and a polynomial on each step between them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

ODE = "ode"
FREE = ("none", "value", "slope")

Coefficient = Any
"""A Fraction. Along a curve it is a tuple of them, one for each power of σ."""

Polynomials = tuple[tuple[Coefficient, ...], ...]
"""The coefficients for each real part, from τ⁰ up."""


Section = tuple[Fraction, ...]
"""A plane among the constants of a curve: its normal, and then the product of the normal with its points."""


@dataclass(frozen=True)
class Remainder:
    """How to bound y = v − series for one component. It decides how sharp the bounds are, never whether they hold.

    y is measured against τ^weight. m = root/τ^steepness is about a root of its Riccati equation, and z = θy − m·y.
    `free` says which of y ("value") and z ("slope") may be chosen at τ = 1.
    """

    weight: int
    free: str = "none"
    root: tuple[Fraction, Fraction] = (Fraction(0), Fraction(0))
    steepness: int = 0


@dataclass(frozen=True)
class Series:
    """v at an end, in τ = (r/radius)^power. The parts of a fast component have no coefficients."""

    radius: Fraction
    power: Fraction
    polynomials: Polynomials
    remainders: tuple[Remainder, ...]


@dataclass(frozen=True)
class Stride:
    """u on one step, in a τ that runs from −1 where the last piece ended to 1 at `end`."""

    end: Fraction
    polynomials: Polynomials


@dataclass(frozen=True)
class Profile:
    constants: tuple[Coefficient, ...]
    origin: Series
    steps: tuple[Stride, ...]
    tail: Series

    @property
    def pieces(self) -> list[Series | Stride]:
        return [self.origin, *self.steps, self.tail]

    @property
    def nodes(self) -> list[Fraction]:
        return [self.origin.radius, *(step.end for step in self.steps)]


@dataclass(frozen=True)
class Settings:
    """Every slope is enclosed on the `tube`: all functions and constants that are at most so far from those of ū."""

    precision: int
    tube: Fraction
    method: str = ODE
    sections: tuple[Section, ...] = ()  # of a segment, at its two ends
