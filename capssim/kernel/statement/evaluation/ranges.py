"""Formulas on boxes of real intervals.

Assumes that `values` holds a range for each atom. An entry of the result is either `undefined`, which claims nothing,
or guarantees:

1. At each point of the box where the formula has a value, that value lies in the range. An infinite end is no value,
   only the lack of a bound. The formula may lack a value only where the base of a power is 0, as in 1/u or u/|u|.
2. With `continuous`, such a base depends on position alone. So at each x where none is 0, the formula has a value on
   all of the box, and is continuous in the fields and the constants.
   The terms of removable.py count with their limits.

Without `continuous`, a range is thus no proof that the formula has a value: atan(1/u) has a range on a box
that holds u = 0.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any

import numpy as np
from flint import arb

from ...arithmetic.intervals import Intervals
from ..expression import PI, Base, Call, Expr, Power, R, Real, atoms_of, of
from ..invariance import is_position
from ..removable import majorants
from .evaluator import Evaluator


class Ranges(Evaluator):
    def __init__(self, values: Mapping[Any, Intervals], continuous: bool = True) -> None:
        super().__init__(values)
        self.continuous = continuous

    def __call__(self, expression: Real) -> Intervals:
        """A removable term, such as u·v/√(u² + v²), is taken apart and held within its majorant."""
        directly, removable = super().__call__, []
        for term, bound, excess in majorants(expression) if isinstance(expression, Expr) else ():
            # The term is continuous where the sum vanishes if its bound vanishes too.
            if not self.continuous or (directly(excess).low > 0).all():
                limit = Intervals.around_zero(abs(directly(bound)).high)
                removable.append(limit.within(directly(term)))
                expression -= term
        return reduce(add, removable, directly(expression))

    def base(self, base: Base) -> Intervals:
        found: Intervals = super().base(base)
        is_exponential = isinstance(base, Call) and base.function == "exp"
        if is_exponential and (larger := self._completed(base.argument)) != base.argument:  # type: ignore[union-attr]
            return found.within(Intervals.between(0, self(larger).apply("exp").high))
        return found

    def _completed(self, exponent: Expr) -> Expr:
        """One that is no smaller: c·x² + b·x ≤ −b²/(4c) for c < 0, which intervals alone do not see."""
        for x in (of(R) * of(direction) for direction in exponent.symbols("direction")):
            b, c = ((exponent / x**power).only(lambda term: term.is_constant) for power in (1, 2))
            if b and c and (self(c).high < 0).all():
                exponent -= c * x * x + b * x + b * b / (4 * c)
        return exponent

    def number(self, value: arb) -> Intervals:
        if value.is_exact() and arb(float(value)) == value:
            return Intervals.exact(float(value))
        return Intervals.enclose(value)

    def apply(self, function: str, argument: Intervals) -> Intervals:
        return argument.apply(function).unless(function == "log" and ~(argument.low > 0))

    def whole_power(self, value: Intervals, n: int) -> Intervals:
        """An even power is taken of the modulus, so that it is not negative."""
        if n % 2:
            return value if n == 1 else value * self.whole_power(value, n - 1)
        return self.whole_power(abs(value) * abs(value), n // 2)

    def real_power(self, base: Base, value: Intervals, power: Power) -> Intervals:
        modulus, exponent, n = abs(value), self(power.exponent), power.whole
        if n is None:
            result = self.power_with_logs(modulus, exponent, power.logs)
        else:
            result = self.whole_power(modulus if n > 0 else modulus.reciprocal(), abs(n)) if n else Intervals.exact(1)
        if power.signed:
            result *= value.sign()
        # A positive power tends to 0 with its base, with any sign or logarithm. Any other has a jump or a pole there.
        may_lack_a_value = ~(modulus.low > 0) & ~(exponent.low > 0)
        return result.unless(value.undefined | may_lack_a_value & self._needs_a_value_throughout(base))

    def _needs_a_value_throughout(self, base: Base) -> bool:
        """A mere number always does: if cos(π/2) is 0, then 1/cos(π/2) has no value anywhere."""
        variables = atoms_of(base) - {PI}
        return not variables or self.continuous and not all(map(is_position, variables))

    def power_with_logs(self, x: Intervals, exponent: Intervals, logs: int) -> Intervals:
        """x^exponent·(log x)^logs for x ≥ 0, as x^c·(x^c·log x)^logs. If c > 0, then x^c·log x ≥ −1/c."""
        logarithm, c = x.apply("log"), exponent * self(Fraction(1, logs + 1))
        root = (c * logarithm).apply("exp")
        both, floor = root * logarithm, np.where(c.low > 0, -abs(c).reciprocal().high, -np.inf)
        return reduce(mul, [Intervals.between(np.maximum(both.low, floor), both.high)] * logs, root)
