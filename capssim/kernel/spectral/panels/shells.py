"""The ranges of ū in shells about the origin, and pointwise bounds on H²(μ). docs/general.md, "Shells"."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

import numpy as np
from flint import arb

from ...arithmetic.balls import ball, root_bound, working_precision
from ...arithmetic.intervals import Intervals
from ...statement.curve import series_range
from ...statement.evaluation import Ranges
from ...statement.expression import R, Symbol, expr
from ...statement.system import System, field
from ..constants import line_slope_constant, radial_decay_constant, radial_slope_constant, slope_constant, sup_constant
from ..envelope import sizes_on_shells
from ..posedness import singular_exponents
from .fields import PIECES, shell_edges
from .mesh import Mesh, density, sum_up
from .tail import least


@dataclass(frozen=True)
class Sizes:
    """A bound in each shell. The last shell is unbounded. In the first, r ≤ ε, there is a factor (ε/r)^exponent."""

    values: np.ndarray
    exponent: float = 0.0

    def __add__(self, other: "Sizes") -> "Sizes":
        return Sizes(
            (Intervals.exact(self.values) + Intervals.exact(other.values)).magnitude(),
            max(self.exponent, other.exponent),
        )

    def __mul__(self, other: "Sizes") -> "Sizes":
        exponent = float((Intervals.exact(self.exponent) + Intervals.exact(other.exponent)).high)
        product = (Intervals.exact(self.values) * Intervals.exact(other.values)).magnitude()
        return Sizes(np.where(np.isinf(self.values) | np.isinf(other.values), np.inf, product), exponent)


def uniform(value: arb | float) -> Sizes:
    return Sizes(Intervals.enclose(arb(value)).magnitude())


def is_bounded_pointwise(system: System, symbol: Symbol) -> bool:
    """Whether ‖Lu‖ bounds this field at each r > 0."""
    return not symbol.axis or (system.is_ordinary and not any(own.winding for own in system.classes.values()))


def _power_law(constant: arb, exponent: float, r: np.ndarray) -> np.ndarray:
    """constant·r^{−exponent}."""
    power = (Intervals.exact(-exponent) * Intervals.exact(r).apply("log")).apply("exp")
    return (Intervals.enclose(constant) * power).magnitude()


def pointwise_bound(system: System, symbol: Symbol, r: np.ndarray) -> tuple[np.ndarray, float]:
    """|field| ≤ K·‖Lu‖ at each of these radii and beyond. Within the first, K grows at most as r^{−exponent}."""
    d = system.d
    if d == 1 and symbol.axis:
        constant = slope_constant() if system.classes[symbol.name].is_radial else line_slope_constant()
        return np.full(len(r), uniform(constant).values), 0.0
    if d <= 3 and not symbol.axis:
        return np.full(len(r), uniform(sup_constant(d)).values), 0.0
    constant, exponent = radial_slope_constant(d), singular_exponents(d)[symbol.axis > 0]
    if symbol.axis:
        near, far = _power_law(constant, exponent, r), _power_law(constant * arb(2 * d).sqrt(), d / 2, r)
    else:  # φ is at most the integral of χ from r outwards
        near, far = _power_law(constant / exponent, exponent, r), _power_law(radial_decay_constant(d), d / 2 - 1, r)
        if d == 4:
            logarithm = Intervals.exact(1) + abs(Intervals.exact(r).apply("log"))
            far = np.minimum(far, (Intervals.enclose(constant) * logarithm).magnitude())
    return np.append(near[0], np.minimum(near, far)[1:]), exponent


def value_errors(system: System, name: str, squares: Sequence[Fraction], delta: Fraction) -> list[arb]:
    """Bounds on |φ| where r² takes these values, if ‖Lu‖ ≤ delta. For d ≥ 4 there is none at 0."""
    radii = Intervals.enclose([ball(square).sqrt() for square in squares]).low
    sizes, _ = pointwise_bound(system, field(name), np.append(radii[0], radii))  # the first is of another kind
    return [size * ball(delta) for size in sizes[1:].tolist()]


def _approx_cuts(system: System, edge: float) -> np.ndarray:
    """Where a bound is singular at 0, edges that rise to this one. Each shell has 1/16 of the next one's volume."""
    count = min(10 * system.d, 75) if system.d >= 3 and system.is_ordinary else 0
    return edge * 2.0 ** (-4 / system.d * np.arange(count, 0, -1))


def _approx_levels(sizes: np.ndarray) -> np.ndarray:
    """At which to try splitting a multiplier."""
    return np.quantile(sizes, [0, 0.5, 0.75, 0.9, 0.97, 1])


class Shells:
    """The bounded shells are the pieces of a mesh's panels. `values` are ranges there, along all of its curve."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self.system, self.d = mesh, mesh.system, mesh.d
        self.fields = [symbol for symbol in mesh.fields.symbols if symbol.kind == "field"]
        inner, outer = shell_edges(mesh.panels, PIECES)
        with working_precision(mesh.bits):
            values = mesh.range_values(mesh.panels, PIECES)
        if not self.system.is_ordinary:
            values |= self._sharpened(values, inner, outer)
        cuts = _approx_cuts(self.system, outer[0])
        self.pieces = np.append(np.zeros(len(cuts), int), np.arange(len(outer)))  # the piece that holds each shell
        self.outer = np.append(cuts, outer)
        self.inner = np.append(0, self.outer[:-1])
        self.values = {symbol: x[self.pieces] if x.low.ndim == 2 else x for symbol, x in values.items()}
        self.values[R] = Intervals.between(2 * self.inner[:, None], 2 * self.outer[:, None])

    def _sharpened(
        self, values: dict[Symbol, Intervals], inner: np.ndarray, outer: np.ndarray
    ) -> dict[Symbol, Intervals]:
        """With many harmonics, the mesh knows only Mehler's bound, which is sharp far out alone."""

        @cache
        def size(name: str, of_slope: bool) -> np.ndarray:
            terms = self.mesh.fields.terms(field(name))
            return series_range([sizes_on_shells(*term, of_slope, inner, outer) for term in terms]).magnitude()[:, None]

        return {s: Intervals.around_zero(np.minimum(size(s.name, s.axis > 0), values[s].high)) for s in self.fields}

    @cached_property
    def bounds(self) -> dict[Symbol, Sizes]:
        """Of each field of a function with ‖Lu‖ = 1, where there is one."""
        system, radii = self.system, 2 * np.append(self.outer[0], self.outer)
        symbols = (field(name, axis) for name in system.classes for axis in (0, 1))
        return {s: Sizes(*pointwise_bound(system, s, radii)) for s in symbols if is_bounded_pointwise(system, s)}

    def from_panels(self, values: np.ndarray, beyond: arb) -> Sizes:
        return Sizes(np.append(values[self.pieces // PIECES], uniform(beyond).values))

    def over_rays(self, ranges: Intervals) -> Intervals:
        """For each bounded shell, the hull over the directions."""
        shape = len(self.outer), self.mesh.rays
        return Intervals(
            np.broadcast_to(ranges.low, shape).min(axis=1), np.broadcast_to(ranges.high, shape).max(axis=1)
        )

    def _in_each(self, sizes: Sizes) -> np.ndarray:
        return np.broadcast_to(sizes.values, len(self.outer) + 1)

    @cached_property
    def _volumes(self) -> np.ndarray:
        weight = Ranges({R: Intervals.exact(2 * self.outer)})(density(expr(1), self.d))
        return (weight * (Intervals.exact(self.outer) - Intervals.exact(self.inner))).magnitude()

    def norm(self, sizes: Sizes, q: int) -> arb:
        """In L^q, over the bounded shells."""
        room = self.d - q * arb(sizes.exponent)
        if not room > 0:
            return arb.pos_inf()
        values = self._in_each(sizes)[:-1]
        first, others = (sum_up(self._volumes[part], *[values[part]] * q) for part in (slice(1), slice(1, None)))
        integral = first / room + others
        return least(integral if q == 1 else root_bound(integral))

    def gain(self, symbol: Symbol) -> arb:
        """‖field‖ ≤ gain·‖Lu‖."""
        lowest = ball(self.system.classes[symbol.name].lowest_eigenvalue)
        return lowest.rsqrt() if symbol.axis else 1 / lowest

    def operator(self, sizes: Sizes, symbol: Symbol) -> arb:
        """K with ‖m·field‖ ≤ K‖Lu‖ if |m| ≤ sizes. Up to a level, m pairs with the field in L²; above it, pointwise."""
        values = self._in_each(sizes)
        if not np.isfinite(values).all():
            return arb.pos_inf()
        if symbol not in self.bounds:
            return arb.pos_inf() if sizes.exponent else self.gain(symbol) * float(values.max())

        def split_at(level: float) -> arb:
            excess = np.maximum((Intervals.exact(values) - Intervals.exact(level)).high, 0)
            if sizes.exponent:
                excess[0] = values[0]
            return self.gain(symbol) * level + self.norm(Sizes(excess, sizes.exponent) * self.bounds[symbol], 2)

        levels = np.maximum(_approx_levels(values), values[-1])  # the last shell must have no excess
        return least(*map(split_at, set(levels.tolist())))
