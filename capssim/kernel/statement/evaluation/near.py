"""Formulas on 0 < r ≤ ε, where a field or a weight may be unbounded.

Assumes that `values[R]` is [0, ε], that each atom in `singular` obeys its power law, and that the others lie in their
ranges. Guarantees that the formula obeys the power law that `growth` gives, wherever it has a value.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ...arithmetic.intervals import Intervals
from ..expression import Base, Call, Expr, Power, R, Real
from .ranges import Ranges

_LOG_ROOT = 64  # log x ≤ n·x^{1/n} for x ≥ 1 and any n


class PowerLaw(NamedTuple):
    """At most size·(ε/r)^exponent in modulus, for r ≤ ε."""

    size: float
    exponent: float = 0.0


NO_BOUND = PowerLaw(np.inf)


def _largest(values: Intervals) -> float:
    return float(values.magnitude().max())


class NearRanges:
    def __init__(
        self, values: Mapping[Any, Intervals], singular: Mapping[Any, tuple[Any, Any]], continuous: bool
    ) -> None:
        self.singular = {atom: PowerLaw(*law) for atom, law in singular.items()}
        self.ranges = Ranges({**values, **dict.fromkeys(singular, Intervals.around_zero(np.inf))}, continuous)

    def __call__(self, expression: Real) -> Intervals:
        """The plain range, in which a singular atom takes any value."""
        return self.ranges(expression)

    def growth(self, expression: Expr) -> PowerLaw:
        """Its exponent is not negative. Since ε/r ≥ 1, a sum obeys the steepest law of its terms."""
        if (size := _largest(self(expression))) < np.inf:
            return PowerLaw(size)
        total, steepest = Intervals.exact(0), 0.0
        for monomial, c in expression.items():
            product, exponent = self(c), Intervals.exact(0)
            for factor in monomial.items():
                if not (law := self._of_factor(*factor)).size < np.inf:
                    return NO_BOUND
                product, exponent = product * Intervals.between(0, law.size), exponent + Intervals.exact(law.exponent)
            total += abs(product)
            steepest = max(steepest, float(exponent.high))
        return PowerLaw(float(total.magnitude()), steepest)

    def _of_factor(self, base: Base, power: Power) -> PowerLaw:
        value, exponent = self.ranges.factor(base, power), self(power.exponent)
        if base == R:  # exactly ε·(ε/r)^{−1}, so any power will do, and a positive one offsets other factors
            law = PowerLaw(self.ranges.values[R].high, -1)
            return NO_BOUND if power.logs or value.undefined.any() else _raised(law, exponent)
        if (size := _largest(value)) < np.inf:
            return PowerLaw(size)
        if value.undefined.any() or not exponent.low > 0:  # only a positive power keeps an upper bound
            return NO_BOUND
        return self._with_logs(base, power) if power.logs else _raised(self._of_base(base), exponent)

    def _of_base(self, base: Base) -> PowerLaw:
        if isinstance(base, Call):
            return NO_BOUND if base.function else self.growth(base.argument)
        return self.singular.get(base, NO_BOUND)

    def _with_logs(self, base: Base, power: Power) -> PowerLaw:
        """The sup where |base| ≤ 1, plus a slightly higher power for the rest."""
        below_one = self.ranges.power_with_logs(Intervals.between(0, 1), self(power.exponent), power.logs)
        above_one = self._of_factor(base, Power(power.exponent + Fraction(power.logs, _LOG_ROOT)))
        total = abs(below_one) + Intervals.between(0, above_one.size) * self(Fraction(_LOG_ROOT**power.logs))
        return PowerLaw(_largest(total), max(above_one.exponent, 0.0))


def _raised(law: PowerLaw, exponent: Intervals) -> PowerLaw:
    size = (exponent * Intervals.exact(law.size).apply("log")).apply("exp")
    return PowerLaw(_largest(size), float((exponent * Intervals.exact(law.exponent)).high))
