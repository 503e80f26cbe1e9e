"""The solutions near ū on one step. docs/proofs/steps.md."""

from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb, arb_mat, arb_poly

from ..arithmetic.balls import ball, largest, working_precision
from ..arithmetic.float_balls import FloatBalls
from ..statement.expression import Expr, R
from .piece import SLOPE_BITS, Affine, Piece, Setting, mapped
from .profile import Stride
from .series.expanders import Expander
from .series.models import Model
from .series.numbers import Numbers, Unbounded
from .series.varying import polynomial as polynomial_of
from .tables import above, enclose, from_layers, padded, product, product_bound, stack, sum_bound, widened

SPARE_TERMS, LEAST_TERMS = 6, 24  # so that the residual of ū, and the linearised flow, lie in the polynomials


def _multiplication(polynomials: np.ndarray) -> np.ndarray:
    """The exact matrix that multiplies several polynomials by those along the last axis but one, and adds them up."""
    *others, _, count = polynomials.shape
    longer = np.concatenate([polynomials, np.zeros((*polynomials.shape[:-1], 2 * count))], axis=-1)
    return (
        longer[..., np.arange(2 * count)[:, None] - np.arange(count)].swapaxes(-3, -2).reshape(*others, 2 * count, -1)
    )


def _side_by_side(arrays: list[np.ndarray]) -> np.ndarray:
    """Arrays whose first axis is the power of σ, along a new second axis."""
    return np.stack([padded(array, max(map(len, arrays))) for array in arrays], axis=1)


def _differentiated(polynomials: FloatBalls) -> FloatBalls:
    """Of an array parts × coefficients × columns, in the same shape."""
    count = polynomials.mid.shape[1]
    following = (np.arange(count) + 1) % count
    return polynomials[:, following] * FloatBalls.exact(following[:, None].astype(float))


def _sizes(polynomials: FloatBalls) -> np.ndarray:
    """Bounds on them for |τ| ≤ 1."""
    return product_bound(np.ones(polynomials.mid.shape[1]), polynomials.magnitude())


def gronwall(rates: np.ndarray) -> np.ndarray:
    """M with |(e, e′)| ≤ M·|f| for |τ| ≤ 1, if |e″| ≤ rates·|(e, e′)| + |f| and e(0) = e′(0) = 0. Lemma 1."""
    n = len(rates)
    generator = np.zeros((3 * n, 3 * n))
    generator[:n, n : 2 * n] = generator[n : 2 * n, 2 * n :] = np.eye(n)
    generator[n : 2 * n, : 2 * n] = rates
    if not np.isfinite(rates).all() or rates.max() > 2.0**60:
        raise Unbounded("the equation is too stiff for the length of a step")
    with working_precision(2 * SLOPE_BITS):
        return FloatBalls.enclose(arb_mat(generator.tolist()).exp().tolist()).magnitude()[: 2 * n, 2 * n :]


class Step(Piece):
    """r = middle + half·τ. Its own offsets are e = u − ū and de/dτ, at τ = 0.

    In the tube, e and de/dτ lie within `errors`·|ξ| of the polynomials `flow`·ξ.
    """

    def __init__(self, setting: Setting, start: Fraction, stride: Stride) -> None:
        self.setting, self.start, self.end = setting, start, stride.end
        self.middle, self.half = (start + stride.end) / 2, (stride.end - start) / 2
        self.parts, self.size = len(stride.polynomials), 2 * len(stride.polynomials)
        self.terms = max(LEAST_TERMS, SPARE_TERMS + max(map(len, stride.polynomials)))
        self.centre = self._expander(stride, setting.centre, arb(0))
        self.tube = self._expander(stride, setting.wide, setting.tube)
        self.polynomials = [self.centre.values[variable].polynomial for variable in setting.ode.variables]

    def _expander(self, stride: Stride, numbers: Numbers, width: arb) -> Expander:
        with self.setting.centre.precision(self.terms):
            polynomials = list(map(numbers.polynomial, stride.polynomials))
            polynomials += [own.derivative() * ball(1 / self.half) for own in polynomials]
            values = {v: Model(own, (width, 0)) for v, own in zip(self.setting.ode.variables, polynomials, strict=True)}
            return Expander(values | {R: Model(numbers.polynomial([self.middle, self.half]))}, numbers, self.terms)

    @cached_property
    def residuals(self) -> list[Model]:
        """half²·g(r, ū, ū′) − d²ū/dτ²."""
        sides = list(map(self.centre, self.setting.ode.sides.values()))
        with self.setting.centre.precision(self.terms):
            square = Model.constant(ball(self.half**2))
            return [g * square - Model(u.derivative().derivative()) for g, u in zip(sides, self.polynomials)]  # noqa: B905

    @cached_property
    def scale(self) -> arb:  # type: ignore[override]
        """The size of the residual, or of the rounding if that is 0."""
        floor = arb(2) ** (-16 * self.setting.centre.bits)
        return largest(residual.size() for residual in self.residuals).max(floor).upper()

    def _in_floats(self, models: list[Model], factors: list[arb], bits: int) -> tuple[np.ndarray, np.ndarray]:
        """Exact coefficients, powers of σ × models × powers of τ, of each model times its factor; and the distances."""
        with Numbers({}, bits).precision(self.terms):
            pairs = [(m * Model.constant(c)).in_floats(self.terms) for m, c in zip(models, factors, strict=True)]
        return _side_by_side([coefficients for coefficients, _ in pairs]), np.array([distance for _, distance in pairs])

    def _slopes(self, formula: Expr, factor: Fraction) -> tuple[np.ndarray, np.ndarray]:
        """Of factor·formula on the tube: by e, by de/dτ, and by the constants."""
        ode = self.setting.ode
        symbols = [*ode.variables, *ode.constants]
        with working_precision(SLOPE_BITS):
            factors = [ball(factor / self.half**symbol.axis) for symbol in symbols]
        return self._in_floats([self.tube.derivative(formula, symbol) for symbol in symbols], factors, SLOPE_BITS)

    @cached_property
    def _linear(self) -> tuple[np.ndarray, np.ndarray]:
        """The coefficients of the linearised equations, with the residual last; and their distances from the truth."""
        rows = [self._slopes(side, self.half**2) for side in self.setting.ode.sides.values()]
        with working_precision(SLOPE_BITS):
            residuals, distances = self._in_floats(self.residuals, [1 / self.scale] * self.parts, SLOPE_BITS)
        slopes = _side_by_side([coefficients for coefficients, _ in rows])
        count = max(len(slopes), len(residuals))
        return (
            np.concatenate([padded(slopes, count), padded(residuals, count)[:, :, None]], axis=2),
            np.concatenate([[row[1] for row in rows], distances[:, None]], axis=1),
        )

    @property  # not kept: at a high order it is most of a step's memory
    def _operator(self) -> tuple[np.ndarray, np.ndarray]:
        """From the coefficients of (e, de/dτ) to those of the linearised sides; and the forcing of each column."""
        coefficients = self._linear[0]
        forcing = np.zeros((len(coefficients), self.parts, 2 * self.terms, coefficients.shape[2]))
        forcing[:, :, : self.terms, self.size :] = coefficients[:, :, self.size :].swapaxes(2, 3)
        return _multiplication(coefficients[:, :, : self.size]), forcing

    def _approx_flow(self) -> np.ndarray:
        """The Taylor polynomials, in τ and σ, of the linearised equations' solutions, one for each column."""
        (matrix, forcing), n, count = self._operator, self.parts, self.terms
        powers, columns = len(matrix), forcing.shape[3]
        pairs = np.add.outer(np.arange(powers), np.arange(powers)).ravel() == np.arange(powers)[:, None]
        flow = np.zeros((powers, 2 * n, count, columns))
        flow[0, np.arange(2 * n), 0, np.arange(2 * n)] = 1
        flow[:, :n, 1] = flow[:, n:, 0]
        for k in range(count - 2):
            products = matrix[:, :, k].reshape(powers * n, -1) @ flow.reshape(powers, -1, columns)
            sides = (pairs @ products.reshape(powers * powers, -1)).reshape(powers, n, columns) + forcing[:, :, k]
            flow[:, n:, k + 1], flow[:, :n, k + 2] = sides / (k + 1), sides / ((k + 1) * (k + 2))
        return flow[:, :n]

    @cached_property
    def flow(self) -> FloatBalls:
        """Variables × coefficients × columns. At τ = 0 its first columns are the identity, and the others are 0."""
        with np.errstate(all="ignore"):
            values = self._approx_flow()
            values[:, :, :2] = 0
            values[0, :, :2] = np.eye(self.size, values.shape[3]).reshape(2, self.parts, -1).swapaxes(0, 1)
            return stack([from_layers(values), _differentiated(from_layers(values))])

    @cached_property
    def errors(self) -> np.ndarray:
        """Variables × columns: how far the flow is from solving the linearised equations, times Gronwall's factor."""
        for guard in self.setting.ode.guards:
            self.tube(guard)
        (matrix, forcing), (coefficients, distances), n = self._operator, self._linear, self.parts
        with np.errstate(all="ignore"):
            columns = forcing.shape[3]
            sides = product(
                from_layers(matrix.reshape(len(matrix), n * 2 * self.terms, -1)), self.flow.reshape(-1, columns)
            )
            sides = sides.reshape(n, -1, columns) + from_layers(forcing)
            low = sides[:, : self.terms] - _differentiated(self.flow[n:])
            unmodelled = np.hstack([np.zeros((n, 2 * n)), distances[:, 2 * n :]])
            spread = product_bound(distances[:, : 2 * n], _sizes(self.flow))
            defects = sum_bound(_sizes(low), _sizes(sides[:, self.terms :]), spread, unmodelled)
            rates = sum_bound(product_bound(from_layers(coefficients).magnitude(), np.ones(self.terms)), distances)[
                :, : 2 * n
            ]
            return product_bound(gronwall(rates), defects)

    def _in_radius(self, table: FloatBalls) -> FloatBalls:
        """With du/dr in the place of du/dτ."""
        return table * FloatBalls.enclose([[ball(self.half**-v.axis)] for v in self.setting.ode.variables])

    def at(self, r: Fraction | arb) -> Affine:
        with working_precision(self.setting.centre.bits):
            tau = mapped(r, self.middle, self.half)
            values = [polynomial(tau) for polynomial in self.polynomials]
            powers = FloatBalls.enclose([tau**k if k else arb(1) for k in range(self.terms)])
            return self.affine(values, self._in_radius(widened(product(powers, self.flow), self.errors)))

    def integral(self, integrand: Expr) -> Affine:
        model, (coefficients, distances), m = self.centre(integrand), self._slopes(integrand, self.half), self.size
        with working_precision(self.setting.centre.bits):
            primitive = model.polynomial.integral()
            value = (primitive(1) - primitive(-1) + arb(0, 2) * model.error) * ball(self.half)
            moments = enclose([[ball(Fraction(2 * (1 - k % 2), k + 1)) for k in range(2 * self.terms)]])
            weights = product(moments, from_layers(_multiplication(coefficients[:, :m])))
            table = product(weights, self.flow.reshape(m * self.terms, -1))
            direct = np.pad(coefficients[:, m:], ((0, 0), (m, 1), (0, 0)))
            table += product(moments[:, : self.terms], from_layers(direct.swapaxes(1, 2)))
            sizes = sum_bound(
                product_bound(from_layers(coefficients[:, :m]).magnitude(), np.ones(self.terms)), distances[:m]
            )
            spread = product_bound(distances[:m], _sizes(self.flow)), product_bound(sizes, self.errors)
            radii = 2 * sum_bound(*spread, np.concatenate([np.zeros(m), distances[m:], [0]]))
            return self.affine([value], widened(table, radii))

    def reach(self) -> np.ndarray:
        return np.array([above(self.setting.tube * ball(self.half**v.axis)) for v in self.setting.ode.variables])

    def _offsets(self, offsets: FloatBalls, unit: arb) -> tuple[FloatBalls, np.ndarray]:
        """Polynomials for e and de/dτ in this unit, and bounds on the rest."""
        column = self.with_residual(offsets, unit)
        return product(self.flow, column), product_bound(self.errors, column.magnitude())

    def _bounds(self, offsets: FloatBalls, unit: arb) -> list[arb]:
        polynomials, rests = self._offsets(offsets, unit)
        return [unit * x for x in sum_bound(_sizes(polynomials), rests)[:, 0].tolist()]

    def excursion(self, radii: np.ndarray, unit: arb) -> arb:
        bounds = self._bounds(FloatBalls(np.zeros_like(radii), radii), unit)
        return largest(x * ball(self.half**-v.axis) for x, v in zip(bounds, self.setting.ode.variables, strict=True))

    def distance(self, offsets: FloatBalls, unit: arb) -> arb:
        return largest(self._bounds(offsets, unit)[: self.parts])

    def enclosures(self, offsets: FloatBalls, unit: arb) -> list[tuple[arb_poly, arb]]:
        """For each variable, a polynomial in τ and a bound on its distance from the solution with these offsets."""
        polynomials, rests = self._offsets(offsets, unit)
        found = []
        for k, variable in enumerate(self.setting.ode.variables):
            factor = unit * ball(self.half**-variable.axis)
            change = polynomial_of(list(polynomials[k, :, 0].balls())) * factor
            found.append((self.polynomials[k] + change, factor * float(rests[k, 0])))
        return found
