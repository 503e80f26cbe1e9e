"""The ranges of ū in shells about the origin, and pointwise bounds on H²(μ). docs/proofs/general.md, "Shells"."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property

import numpy as np
from flint import arb

from ...arithmetic.balls import ball, root_bound, working_precision
from ...arithmetic.intervals import Intervals
from ...statement.curve import series_range
from ...statement.evaluation import PowerLaw, Ranges
from ...statement.expression import R, Symbol, expr
from ...statement.system import System, field
from ..constants import line_slope_constant, radial_decay_constant, radial_slope_constant, slope_constant, sup_constant
from ..envelope import modulus_on_shells, sizes_on_shells
from ..posedness import singular_exponents
from .fields import PIECES, shell_edges
from .mesh import Mesh, density, sum_up
from .sizes import Sizes, uniform
from .tail import least


def is_bounded_pointwise(system: System, symbol: Symbol) -> bool:
    """Whether ‖Lu‖ bounds this field at each r > 0."""
    return not symbol.axis or (system.is_ordinary and not any(own.winding for own in system.classes.values()))


def _power_law(constant: arb, exponent: float, r: np.ndarray) -> np.ndarray:
    """constant·r^{−exponent}."""
    power = (Intervals.exact(-exponent) * Intervals.exact(r).apply("log")).apply("exp")
    return (Intervals.enclose(constant) * power).magnitude()


def _global_bound(system: System, symbol: Symbol) -> arb | None:
    """K with |field| ≤ K·‖Lu‖ at every x, in the low dimensions where the first shell needs no care."""
    if system.d == 1 and symbol.axis:
        return slope_constant() if system.classes[symbol.name].is_radial else line_slope_constant()
    return sup_constant(system.d) if system.d <= 3 and not symbol.axis else None


def _radial_law(d: int, symbol: Symbol) -> tuple[arb, float]:
    """(K, e) with |field| ≤ K·r^{−e}·‖Lu‖ in the other dimensions. φ is at most the integral of χ from r outwards."""
    constant, exponent = radial_slope_constant(d), singular_exponents(d)[symbol.axis > 0]
    return constant if symbol.axis else constant / exponent, exponent


def bound_within(system: System, symbol: Symbol, radius: float) -> PowerLaw:
    """Of a field that is bounded pointwise, for r ≤ radius, if ‖Lu‖ ≤ 1."""
    if (constant := _global_bound(system, symbol)) is not None:
        return PowerLaw(float(uniform(constant).values))
    constant, exponent = _radial_law(system.d, symbol)
    return PowerLaw(float(_power_law(constant, exponent, np.array(radius))), exponent)


def bound_beyond(system: System, symbol: Symbol, r: np.ndarray) -> np.ndarray:
    """The same at each of these radii and beyond it, where faster decay may give more."""
    if (constant := _global_bound(system, symbol)) is not None:
        return np.full(len(r), uniform(constant).values)
    d = system.d
    if symbol.axis:
        by_decay = _power_law(radial_slope_constant(d) * arb(2 * d).sqrt(), d / 2, r)
    else:
        by_decay = _power_law(radial_decay_constant(d), d / 2 - 1, r)
        if d == 4:
            logarithm = Intervals.exact(1) + abs(Intervals.exact(r).apply("log"))
            by_decay = np.minimum(by_decay, (Intervals.enclose(radial_slope_constant(d)) * logarithm).magnitude())
    return np.minimum(_power_law(*_radial_law(d, symbol), r), by_decay)


def pointwise_bound(system: System, symbol: Symbol, r: np.ndarray) -> tuple[np.ndarray, float]:
    """The parts of a Sizes: the bound within the first radius, and those beyond each of the others."""
    first = bound_within(system, symbol, r[0])
    return np.append(first.size, bound_beyond(system, symbol, r[1:])), first.exponent


def value_errors(system: System, name: str, squares: Sequence[Fraction], delta: Fraction) -> list[arb]:
    """Bounds on |φ| where r² takes these values, if ‖Lu‖ ≤ delta. For d ≥ 4 there is none at 0."""
    radii = Intervals.enclose([ball(square).sqrt() for square in squares]).low
    return [size * ball(delta) for size in bound_beyond(system, field(name), radii).tolist()]


def _approx_cuts(system: System, edge: float) -> np.ndarray:
    """Where a bound is singular at 0, edges that rise to this one. Each shell has 1/16 of the next one's volume."""
    count = min(10 * system.d, 75) if system.d >= 3 and system.is_ordinary else 0
    return edge * 2.0 ** (-4 / system.d * np.arange(count, 0, -1))


def _approx_levels(sizes: np.ndarray) -> np.ndarray:
    """At which to try splitting a multiplier."""
    return np.quantile(sizes, [0, 0.5, 0.75, 0.9, 0.97, 1])


class Shells:
    """The bounded shells are the pieces of a mesh's panels, from `inner` to `outer` in t = r/2. The far shell follows.

    `values` are the ranges of ū in the bounded shells, along all of the curve. Each is an array of shells × rays, or
    has fewer axes if it is the same in every shell.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self.system, self.d = mesh, mesh.system, mesh.d
        self.fields = [symbol for symbol in mesh.fields.symbols if symbol.kind == "field"]
        inner, outer = shell_edges(mesh.panels, PIECES)
        with working_precision(mesh.bits):
            values = mesh.range_values(mesh.panels, PIECES)
        if not self.system.is_ordinary:
            if self.system.is_complex:  # the range of |φ̄|, which holds both of its parts
                (whole,) = mesh.curve.terms
                parts = list(zip(self.system.classes.values(), whole.components, strict=True))
                self.modulus = modulus_on_shells(parts, inner, outer)[:, None]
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
            if self.system.is_complex and not of_slope:
                return self.modulus.magnitude()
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
        return Sizes.of(values[self.pieces // PIECES], far=uniform(beyond).values)

    def over_rays(self, ranges: Intervals) -> Intervals:
        """For each bounded shell, the hull over the directions."""
        shape = len(self.outer), self.mesh.rays
        return Intervals(
            np.broadcast_to(ranges.low, shape).min(axis=1), np.broadcast_to(ranges.high, shape).max(axis=1)
        )

    def joined(self, bounded: Intervals, far: Intervals) -> Intervals:
        """One range for each shell, over all directions, in the order of a Sizes."""
        bounded = self.over_rays(bounded)
        return Intervals(np.append(bounded.low, np.min(far.low)), np.append(bounded.high, np.max(far.high)))

    @staticmethod
    def in_first(values: Intervals) -> Intervals:
        """Of a range like those in `values`, the part in the first shell."""
        return values[0] if values.low.ndim == 2 else values

    @staticmethod
    def unbounded_in_first(values: Intervals) -> Intervals:
        """The range of a field, with the whole line in the first shell."""
        low, high = values.low.copy(), values.high.copy()
        low[0], high[0] = -np.inf, np.inf
        return Intervals(low, high)

    def in_each(self, sizes: Sizes) -> Sizes:
        """With an entry for each shell, where one number stood for all."""
        return Sizes(np.broadcast_to(sizes.values, len(self.outer) + 1), sizes.exponent)

    @cached_property
    def _volumes(self) -> np.ndarray:
        weight = Ranges({R: Intervals.exact(2 * self.outer)})(density(expr(1), self.d))
        return (weight * (Intervals.exact(self.outer) - Intervals.exact(self.inner))).magnitude()

    def norm(self, sizes: Sizes, q: int) -> arb:
        """In L^q, over the bounded shells. The first has a finite share only if q·exponent < d."""
        room = self.d - q * arb(sizes.exponent)
        if not room > 0:
            return arb.pos_inf()
        values = self.in_each(sizes).bounded
        first, others = (sum_up(self._volumes[part], *[values[part]] * q) for part in (slice(1), slice(1, None)))
        integral = first / room + others
        return least(integral if q == 1 else root_bound(integral))

    def gain(self, symbol: Symbol) -> arb:
        """‖field‖ ≤ gain·‖Lu‖."""
        lowest = ball(self.system.classes[symbol.name].lowest_eigenvalue)
        return lowest.rsqrt() if symbol.axis else 1 / lowest

    def operator(self, sizes: Sizes, symbol: Symbol) -> arb:
        """K with ‖m·field‖ ≤ K‖Lu‖ if |m| ≤ sizes. Up to a level, m pairs with the field in L²; above it, pointwise."""
        sizes = self.in_each(sizes)
        values = sizes.values
        if not np.isfinite(values).all():
            return arb.pos_inf()
        if symbol not in self.bounds:
            return arb.pos_inf() if sizes.exponent else self.gain(symbol) * float(values.max())

        def split_at(level: float) -> arb:
            excess = Sizes(np.maximum((Intervals.exact(values) - Intervals.exact(level)).high, 0))
            if sizes.exponent:  # a power law less a level is no smaller power law
                excess = excess.with_first(sizes.first)
            return self.gain(symbol) * level + self.norm(excess * self.bounds[symbol], 2)

        levels = np.maximum(_approx_levels(values), sizes.far)  # the far shell must have no excess
        return least(*map(split_at, set(levels.tolist())))
