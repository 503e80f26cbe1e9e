"""The walk through a formula that every arithmetic shares."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from operator import add, mul
from typing import Any

from flint import arb

from ...arithmetic.balls import ball
from ..expression import GAUSS, PI, Base, Call, Expr, Monomial, Power, R, Real, atoms_of, expr, of
from ..invariance import is_position


def is_weight(base: Base) -> bool:
    """Whether the base varies with position, and with nothing else but constants."""
    atoms = atoms_of(base)
    return any(map(is_position, atoms)) and all(is_position(atom) or of(atom).is_constant for atom in atoms)


@lru_cache(maxsize=1024)
def by_weight(expression: Expr) -> dict[Monomial, Expr]:
    """The expression as Σ weight × rest, so that e^z·(e^u − 1) cancels before it is magnified."""
    groups: dict[Monomial, dict[Monomial, Fraction]] = {}
    for monomial, c in expression.items():
        groups.setdefault(monomial.only(is_weight), {})[monomial.only(lambda base: not is_weight(base))] = c
    return {weight: Expr(rest) for weight, rest in groups.items()}


class Evaluator(ABC):
    """Called with an expression, it gives the value. `values` has every atom but π and e^z, which follows from r.

    An arithmetic supplies `number`, `apply` and `real_power`, and values that have + and ×. If each of these encloses
    its exact result, then so does the whole.
    """

    def __init__(self, values: Mapping[Any, Any]) -> None:
        self.values = values
        self._factors: dict[tuple[Base, Power], Any] = {}

    @abstractmethod
    def number(self, value: arb) -> Any:
        """A ball, as a value of this arithmetic."""

    @abstractmethod
    def apply(self, function: str, argument: Any) -> Any:
        """One of the FUNCTIONS of expression.py."""

    @abstractmethod
    def real_power(self, base: Base, value: Any, power: Power) -> Any:
        """|b|^exponent · sign(b)^signed · (log|b|)^logs at b = value, where that is no polynomial in b."""

    def whole_power(self, value: Any, n: int) -> Any:
        """For n ≥ 1."""
        return value if n == 1 else reduce(mul, [self.whole_power(value, n // 2)] * 2 + [value] * (n % 2))

    def __call__(self, expression: Real) -> Any:
        if isinstance(expression, Fraction) or not expression:
            return self.number(ball(expression or 0))  # type: ignore[arg-type]
        sums = []
        for weight, rest in by_weight(expression).items():
            total = reduce(add, (self.product(monomial, c) for monomial, c in rest.items()))
            sums.append(total * self.weight(weight) if weight else total)
        return reduce(add, sums)

    def weight(self, monomial: Monomial) -> Any:
        """The factors of a term that vary with position alone, which an arithmetic may bound together."""
        return self.product(monomial)

    def product(self, monomial: Monomial, coefficient: Fraction = Fraction(1)) -> Any:
        factors = [self.factor(*factor) for factor in monomial.items()]
        return reduce(mul, factors if factors and coefficient == 1 else [*factors, self(coefficient)])

    def base(self, base: Base) -> Any:
        if isinstance(base, Call):
            argument = self(base.argument)
            return self.apply(base.function, argument) if base.function else argument
        return self.number(arb.pi()) if base == PI else self.values[base]

    def factor(self, base: Base, power: Power) -> Any:
        if (base, power) not in self._factors:
            if base == GAUSS:
                value = self.apply("exp", self(of(R) ** 2 * expr(power.exponent) / 4))
            elif (n := power.plain(base)) is not None and n > 0:
                value = self.whole_power(self.base(base), n)
            else:
                value = self.real_power(base, self.base(base), power)
            self._factors[base, power] = value
        return self._factors[base, power]
