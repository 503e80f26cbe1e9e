"""Taylor models: a polynomial, and a bound on the rest. docs/proofs/taylor-models.md, Lemmas 1 to 3.

The coefficients are balls, so one model stands for a family of functions. For each member, the polynomial of a result
depends only on the polynomials of the operands, and never on their remainders.
"""

from fractions import Fraction
from functools import reduce
from math import floor, inf
from typing import Any, TypeAlias

import numpy as np
from flint import arb, arb_poly, ctx

from ...arithmetic.balls import ball, lower
from ...arithmetic.float_balls import FloatBalls
from ...statement.expression import Power
from .numbers import Unbounded, finite
from .varying import as_polynomial, as_series, layers_of
from .varying import polynomial as polynomial_of

Order: TypeAlias = int | Fraction | float
"""An exact exponent of τ. The only float is ∞, the order of 0."""

_UNIT, _ZERO, _NOTHING = arb(0, 1), arb(0), arb_poly()
_PARTS = [arb(k / 16, 1 / 16) for k in range(-15, 16, 2)]  # of [−1, 1]
_LOG_SHARE = Fraction(1, 8)  # of a positive exponent, given up to absorb logarithms


def _values(polynomial: arb_poly) -> arb:
    """For all |τ| ≤ 1, and all σ."""
    return arb_poly.__call__(polynomial, _UNIT)


def size(polynomial: arb_poly) -> arb:
    """A bound on its modulus for |τ| ≤ 1."""
    return _values(polynomial).abs_upper()


def _from_order(polynomial: arb_poly, order: int) -> arb:
    """c with |its terms from this order on| ≤ c·|τ|^order."""
    return size(polynomial.right_shift(order)) if polynomial.length() > order else _ZERO


def _primitive_of(defect: arb_poly) -> tuple[arb, int]:
    """A bound on ∫₀^τ|defect|, for a defect whose terms below τ^(cap−1) cancel against some that are left out."""
    return _from_order(defect, ctx.cap - 1) / ctx.cap, ctx.cap


class Model:
    """|f(τ) − polynomial(τ)| ≤ error·|τ|^order for |τ| ≤ 1, or for 0 < τ ≤ 1. It is cut at `ctx.cap` terms."""

    __slots__ = ("error", "order", "polynomial")

    def __init__(self, polynomial: arb_poly, *remainders: tuple[arb, Order]) -> None:
        if polynomial.length() > ctx.cap:
            remainders += ((_from_order(polynomial, ctx.cap), ctx.cap),)
            polynomial = polynomial.truncate(ctx.cap)
        self.polynomial, self.error = polynomial, _ZERO
        self.order: Order = inf
        for error, order in remainders:
            if not error.is_zero():
                self.error, self.order = finite(self.error + error.abs_upper()).upper(), min(self.order, order)

    @staticmethod
    def constant(value: arb) -> "Model":
        return Model(polynomial_of([value]))

    @staticmethod
    def bounded(error: arb, order: Order = 0) -> "Model":
        return Model(_NOTHING, (error, order))

    def __add__(self, other: "Model") -> "Model":
        return Model(self.polynomial + other.polynomial, (self.error, self.order), (other.error, other.order))

    def __neg__(self) -> "Model":
        return Model(-self.polynomial, (self.error, self.order))

    def __sub__(self, other: "Model") -> "Model":
        return self + -other

    def __mul__(self, other: "Model") -> "Model":
        remainders = [
            (one.error * size(another.polynomial), one.order)
            for one, another in ((self, other), (other, self))
            if one.order < inf
        ]
        both = self.error * other.error, self.order + other.order
        return Model(self.polynomial * other.polynomial, *remainders, both)

    def range(self) -> arb:
        """Where the sum of the coefficients' sizes leaves the sign in doubt, τ is taken in parts."""
        values = _values(self.polynomial)
        if values.contains(0) and 4 * abs(values.mid()) > values.rad():
            values = reduce(arb.union, (arb_poly.__call__(self.polynomial, part) for part in _PARTS))
        return finite(values + _UNIT * self.error)

    def size(self) -> arb:
        return self.range().abs_upper()

    def sign_of_pole(self) -> int:
        """A model has none."""
        return 0

    def sign(self) -> int:
        """0 if it is not shown to keep one."""
        values = self.range()
        return 1 if values > 0 else -1 if values < 0 else 0

    def in_floats(self, count: int) -> tuple[np.ndarray, float]:
        """Exact coefficients for each power of σ, and a bound on the distance of f from their polynomial."""
        layers = layers_of(self.polynomial)
        coefficients = np.nan_to_num([[float(layer[k]) for k in range(count)] for layer in layers])
        gaps = (size(layer - arb_poly(own)) for layer, own in zip(layers, coefficients.tolist(), strict=True))
        distance = sum(gaps, self.error)
        return coefficients, float(FloatBalls.enclose(distance).magnitude())

    # The elementary functions. Each Taylor polynomial nearly solves the function's own ODE, which bounds its error.

    def _series(self, beside: arb | None = None) -> Any:
        return as_series(self.polynomial, ctx.cap, beside)

    def exp(self) -> "Model":
        values, taylor = self.range(), as_polynomial(self._series().exp())
        defect, order = _primitive_of(taylor * self.polynomial.derivative())
        growth = (2 * _from_order(self.polynomial, 1)).exp()
        return Model(taylor, (growth * defect, order), (values.upper().exp() * self.error, self.order))

    def sin_cos(self) -> tuple["Model", "Model"]:
        sine, cosine = map(as_polynomial, self._series().sin_cos())
        defects = [_primitive_of(part * self.polynomial.derivative()) for part in (sine, cosine)]
        return Model(sine, *defects, (self.error, self.order)), Model(cosine, *defects, (self.error, self.order))

    def atan(self) -> "Model":
        try:
            taylor = as_polynomial(self._series().atan())
        except ValueError:  # along a curve, the ball of 1 + f² may hold 0
            raise Unbounded("the argument of atan changes too much along a segment") from None
        defect = _primitive_of((self.polynomial * self.polynomial + 1) * taylor.derivative())
        return Model(taylor, defect, (self.error, self.order))

    def _log(self) -> "Model":
        """For f > 0."""
        least, taylor = self.range().lower(), as_polynomial(self._series().log())
        defect, order = _primitive_of(self.polynomial * taylor.derivative())
        return Model(taylor, (defect / least, order), (self.error / least, self.order))

    def _power(self, exponent: arb) -> "Model":
        """For f > 0."""
        values, base, series = self.range(), self.polynomial, self._series(exponent)
        taylor = as_polynomial(series.inv() if exponent == -1 else (series.log() * exponent).exp())

        def most(power: arb) -> arb:
            return (values.lower() ** power).max(values.upper() ** power)

        defect, order = _primitive_of(base * taylor.derivative() - base.derivative() * taylor * exponent)
        slope = abs(exponent) * most(exponent - 1)
        return Model(taylor, (most(exponent) * most(-exponent - 1) * defect, order), (slope * self.error, self.order))

    def raised(self, power: Power, exponent: arb) -> "Model":
        """|f|^exponent · sign(f)^signed · (log|f|)^logs. Where f may vanish, the exponent must be positive."""
        if not (sign := self.sign()):
            return self._raised_near_zero(exponent, power.logs)
        modulus = self if sign > 0 else -self
        result = modulus._power(exponent)
        for logarithm in [modulus._log()] * power.logs if power.logs else ():
            result = result * logarithm
        return -result if power.signed and sign < 0 else result

    def _raised_near_zero(self, exponent: arb, logs: int) -> "Model":
        if not exponent > 0:
            raise Unbounded("a divisor, or the argument of a logarithm or of a sign, may vanish")
        whole, least = self.blurred(0), lower(exponent)
        most, order = whole.error, _times(whole.order, least)
        if most.is_zero() or not logs:
            return Model.bounded(most if most.is_zero() else most**exponent, order)
        share = ball(least * _LOG_SHARE)  # |log x| ≤ max(x^c, x^−c)/c for every c > 0
        bound = (most ** (exponent - share)).max(most ** (exponent + share)) * (logs / share) ** logs
        return Model.bounded(bound, _times(order, 1 - _LOG_SHARE))

    # What a germ asks of its series, for 0 < τ ≤ 1.

    @property
    def is_only_a_size(self) -> bool:
        """Then its family holds t·f with f, for 0 ≤ t ≤ 1."""
        return not self.polynomial.length()

    def number(self, value: int) -> "Model":
        return Model.constant(arb(value))

    def valuation(self) -> Order:
        """An order to which f vanishes at 0."""
        count = self.polynomial.length()
        return min(self.order, next((k for k in range(count) if not self.polynomial[k].is_zero()), inf))

    def shifted(self, k: int) -> "Model":
        """Times τ^k. k is at least minus the valuation."""
        if k >= ctx.cap:
            return self.blurred(k)
        polynomial = self.polynomial.left_shift(k) if k >= 0 else self.polynomial.right_shift(-k)
        return Model(polynomial, (self.error, self.order + k))

    def blurred(self, order: Order) -> "Model":
        """Times any function that is at most τ^order in size."""
        if (valuation := self.valuation()) == inf:
            return self
        return Model.bounded(_from_order(self.polynomial, floor(valuation)) + self.error, valuation + order)

    def fading(self, steepness: int) -> tuple[Order, "Model"]:
        """exp(f/τ^steepness) for f < 0, as a shift and a series: 1/τ^s ≥ 1 − s·log τ."""
        rate = -self.range().upper()
        return floor(lower(rate * steepness)), Model.bounded((-rate).exp())


def _times(order: Order, factor: Fraction) -> Order:
    return order if order == inf else order * factor
