"""The sizes of a proof in H²(μ)."""

from dataclasses import dataclass
from fractions import Fraction

from .. import limits
from ..errors import BadInput

PANELS = "panels"  # the general method, which format 1 lacks
METHODS = ("sharp", "paper", PANELS)


@dataclass(frozen=True)
class Settings:
    """They decide how sharp the bounds are, never whether they hold.

    With the method `panels`, the norm takes each unknown constant times its weight, and for a tall profile the
    inverse may stop at the harmonic degree `inverse_l`, or go on to the level `inverse_reach` with fewer functions.
    """

    inverse_n: int
    precision: int
    method: str = "sharp"
    weights: tuple[Fraction, ...] = ()
    inverse_l: int | None = None
    inverse_reach: int | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.inverse_n <= limits.MAX_INVERSE_N:
            raise BadInput(f"expected inverse_n from 0 to {limits.MAX_INVERSE_N}", "inverse_n")
        least = limits.MIN_PANEL_PRECISION if self.method == PANELS else limits.MIN_PRECISION
        if not least <= self.precision <= limits.MAX_PRECISION:
            raise BadInput(f"expected a precision from {least} to {limits.MAX_PRECISION} bits", "precision")
        if self.method != PANELS and (self.weights or (self.inverse_l, self.inverse_reach) != (None, None)):
            raise BadInput(f"weights, inverse_l and inverse_reach belong to the method {PANELS}", "method")
        if not all(Fraction(1, limits.MAX_WEIGHT) <= weight <= limits.MAX_WEIGHT for weight in self.weights):
            raise BadInput(f"expected weights from 1/{limits.MAX_WEIGHT} to {limits.MAX_WEIGHT}", "weights")
        if self.inverse_l is not None and not 2 <= self.inverse_l <= 2 * limits.MAX_INVERSE_N:
            raise BadInput(f"expected inverse_l from 2 to {2 * limits.MAX_INVERSE_N}", "inverse_l")
        if self.inverse_reach is not None and not self.inverse_n < self.inverse_reach <= limits.MAX_INVERSE_REACH:
            raise BadInput(f"expected inverse_reach above inverse_n, up to {limits.MAX_INVERSE_REACH}", "inverse_reach")
        if self.method not in METHODS:
            raise BadInput(f"expected the method {' or '.join(METHODS)}", "method")
