"""The value of an expression in an arithmetic of the caller's choice. docs/statement.md, "Ranges"."""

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
from .expression import GAUSS, PI, Base, Call, Expr, Monomial, Power, R, Real, Symbol, atoms_of, expr, of, raised
from .invariance import is_position
from .removable import majorants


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

    def __call__(self, expression: Real) -> Intervals:
        directly, parts = super().__call__, []
        for term, bound, excess in majorants(expression) if isinstance(expression, Expr) else ():
            # The term is continuous where the sum vanishes if its bound vanishes too.
            if not self.continuous or (directly(excess).low > 0).all():
                limit = Intervals.around_zero(abs(directly(bound)).high)
                parts.append(limit.within(directly(term)))
                expression -= term
        return reduce(add, parts, directly(expression))

    def number(self, value: arb) -> Intervals:
        if value.is_exact() and arb(float(value)) == value:
            return Intervals.exact(float(value))
        return Intervals.enclose(value)

    def apply(self, function: str, argument: Intervals) -> Intervals:
        return argument.apply(function).unless(function == "log" and ~(argument.low > 0))

    def whole_power(self, value: Intervals, n: int) -> Intervals:
        if n % 2:
            return value if n == 1 else value * self.whole_power(value, n - 1)
        return self.whole_power(abs(value) * abs(value), n // 2)

    def real_power(self, base: Base, value: Intervals, power: Power) -> Intervals:
        size, exponent, n = abs(value), self(power.exponent), power.whole
        if n is None:
            result = self._power_with_logs(size, exponent, power.logs)
        else:
            result = self.whole_power(size if n > 0 else size.reciprocal(), abs(n)) if n else Intervals.exact(1)
        moves = self.continuous and not all(is_position(atom) or atom == PI for atom in atoms_of(base))
        jumps = moves & ~(size.low > 0) & ~(exponent.low > 0)
        return (result * value.sign() if power.signed else result).unless(jumps | value.undefined)

    def _power_with_logs(self, size: Intervals, exponent: Intervals, logs: int) -> Intervals:
        """Each logarithm takes an equal share c of the exponent, since x^c·log x ≥ −1/c for c > 0."""
        logarithm, share = size.apply("log"), exponent * self(Fraction(1, logs + 1))
        root = (share * logarithm).apply("exp")
        both, floor = root * logarithm, np.where(share.low > 0, -abs(share).reciprocal().high, -np.inf)
        return reduce(mul, [Intervals.between(np.maximum(both.low, floor), both.high)] * logs, root)


class FarRanges(Ranges):
    """For r from a positive value to ∞, where factors that grow and factors that decay must be bounded together."""

    def __init__(self, values: Mapping[Any, Intervals], continuous: bool = True) -> None:
        super().__init__(values, continuous)
        self._weights: dict[Monomial, Intervals] = {}

    def weight(self, monomial: Monomial) -> Intervals:
        if monomial not in self._weights:
            degrees, exponents, rests = zip(*(self._split(*factor) for factor in monomial.items()), strict=True)
            joint = reduce(mul, rests, self._growth(reduce(add, degrees), reduce(add, exponents)))
            self._weights[monomial] = self.product(monomial).within(joint)
        return self._weights[monomial]

    def _split(self, base: Base, power: Power) -> tuple[Expr, Expr, Intervals]:
        """The factor as r^degree · e^exponent · rest."""
        p, zero, one = expr(power.exponent), expr(0), Intervals.exact(1)
        if base == R and (not power.logs or (self.values[R].low >= 1).all()):  # 0 ≤ log a ≤ a for a ≥ 1
            return p + power.logs, zero, Intervals.between(int(not power.logs), 1)
        match None if power.logs else base:
            case Call("log", argument) if (power.whole or 0) > 0 and (self(argument).low >= 1).all():
                degree, _, rest = self._split(Call("", argument), Power(power.exponent))
                return degree, zero, rest * Intervals.between(0, 1)
            case Symbol("gauss"):
                return zero, p * of(R) ** 2 / 4, one
            case Call("exp", argument):
                return zero, p * argument, one
            case Call("cosh" | "sinh" as function, argument):
                ratio = Intervals.between(0.5, 1) if function == "cosh" else Intervals.between(0, 0.5)
                size = (self(p) * ratio.apply("log")).apply("exp")
                return zero, p * raised(argument, Power(Fraction(1))), size.hull(-size) if power.signed else size
            case Call("", argument):
                top = max((k for m in argument if isinstance(k := m.exponent(R), Fraction)), default=0)
                if top > 0:
                    return p * top, zero, self(raised(argument * of(R, Power(-Fraction(top))), power))
        return zero, zero, self.factor(base, power)

    def _growth(self, degree: Expr, exponent: Expr) -> Intervals:
        """r^degree · e^exponent."""
        if not exponent:
            return self.product(next(iter(of(R, Power(degree)))))
        r, j, high = self.values[R], self(degree), np.inf
        for order in (1, 2):  # with c > 0, r^j·exp(−c·r^order) falls once r^order > |j|/(order·c)
            rate = self(exponent / of(R) ** order)
            decay = Intervals.exact(np.maximum(-rate.high, 0))
            root = self(Fraction(1, order))
            turn = ((abs(j) * root * decay.reciprocal()).apply("log") * root).apply("exp").high
            near = Intervals.between(r.low, np.maximum(r.low, turn))
            top = (j * near.apply("log") - decay * self.whole_power(near, order)).apply("exp").high
            high = np.where(rate.high <= 0, np.fmin(top, high), high)  # type: ignore[assignment]
        return Intervals.between(0, high)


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
                if not size < np.inf:
                    return np.inf, 0.0
                product, exponent = product * Intervals.between(0, size), exponent + Intervals.exact(steepness)
            total += abs(product)
            steepest = max(steepest, float(exponent.high))
        return float(total.magnitude()), steepest

    def _factor_growth(self, base: Base, power: Power) -> tuple[float, float]:
        value, exponent = self.factor(base, power), self(power.exponent)
        if base != R and (size := float(value.magnitude().max())) < np.inf:
            return size, 0.0
        if value.undefined.any() or not (not power.logs if base == R else exponent.low > 0):
            return np.inf, 0.0
        if power.logs:  # for x ≥ 1, log x ≤ 64·x^(1/64)
            below_one = self._power_with_logs(Intervals.between(0, 1), exponent, power.logs)
            size, steepness = self._factor_growth(base, Power(power.exponent + Fraction(power.logs, 64)))
            total = abs(below_one) + Intervals.between(0, size) * self(Fraction(64**power.logs))
            return float(total.magnitude().max()), max(steepness, 0.0)
        if isinstance(base, Call):
            size, steepness = (np.inf, 0.0) if base.function else self.growth(base.argument)
        else:
            size, steepness = (self.values[R].high, -1) if base == R else self.singular.get(base, (np.inf, 0.0))
        top = (exponent * Intervals.exact(size).apply("log")).apply("exp")
        return float(top.magnitude().max()), float((exponent * Intervals.exact(steepness)).high)
