"""The value of an expression in an arithmetic of the caller's choice. docs/general.md, "Ranges"."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from operator import add, mul
from typing import Any

import numpy as np
from flint import acb, arb

from ..arithmetic.balls import ball
from ..arithmetic.float_balls import FloatBalls
from ..arithmetic.intervals import Intervals
from .expression import GAUSS, PI, Atom, Base, Call, Expr, Monomial, Power, R, Real, Symbol, atoms_of, expr, of


def is_position(atom: Atom) -> bool:
    return isinstance(atom, Symbol) and atom.kind in ("r", "gauss", "x", "direction")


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
    """Called with an expression, it gives the value. `values` has every atom but π and e^z, which follows from r."""

    def __init__(self, values: Mapping[Any, Any]) -> None:
        self.values = values
        self._factors: dict[tuple[Base, Power], Any] = {}

    @abstractmethod
    def number(self, value: arb) -> Any: ...

    @abstractmethod
    def apply(self, function: str, argument: Any) -> Any: ...

    @abstractmethod
    def real_power(self, base: Base, value: Any, power: Power) -> Any:
        """A factor that is not a plain power with an exponent ≥ 0."""

    def whole_power(self, value: Any, n: int) -> Any:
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


def _analytic(function: str, x: Any) -> Any:
    """NaN unless the function is analytic on all of the ball, and real where the ball is."""
    if function == "log" and not x.real > 0:
        return x * arb.nan()
    if function == "atan" and not (abs(x.imag) < 1 or x.real != 0):
        return x * arb.nan()
    return getattr(x, function)() if x.is_finite() else x * arb.nan()


def _analytic_power(x: Any, exponent: Any, power: Power, plain: int | None) -> Any:
    """The factor, continued from the real axis. NaN where the sign of the base may change."""
    if plain is not None:
        return (1 / x) ** -plain if x.is_finite() and x != 0 else x * arb.nan()
    sign = -1 if x.real < 0 else 1
    logarithm = _analytic("log", x * sign)
    return reduce(mul, [logarithm] * power.logs, _analytic("exp", logarithm * exponent) * sign**power.signed)


class Balls(Evaluator):
    """Real or complex Arb balls, single or in arrays. A finite result shows that the expression is analytic there."""

    def number(self, value: arb) -> Any:
        return np.array(value)

    def each(self, function: Callable[..., arb | acb], *arguments: Any) -> Any:
        return np.asarray(np.frompyfunc(function, len(arguments), 1)(*arguments))

    def apply(self, function: str, argument: Any) -> Any:
        return self.each(lambda x: _analytic(function, x), argument)

    def real_power(self, base: Base, value: Any, power: Power) -> Any:
        plain = power.plain(base)
        return self.each(lambda x, e: _analytic_power(x, e, power, plain), value, self(power.exponent))

    def scalar(self, expression: Real) -> Any:
        return np.asarray(self(expression)).item()


class Floats(Balls):
    """FloatBalls, with every function taken from Arb."""

    def number(self, value: arb) -> FloatBalls:
        return FloatBalls.enclose(value)

    def each(self, function: Callable[..., arb | acb], *arguments: FloatBalls) -> FloatBalls:
        return FloatBalls.enclose(super().each(function, *(argument.balls() for argument in arguments)))


class Ranges(Evaluator):
    """Intervals. With `continuous`, a factor that may jump or blow up as a field or a constant moves is undefined."""

    def __init__(self, values: Mapping[Any, Intervals], continuous: bool = True) -> None:
        super().__init__(values)
        self.continuous = continuous

    def number(self, value: arb) -> Intervals:
        return (
            Intervals.exact(float(value))
            if value.is_exact() and arb(float(value)) == value
            else Intervals.enclose(value)
        )

    def apply(self, function: str, argument: Intervals) -> Intervals:
        return argument.apply(function).unless(function == "log" and ~(argument.low > 0))

    def whole_power(self, value: Intervals, n: int) -> Intervals:
        return (
            value
            if n == 1
            else value * self.whole_power(value, n - 1)
            if n % 2
            else super().whole_power(abs(value) * abs(value), n // 2)
        )

    def real_power(self, base: Base, value: Intervals, power: Power) -> Intervals:
        size, exponent, n = abs(value), self(power.exponent), power.whole
        if n is not None:
            result = self.whole_power(size if n > 0 else size.reciprocal(), abs(n)) if n else self(Fraction(1))
        else:
            logarithm, share = size.apply("log"), exponent * self(Fraction(1, power.logs + 1))
            result = root = (share * logarithm).apply("exp")
            for _ in range(power.logs):  # x^c·log x ≥ −1/c for c > 0
                both, floor = root * logarithm, np.where(share.low > 0, -abs(share).reciprocal().high, -np.inf)
                result = result * Intervals.between(np.maximum(both.low, floor), both.high)
        moves = self.continuous and not all(is_position(atom) or atom == PI for atom in atoms_of(base))
        jumps = moves & ~(size.low > 0) & ~(exponent.low > 0)
        return (result * value.sign() if power.signed else result).unless(jumps | value.undefined)


class FarRanges(Ranges):
    """For r from a positive value to ∞, where a power of r and a Gaussian must be bounded together."""

    def weight(self, monomial: Monomial) -> Intervals:
        exponentials = monomial.only(lambda base: isinstance(base, Call) and base.function == "exp")
        joint = monomial.only(lambda base: base in (R, GAUSS) or base in exponentials)
        if any(power.logs for power in joint.values()):
            return self.product(monomial)
        exponent = sum((b.argument * p.exponent for b, p in exponentials.items() if isinstance(b, Call)), expr(0))
        r, degree = self.values[R], self(monomial.exponent(R))
        rate = self(exponent / of(R) ** 2 + monomial.exponent(GAUSS) * Fraction(1, 4))
        # With rate < 0, r^j·e^{rate·r²} falls beyond r² = j/(2|rate|), so its sup is taken no farther out.
        decay = Intervals.exact(np.maximum(-rate.high, 0))
        turn = ((abs(degree) * decay.reciprocal()).apply("log") * self(Fraction(1, 2))).apply("exp").high
        near = Intervals.between(r.low, np.maximum(r.low, turn))
        top = (degree * near.apply("log") - decay * near * near).apply("exp").high
        separate = self.product(joint)
        high = np.where(rate.high < 0, np.fmin(top, separate.high), separate.high)
        return Intervals.between(separate.low, high).unless(separate.undefined) * self.product(
            monomial.only(lambda base: base not in joint)
        )


class NearRanges(Ranges):
    """For 0 < r ≤ ε. Each atom in `singular` has (m, e), and is at most m·(ε/r)^e in size. So has r, with e = −1."""

    def __init__(
        self, values: Mapping[Any, Intervals], singular: Mapping[Any, tuple[Any, Any]], continuous: bool
    ) -> None:
        super().__init__({**values, **{atom: Intervals.around_zero(np.inf) for atom in singular}}, continuous)
        self.singular = singular

    def growth(self, expression: Expr) -> tuple[float, float]:
        """The same for an expression, with e ≥ 0. m is ∞ if none is found."""
        if (size := float(self(expression).magnitude().max())) < np.inf:
            return size, 0.0
        total, steepest = Intervals.exact(0), 0.0
        for monomial, c in expression.items():
            product, exponent = self(c), Intervals.exact(0)
            for factor in monomial.items():
                size, steepness = self._factor_growth(*factor)
                product, exponent = product * Intervals.between(0, size), exponent + Intervals.exact(steepness)
            total, steepest = (
                total + abs(product).unless(np.isinf(product.magnitude())),
                max(steepest, float(exponent.high)),
            )
        return float(total.magnitude()), steepest

    def _factor_growth(self, base: Base, power: Power) -> tuple[float, float]:
        value, exponent = self.factor(base, power), self(power.exponent)
        if base != R and (size := float(value.magnitude().max())) < np.inf:
            return size, 0.0
        if power.logs or value.undefined.any() or not (base == R or exponent.low > 0):
            return np.inf, 0.0
        if isinstance(base, Call):
            size, steepness = (np.inf, 0.0) if base.function else self.growth(base.argument)
        else:
            size, steepness = (self.values[R].high, -1) if base == R else self.singular.get(base, (np.inf, 0.0))
        raised = (exponent * Intervals.exact(size).apply("log")).apply("exp")
        return float(raised.magnitude().max()), float((exponent * Intervals.exact(steepness)).high)
