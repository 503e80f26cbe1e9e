"""Formulas on real or complex balls.

Assumes that each ball meets the real axis. Guarantees that if the result is finite, then the formula has an analytic
continuation from the axis to all of the balls, and the result encloses it.

A step that may meet a pole, a cut or a corner gives NaN. Sums and products keep NaN, and the other steps give it for
any argument that is not finite, so that a bounded function such as atan cannot hide it.
"""

from collections.abc import Callable
from functools import partial, reduce
from operator import mul
from typing import Any

import numpy as np
from flint import acb, arb

from ...arithmetic.float_balls import FloatBalls
from ..expression import Base, Power, Real
from .evaluator import Evaluator


def _not_analytic(x: arb | acb) -> Any:
    """NaN, real or complex as x is."""
    return x * arb.nan()


def _is_clear_of_cuts(function: str, x: Any) -> bool:
    """Only log and atan have any. At a pole of tanh, Arb itself gives no finite value."""
    if function == "log":
        return x.real > 0
    if function == "atan":  # its cuts run from ±i along the imaginary axis
        return abs(x.imag) < 1 or x.real != 0
    return True


def _function(function: str, x: Any) -> Any:
    return getattr(x, function)() if x.is_finite() and _is_clear_of_cuts(function, x) else _not_analytic(x)


def _power(power: Power, plain: int | None, x: Any, exponent: Any) -> Any:
    """`plain` is n if the factor is xⁿ, with n < 0. Any other needs Re x ≠ 0, where |x| continues as x or as −x."""
    if plain is not None:
        return (1 / x) ** -plain if x.is_finite() and x != 0 else _not_analytic(x)
    sign = -1 if x.real < 0 else 1
    logarithm = _function("log", x * sign)
    return reduce(mul, [logarithm] * power.logs, _function("exp", logarithm * exponent) * sign**power.signed)


def _each(function: Callable[..., arb | acb], *arrays: Any) -> Any:
    return np.asarray(np.frompyfunc(function, len(arrays), 1)(*arrays))


class Balls(Evaluator):
    """Arb balls, single or in arrays."""

    def number(self, value: arb) -> Any:
        return np.array(value)

    def each(self, function: Callable[..., arb | acb], *arguments: Any) -> Any:
        """A function of single balls, on every entry."""
        return _each(function, *arguments)

    def apply(self, function: str, argument: Any) -> Any:
        return self.each(partial(_function, function), argument)

    def real_power(self, base: Base, value: Any, power: Power) -> Any:
        return self.each(partial(_power, power, power.plain(base)), value, self(power.exponent))

    def scalar(self, expression: Real) -> Any:
        return np.asarray(self(expression)).item()


class Floats(Evaluator):
    """FloatBalls. Sums and products are taken in float64, and all else in Arb."""

    def number(self, value: arb) -> FloatBalls:
        return FloatBalls.enclose(value)

    def apply(self, function: str, argument: FloatBalls) -> FloatBalls:
        return FloatBalls.enclose(_each(partial(_function, function), argument.balls()))

    def real_power(self, base: Base, value: FloatBalls, power: Power) -> FloatBalls:
        one = partial(_power, power, power.plain(base))
        return FloatBalls.enclose(_each(one, value.balls(), self(power.exponent).balls()))
