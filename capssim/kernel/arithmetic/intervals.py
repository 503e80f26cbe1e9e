"""Arrays of real intervals in float64, whose ends may be infinite. NaN marks what may be undefined.

Balls cannot hold [1, ∞), and lose the sign of a wide positive product. docs/proofs/statement.md, "Ranges".
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb

from .float_balls import EPSILON

LEAST = 2.0**-1000  # covers underflow in the conversion of a ball
_HUGE = 2.0**1000


def _down(x: np.ndarray) -> np.ndarray:
    return np.nextafter(x, -np.inf)


def _up(x: np.ndarray) -> np.ndarray:
    return np.nextafter(x, np.inf)


def _times(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """An infinite end is not attained, so 0 times it is 0."""
    return np.where((a == 0) & np.isinf(b) | np.isinf(a) & (b == 0), 0.0, a * b)


@dataclass(frozen=True)
class Intervals:
    low: np.ndarray
    high: np.ndarray

    @staticmethod
    def between(low: Any, high: Any) -> "Intervals":
        return Intervals(*np.broadcast_arrays(np.asarray(low, dtype=float), np.asarray(high, dtype=float)))

    @staticmethod
    def exact(values: Any) -> "Intervals":
        return Intervals.between(values, values)

    @staticmethod
    def around_zero(radius: Any) -> "Intervals":
        return Intervals.between(-np.asarray(radius), radius)

    @staticmethod
    def enclose(balls: Any) -> "Intervals":
        """From Arb balls. float() of a ball is within one ulp of its midpoint. A sign that is certain is kept."""
        array = np.asarray(balls, dtype=object)
        parts = np.array([(float(x), float(x.rad()), x >= 0, x <= 0) for x in array.flat]).reshape(*array.shape, 4)
        mid, rad = parts[..., 0], parts[..., 1]
        spread = (rad + EPSILON * np.abs(mid)) * (1 + 4 * EPSILON) + LEAST
        low, high = (np.where(np.isinf(spread), end * np.inf, mid + end * spread) for end in (-1, 1))
        return Intervals(_down(low), _up(high))._with_signs(parts[..., 2] > 0, parts[..., 3] > 0)

    def _with_signs(self, nonnegative: Any, nonpositive: Any) -> "Intervals":
        low = np.where(nonnegative, np.maximum(self.low, 0), self.low)
        return Intervals(low, np.where(nonpositive, np.minimum(self.high, 0), self.high))

    def __getitem__(self, index: Any) -> "Intervals":
        return Intervals(self.low[index], self.high[index])

    def __neg__(self) -> "Intervals":
        return Intervals(-self.high, -self.low)

    def __add__(self, other: "Intervals") -> "Intervals":
        low, high = self.low + other.low, self.high + other.high  # a sum that rounds to 0 is 0
        return Intervals(np.where(low == 0, 0.0, _down(low)), np.where(high == 0, 0.0, _up(high)))

    def __sub__(self, other: "Intervals") -> "Intervals":
        return self + -other

    def __mul__(self, other: "Intervals") -> "Intervals":
        ends = np.array([_times(a, b) for a in (self.low, self.high) for b in (other.low, other.high)])
        (up, down), (other_up, other_down) = ((x.low >= 0, x.high <= 0) for x in (self, other))
        zero = up & down | other_up & other_down
        return Intervals(_down(ends.min(axis=0)), _up(ends.max(axis=0)))._with_signs(
            zero | up & other_up | down & other_down, zero | up & other_down | down & other_up
        )

    def __abs__(self) -> "Intervals":
        return Intervals(np.maximum(np.maximum(self.low, -self.high), 0), np.maximum(-self.low, self.high))

    def sign(self) -> "Intervals":
        """An end at 0 takes the sign of the rest."""
        low, high = np.where(self.low >= 0, 1.0, -1.0), np.where((self.high > 0) | (self.low >= 0), 1.0, -1.0)
        return Intervals(low, high).unless(self.undefined)

    def reciprocal(self) -> "Intervals":
        """For intervals ≥ 0."""
        return Intervals(np.maximum(_down(1 / np.abs(self.high)), 0), _up(1 / np.abs(self.low)))

    def hull(self, other: "Intervals") -> "Intervals":
        return Intervals(np.minimum(self.low, other.low), np.maximum(self.high, other.high))

    def within(self, other: "Intervals") -> "Intervals":
        """Narrowed by a second enclosure, where that is defined."""
        return Intervals(np.fmax(self.low, other.low), np.fmin(self.high, other.high)).unless(self.undefined)

    def unless(self, undefined: Any) -> "Intervals":
        return Intervals(np.where(undefined, np.nan, self.low), np.where(undefined, np.nan, self.high))

    @property
    def undefined(self) -> np.ndarray:
        return np.isnan(self.low) | np.isnan(self.high)

    def magnitude(self) -> np.ndarray:
        """Bounds on the absolute values; ∞ for what may be undefined."""
        return np.where(self.undefined, np.inf, abs(self).high)

    def width(self) -> np.ndarray:
        return np.where(self.undefined, np.inf, (self - self).high)

    def total(self) -> arb:
        """A bound on the sum of all the magnitudes."""
        return arb(float(self.magnitude().sum() * (1 + (self.low.size + 2) * EPSILON)))

    def _increasing(self, function: Callable[[arb], arb], least: float, most: float) -> "Intervals":
        """An increasing function with these limits. An end too far out is moved inwards, or takes the limit."""
        ends, where = np.unique(np.nan_to_num(np.clip([self.low, self.high], -_HUGE, _HUGE)), return_inverse=True)
        values = Intervals.enclose([function(arb(x)) for x in ends.tolist()])[where.reshape(2, *self.low.shape)]
        low = np.where(self.low <= -_HUGE, least, np.fmax(values.low[0], least))
        high = np.where(self.high >= _HUGE, most, np.fmin(values.high[1], most))
        return Intervals(low, high).unless(self.undefined)

    def apply(self, function: str) -> "Intervals":
        """The range of one of the formulas' functions. log 0 is −∞."""
        if function in ("sin", "cos"):  # their slopes are at most 1
            near = Intervals.exact(np.clip(np.nan_to_num(self.low / 2 + self.high / 2), -(2.0**40), 2.0**40))
            centre = Intervals.enclose(np.frompyfunc(lambda x: getattr(arb(x), function)(), 1, 1)(near.low))
            wide = centre + Intervals.around_zero((self - near).magnitude())
            return Intervals(np.maximum(wide.low, -1), np.minimum(wide.high, 1)).unless(self.undefined)
        if function == "cosh":
            return abs(self)._increasing(arb.cosh, 1, np.inf)
        if function == "exp":  # far out, Arb gives up on the exponent
            return self._increasing(lambda x: x.max(-(2**10)).min(2**10).exp(), 0, np.inf)
        most = {"log": np.inf, "sinh": np.inf, "tanh": 1.0, "atan": 1.571}[function]
        argument = self.hull(Intervals.between(self.low, LEAST)) if function == "log" else self
        result = argument._increasing(getattr(arb, function), -most, most)
        return result.unless(self.low < 0) if function == "log" else result
