"""Series at τ = 0 with formulas for coefficients. They show which terms vanish for all values of the constants.

They claim no more than an expansion as τ → 0. That a formula is defined for 0 < τ ≤ 1 is for its Taylor model to show.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil, factorial, inf

from flint import arb, ctx

from ...arithmetic.balls import lower
from ...statement.expression import Expr, Power, Symbol, add, call, expr, of, raised
from ..equation.identities import simplified, vanishes
from .models import Order
from .numbers import Numbers, Unbounded

_X = Symbol("constant", "@x")  # no user can write this name


class Formal:
    """Σ coefficients[k]·τ^k + O(τ^order), for every value of the constants within `numbers`, and of other symbols."""

    def __init__(self, coefficients: Sequence[Expr], order: Order, numbers: Numbers) -> None:
        self.order, self.numbers = min(order, ctx.cap) if any(coefficients[ctx.cap :]) else order, numbers
        self.coefficients = list(coefficients[: ceil(min(self.order, ctx.cap))])

    def __getitem__(self, k: int) -> Expr:
        return self.coefficients[k] if 0 <= k < len(self.coefficients) else expr(0)

    def _like(self, coefficients: Sequence[Expr], order: Order) -> "Formal":
        return Formal(coefficients, order, self.numbers)

    def __add__(self, other: "Formal") -> "Formal":
        count = max(len(self.coefficients), len(other.coefficients))
        return self._like([self[k] + other[k] for k in range(count)], min(self.order, other.order))

    def __neg__(self) -> "Formal":
        return self._like([-c for c in self.coefficients], self.order)

    def __mul__(self, other: "Formal") -> "Formal":
        order = min(self.order + other.valuation(), other.order + self.valuation())
        count = ceil(min(len(self.coefficients) + len(other.coefficients) - 1, order))
        return self._like([add(c * other[k - i] for i, c in enumerate(self.coefficients)) for k in range(count)], order)

    def sign(self) -> int:
        """Near τ = 0, or 0 if it is not shown to have one there."""
        if self.order <= 0 or not set(self[0].symbols("constant")) <= self.numbers.values.keys():
            return 0
        value = self.numbers(self[0])
        return 1 if value > 0 else -1 if value < 0 else 0

    def _composed(self, function: Callable[[Expr], Expr]) -> "Formal":
        """By Taylor's formula, for a function that is smooth at the limit."""
        if self.order <= 0:
            return self._like([], 0)
        change, outer = self._like([expr(0), *self.coefficients[1:]], self.order), function(of(_X))
        total, power = self.number(0), self.number(1)
        for k in range(ctx.cap):
            value = simplified(outer.substitute(lambda atom: self[0] if atom == _X else None)) / factorial(k)
            total, power, outer = total + power * self._like([value], inf), power * change, outer.derivative(_X)
            if power.valuation() >= min(total.order, ctx.cap):
                break
        return total + self._like([], power.valuation())

    def exp(self) -> "Formal":
        return self._composed(lambda x: call("exp", x))

    def sin_cos(self) -> tuple["Formal", "Formal"]:
        return self._composed(lambda x: call("sin", x)), self._composed(lambda x: call("cos", x))

    def atan(self) -> "Formal":
        return self._composed(lambda x: call("atan", x))

    def raised(self, power: Power, exponent: arb) -> "Formal":
        if self.sign():
            return self._composed(lambda x: raised(x, power))
        if not exponent > 0:
            raise Unbounded("a divisor, or the argument of a logarithm or of a sign, may vanish")
        order = self.valuation()
        return self._like([], order if order == inf else order * lower(exponent) * Fraction(1, 1 + power.logs))

    @property
    def is_only_a_size(self) -> bool:
        return not any(self.coefficients)

    def number(self, value: int) -> "Formal":
        return self._like([expr(value)], inf)

    def valuation(self) -> Order:
        return next((k for k, c in enumerate(self.coefficients) if not vanishes(c)), self.order)

    def shifted(self, k: int) -> "Formal":
        if k >= ctx.cap:
            return self.blurred(k)
        return self._like([expr(0)] * k + self.coefficients[max(-k, 0) :], self.order + k)

    def blurred(self, order: Order) -> "Formal":
        return self._like([], self.valuation() + order)

    def fading(self, steepness: int) -> tuple[Order, "Formal"]:
        """It vanishes to every order."""
        return inf, self.number(0)
