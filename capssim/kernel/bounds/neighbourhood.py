"""How large a formula is, and how much it changes, over all u near ū. docs/general.md, "Near ū"."""

from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from functools import cached_property, reduce
from operator import add

import numpy as np
from flint import arb

from ..arithmetic.balls import ball, total
from ..arithmetic.intervals import Intervals
from ..integrals.tail import Tail, far_directions, far_volume, least
from ..statement.evaluation import FarRanges, NearRanges, Ranges
from ..statement.expression import Expr, R, Symbol, gaussian, of
from ..statement.posedness import SLOWEST_DECAY
from .constants import moment_constant, quartic_constant, sup_constant
from .shells import Shells, Sizes, uniform


class Neighbourhood:
    """All (u, κ) with ‖L(u − ū)‖ ≤ delta in each component, and |κ − κ̄| ≤ delta/weight. A bound that fails is ∞.

    A slope with no pointwise bound is `loose`: its ranges are those of ū, and formulas are expanded in its change.
    `caps` are further bounds on the change of fields. The ranges of the components in `from_zero` reach to 0.
    """

    def __init__(
        self,
        shells: Shells,
        delta: Fraction,
        weights: Mapping[Symbol, Fraction],
        caps: Mapping[Symbol, float] | None = None,
        from_zero: Collection[str] = (),
    ) -> None:
        self.shells, self.delta, self.weights, mesh = shells, ball(delta), weights, shells.mesh
        fields = [symbol for symbol in mesh.fields.symbols if symbol.kind == "field"]
        self.loose = [symbol for symbol in fields if symbol not in shells.bounds]
        self.errors = {
            symbol: shells.bounds[symbol] * uniform(self.delta) for symbol in fields if symbol in shells.bounds
        }
        for symbol in self.errors.keys() & (caps or {}).keys():
            own, cap = self.errors[symbol], (caps or {})[symbol]
            self.errors[symbol] = Sizes(np.minimum(np.append(cap, own.values[1:]), cap))
        self.errors |= {symbol: uniform(self.delta / ball(weight)) for symbol, weight in weights.items()}
        self.constants = {
            symbol: x + Intervals.around_zero(self.errors[symbol].values) if symbol in weights else x
            for symbol, x in mesh.constant_ranges.items()
        }
        self.values, self.singular = {**shells.values, **self.constants}, {}
        far = {**self.constants, **far_directions(shells.d), R: Intervals.between(2 * mesh.tail.reach, np.inf)}
        for symbol in fields:
            error = self.errors.get(symbol, Sizes(np.zeros(len(shells.outer) + 1)))
            widened = shells.values[symbol] + Intervals.around_zero(error.values[:-1, None])
            if error.exponent and delta:
                self.singular[symbol] = float(widened[0].magnitude().max()), error.exponent
                widened.low[0], widened.high[0] = -np.inf, np.inf
            self.values[symbol] = widened.hull(Intervals.exact(0)) if symbol.name in from_zero else widened
            far[symbol] = Intervals.around_zero(mesh.tail.sizes[symbol]) + Intervals.around_zero(error.values[-1])
        self.far_values = far
        self._evaluators = {strict: (Ranges(self.values, strict), FarRanges(far, strict)) for strict in (True, False)}

    def range(self, expression: Expr, continuous: bool = False) -> Intervals:
        """In each shell, over all directions."""
        near, far = (evaluator(expression) for evaluator in self._evaluators[continuous])
        shape = len(self.shells.outer), self.shells.mesh.rays
        low, high = np.broadcast_to(near.low, shape).min(axis=1), np.broadcast_to(near.high, shape).max(axis=1)
        return Intervals(np.append(low, np.min(far.low)), np.append(high, np.max(far.high)))

    def is_continuous(self, expression: Expr) -> bool:
        return not self.range(expression, continuous=True).undefined.any()

    def is_differentiable(self, expression: Expr) -> bool:
        """Whether the formula and its derivatives are defined and continuous all over the neighbourhood."""
        moving = [*expression.symbols("field"), *(symbol for symbol in self.weights if symbol in expression.atoms)]
        return all(map(self.is_continuous, [expression, *map(expression.derivative, moving)]))

    def sup(self, expression: Expr) -> Sizes:
        return _with_growth(self.range(expression).magnitude(), expression, self.values, self.singular)

    def change(self, term: Expr) -> Sizes:
        """|g(u) − g(ū)|, with the loose slopes held: by the mean value theorem, or by the width of the range."""
        moving = [symbol for symbol in term.symbols("field", "constant") if symbol in self.errors]
        if not moving:
            return uniform(0)
        by_slope = reduce(add, (self.sup(term.derivative(symbol)) * self.errors[symbol] for symbol in moving))
        sizes = np.where(self.range(term, continuous=True).undefined, np.inf, by_slope.values)
        width, twice = self.range(term).width(), self.sup(term) * uniform(2)
        if by_slope.exponent or twice.exponent:
            sizes[0] = width[0] = twice.values[0]
        return Sizes(np.minimum(sizes, width), twice.exponent)

    def _loose_terms(self, expression: Expr) -> Iterator[tuple[int, Expr]]:
        """Taylor's expansion in the change of the loose slopes, from the first order on."""
        terms, order = [expression], 0
        while terms := [x for term in terms for symbol in self.loose if (x := term.derivative(symbol))]:
            order += 1
            yield from ((order, term) for term in terms)
            if order > 2:
                return

    def _loose_part(self, expression: Expr, symbol: Symbol) -> arb:
        system, bound = self.shells.system, arb(0)
        for order, term in self._loose_terms(expression):
            sizes, slopes = self.sup(term), order + (symbol.axis > 0)
            if slopes > 2 or sizes.exponent:
                return arb.pos_inf()
            lowest = system.lowest_eigenvalue
            pair = quartic_constant(system.d, lowest) if slopes == 2 else ball(lowest).rsqrt()
            bound += (
                float(sizes.values.max()) * pair * (1 if symbol.axis else sup_constant(system.d)) * self.delta**order
            )
        return bound

    def multiplier(self, expression: Expr, symbol: Symbol) -> arb:
        """K with ‖g(u)·(this field of h)‖ ≤ K‖Lh‖. Far out, g may grow as r², or as r beside a slope."""
        sizes, far = self.sup(expression), arb(0)
        if np.isinf(sizes.values[-1]):
            relative = float(self.range(expression / of(R) ** (1 if symbol.axis else 2)).magnitude()[-1])
            far = relative * moment_constant(self.shells.d, self.shells.system.lowest_eigenvalue, symbol.axis > 0)
            sizes = Sizes(np.append(sizes.values[:-1], 0), sizes.exponent)
        return least(self.shells.operator(sizes, symbol) + far + self._loose_part(expression, symbol))

    def multiplier_change(self, expression: Expr, symbol: Symbol) -> arb:
        """The same for g(u) − g(ū)."""
        change = reduce(add, map(self.change, expression.terms), uniform(0))
        return least(self.shells.operator(change, symbol) + self._loose_part(expression, symbol))

    @cached_property
    def _at_centre(self) -> tuple[dict[Symbol, Intervals], Ranges, Tail]:
        values, tail = {**self.shells.values, **self.constants}, self.shells.mesh.tail
        return values, Ranges(values, continuous=False), Tail(tail.d, tail.reach, tail.sizes, self.constants)

    def _centre_norm(self, expression: Expr, q: int) -> arb:
        """‖g(ū, κ)‖ in L^q, for every κ."""
        values, ranges, tail = self._at_centre
        sizes = np.broadcast_to(ranges(expression).magnitude(), (len(self.shells.outer), self.shells.mesh.rays)).max(
            axis=1
        )
        return self.shells.norm(_with_growth(np.append(sizes, 0), expression, values, {}), q) + tail.norm(expression, q)

    def norm(self, expression: Expr, q: int) -> arb:
        """‖g(u, κ)‖ in L^q."""
        return least(self._centre_norm(expression, q) + self.norm_change(expression, q, with_constants=False))

    def norm_change(self, expression: Expr, q: int, with_constants: bool = True) -> arb:
        """‖g(u, κ) − g(ū, κ̄)‖ in L^q: κ moves first, and then u."""
        if self.delta.is_zero():
            return arb(0)
        slopes = []
        for symbol in expression.symbols("field"):
            derivative = expression.derivative(symbol)
            slopes.append(
                self.multiplier(derivative, symbol) if q == 2 else self.norm(derivative, 2) * self.shells.gain(symbol)
            )
        for symbol in (
            symbol for symbol in expression.symbols("constant") if with_constants and symbol in self.weights
        ):
            slopes.append(self._centre_norm(expression.derivative(symbol), q) / ball(self.weights[symbol]))
        if (bound := total(slopes) * self.delta).is_finite() and self.is_continuous(expression):
            return bound
        if len(expression) > 1:
            return least(total(self.norm_change(term, q, with_constants) for term in expression.terms))
        return self._rough_norm_change(expression, q)

    def _rough_norm_change(self, term: Expr, q: int) -> arb:
        """For a term that is only Hölder, and decays by a Gaussian of its own."""
        if term.atoms & set(self.loose):
            return arb.pos_inf()
        size, tail = float(self.range(term * gaussian(SLOWEST_DECAY)).magnitude()[-1]), self.shells.mesh.tail
        return least(
            self.shells.norm(self.change(term), q)
            + 2 * size * far_volume(tail.d, tail.reach, q * SLOWEST_DECAY).root(q)
        )


def _with_growth(
    sizes: np.ndarray,
    expression: Expr,
    values: Mapping[Symbol, Intervals],
    singular: Mapping[Symbol, tuple[float, float]],
) -> Sizes:
    """Where the first shell has no plain bound, one that grows towards 0."""
    if np.isfinite(sizes[0]):
        return Sizes(sizes)
    first = {symbol: x[0] if x.low.ndim == 2 else x for symbol, x in values.items()}
    size, exponent = NearRanges(first, singular, continuous=False).growth(expression)
    return Sizes(np.append(size, sizes[1:]), exponent)
