"""The critical points on (0, ∞) of a real profile, or of the modulus of a complex one. docs/proofs/critical.md."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from math import ceil

from flint import arb, arb_poly

from ..arithmetic.balls import working_precision
from ..errors import ErrorTooLarge
from ..statement.expression import Expr, Power, R, add, of
from ..statement.invariance import zeroed
from ..statement.system import constant, field
from .ends import End
from .equation.identities import vanishes
from .equation.ode import value_of
from .expansion import Expansion
from .matching import Enclosure
from .remainders import least
from .series.expanders import Expander, GermExpander
from .series.models import Model
from .series.numbers import Unbounded
from .signs import signs_on_step


def _absent_terms(end: End) -> dict[str, set[int]]:
    """Those of the first terms of each series that are 0 in the solution. Lemma 1."""
    expansion = Expansion(end.equation, end.setting.wide, ceil(2 / abs(end.series.power)) - 1)
    return {
        part: {k for k, a in enumerate(known) if vanishes(a) or (k and end.series.power > 0 and k in free)}
        for (part, known), free in zip(expansion.known.items(), expansion.identities.values(), strict=True)
    }


def _on_end(end: End, expander: GermExpander, formula: Expr) -> tuple[arb_poly, arb]:
    """A polynomial in 2τ − 1, and its distance from a positive multiple of the formula. It has a sign at τ = 0."""
    converted = end.equation.converted(formula)
    for exponent in dict.fromkeys(monomial.exponent(R) for monomial in converted):
        with suppress(Unbounded):
            model = expander(converted * of(R, Power(-exponent))).series
            if abs(model.polynomial[0]) > model.error:
                return model.polynomial(arb_poly([0.5, 0.5])), model.error
    return arb_poly(), arb(1)


class _Counter:
    """It knows the solution to its error, which is far less than the width of the tube."""

    def __init__(self, enclosure: Enclosure) -> None:
        self.enclosure, self.matching, self.ode = enclosure, enclosure.matching, enclosure.matching.setting.ode
        ends = [self.matching.origin] + [self.matching.tail] * (not self.matching.tail.equation.fast)
        self.ends = {end: end.within(enclosure.excursion, _absent_terms(end)) for end in ends}
        self.steps = []
        for step, columns in zip(self.matching.steps, self.matching.columns[1:], strict=False):
            found = zip(self.ode.variables, step.enclosures(enclosure.offsets[columns], enclosure.unit), strict=True)
            with step.tube.numbers.precision(step.terms):
                values = {variable: Model(own, (rest, 0)) for variable, (own, rest) in found}
            self.steps.append(Expander({**step.tube.values, **values}, step.tube.numbers, step.terms))

    def _end_signs(self, end: End, formula: Expr, slope: Expr) -> list[int]:
        """From τ = 0 to 1."""
        polynomial, error = value = _on_end(end, self.ends[end], formula)
        if not abs(first := polynomial(-1)) > error:
            raise ErrorTooLarge("the critical points cannot be counted: a sign is not known in the tail, or near 0")
        if abs(polynomial(arb(0, 1))) > error:
            return [1 if first > 0 else -1]
        return [1 if first > 0 else -1, *signs_on_step(value, _on_end(end, self.ends[end], slope))]

    def _fast_tail_sign(self) -> int:
        """Of u′, for a real u. Lemma 3."""
        tail, (part, *others) = self.matching.tail, self.ode.sides
        side = tail.equation.sides[part]
        with suppress(ZeroDivisionError, Unbounded):
            by_value = tail.tube.derivative(side, field(part))
            source = zeroed(side, [field(part), field(part, 1), *map(constant, self.ode.vanishing)])
            with tail.setting.wide.precision(tail.terms):
                is_restoring = not by_value.is_zero and least(by_value, by_value.shift) > 0
            start = self.enclosure.value(value_of(field(part, 1), tail.series.radius))
            if is_restoring and not (source or others) and abs(start) > 0:
                return 1 if start > 0 else -1
        raise ErrorTooLarge("the critical points cannot be counted: they are not excluded in the fast tail")

    def _signs(self, formula: Expr, slope: Expr) -> Iterator[int]:
        yield from self._end_signs(self.matching.origin, formula, slope)
        for step in self.steps:
            if sign := step(formula).sign():
                yield sign
            else:
                value, change = step(formula), step(slope)
                yield from signs_on_step((value.polynomial, value.error), (change.polynomial, change.error))
        if self.matching.tail in self.ends:
            yield from reversed(self._end_signs(self.matching.tail, formula, slope))
        else:
            yield self._fast_tail_sign()

    def zeros(self, formula: Expr, slope: Expr) -> int:
        """Of a formula with this derivative in r. Each is simple. Lemma 2."""
        return sum(left != right for left, right in pairwise(self._signs(formula, slope)))


def count_critical_points(enclosure: Enclosure) -> int:
    """For one component. None is degenerate, and a complex component has no zero."""
    setting = enclosure.matching.setting
    parts = [(of(field(part)), of(field(part, 1)), side) for part, side in setting.ode.sides.items()]
    with working_precision(setting.centre.bits):
        counter = _Counter(enclosure)
        if len(parts) == 1:
            return counter.zeros(*parts[0][1:])
        half_slope = add(u * du for u, du, _ in parts)
        counter.zeros(add(u * u for u, _, _ in parts) * Fraction(1, 2), half_slope)  # no zero of |Q|² is simple
        return counter.zeros(half_slope, add(du * du + u * side for u, du, side in parts))
