"""What the matching needs of one piece of the half line. docs/proofs/shooting.md, "Pieces"."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb, arb_poly

from ..arithmetic.balls import ball, working_precision
from ..arithmetic.float_balls import EPSILON, TINY, FloatBalls
from ..statement.expression import Expr
from .equation.ode import Ode
from .profile import Settings
from .series.numbers import Numbers

SLOPE_BITS = 64  # slopes are needed to few digits


def above(value: arb) -> float:
    return float(FloatBalls.enclose(value).magnitude())


def product_bound(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Entry by entry, at least the product of two arrays ≥ 0. It keeps entries of very different sizes apart."""
    return left @ right * (1 + (left.shape[-1] + 4) * EPSILON) + TINY


def product(left: FloatBalls, right: FloatBalls) -> FloatBalls:
    """A matrix product whose radius is bounded entry by entry, and not by the lengths of rows and columns."""
    slack = FloatBalls.exact(np.abs(right.mid) * ((left.mid.shape[-1] + 1) * EPSILON)) + FloatBalls.exact(right.rad)
    spreads = product_bound(np.abs(left.mid), slack.magnitude()), product_bound(left.rad, right.magnitude())
    return FloatBalls(left.mid @ right.mid, sum_bound(*spreads))


def sum_bound(*terms: np.ndarray) -> np.ndarray:
    """At least the sum of a few arrays ≥ 0, each of which may have been rounded twice."""
    return sum(terms[1:], terms[0]) * (1 + (len(terms) + 4) * EPSILON) + TINY


def widened(balls: FloatBalls, radii: np.ndarray) -> FloatBalls:
    return balls + FloatBalls(np.zeros_like(radii), radii)


def mapped(r: Fraction | arb, origin: Fraction, unit: Fraction) -> arb:
    """(r − origin)/unit."""
    return (r - ball(origin)) / ball(unit) if isinstance(r, arb) else ball((r - origin) / unit)


def polynomial_of(coefficients: Sequence[Fraction]) -> arb_poly:
    return arb_poly(list(map(ball, coefficients)))


class Affine(NamedTuple):
    """Numbers that belong to a solution on a piece, as functions of its offsets ξ from ū.

    For any solution in the tube they lie in values + slopes·ξ, and between two such they change by slopes·(ξ − ξ′).
    """

    values: list[arb]
    slopes: FloatBalls


class Setting:
    """What all pieces share: the constants of ū to many digits, and their ranges in the tube to few."""

    def __init__(self, ode: Ode, constants: Sequence[Fraction], settings: Settings) -> None:
        self.ode = ode
        with working_precision(settings.precision):
            centres = dict(zip(ode.constants, map(ball, constants), strict=True))
            self.tube = ball(settings.tube).upper()
            self.centre = Numbers(centres, settings.precision)
            self.wide = Numbers({symbol: x + arb(0, self.tube) for symbol, x in centres.items()}, SLOPE_BITS)


class Piece(ABC):
    """Its offsets ξ are `size` numbers of its own, and then those of the constants.

    Its tables have one more column, for the response to the residual of ū divided by `scale`.
    """

    setting: Setting
    size: int
    scale: arb

    def affine(self, values: Sequence[arb], table: FloatBalls) -> Affine:
        """From the values at ū, and a table."""
        with working_precision(self.setting.centre.bits):
            responses = table[:, -1].balls()
            return Affine(
                [x + self.scale * response for x, response in zip(values, responses, strict=True)], table[:, :-1]
            )

    @abstractmethod
    def at(self, r: Fraction | arb) -> Affine:
        """The ODE's variables, at a radius of this piece. One that is not rational is given by a ball."""

    @abstractmethod
    def integral(self, integrand: Expr) -> Affine:
        """Against dr, over the piece."""

    @abstractmethod
    def reach(self) -> np.ndarray:
        """Bounds on its own offsets, for every function in the tube."""

    @abstractmethod
    def stays_in_tube(self, radii: np.ndarray, unit: arb) -> bool:
        """Whether, for all |ξ| ≤ unit·radii, the bounds keep a solution strictly inside the tube, so that it exists."""

    @abstractmethod
    def distance(self, offsets: FloatBalls, unit: arb) -> arb:
        """A bound on |u − ū| at a step, or on |v − series| at an end, for ξ in unit·offsets."""

    def with_residual(self, offsets: FloatBalls, unit: arb) -> FloatBalls:
        """The column by which a table is multiplied, in this unit."""
        return FloatBalls.stack([offsets, FloatBalls.enclose([self.scale / unit])])[:, None]
