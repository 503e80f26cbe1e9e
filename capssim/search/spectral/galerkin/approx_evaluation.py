"""Formulas on a grid, with no rigour: in float64, or in the midpoints of Arb balls."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from math import isfinite
from typing import Any

import numpy as np
from flint import arb

from ....kernel.statement.evaluation import Evaluator
from ....kernel.statement.expression import GAUSS, Base, Call, Expr, Power, R, Real, Symbol, expr
from ....kernel.statement.fading import FADE, fading_parts
from ....kernel.statement.invariance import without_fields

LARGEST_LOG = 345  # of a Gaussian weight: e^{z/2}·sin(e^{−z/2}φ) stays finite, and still tends to φ
LEAST_SUM = 1e-300  # under a power: u²/√(u² + v²) stays finite where the squares underflow
SMALL_FIELD = 1e-3  # below it, e^u − 1 loses more to rounding than a three-point rule for its integral does
_MEAN_RULE = [(0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18)]  # Gauss–Legendre on [0, 1]


class Numbers(Evaluator):
    """Arrays of float64."""

    def __call__(self, expression: Real) -> Any:
        return float(expression) if isinstance(expression, Fraction) else super().__call__(expression)

    def number(self, value: arb) -> Any:
        if not isfinite(number := float(value)):
            raise OverflowError
        return number

    def apply(self, function: str, argument: Any) -> Any:
        return getattr(np, "arctan" if function == "atan" else function)(argument)

    def real_power(self, base: Base, value: Any, power: Power) -> Any:
        size = np.maximum(np.abs(value), LEAST_SUM if isinstance(base, Call) else 0)
        result = size ** self(power.exponent) * (np.sign(value) if power.signed else 1)
        return result * np.log(np.where(size > 0, size, 1)) ** power.logs if power.logs else result

    def factor(self, base: Base, power: Power) -> Any:
        if base == GAUSS:
            return np.exp(np.clip(self(power.exponent) * self.values[R] ** 2 / 4, -LARGEST_LOG, LARGEST_LOG))
        return super().factor(base, power)

    def side(self, formula: Expr) -> Any:
        """Where u is small, what cancels in e^{z/2}(e^u − 1) is taken as the integral of its derivative."""
        if not (delicate := _cancelling(formula)) or (parts := fading_parts(delicate)) is None:
            return self(formula)
        _, start, slope = parts
        mean = self(start) + sum(weight * Numbers({**self.values, FADE: node})(slope) for node, weight in _MEAN_RULE)
        # A source in L² is at most about e^{−z/2}, which is φ = 1.
        size = sum(np.abs(self.values[symbol]) for symbol in delicate.symbols("field")) + bool(without_fields(delicate))
        is_small = size * np.exp(-(self.values[R] ** 2) / 8) < SMALL_FIELD
        return self(formula - delicate) + np.where(is_small, mean, self(delicate))


@lru_cache(maxsize=256)
def _cancelling(formula: Expr) -> Expr:
    """The terms that magnify rounding by a growing Gaussian, and do not vanish with u one by one."""

    def cancels(term: Expr) -> bool:
        (monomial,) = term
        if not (isinstance(rate := monomial.exponent(GAUSS), Fraction) and rate > 0):
            return False
        try:
            return bool(without_fields(term)) or any(isinstance(b, Call) and b.function == "log" for b in monomial)
        except ZeroDivisionError:
            return False

    return formula.only(cancels)


def cancels_far_out(formula: Expr) -> bool:
    return bool(_cancelling(formula))


class Midpoints(Evaluator):
    """Arrays of Arb numbers at the working precision, whose radii mean nothing."""

    def number(self, value: arb) -> Any:
        return np.array(value)

    def apply(self, function: str, argument: Any) -> Any:
        return np.asarray(np.frompyfunc(lambda x: getattr(x.mid(), function)(), 1, 1)(argument))

    def real_power(self, base: Base, value: Any, power: Power) -> Any:
        def one(x: arb, exponent: arb) -> arb:
            if (x := x.mid()).is_zero():
                return arb(int(exponent.is_zero() and not power.signed))
            result = abs(x) ** exponent * (x.sgn() if power.signed else 1)
            return result * abs(x).log() ** power.logs if power.logs else result

        return np.asarray(np.frompyfunc(one, 2, 1)(value, self(power.exponent)))


def approx_number(value: Real, constants: Mapping[Symbol, float] | None = None) -> float:
    return float(Numbers(constants or {})(value))


def exact_number(value: float) -> Expr:
    return expr(Fraction(value))
