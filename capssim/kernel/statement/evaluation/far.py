"""Ranges for r from a positive value to ∞, where factors that grow and factors that decay must be bounded together.

Assumes and guarantees what ranges.py does. It only narrows the range of each weight, such as r²·e^{−z}, by a second
enclosure. The first alone decides what is `undefined`.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any, NamedTuple

import numpy as np

from ...arithmetic.intervals import Intervals
from ..expression import Base, Call, Expr, Monomial, Power, R, Symbol, expr, of, raised
from .ranges import Ranges


class _Split(NamedTuple):
    """A factor, as r^degree · e^exponent · (a number in `rest`)."""

    degree: Expr = expr(0)
    exponent: Expr = expr(0)
    rest: Intervals = Intervals.exact(1)


def _is_bounded(values: Intervals) -> bool:
    return bool(np.isfinite(values.magnitude()).all())


class FarRanges(Ranges):
    def __init__(self, values: Mapping[Any, Intervals], continuous: bool = True) -> None:
        super().__init__(values, continuous)
        self._weights: dict[Monomial, Intervals] = {}

    def weight(self, monomial: Monomial) -> Intervals:
        if monomial not in self._weights:
            found = self.product(monomial).within(self._joined(self._split(*own) for own in monomial.items()))
            if not _is_bounded(found):
                found = found.within(self._joined(self._split_unless_bounded_sum(*own) for own in monomial.items()))
            self._weights[monomial] = found
        return self._weights[monomial]

    def _joined(self, factors: Iterable[_Split]) -> Intervals:
        degrees, exponents, rests = zip(*factors, strict=True)
        return reduce(mul, rests, self._growth(reduce(add, degrees), reduce(add, exponents)))

    def _split_unless_bounded_sum(self, base: Base, power: Power) -> _Split:
        """The highest power of r in a sum need not be its growth, as in 1 + r²·e^{−z}."""
        if isinstance(base, Call) and not base.function and _is_bounded(self.base(base)):
            return _Split(rest=self.factor(base, power))
        return self._split(base, power)

    def _split(self, base: Base, power: Power) -> _Split:
        p = expr(power.exponent)
        if base == R and not power.logs:
            return _Split(degree=p)
        if base == R and (self.values[R].low >= 1).all():  # 0 ≤ log a ≤ a for a ≥ 1
            return _Split(degree=p + power.logs, rest=Intervals.between(0, 1))
        match None if power.logs else base:
            case Call("log", argument) if (power.whole or 0) > 0 and (self(argument).low >= 1).all():  # likewise
                above = self._split(Call("", argument), Power(power.exponent))
                return _Split(degree=above.degree, rest=above.rest * Intervals.between(0, 1))
            case Symbol("gauss"):
                return _Split(exponent=p * of(R) ** 2 / 4)
            case Call("exp", argument):
                return _Split(exponent=p * argument)
            case Call("cosh" | "sinh" as function, argument):  # in modulus, e^|a| times this ratio
                ratio = Intervals.between(0.5, 1) if function == "cosh" else Intervals.between(0, 0.5)
                size = (self(p) * ratio.apply("log")).apply("exp")
                modulus = raised(argument, Power(Fraction(1)))
                return _Split(exponent=p * modulus, rest=size.hull(-size) if power.signed else size)
            case Call("", argument):  # a sum gives up its highest power of r
                top = max((k for m in argument if isinstance(k := m.exponent(R), Fraction)), default=0)
                if top > 0:
                    return _Split(degree=p * top, rest=self(raised(argument * of(R, Power(-Fraction(top))), power)))
        return _Split(rest=self.factor(base, power))

    def _growth(self, degree: Expr, exponent: Expr) -> Intervals:
        """r^degree · e^exponent."""
        if not exponent:
            return self.product(next(iter(of(R, Power(degree)))))
        return Intervals.between(0, np.fmin(*(self._sup_if_decaying(degree, exponent, order) for order in (1, 2))))

    def _sup_if_decaying(self, degree: Expr, exponent: Expr, order: int) -> np.ndarray:
        """Of r^j·e^exponent, if exponent ≤ −c·r^order with c ≥ 0, and else ∞.

        r^j·exp(−c·r^order) falls once r^order > |j|/(order·c), so its sup is taken before that turn.
        """
        r, j, root = self.values[R], self(degree), self(Fraction(1, order))
        rate = self(exponent / of(R) ** order)
        c = Intervals.exact(np.maximum(-rate.high, 0))
        turn = ((abs(j) * root * c.reciprocal()).apply("log") * root).apply("exp").high
        before = Intervals.between(r.low, np.maximum(r.low, turn))
        top = (j * before.apply("log") - c * self.whole_power(before, order)).apply("exp").high
        return np.where(rate.high <= 0, np.fmin(top, np.inf), np.inf)  # an undefined top bounds nothing
