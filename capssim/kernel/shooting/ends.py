"""The solutions near ū at the origin, or in the tail. docs/proofs/ends.md."""

from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from functools import cached_property
from math import inf

import numpy as np
from flint import arb, arb_poly

from ..arithmetic.balls import ball, largest, working_precision
from ..arithmetic.float_balls import FloatBalls
from ..errors import NotProved
from ..statement.evaluation import Balls
from ..statement.expression import UNIT, Expr, Power, R, Real, Symbol, expr, of, real
from ..statement.system import field
from .equation.rescaling import rescaled
from .expansion import Expansion
from .piece import Affine, Piece, Setting, mapped
from .profile import Series
from .remainders import Bound, Remainders, bound_of, least
from .series.expanders import GermExpander
from .series.germs import Germ
from .series.models import Model, Order
from .series.numbers import Numbers, Unbounded, finite
from .series.varying import polynomial
from .tables import above, enclose, product, product_bound, stack, sum_bound, widened

SPARE_TERMS = 12  # for what poles and removable singularities use up

Functional = Callable[[arb], arb]
"""Its value at τ^x. A function that is at most τ^x in size must give at most as much."""


def _coefficients(germ: Germ, orders: np.ndarray) -> FloatBalls:
    """Of its polynomial, at an array of orders."""
    known = enclose([*germ.series.polynomial.coeffs(), arb(0)])
    index = np.full(orders.shape, -1) if germ.is_zero else orders - germ.shift
    return known[np.where((index >= 0) & (index < len(known.mid)), index, -1)]


class End(Piece):
    """v = w + y, where w is a polynomial in τ and y is small to a high order.

    Its own offsets are those of the coefficients of w, part by part, and then the free numbers of y. Whatever they
    are, y solves the equation less the terms of w's residual below the order `cuts[part]`. Those are `conditions`.
    """

    def __init__(self, setting: Setting, series: Series, expansion: Expansion | None = None) -> None:
        ode = setting.ode
        self.setting, self.series, self.equation = setting, series, rescaled(ode, series.power)
        self.expansion = expansion or Expansion(self.equation, setting.wide)
        self.polynomials = dict(zip(ode.sides, series.polynomials, strict=True))
        self.owners = {part: name for name, parts in ode.parts.items() for part in parts}
        self.remainders = dict(zip(ode.parts, series.remainders, strict=True))
        self.cuts = {part: len(w) - self.expansion.poles[part] for part, w in self.polynomials.items() if w}
        self.terms = SPARE_TERMS + max(map(len, series.polynomials))
        self.free = [part for part in ode.sides if self.remainders[self.owners[part]].free != "none"]
        self.count = sum(map(len, series.polynomials))
        self.size = self.count + len(self.free)
        self.width = self.size + len(ode.constants) + 1  # of a table
        self.centre = self._expander(setting.centre, arb(0), arb(0))
        self.box = self._expander(setting.wide, setting.tube, arb(0))
        self.tube = self._expander(setting.wide, setting.tube, setting.tube)

    def _weight(self, variable: Symbol) -> int:
        own = self.remainders[self.owners[variable.name]]
        return own.weight - own.steepness * variable.axis

    def _series(self, part: str, axis: int, width: arb, numbers: Numbers) -> arb_poly:
        """θ^axis of w, with each coefficient of w widened."""
        return polynomial([(numbers.number(a) + arb(0, width)) * k**axis for k, a in enumerate(self.polynomials[part])])

    def _expander(self, numbers: Numbers, width: arb, remainder: arb) -> GermExpander:
        with numbers.precision(self.terms):
            values = {
                v: Germ(Model(self._series(v.name, v.axis, width, numbers), (remainder, self._weight(v))))
                for v in self.setting.ode.variables
            }
        return GermExpander(values, numbers, self.terms, self.series.radius, self.series.power)

    def within(self, width: arb, absent: Mapping[str, Collection[int]]) -> GermExpander:
        """For a narrower tube, in which the coefficients of these orders are exactly 0."""
        numbers, values = self.setting.wide, {}
        with numbers.precision(self.terms):
            for v in self.setting.ode.variables:
                own = enumerate(self._series(v.name, v.axis, width, numbers).coeffs())
                series = polynomial([arb(0) if k in absent[v.name] else a for k, a in own])
                values[v] = Germ(Model(series, (width, self._weight(v))))
        return GermExpander(values, numbers, self.terms, self.series.radius, self.series.power)

    # Tables. Their columns are the coefficients, the free numbers, the constants and the residual.

    def _columns(self, own: dict[str, FloatBalls], constants: list[FloatBalls], rows: int) -> FloatBalls:
        def zeros(columns: int) -> FloatBalls:
            return FloatBalls.exact(np.zeros((rows, columns)))

        return stack([*own.values(), zeros(len(self.free)), *constants, zeros(1)], axis=1)

    def _by_offsets(self, expander: GermExpander, formula: Expr, orders: np.ndarray) -> FloatBalls:
        """How the coefficients of a formula in w change with the offsets, but for the remainders of its derivatives."""
        own = {}
        for part, w in self.polynomials.items():
            k = np.arange(len(w))
            by_value, by_slope = (expander.derivative(formula, field(part, axis)) for axis in (0, 1))
            gaps = orders[:, None] - k
            own[part] = _coefficients(by_value, gaps) + _coefficients(by_slope, gaps) * FloatBalls.exact(1.0 * k)
        constants = (expander.derivative(formula, symbol) for symbol in self.setting.ode.constants)
        return self._columns(own, [_coefficients(germ, orders[:, None]) for germ in constants], len(orders))

    def _derivatives(self, expander: GermExpander, formula: Expr) -> list[tuple[Germ, np.ndarray, int]]:
        """Each derivative that w or a constant moves, with its factor in each column and its least power of τ."""
        found, start, width = [], 0, self.width
        for part, w in self.polynomials.items():
            for axis in (0, 1):
                if len(w) > axis:
                    factors = np.zeros(width)
                    factors[start : start + len(w)] = np.arange(len(w)) ** axis
                    found.append((expander.derivative(formula, field(part, axis)), factors, axis))
            start += len(w)
        for k, symbol in enumerate(self.setting.ode.constants):
            found.append((expander.derivative(formula, symbol), np.eye(1, width, self.size + k)[0], 0))
        return found

    def _orders(self, expander: GermExpander, formula: Expr) -> np.ndarray:
        """All that `_by_offsets` can fill."""
        shifts = [germ.shift for germ, _, _ in self._derivatives(expander, formula) if not germ.is_zero]
        return np.unique(np.add.outer([0, *shifts], np.arange(2 * self.terms)))

    def _rests(self, expander: GermExpander, formula: Expr) -> list[Bound]:
        """What `_by_offsets` leaves out."""
        return [
            Bound(sum_bound(factors * above(germ.series.error)), germ.order + power)
            for germ, factors, power in self._derivatives(expander, formula)
            if germ.order < inf
        ]

    # The residual of w

    def _residual(self, expander: GermExpander, part: str) -> Germ:
        side = expander(self.equation.sides[part])
        with expander.numbers.precision(self.terms):
            return side - Germ(
                Model(self._series(part, 2, self.setting.tube * (expander is self.box), expander.numbers))
            )

    def _residual_slopes(self, part: str, orders: np.ndarray) -> FloatBalls:
        own = {
            other: FloatBalls.exact((orders[:, None] == np.arange(len(w))) * np.arange(len(w)) ** 2.0 * (other == part))
            for other, w in self.polynomials.items()
        }
        constants = [FloatBalls.exact(np.zeros((len(orders), len(self.setting.ode.constants))))]
        return self._by_offsets(self.box, self.equation.sides[part], orders) - self._columns(
            own, constants, len(orders)
        )

    def smoothness(self, part: str) -> Order:
        """The order up to which the residual has a series, which can be differentiated by the offsets."""
        rests = self._rests(self.box, self.equation.sides[part])
        return min([self._residual(self.box, part).order, *(rest.order for rest in rests)])

    @cached_property
    def conditions(self) -> Affine:
        """That w starts with the limit, and solves the equation to the order of the cut. Lemma 1."""
        values, rows, start, wide = [], [], 0, self.setting.wide
        width = self.width
        for part, cut in self.cuts.items():
            w, limit, identities = self.polynomials[part], self.equation.limits[part], self.expansion.identities[part]
            for other in (field(name, axis) for name in self.cuts for axis in (0, 1)):
                if self.expansion.slope(part, other).shift + len(self.polynomials[other.name]) < cut:
                    raise Unbounded(f"the series of {part} depends on more terms than that of {other.name} has")
            imposed = np.array([cut - len(w) + k for k in range(len(w)) if k not in identities], dtype=int)
            residual = self._residual(self.centre, part)
            if min(residual.order, self.smoothness(part)) < cut:
                raise Unbounded(f"the equation of {part} has no series with so many terms")
            values += [self._coefficient(residual, order) for order in imposed.tolist()]
            rows.append(self._residual_slopes(part, imposed))
            # At the origin, a coefficient that the equation leaves free is 0: that is u′(0) = 0.
            for k in sorted({0} | {k for k in identities if k < len(w) and self.series.power > 0}):
                target = expr(0) if k else limit
                with working_precision(self.setting.centre.bits):
                    values.append(self.setting.centre.number(w[k]) - self.setting.centre(target))
                wide(target)
                slopes = [-wide(target.derivative(symbol)) for symbol in self.setting.ode.constants]
                row = enclose([[arb(0)] * self.size + slopes + [arb(0)]])
                rows.append(row + FloatBalls.exact(np.eye(1, width, start + k)))
            start += len(w)
        return Affine(values, stack([*rows, FloatBalls.exact(np.zeros((0, width)))])[:, :-1])

    @staticmethod
    def _coefficient(germ: Germ, order: int) -> arb:
        return germ.series.polynomial[order - germ.shift] if order >= germ.shift else arb(0)

    @cached_property
    def residuals(self) -> dict[str, Germ]:
        """What drives y at ū: each residual from its cut on."""
        found = {}
        for part in self.equation.sides:
            germ = self._residual(self.centre, part)
            if not germ.is_zero and (below := self.cuts.get(part, -inf) - germ.shift) > 0:
                with self.setting.centre.precision(self.terms):
                    high = germ.series.polynomial.right_shift(below)
                    germ = Germ(Model(high), self.cuts[part]) + Germ(Model.bounded(germ.series.error), germ.order)
            found[part] = germ
        return found

    @cached_property
    def scale(self) -> arb:  # type: ignore[override]
        floor = arb(2) ** (-16 * self.setting.centre.bits)
        return largest(germ.series.blurred(0).error for germ in self.residuals.values()).max(floor).upper()

    # The remainder y

    def _sources(self, part: str, between_solutions: bool) -> list[Bound]:
        """Bounds on h for each column. Between two solutions, the offsets also act on y itself."""
        side, cut = self.equation.sides[part], self.cuts.get(part, -inf)
        orders = self._orders(self.box, side)
        orders = orders[orders >= cut]
        residual = self.residuals[part]
        size = above(residual.series.blurred(0).error / self.scale)
        sources = [Bound(np.eye(1, self.width, 0)[0, ::-1] * size, bound_of(residual).order)]
        if part in self.cuts:
            sources.append(
                Bound(product_bound(np.ones(len(orders)), self._residual_slopes(part, orders).magnitude()), cut)
            )
            sources += self._rests(self.box, side)
        else:
            sources += [
                Bound(sum_bound(factors * bound_of(germ).size), bound_of(germ).order + power)
                for germ, factors, power in self._derivatives(self.box, side)
            ]
        if between_solutions:
            sources += [Bound(2 * rest.size, rest.order) for rest in self._rests(self.tube, side)]
        return sources

    def _linear(self, lowered: int) -> Remainders:
        return Remainders(self.equation, self.tube, self.series.remainders, lowered)

    def rate(self) -> float:
        """About that at which the remainder's equation contracts. No bound depends on it."""
        with self.setting.wide.precision(self.terms):
            return float(abs(np.linalg.eigvals(self._linear(self.loss).contraction)).max()) ** 2

    @cached_property
    def loss(self) -> int:
        """A mode that oscillates gains nothing from its frequency, so slopes are taken in a weaker weight."""
        parts = self.setting.ode.parts.values()
        return max([0, *(self.expansion.poles[own[0]] for own in parts if len(own) > 1 and own[0] in self.cuts)])

    def _bounds(self, between_solutions: bool) -> dict[str, np.ndarray]:
        """For each component, rows that bound |y|, |z| and |θy| over their weights."""
        ode, width = self.setting.ode, self.width
        for guard in ode.guards:
            self.tube(self.equation.converted(guard))
        with self.setting.wide.precision(self.terms):
            linear = self._linear(self.loss * between_solutions)
            sources = {
                n: [s for part in own for s in self._sources(part, between_solutions)] for n, own in ode.parts.items()
            }
            free = {name: np.zeros(width) for name in ode.parts}
            for k, part in enumerate(self.free):
                free[self.owners[part]][self.count + k] = 1
            found = linear.bounds(sources, free)
            return {n: np.array([y, z, sum_bound(z, y * linear.modulus_of_root(n))]) for n, (y, z) in found.items()}

    @cached_property
    def errors(self) -> dict[str, np.ndarray]:
        """They hold between any two solutions in the tube, and between one and ū, in the weights less `loss`."""
        return self._bounds(True)

    def _error(self, variable: Symbol) -> np.ndarray:
        return self.errors[self.owners[variable.name]][2 * variable.axis]

    def excursion(self, radii: np.ndarray, unit: arb) -> arb:
        self._check_flatness()
        column = self.with_residual(FloatBalls(np.zeros_like(radii), radii), unit).magnitude()
        bounds = [x for rows in self._bounds(False).values() for x in product_bound(rows[::2], column).flat]
        return largest(unit * float(x) for x in [*bounds, *radii[: self.count]])

    def _check_flatness(self) -> None:
        """That fast components and free modes decay faster than every power, not only like their weights. Lemma 5."""
        for name, parts in self.setting.ode.parts.items():
            if name in self.equation.fast and not all(map(self.expansion.is_flat, parts)):
                raise NotProved(f"{name} is driven by a term that decays only like a power, so its tail is not fast")
            if (mode := self.remainders[name].free) != "none":
                with self.setting.wide.precision(self.terms):
                    if not all(least(margin, -1) > 0 for margin in self._linear(0).margins(name, mode)):
                        raise NotProved(f"the decaying mode of {name} is not shown to decay faster than every power")

    def reach(self) -> np.ndarray:
        roots = (sum(map(abs, self.remainders[self.owners[part]].root), Fraction(1)) for part in self.free)
        return np.array([above(self.setting.tube * ball(x)) for x in [*[Fraction(1)] * self.count, *roots]])

    def distance(self, offsets: FloatBalls, unit: arb) -> arb:
        column, sizes, start = self.with_residual(offsets, unit).magnitude(), [], 0
        for part, w in self.polynomials.items():
            weights = np.zeros(len(column))
            weights[start : start + len(w)], start = 1, start + len(w)
            sizes.append(product_bound(sum_bound(weights, self._error(field(part))), column)[0])
        return unit * largest(arb(float(size)) for size in sizes)

    # Values and integrals

    def _remainders_at(self, tau: arb, is_edge: bool) -> FloatBalls:
        """The table of y and θy. At τ = 1 the free numbers are known exactly."""
        ode, width = self.setting.ode, self.width
        if not is_edge:
            weights = [above(tau ** (self._weight(v) - self.loss)) for v in ode.variables]
            radii = sum_bound(np.array([self._error(v) for v in ode.variables]) * np.array(weights)[:, None])
            return FloatBalls(np.zeros_like(radii), radii)
        values, slopes = [], []
        for name, parts in ode.parts.items():
            own, modes = self.remainders[name], []
            for mode, radii in zip(("value", "slope"), self.errors[name], strict=False):
                if own.free == mode:
                    modes.append(FloatBalls.exact(np.eye(len(parts), width, self.count + self.free.index(parts[0]))))
                else:
                    modes.append(FloatBalls(np.zeros((len(parts), width)), np.tile(radii, (len(parts), 1))))
            x, y = map(ball, own.root)
            values.append(modes[0])
            slopes.append(modes[1] + product(enclose([[x, -y], [y, x]])[: len(parts), : len(parts)], modes[0]))
        return stack(values + slopes)

    def at(self, r: Fraction | arb) -> Affine:
        ode = self.setting.ode
        formulas = [self.equation.converted(of(variable)) for variable in ode.variables]
        is_edge = not isinstance(r, arb) and r == self.series.radius
        with working_precision(self.setting.centre.bits):
            radius = r if isinstance(r, arb) else ball(r)
            tau = mapped(r, Fraction(0), self.series.radius) ** ball(self.series.power)
            centre = {v: self._series(v.name, v.axis, arb(0), self.setting.centre)(tau) for v in ode.variables}
            point = Balls({R: radius, **self.setting.centre.values, **centre})
            values = [finite(point.scalar(formula)) for formula in formulas]
            width = self.setting.tube
            ranges = {
                v: self._series(v.name, v.axis, width, self.setting.wide)(tau) + arb(0, width) * tau ** self._weight(v)
                for v in centre
            }
            near = Balls({R: radius, **self.setting.wide.values, **ranges})
            list(map(finite, map(near.scalar, formulas)))
            slopes = enclose(
                [[finite(near.scalar(f.derivative(s))) for s in (*ode.variables, *ode.constants)] for f in formulas]
            )
            own = {
                part: enclose(
                    np.array(
                        [[tau**k * k**v.axis * (v.name == part) for k in range(len(w))] for v in ode.variables],
                        dtype=object,
                    )
                )
                for part, w in self.polynomials.items()
            }
            constants = [FloatBalls.exact(np.zeros((len(centre), len(ode.constants))))]
            variables = self._columns(own, constants, len(centre)) + self._remainders_at(tau, is_edge)
            direct = FloatBalls.exact(np.eye(len(ode.constants), variables.mid.shape[1], self.size))
            return self.affine(values, product(slopes, stack([variables, direct])))

    def value(self, variable: Symbol, r: Fraction, offsets: FloatBalls, unit: arb) -> arb:
        """Of the solution with these offsets. It stays in Arb, since float64 loses the size of r^k at an extreme r."""
        ode, centre = self.setting.ode, self.setting.centre
        changes, column = [unit * x for x in offsets.balls()], self.with_residual(offsets, unit).magnitude()
        tau = ball(r / self.series.radius) ** ball(self.series.power)
        values = {**centre.values, R: ball(r)}
        for symbol, change in zip(ode.constants, changes[self.size :], strict=True):
            values[symbol] += change
        for part, w in self.polynomials.items():
            own, changes = changes[: len(w)], changes[len(w) :]
            for v in (field(part), field(part, 1)):
                moved = polynomial([change * k**v.axis for k, change in enumerate(own)])
                rest = unit * float(product_bound(self._error(v), column)[0]) * tau ** (self._weight(v) - self.loss)
                values[v] = (self._series(part, v.axis, arb(0), centre) + moved)(tau) + arb(0, 1) * rest
        return finite(Balls(values).scalar(self.equation.converted(of(variable))))

    def _applied(self, functional: Functional, formula: Expr) -> Affine:
        """The formula is in v. Each power of r that is not whole in τ is taken out first, so that no digit is lost."""
        groups: dict[Real, Expr] = {}
        for term in formula.terms:
            k = next(iter(term)).exponent(R)
            whole = k if isinstance(k, Fraction) else k.get(UNIT, Fraction(0))
            rest = real(expr(k) - self.series.power * (whole // self.series.power))
            groups[rest] = groups.get(rest, expr(0)) + term
        found = [self._applied_to_group(functional, group, rest) for rest, group in groups.items()]
        with working_precision(self.setting.centre.bits):
            zero = FloatBalls.exact(np.zeros((1, self.width)))
            return self.affine([sum((x for x, _ in found), arb(0))], sum((table for _, table in found), zero))

    def _applied_to_group(self, functional: Functional, formula: Expr, exponent: Real) -> tuple[arb, FloatBalls]:
        """The formula is r^exponent times a series."""
        if expr(exponent).symbols("constant"):
            exponent = Fraction(0)
        formula *= of(R, Power(-exponent))
        germ = self.centre(formula)
        with working_precision(self.setting.centre.bits):
            factor = ball(self.series.radius) ** self.setting.centre(exponent)
            offset = self.setting.centre(exponent) / ball(self.series.power)

            def weight(order: Order) -> arb:
                return finite(factor * functional(ball(order) + offset))  # type: ignore[arg-type]

            terms = enumerate(germ.series.polynomial.coeffs())
            value = sum((c * weight(germ.shift + k) for k, c in terms), arb(0))
            value += arb(0, 1) * germ.series.error * weight(germ.order) if germ.order < inf else 0
            lowest = min([inf, *(g.shift + power for g, _, power in self._derivatives(self.tube, formula))])
            orders = self._orders(self.tube, formula)
            orders = orders[orders >= lowest]
            weights = enclose(np.array([list(map(weight, orders.tolist()))], dtype=object))
            table = product(weights, self._by_offsets(self.tube, formula, orders))
            rests = self._rests(self.tube, formula)
            for variable in self.setting.ode.variables:
                size, order = bound_of(self.tube.derivative(formula, variable))
                rests.append(Bound(sum_bound(size * self._error(variable)), order + self._weight(variable) - self.loss))
            radii = [rest.size * above(weight(rest.order)) for rest in rests if rest.order < inf]
            return value, widened(table, sum_bound(np.zeros_like(table.mid), *radii))

    def integral(self, integrand: Expr) -> Affine:
        def moment(x: arb) -> arb:
            if not x > 0:
                raise Unbounded(
                    f"an integral is not seen to converge at {'0' if self.series.power > 0 else 'infinity'}"
                )
            return 1 / (x * ball(abs(self.series.power)))

        return self._applied(moment, self.equation.converted(integrand * of(R)))

    def limit(self, variable: Symbol) -> Affine:
        """As τ → 0."""

        def at_zero(x: arb) -> arb:
            if not (x > 0 or x.is_zero()):
                raise Unbounded("it is not seen to have a limit at the origin")
            return arb(x.is_zero())

        formula = self.equation.converted(of(variable))
        if self.tube(formula).order <= 0:  # bounded at best, like cos(log r)
            raise Unbounded("it is not seen to have a limit at the origin")
        return self._applied(at_zero, formula)
