"""The distance in L²(r^{d−1}dr) of a formula at the true solution from a wave. docs/proofs/confirmation.md, Lemma 1."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from ...arithmetic.balls import ball, root_bound, total, working_precision
from ...statement.expression import Expr, R, Symbol
from ..ends import End
from ..matching import Enclosure
from ..series.expanders import Expander, GermExpander
from ..series.germs import Germ
from ..series.models import Model, size
from ..series.numbers import Numbers, Unbounded, finite
from ..tables import product_bound
from .waves import Wave

MOST_TERMS = 20_000  # of a wave on one piece
_SPARE_BITS = 64


class Share(NamedTuple):
    """On one piece the difference is a known function plus an error. These are the integrals of their squares."""

    known: arb
    error: arb


def _bits_of(ratio: arb) -> int:
    return max(int(float(ratio.abs_upper().log()) * 1.45), 0) + _SPARE_BITS if ratio.abs_upper() > 0 else _SPARE_BITS


def _along(wave: Wave, radius: arb_poly, terms: int, tolerance: arb) -> Model:
    """The wave at r = radius(τ), with as many terms as bring its error below the tolerance."""
    polynomial, exponent = wave.polynomial(radius), -radius * radius * ball(wave.rate)
    height = size(polynomial) * (exponent[0] + size(exponent - exponent[0])).exp()
    if height < tolerance:
        return Model.bounded(height)
    numbers = Numbers({}, _bits_of(finite(height / tolerance)))
    while True:
        with numbers.precision(terms):
            model = Model(polynomial + 0) * Model(exponent).exp()  # + 0 rounds it to the fewer bits
        if model.error < tolerance or terms > MOST_TERMS:
            return model
        terms += terms // 2


def _share(difference: arb_poly, error: arb, density: arb_poly, start: int) -> Share:
    """Over start ≤ τ ≤ 1, where the density is ≥ 0. The radii join the error, since a square would multiply them."""
    known = arb_poly([c.mid() for c in difference.coeffs()])
    error += total(c.rad() for c in difference.coeffs())
    square, measure = (known * known * density).integral(), density.integral()
    return Share(square(1) - square(start), error * error * (measure(1) - measure(start)))


class Distances:
    """To be used at a precision at which the waves do not cancel. `tolerance` is the error allowed in their values."""

    def __init__(self, enclosure: Enclosure, d: int, tolerance: Fraction) -> None:
        self.enclosure, self.matching, self.d, self.tolerance = enclosure, enclosure.matching, d, ball(tolerance)
        setting = self.matching.setting
        self.ode = setting.ode
        self.numbers = Numbers({symbol: enclosure.value(symbol) for symbol in self.ode.constants}, setting.centre.bits)
        self.steps = list(map(self._on_step, range(len(self.matching.steps))))
        self.origin = self._at_end(self.matching.origin, 0, self.matching.origin.series.power.numerator)
        self.tail = self._at_end(self.matching.tail, -1, 1)

    def _on_step(self, index: int) -> Expander:
        step, offsets = self.matching.steps[index], self.enclosure.offsets[self.matching.columns[index + 1]]
        with self.numbers.precision(step.terms):
            models = (
                Model(polynomial, (rest, 0)) for polynomial, rest in step.enclosures(offsets, self.enclosure.unit)
            )
            values = dict(zip(self.ode.variables, models, strict=True))
            values[R] = Model(arb_poly([ball(step.middle), ball(step.half)]))
            return Expander(values, self.numbers, step.terms)

    def _at_end(self, end: End, index: int, m: int) -> GermExpander:
        """v and θv of the true solution, in a variable t with τ = t^m."""
        offsets, unit = self.enclosure.offsets[self.matching.columns[index]], self.enclosure.unit
        values: dict[Symbol, Germ] = {}
        with self.numbers.precision(m * end.terms):
            changes, column = iter(offsets.balls()), end.with_residual(offsets, unit).magnitude()
            series = {part: [ball(a) + unit * next(changes) for a in w] for part, w in end.polynomials.items()}
            for v in self.ode.variables:
                own = end.remainders[v.name]
                rest = unit * float(product_bound(end.errors[v.name][2 * v.axis], column)[0])
                spread = [x for k, a in enumerate(series[v.name]) for x in (a * k**v.axis, *[arb(0)] * (m - 1))]
                values[v] = Germ(Model(arb_poly(spread), (rest, m * (own.weight - own.steepness * v.axis - end.loss))))
        return GermExpander(values, self.numbers, m * end.terms, end.series.radius, end.series.power / m)

    def _origin_share(self, formula: Expr, wave: Wave) -> Share:
        """With r = ε·tⁿ. A pole of the formula moves into the density."""
        germ, n = self.origin(self.matching.origin.equation.converted(formula)), self.origin.power.denominator
        shift, radius = 0 if germ.is_zero else germ.shift, ball(self.origin.radius)
        pole = max(-shift, 0)
        if n * self.d - 1 < 2 * pole:
            raise Unbounded("the solution is not seen to lie in H²(μ) near the origin")
        other = _along(wave, arb_poly([radius]).left_shift(n), self.origin.terms, self.tolerance)
        difference = germ.series.polynomial.left_shift(shift + pole) - other.polynomial.left_shift(pole)
        density = arb_poly([n * radius**self.d]).left_shift(n * self.d - 1 - 2 * pole)
        return _share(difference, germ.series.error + other.error, density, 0)

    def _step_shares(self, formula: Expr, wave: Wave) -> Iterator[Share]:
        for step, expander in zip(self.matching.steps, self.steps, strict=True):
            radius = arb_poly([ball(step.middle), ball(step.half)])
            own, other = expander(formula), _along(wave, radius, step.terms, self.tolerance)
            difference = own.polynomial - other.polynomial
            with working_precision(min(ctx.prec, 2 * _bits_of(size(difference) / self.tolerance))):
                share = _share(difference + 0, own.error + other.error, radius ** (self.d - 1) * radius[1], -1)
            yield share

    def _tail_share(self, formula: Expr, wave: Wave) -> Share:
        """The wave's midpoints are the known part. Its radii and the whole formula are error."""
        germ, radius = self.tail(self.matching.tail.equation.converted(formula)), self.tail.radius
        with self.numbers.precision(self.tail.terms):
            whole = germ.series.blurred(0)
        error = arb(0)
        if (order := germ.shift + whole.order) < inf:
            if (decay := -2 * order * self.tail.power - self.d) <= 0:
                raise Unbounded("the weight of the tail is too small to bound an integral over it")
            error = whole.error**2 * ball(radius**self.d / decay)
        with working_precision(2 * ctx.prec):
            known, radii = (
                Wave(arb_poly(list(map(part, wave.polynomial.coeffs()))), wave.rate).square_beyond(radius, self.d)
                for part in (arb.mid, arb.rad)
            )
            return Share(known, (root_bound(error) + root_bound(radii)) ** 2)

    def between(self, formula: Expr, wave: Wave) -> arb:
        shares = [self._origin_share(formula, wave), *self._step_shares(formula, wave), self._tail_share(formula, wave)]
        known, error = (finite(total(column)) for column in zip(*shares, strict=True))
        return root_of(known) + arb(0, 1) * root_bound(error)


def root_of(square: arb) -> arb:
    """Of a number that is known to be ≥ 0."""
    return square.sqrt() if square > 0 else arb(0).union(root_bound(square))
