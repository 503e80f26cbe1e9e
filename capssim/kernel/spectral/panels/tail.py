"""Bounds on formulas in ū beyond the last panel. docs/proofs/general.md, "The tail"."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from math import ceil, log2

import numpy as np
from flint import arb

from ...arithmetic.balls import ball
from ...arithmetic.intervals import Intervals
from ...statement.expression import Expr, R, Symbol, gaussian, of
from ...statement.fading import far_sup

ABOVE_E = 3  # a short number above e
DIRECTIONS = [Symbol("direction", axis=axis) for axis in (1, 2, 3)]


def far_directions(d: int) -> dict[Symbol, Intervals]:
    """The line has just two, which keeps x away from 0."""
    return dict.fromkeys(DIRECTIONS, Intervals.exact([-1, 1]) if d == 1 else Intervals.around_zero(1))


def least(*bounds: arb) -> arb:
    """Of some upper bounds, the best; ∞ if none is finite."""
    return min((bound.upper() for bound in bounds if bound.is_finite()), default=arb.pos_inf())


@lru_cache(maxsize=1024)
def _decaying(expression: Expr, rate: Fraction) -> Expr:
    fields = expression.symbols("field", "image")
    return expression.substitute(lambda atom: gaussian(-rate) * of(atom) if atom in fields else None)


def far_volume(d: int, reach: float, rate: Fraction) -> arb:
    """∫ e^{−rate·z} z^α dz over t ≥ reach."""
    return (ball(rate) * reach * reach).gamma_upper(arb(d) / 2) / ball(rate) ** (arb(d) / 2)


class Tail:
    """For t ≥ reach ≥ 1, where each field is at most its size times e^{1 − t²/reach²}."""

    def __init__(
        self, d: int, reach: float, sizes: Mapping[Symbol, float], constants: Mapping[Symbol, Intervals]
    ) -> None:
        self.d, self.reach, self.sizes = d, reach, sizes
        self.rate = Fraction(1, 2 ** (ceil(2 * log2(reach)) + 1))  # below 1/reach²
        # Each field is e^{−rate·z} times a number in this range.
        fields = {symbol: Intervals.around_zero(size) * Intervals.exact(ABOVE_E) for symbol, size in sizes.items()}
        values = {**constants, **fields, **far_directions(d), R: Intervals.between(2 * reach, np.inf)}
        self._values = values

    def sup(self, expression: Expr) -> float:
        return far_sup(_decaying(expression, self.rate), self._values)

    def norm(self, expression: Expr, q: int) -> arb:
        """In L^q."""
        rate = self.rate / 8
        return least(self.sup(expression * gaussian(rate)) * far_volume(self.d, self.reach, q * rate).root(q))
