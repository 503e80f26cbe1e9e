"""How large a formula is, and how much it changes, over all u near ū. docs/general.md, "Near ū"."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import cached_property, reduce
from operator import add

import numpy as np
from flint import arb

from ...arithmetic.balls import ball, total
from ...arithmetic.intervals import Intervals
from ...statement.evaluation import FarRanges, NearRanges, Ranges
from ...statement.expression import Expr, R, Symbol, gaussian, of
from ...statement.invariance import is_polynomial_in_vectors
from ...statement.removable import without_harmless_signs
from ..constants import moment_constant, quartic_constant, sup_constant
from ..posedness import SLOWEST_DECAY
from .shells import Shells, Sizes, uniform
from .tail import Tail, far_directions, far_volume, least


class Neighbourhood:
    """All (u, κ) with ‖L(u − ū)‖ ≤ delta in each component, and |κ − κ̄| ≤ delta/weight. A bound that fails is ∞.

    A slope with no pointwise bound is `loose`: its ranges are those of ū, and formulas are expanded in its change.
    `caps` are further bounds on the change of fields. The ranges of the components in `from_zero` reach to 0, and
    the fields in `positive` are known to be so.
    """

    def __init__(
        self,
        shells: Shells,
        delta: Fraction,
        weights: Mapping[Symbol, Fraction],
        caps: Mapping[Symbol, float] | None = None,
        from_zero: Collection[str] = (),
        positive: Collection[Symbol] = (),
    ) -> None:
        self.shells, self.delta, self.weights, tail = shells, ball(delta), weights, shells.mesh.tail
        self.loose = [symbol for symbol in shells.fields if symbol not in shells.bounds]
        self.errors = {s: shells.bounds[s] * uniform(self.delta) for s in shells.fields if s not in self.loose}
        self.errors |= {s: _capped(self.errors[s], cap) for s, cap in (caps or {}).items() if s in self.errors}
        self.errors |= {symbol: uniform(self.delta / ball(weight)) for symbol, weight in weights.items()}
        self.constants = dict(shells.mesh.constant_ranges)
        for symbol in weights:
            self.constants[symbol] += Intervals.around_zero(self.errors[symbol].values)

        self.values, self.singular = {**shells.values, **self.constants}, {}
        far = {**self.constants, **far_directions(shells.d), R: Intervals.between(2 * tail.reach, np.inf)}
        for symbol in shells.fields:
            error = self.errors.get(symbol, Sizes(np.zeros(len(shells.outer) + 1)))
            inner = shells.values[symbol] + Intervals.around_zero(error.values[:-1, None])
            outer = Intervals.around_zero(tail.sizes[symbol]) + Intervals.around_zero(error.values[-1])
            if error.exponent and delta:
                self.singular[symbol] = float(inner[0].magnitude().max()), error.exponent
                inner.low[0], inner.high[0] = -np.inf, np.inf
            if symbol.name in from_zero:
                inner = inner.hull(Intervals.exact(0))
            if symbol in positive:
                inner, outer = (x.within(Intervals.between(0, np.inf)) for x in (inner, outer))
            self.values[symbol], far[symbol] = inner, outer
        self._evaluators = {strict: (Ranges(self.values, strict), FarRanges(far, strict)) for strict in (True, False)}

    def range(self, expression: Expr, continuous: bool = False) -> Intervals:
        """In each shell, over all directions."""
        near, far = (evaluator(expression) for evaluator in self._evaluators[continuous])
        near = self.shells.over_rays(near)
        return Intervals(np.append(near.low, np.min(far.low)), np.append(near.high, np.max(far.high)))

    def is_continuous(self, expression: Expr) -> bool:
        """A loose slope may take any value, so its range shows nothing: the formula must be a polynomial in it."""
        if self.loose and not is_polynomial_in_vectors(expression):
            return False
        return not self.range(expression, continuous=True).undefined.any()

    def _unknowns(self, expression: Expr) -> list[Symbol]:
        return [symbol for symbol in expression.symbols("constant") if symbol in self.weights]

    def is_differentiable(self, expression: Expr) -> bool:
        """Whether the formula and its derivatives are defined and continuous all over the neighbourhood."""
        derivatives = map(expression.derivative, expression.symbols("field") + self._unknowns(expression))
        terms = (without_harmless_signs(term) for derivative in derivatives for term in derivative.terms)
        return all(map(self.is_continuous, [expression, *terms]))

    def sup(self, expression: Expr) -> Sizes:
        return _with_growth(self.range(expression).magnitude(), expression, self.values, self.singular)

    def change(self, term: Expr) -> Sizes:
        """|g(u) − g(ū)|, with the loose slopes held: by the mean value theorem, or by the width of the range."""
        moving = [symbol for symbol in term.symbols("field", "constant") if symbol in self.errors]
        if not moving:
            return uniform(0)
        by_slope = reduce(add, (self.sup(term.derivative(symbol)) * self.errors[symbol] for symbol in moving))
        may_jump = self.range(term, continuous=True).undefined
        sizes = np.minimum(np.where(may_jump, np.inf, by_slope.values), self.range(term).width())
        twice = self.sup(term) * uniform(2)
        if by_slope.exponent or twice.exponent:
            sizes[0] = twice.values[0]
        return Sizes(sizes, twice.exponent)

    def _loose_part(self, expression: Expr, symbol: Symbol) -> arb:
        """What the change of the loose slopes adds to a multiplier, by Taylor's formula in them."""
        d, lowest = self.shells.d, self.shells.system.lowest_eigenvalue
        bound, terms, order = arb(0), [expression], 0
        while terms := [x for term in terms for slope in self.loose if (x := term.derivative(slope))]:
            order += 1
            slopes = order + (symbol.axis > 0)  # in the product with the field of h
            if slopes > 2:
                return arb.pos_inf()
            of_slopes = quartic_constant(d, lowest) if slopes == 2 else ball(lowest).rsqrt()
            product = of_slopes if symbol.axis else of_slopes * sup_constant(d)
            bound += total(arb(float(self.range(x).magnitude().max())) for x in terms) * product * self.delta**order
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
        """The same for g(u) − g(ū), where g is continuous."""
        change = reduce(add, map(self.change, expression.terms), uniform(0))
        return least(self.shells.operator(change, symbol) + self._loose_part(expression, symbol))

    @cached_property
    def _at_centre(self) -> tuple[Ranges, Tail]:
        tail, values = self.shells.mesh.tail, {**self.shells.values, **self.constants}
        return Ranges(values, continuous=False), Tail(tail.d, tail.reach, tail.sizes, self.constants)

    def _centre_norm(self, expression: Expr, q: int) -> arb:
        """‖g(ū, κ)‖ in L^q, for every κ."""
        ranges, tail = self._at_centre
        sizes = np.append(self.shells.over_rays(ranges(expression)).magnitude(), np.inf)
        return self.shells.norm(_with_growth(sizes, expression, ranges.values, {}), q) + tail.norm(expression, q)

    def norm(self, expression: Expr, q: int) -> arb:
        """‖g(u, κ)‖ in L^q."""
        return least(self._centre_norm(expression, q) + self.norm_change(expression, q, with_constants=False))

    def _field_slope(self, derivative: Expr, symbol: Symbol, q: int) -> arb:
        """K with ‖derivative·(this field of h)‖ ≤ K‖Lh‖ in L^q."""
        return self.multiplier(derivative, symbol) if q == 2 else self.norm(derivative, 2) * self.shells.gain(symbol)

    def norm_change(self, expression: Expr, q: int, with_constants: bool = True) -> arb:
        """‖g(u, κ) − g(ū, κ̄)‖ in L^q: κ moves first, and then u."""
        if self.delta.is_zero():
            return arb(0)
        if self.is_continuous(expression):
            slope = total(self._field_slope(expression.derivative(s), s, q) for s in expression.symbols("field"))
            for symbol in self._unknowns(expression) if with_constants else ():
                slope += self._centre_norm(expression.derivative(symbol), q) / ball(self.weights[symbol])
            if slope.is_finite():
                return slope * self.delta
        if len(expression) > 1:
            return least(total(self.norm_change(term, q, with_constants) for term in expression.terms))
        return self._rough_norm_change(expression, q)

    def _rough_norm_change(self, term: Expr, q: int) -> arb:
        """For a term that is only Hölder, and decays by a Gaussian of its own."""
        if term.atoms & set(self.loose):
            return arb.pos_inf()
        size = float(self.range(term * gaussian(SLOWEST_DECAY)).magnitude()[-1])
        far = 2 * size * far_volume(self.shells.d, self.shells.mesh.tail.reach, q * SLOWEST_DECAY).root(q)
        return least(self.shells.norm(self.change(term), q) + far)


def _capped(error: Sizes, cap: float) -> Sizes:
    """The cap holds everywhere, so the first shell needs no exponent."""
    return Sizes(np.append(cap, np.minimum(error.values[1:], cap)))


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
