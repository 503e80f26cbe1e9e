"""The series of a formula, from those of r and of the fields."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from math import inf
from operator import add, mul
from typing import Any

from flint import arb

from ...arithmetic.balls import ball, lower
from ...statement.expression import GAUSS, PI, Base, Call, Expr, Monomial, Power, R, Symbol, expr, of
from ...statement.invariance import zeroed
from .formal import Formal
from .germs import Germ
from .models import Model
from .numbers import Numbers, Unbounded

_RECIPROCAL, _LOGARITHM = Power(Fraction(-1), signed=True), Power(Fraction(0), logs=1)
_SIGN = Power(Fraction(0), signed=True)


@lru_cache(maxsize=4096)
def _grouped(formula: Expr) -> list[tuple[Expr, Monomial]]:
    """As a sum of constants times monomials that vary."""
    groups: dict[Monomial, dict[Monomial, Fraction]] = {}
    for monomial, c in formula.items():
        varying = monomial.only(lambda base: not of(base).is_constant)
        groups.setdefault(varying, {})[monomial.only(lambda base: of(base).is_constant)] = c
    return [(Expr(constant), varying) for varying, constant in groups.items()]


class Expander:
    """Gives Taylor models on a step, or raises Unbounded. A result shows that the formula is continuous there.

    Only `derivative` lets a sign jump.
    """

    def __init__(self, values: Mapping[Symbol, Any], numbers: Numbers, terms: int) -> None:
        self.values, self.numbers, self.terms = values, numbers, terms
        self._known: dict[Any, Any] = {}

    def __call__(self, formula: Expr) -> Any:
        with self.numbers.precision(self.terms):
            return self._sum(formula, False)

    def derivative(self, formula: Expr, symbol: Symbol) -> Any:
        """A mean of its values is the slope of the formula between any two members of the family."""
        self(formula)
        with self.numbers.precision(self.terms):
            return self._sum(formula.derivative(symbol), True)

    def constant(self, formula: Expr) -> Any:
        return Model.constant(self.numbers(formula))

    def _sum(self, formula: Expr, may_jump: bool) -> Any:
        if (key := (formula, may_jump)) not in self._known:
            products = (
                reduce(mul, (self._factor(*factor, may_jump) for factor in varying.items()), self.constant(constant))
                for constant, varying in _grouped(formula)
            )
            self._known[key] = reduce(add, products) if formula else self.constant(formula)
        return self._known[key]

    def _factor(self, base: Base, power: Power, may_jump: bool = False) -> Any:
        try:
            if (base, power) not in self._known:
                self._known[base, power] = self._new_factor(base, power)
        except Unbounded:
            if not (may_jump and power == _SIGN):
                raise
            self._base(base)
            return self._at_most_one()
        return self._known[base, power]

    def _at_most_one(self) -> Any:
        return Model.bounded(arb(1))

    def _new_factor(self, base: Base, power: Power) -> Any:
        if base == GAUSS:
            return self._sum(of(R) ** 2 * expr(power.exponent) / 4, False).exp()
        if isinstance(base, Call) and not power.logs:
            if base.function == "exp":
                return self._sum(base.argument * power.exponent, False).exp()
            if base.function == "cosh" and (sign := self._sum(base.argument, False).sign_of_pole()):
                rest = (self._exp(base.argument * (-2 * sign)) + self.constant(expr(1))) * self._half()
                return self._exp(base.argument * sign * power.exponent) * self._raised(rest, power)
        if (n := power.plain(base) or 0) > 1:
            halves = [self._factor(base, Power(Fraction(k), k % 2 == 1)) for k in (n // 2, n - n // 2)]
            return halves[0] * halves[1]
        return self._base(base) if n == 1 else self._raised(self._base(base), power)

    def _raised(self, value: Any, power: Power) -> Any:
        return value.raised(power, self.numbers(power.exponent))

    def _exp(self, argument: Expr) -> Any:
        return self._sum(argument, False).exp()

    def _half(self) -> Any:
        return self.constant(expr(Fraction(1, 2)))

    def _base(self, base: Base) -> Any:
        if not isinstance(base, Call):
            return self.values[base]  # type: ignore[index]
        argument, value, one = base.argument, self._sum(base.argument, False), self.constant(expr(1))
        match base.function, value.sign_of_pole():
            case "", _:
                return value
            case "exp", _:
                return value.exp()
            case "sin" | "cos", _:
                if (key := ("sin_cos", argument)) not in self._known:
                    self._known[key] = value.sin_cos()
                return self._known[key][base.function == "cos"]
            case "sinh", _:
                return (self._exp(argument) - self._exp(-argument)) * self._half()
            case "cosh", _:
                return (self._exp(argument) + self._exp(-argument)) * self._half()
            case "tanh", pole:
                sign = pole or self._sign(value) or 1  # so that the exponential is small
                small = self._exp(argument * (-2 * sign))
                return (one - small) * self._raised(one + small, _RECIPROCAL) * self.constant(expr(sign))
            case "atan", 0:
                return value.atan()
            case "atan", pole:
                return self.constant(of(PI) * pole / 2) - self._raised(value, _RECIPROCAL).atan()
        if self._sign(value) <= 0:
            raise Unbounded("the argument of a logarithm, or the base of a power, may not be positive")
        return self._raised(value, _LOGARITHM)

    def _sign(self, value: Any) -> int:
        return value.sign()


class GermExpander(Expander):
    """The same at an end, where r = radius·τ^(1/power) and 0 < τ ≤ 1. `values` has the germs of the fields."""

    def __init__(
        self, values: Mapping[Symbol, Germ], numbers: Numbers, terms: int, radius: Fraction, power: Fraction
    ) -> None:
        super().__init__(values, numbers, terms)
        self.radius, self.power = radius, power

    def constant(self, formula: Expr) -> Germ:
        return Germ(super().constant(formula))

    def _sum(self, formula: Expr, may_jump: bool) -> Germ:
        try:
            return super()._sum(formula, may_jump)
        except Unbounded:
            germs = [self.values[symbol] for symbol in formula.symbols("field")]
            is_about_zero = all(germ.is_zero or germ.series.is_only_a_size for germ in germs)
            if self.power > 0 or not (germs and is_about_zero and any(GAUSS in monomial for monomial in formula)):
                raise
        return self._by_mean_value(formula)

    def _by_mean_value(self, formula: Expr) -> Germ:
        """For e^{z/2}·sin(e^{−z/2}v) and its like, where a Gaussian grows. Lemma 1 of docs/proofs/reduction.md."""
        directly, fields = super()._sum, formula.symbols("field")
        for monomial in formula:
            directly(Expr({monomial.only(lambda base: base != GAUSS): Fraction(1)}), False)
        changes = ((directly(formula.derivative(v), True) * self.values[v]).blurred() for v in fields)
        return reduce(add, changes, directly(zeroed(formula, fields), False))

    def _at_most_one(self) -> Germ:
        return self.constant(expr(1)).blurred()

    def _sign(self, value: Germ) -> int:
        return value.series.sign()

    def _new_factor(self, base: Base, power: Power) -> Germ:
        if base != R:
            return super()._new_factor(base, power)
        size = self.constant(of(Call("", expr(self.radius)), Power(power.exponent)) if self.radius != 1 else expr(1))
        if isinstance(power.exponent, Fraction):
            result = Germ(size.series, power.exponent / self.power)
        else:
            result = Germ(size.series.blurred(0), lower(self.numbers(power.exponent) / ball(self.power)))
        return reduce(mul, [self._logarithm_of_radius()] * power.logs, result)

    def _logarithm_of_radius(self) -> Germ:
        """|log r| ≤ (|log radius| + 3/|power|)·τ^(−1/8), and |log x| ≤ x + 1/x."""
        most = self.radius + 1 / self.radius + 3 / abs(self.power)
        return Germ(self.constant(expr(most)).series.blurred(0), Fraction(-1, 8))


class FormalExpander(GermExpander):
    """Formal germs. Whether a coefficient vanishes does not depend on the radius, which is 1 here."""

    def __init__(self, values: Mapping[Symbol, Germ], numbers: Numbers, terms: int, power: Fraction) -> None:
        super().__init__(values, numbers, terms, Fraction(1), power)

    def constant(self, formula: Expr) -> Germ:
        return Germ(Formal([formula], inf, self.numbers))
