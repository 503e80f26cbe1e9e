"""What holds of a formula g at each x, for all (u, κ) near (ū, κ̄). docs/proofs/general.md, "Near ū".

The norms build on this in one direction: products.py on this file, and lebesgue.py on both.
"""

from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import cached_property, reduce
from operator import add

import numpy as np

from ...arithmetic.balls import ball
from ...arithmetic.intervals import Intervals
from ...statement.evaluation import FarRanges, NearRanges, PowerLaw, Ranges
from ...statement.expression import Expr, R, Symbol
from ...statement.invariance import is_polynomial_in_vectors
from ...statement.removable import without_harmless_signs
from .shells import Shells
from .sizes import Sizes, uniform
from .tail import Tail, far_directions

_Box = Mapping[Symbol, Intervals]


class Neighbourhood:
    """All (u, κ) with ‖L(u − ū)‖ ≤ delta in each component, and |κ − κ̄| ≤ delta/weight. A bound that fails is ∞.

    In each shell, a field lies within its `errors` of ū's. But a slope for which delta gives no pointwise bound is
    `loose`. Every range here holds it at ū's, and the caller must account for its change.

    The caller vouches for the `caps`, which bound the change of a field at every x, and that the fields in `positive`
    are so. For the components in `from_zero`, the ranges also hold all values between u and 0.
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

        # A field that may be unbounded at 0 has this law in the first shell, and the whole line as its range there.
        self.singular: dict[Symbol, PowerLaw] = {}
        self.values = {**shells.values, **self.constants}
        far = {**self.constants, **far_directions(shells.d), R: Intervals.between(2 * tail.reach, np.inf)}
        for symbol in shells.fields:
            error = self.errors.get(symbol, shells.in_each(Sizes(np.array(0.0))))
            inside = shells.values[symbol] + Intervals.around_zero(error.bounded[:, None])
            outside = Intervals.around_zero(tail.sizes[symbol]) + Intervals.around_zero(error.far)
            if error.exponent and delta:
                self.singular[symbol] = PowerLaw(float(shells.in_first(inside).magnitude().max()), error.exponent)
                inside = shells.unbounded_in_first(inside)
            if symbol.name in from_zero:  # the far range holds 0 already
                inside = inside.hull(Intervals.exact(0))
            if symbol in positive:
                inside, outside = (x.within(Intervals.between(0, np.inf)) for x in (inside, outside))
            self.values[symbol], far[symbol] = inside, outside
        self._any = Ranges(self.values, continuous=False), FarRanges(far, continuous=False)
        self._if_continuous = Ranges(self.values, continuous=True), FarRanges(far, continuous=True)

    def range(self, expression: Expr) -> Intervals:
        """Of g in each shell, over all directions. g need not be continuous."""
        return self.shells.joined(*(ranges(expression) for ranges in self._any))

    def may_jump(self, expression: Expr) -> np.ndarray:
        """For each shell: False only if g is defined and continuous in u and κ, on their ranges there."""
        return self.shells.joined(*(ranges(expression) for ranges in self._if_continuous)).undefined

    def is_continuous(self, expression: Expr) -> bool:
        """A loose slope may take any value, so its range shows nothing: g must be a polynomial in it."""
        if self.loose and not is_polynomial_in_vectors(expression):
            return False
        return not self.may_jump(expression).any()

    def unknowns(self, expression: Expr) -> list[Symbol]:
        """The constants in g that move. The parameter of a branch does not."""
        return [symbol for symbol in expression.symbols("constant") if symbol in self.weights]

    def is_differentiable(self, expression: Expr) -> bool:
        """True only if g and its first derivatives are defined and continuous all over the neighbourhood."""
        derivatives = map(expression.derivative, expression.symbols("field") + self.unknowns(expression))
        terms = (without_harmless_signs(term) for derivative in derivatives for term in derivative.terms)
        return all(map(self.is_continuous, [expression, *terms]))

    def sizes(self, expression: Expr) -> Sizes:
        """|g(u, κ)|, by a plain number in every shell."""
        return Sizes(self.range(expression).magnitude())

    def sup(self, expression: Expr) -> Sizes:
        """|g(u, κ)|, with a power law in the first shell if no number will do."""
        return self._with_power_law(self.sizes(expression), expression, self.values, self.singular)

    def change(self, term: Expr) -> Sizes:
        """|g(u, κ) − g(ū, κ̄)|: by the width of g's range, or by the mean value theorem where g is continuous."""
        moving = [symbol for symbol in term.symbols("field", "constant") if symbol in self.errors]
        if not moving:
            return uniform(0)
        by_slope = reduce(add, (self.sup(term.derivative(symbol)) * self.errors[symbol] for symbol in moving))
        least = Sizes(np.minimum(np.where(self.may_jump(term), np.inf, by_slope.values), self.range(term).width()))
        twice = self.sup(term) * uniform(2)
        # A minimum of two power laws is not that of their sizes. There the triangle inequality serves.
        return least.with_first(twice.first) if by_slope.exponent or twice.exponent else least

    @cached_property
    def _ranges_at_centre(self) -> Ranges:
        return Ranges({**self.shells.values, **self.constants}, continuous=False)

    def sup_at_centre(self, expression: Expr) -> Sizes:
        """|g(ū, κ)| for every κ, in the bounded shells. `tail_at_centre` has the rest."""
        ranges = self._ranges_at_centre
        sizes = Sizes.of(self.shells.over_rays(ranges(expression)).magnitude(), far=np.inf)
        return self._with_power_law(sizes, expression, ranges.values, {})

    @cached_property
    def tail_at_centre(self) -> Tail:
        """Of ū, for every κ."""
        tail = self.shells.mesh.tail
        return Tail(tail.d, tail.reach, tail.sizes, self.constants)

    def _with_power_law(self, sizes: Sizes, expression: Expr, box: _Box, singular: Mapping[Symbol, PowerLaw]) -> Sizes:
        if np.isfinite(sizes.first.size):
            return sizes
        first = {symbol: self.shells.in_first(values) for symbol, values in box.items()}
        return sizes.with_first(NearRanges(first, singular, continuous=False).growth(expression))


def _capped(error: Sizes, cap: float) -> Sizes:
    """The cap holds everywhere, so it takes the place of a power law."""
    return Sizes(np.minimum(error.values, cap)).with_first(PowerLaw(cap))
