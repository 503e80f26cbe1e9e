"""Functions on 0 < τ ≤ 1 that may have a pole at 0, or vanish there to every order. docs/proofs/taylor-models.md."""

from fractions import Fraction
from math import floor, inf
from typing import Any

from flint import arb

from ...arithmetic.balls import lower
from ...statement.expression import Power
from .models import Order
from .numbers import Unbounded

MOST_SHIFT = 2**20  # so that orders fit in an array of integers


class Germ:
    """τ^shift times a `Model` or a `Formal` that does not vanish at τ = 0 to a whole order. 0 has the shift ∞."""

    __slots__ = ("series", "shift")
    shift: Any  # a whole number, or ∞

    def __init__(self, series: Any, shift: Order = 0) -> None:
        """A shift that is no whole number keeps only the size of the series."""
        if shift < -MOST_SHIFT:
            raise Unbounded("a formula may grow like too high a power")
        if MOST_SHIFT < shift < inf:
            series, shift = series.blurred(0), MOST_SHIFT
        if shift != inf and shift != floor(shift):
            series, shift = series.blurred(shift - floor(shift)), floor(shift)
        order = series.valuation()
        if inf in (shift, order):
            self.series, self.shift = series.number(0), inf
        else:
            self.series = series.shifted(-floor(order)) if order >= 1 else series
            self.shift = floor(shift) + floor(order)

    @property
    def is_zero(self) -> bool:
        return self.shift == inf

    @property
    def order(self) -> Order:
        """Of its remainder."""
        return self.shift + self.series.order

    def __add__(self, other: "Germ") -> "Germ":
        first, second = (self, other) if self.shift <= other.shift else (other, self)
        if second.is_zero:
            return first
        return Germ(first.series + second.series.shifted(second.shift - first.shift), first.shift)

    def __neg__(self) -> "Germ":
        return Germ(-self.series, self.shift)

    def __sub__(self, other: "Germ") -> "Germ":
        return self + -other

    def __mul__(self, other: "Germ") -> "Germ":
        return Germ(self.series * other.series, self.shift + other.shift)

    def blurred(self) -> "Germ":
        """Times any function that is at most 1 in size."""
        return Germ(self.series.blurred(0), self.shift)

    def _bounded(self) -> Any:
        """As a series, if it has no pole."""
        return self.series if self.is_zero else self.series.shifted(self.shift)

    def sign_of_pole(self) -> int:
        """0 if there is no pole, or its sign is not known."""
        return self.series.sign() if self.shift < 0 else 0

    def exp(self) -> "Germ":
        if self.shift >= 0:
            return Germ(self._bounded().exp())
        if self.sign_of_pole() >= 0:
            raise Unbounded("an exponential may grow faster than every power")
        shift, series = self.series.fading(-self.shift)
        return Germ(series, shift)

    def sin_cos(self) -> tuple["Germ", "Germ"]:
        if self.shift < 0:
            return (Germ(self.series.number(1).blurred(0)),) * 2
        sine, cosine = self._bounded().sin_cos()
        return Germ(sine), Germ(cosine)

    def atan(self) -> "Germ":
        if self.shift < 0:
            raise Unbounded("the argument of atan has a pole of no known sign")
        return Germ(self._bounded().atan())

    def raised(self, power: Power, exponent: arb) -> "Germ":
        """|f|^exponent · sign(f)^signed · (log|f|)^logs."""
        if self.is_zero or not self.shift:
            return Germ(self.series.raised(power, exponent))
        exact = power.exponent
        shift = self.shift * exact if isinstance(exact, Fraction) else lower(self.shift * exponent)
        modulus = self.series.raised(power._replace(logs=0), exponent)
        if isinstance(exact, Fraction) and not power.logs:
            return Germ(modulus, shift)
        if power.logs:
            if not self.series.sign():
                return Germ(self._without_pole().raised(power, exponent))
            modulus, shift = self._with_logarithms(modulus, power.logs), shift - Fraction(power.logs, 8)
        return Germ(modulus.blurred(0), shift)

    def _without_pole(self) -> Any:
        if self.shift < 0:
            raise Unbounded("the argument of a logarithm may vanish")
        return self._bounded()

    def _with_logarithms(self, modulus: Any, logs: int) -> Any:
        """|log f| ≤ (|log series| + 3·|shift|)·τ^(−1/8), since |log τ| ≤ (8/e)·τ^(−1/8)."""
        logarithm = self.series.raised(Power(Fraction(0), logs=1), arb(0)).blurred(0)
        logarithm += self.series.number(3 * abs(self.shift)).blurred(0)
        for _ in range(logs):
            modulus = modulus * logarithm
        return modulus
