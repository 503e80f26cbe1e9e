"""What the matching needs of one piece of the half line. docs/proofs/shooting.md, "Pieces"."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from ..arithmetic.balls import ball, working_precision
from ..arithmetic.float_balls import FloatBalls
from ..statement.expression import Expr, Symbol
from .equation.ode import Ode
from .profile import Coefficient, Settings
from .series.numbers import Numbers
from .tables import enclose, stack

SLOPE_BITS = 64  # slopes are needed to few digits


def mapped(r: Fraction | arb, origin: Fraction, unit: Fraction) -> arb:
    """(r − origin)/unit."""
    return (r - ball(origin)) / ball(unit) if isinstance(r, arb) else ball((r - origin) / unit)


class Affine(NamedTuple):
    """Numbers that belong to a solution on a piece, as functions of its offsets ξ from ū.

    For any solution in the tube they lie in values + slopes·ξ, and between two such they change by slopes·(ξ − ξ′).
    """

    values: list[arb]
    slopes: FloatBalls


class Setting:
    """What all pieces share: the constants of ū to many digits, and their ranges in the tube to few.

    Along a curve, ū has `powers` powers of σ, and `known` are constants that vary with σ but are not solved for.
    """

    def __init__(
        self,
        ode: Ode,
        constants: Sequence[Coefficient],
        settings: Settings,
        known: Mapping[Symbol, tuple[Fraction, Fraction]] | None = None,
        powers: int = 1,
    ) -> None:
        self.ode = ode
        with working_precision(settings.precision):
            self.tube = ball(settings.tube).upper()
            self.centre = Numbers({}, settings.precision, powers, known)
            self.wide = Numbers({}, SLOPE_BITS, min(powers, powers // 2 + 2), known)
            for numbers, width in ((self.centre, arb(0)), (self.wide, self.tube)):
                for symbol, value in zip(ode.constants, constants, strict=True):
                    numbers.values[symbol] = numbers.number(value) + arb(0, width)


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
    def excursion(self, radii: np.ndarray, unit: arb) -> arb:
        """The width of a tube that holds the solution, for all |ξ| ≤ unit·radii, while it is in the given tube."""

    def stays_in_tube(self, radii: np.ndarray, unit: arb) -> bool:
        """If so, the solution exists for all those offsets."""
        return bool(self.excursion(radii, unit) < self.setting.tube)

    @abstractmethod
    def distance(self, offsets: FloatBalls, unit: arb) -> arb:
        """A bound on |u − ū| at a step, or on |v − series| at an end, for ξ in unit·offsets."""

    def with_residual(self, offsets: FloatBalls, unit: arb) -> FloatBalls:
        """The column by which a table is multiplied, in this unit."""
        return stack([offsets, enclose([self.scale / unit])])[:, None]
