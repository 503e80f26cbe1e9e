"""The linearised equation h″ = a·h′ + (b − λ)·h along the true solution. docs/proofs/sturm.md, "The coefficients"."""

from bisect import bisect_right
from fractions import Fraction
from functools import cache, cached_property, reduce
from math import gcd

import numpy as np
from flint import arb, arb_poly

from ...arithmetic.balls import ball
from ...arithmetic.float_balls import FloatBalls
from ...errors import NotProved, Unsupported
from ...statement.expression import Expr, Power, R, Symbol, expr, of
from ...statement.system import field
from ..ends import End
from ..matching import Enclosure
from ..series.expanders import Expander, GermExpander
from ..series.germs import Germ
from ..series.models import Model, Order
from ..series.numbers import Numbers
from ..steps import Step
from ..tables import product_bound

BITS, TERMS = 96, 28
_Field = tuple[arb_poly, arb]  # a polynomial in its piece's τ, and a bound on the rest


def order_of(germ: Germ) -> Order:
    """It is O(τ^order)."""
    return germ.shift + germ.series.valuation()


class EndCoefficients:
    """An end from `radius` on, where θ²h = A·θh + B·h in its own τ = (r/radius)^power."""

    def __init__(self, linearisation: "Linearisation", end: End, radius: Fraction) -> None:
        self.radius, self.numbers, own = radius, linearisation.numbers, end.series.power
        if radius <= 0 or (radius - end.series.radius) * own > 0:
            raise NotProved("a barrier must lie within an end")
        spacing = abs(own.numerator) // gcd(own.numerator, 2)  # so that r² is a whole power of τ
        self.power, values = own / spacing, {}
        with self.numbers.precision(TERMS):
            ratio = ball(radius / end.series.radius) ** ball(own)
            for variable, (polynomial, rest) in linearisation.fields(end).items():
                weight = _weight(end, variable)
                moved = polynomial(arb_poly([0] * spacing + [ratio]))
                values[variable] = Germ(Model(moved, (rest * ratio**weight, weight * spacing)))
        self._expand = GermExpander(values, self.numbers, TERMS, radius, self.power)
        self._converted, self._a, self._b = end.equation.converted, linearisation.a, linearisation.b
        self.A = self.germ((of(R) * self._a + 1) / self.power)

    def germ(self, formula: Expr) -> Germ:
        return self._expand(self._converted(formula))

    def B(self, level: Fraction, centrifugal: int) -> Germ:  # noqa: N802
        """λ is taken off as a formula, so that it cancels exactly where the essential spectrum starts."""
        return self._expand(((self._converted(self._b) - level) * of(R) ** 2 + centrifugal) / self.power**2)

    def limit(self, formula: Expr) -> arb | None:
        """As τ → 0, if it is seen to have one."""
        germ = self.germ(formula)
        if order_of(germ) > 0:
            return arb(0)
        return germ.series.polynomial[0] if germ.shift == 0 and germ.order > 0 else None


def _weight(end: End, variable: Symbol) -> int:
    own = end.remainders[variable.name]
    return own.weight - own.steepness * variable.axis - end.loss


class Linearisation:
    """a and b are the derivatives of u″ by u′ and by u. Where they may jump, Unbounded is raised."""

    def __init__(self, enclosure: Enclosure) -> None:
        self.enclosure, self.matching, ode = enclosure, enclosure.matching, enclosure.matching.setting.ode
        if len(ode.sides) > 1:
            raise Unsupported("the method ode has a spectrum only for one real equation, not a complex one or a system")
        ((self.name, side),) = ode.sides.items()
        self.a, self.b = side.derivative(field(self.name, 1)), side.derivative(field(self.name))
        self.numbers = Numbers({symbol: enclosure.value(symbol) for symbol in ode.constants}, BITS)
        self.fields, self.end, self.cell = cache(self._fields), cache(self._end), cache(self._cell)

    def _end(self, end: End, radius: Fraction) -> EndCoefficients:
        return EndCoefficients(self, end, radius)

    def _fields(self, piece: Step | End) -> dict[Symbol, _Field]:
        """On a step, u and u′. At an end, v and θv, whose rests are still to be multiplied by τ^weight."""
        enclosure, variables = self.enclosure, self.matching.setting.ode.variables
        offsets = enclosure.offsets[self.matching.columns[self.matching.pieces.index(piece)]]
        with self.matching.setting.centre.precision(TERMS):
            if isinstance(piece, Step):
                return dict(zip(variables, piece.enclosures(offsets, enclosure.unit), strict=True))
            changes = arb_poly(list(offsets[: piece.count].balls())) * enclosure.unit
            series = self.numbers.polynomial(piece.polynomials[self.name]) + changes
            column = piece.with_residual(offsets, enclosure.unit).magnitude()
            value, _, slope = (enclosure.unit * float(x) for x in product_bound(piece.errors[self.name], column).flat)
            return dict(zip(variables, [(series, value), (series.derivative().left_shift(1), slope)], strict=True))

    def _on_step(self, step: Step, middle: Fraction, half: Fraction) -> dict[Symbol, Model]:
        tau = self.numbers.polynomial([(middle - step.middle) / step.half, half / step.half])
        return {variable: Model(own(tau), (rest, 0)) for variable, (own, rest) in self.fields(step).items()}

    def _in_end(self, end: End, radius: Model, nearest: Fraction) -> dict[Symbol, Model]:
        """`nearest` is the radius in the cell at which τ is largest."""
        power, found = end.series.power, {}
        tau = (radius * Model.constant(ball(1 / end.series.radius))).raised(Power(power), ball(power))
        largest = ball(nearest / end.series.radius) ** ball(power)
        for variable, (own, rest) in self.fields(end).items():
            value = reduce(lambda sum_, c: sum_ * tau + Model.constant(c), own.coeffs()[::-1], Model(arb_poly()))
            found[variable] = value + Model.bounded(rest * largest ** _weight(end, variable))
        return found

    def _cell(self, start: Fraction, end: Fraction) -> FloatBalls:
        """With r = middle + half·τ, the polynomials in τ for half·a, half²·b, half²/r², half², half and 1/half.

        At each τ in [−1, 1], the true value is that of some polynomial in the balls.
        """
        nodes, middle, half = self.matching.nodes, (start + end) / 2, (end - start) / 2
        index = bisect_right(nodes, start)
        if not 0 < start < end or (index < len(nodes) and end > nodes[index]):
            raise NotProved("a cell must lie within one piece")
        piece, formulas = self.matching.pieces[index], [self.a, self.b]
        with self.numbers.precision(TERMS):
            radius = Model(self.numbers.polynomial([middle, half]))
            if isinstance(piece, End):
                values = self._in_end(piece, radius, start if index else end)
                formulas = list(map(piece.equation.converted, formulas))
            else:
                values = self._on_step(piece, middle, half)  # type: ignore[arg-type]
            expand = Expander(values | {R: radius}, self.numbers, TERMS)
            factors = half, half**2, half**2, half**2, half, 1 / half
            models = map(expand, [*formulas, of(R) ** -2, *[expr(1)] * 3])
            pairs = [(m * Model.constant(ball(c))).in_floats(TERMS) for m, c in zip(models, factors, strict=True)]
        distances = np.outer([distance for _, distance in pairs], np.eye(1, TERMS))
        return FloatBalls(np.vstack([coefficients for coefficients, _ in pairs]), distances)

    @cached_property
    def origin(self) -> EndCoefficients:
        return self.end(self.matching.origin, self.matching.origin.series.radius)

    @cached_property
    def starts_with_value(self) -> bool:
        start = self.matching.setting.ode.origin[self.name]
        return not (start.offset or start.exponent)

    @cached_property
    def is_neumann(self) -> bool:
        """Whether h′(0) = 0 is imposed. If not, the operator is Friedrichs's extension."""
        if not self.starts_with_value:
            return False
        if all(order_of(self.origin.germ(own)) >= 0 for own in (self.a, self.b)):
            return True
        drift = self.origin.limit(of(R) * self.a + 1)
        if order_of(self.origin.germ(of(R) ** 2 * self.b)) > 0 and (drift is None or not drift <= 0):
            raise Unsupported(
                "the profile starts with a value, which is not the smaller of the two solutions at r = 0, and the "
                "linearised equation is singular there: no boundary condition for the spectrum is implemented for that"
            )
        return False

    @cached_property
    def threshold(self) -> arb | None:
        """The essential spectrum starts no higher, if a and b have limits at infinity. Lemma 6."""
        tail = self.end(self.matching.tail, self.matching.tail.series.radius)
        a, b = tail.limit(self.a), tail.limit(self.b)
        with self.numbers.precision(TERMS):
            return None if a is None or b is None else a * a / 4 + b
