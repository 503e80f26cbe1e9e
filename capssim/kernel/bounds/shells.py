"""The ranges of ū in shells about the origin, and pointwise bounds on H²(μ). docs/general.md, "Shells"."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np
from flint import arb

from ..arithmetic.balls import ball, root_bound, working_precision
from ..arithmetic.intervals import Intervals
from ..integrals.fields import PIECES, shell_edges
from ..integrals.mesh import Mesh, density, sum_up
from ..integrals.tail import least
from ..statement.curve import series_range
from ..statement.evaluation import Ranges
from ..statement.expression import R, Symbol, expr
from ..statement.posedness import singular_exponents
from ..statement.system import System
from .constants import line_slope_constant, radial_decay_constant, radial_slope_constant, slope_constant, sup_constant
from .envelope import sizes_on_shells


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


def pointwise_bound(system: System, symbol: Symbol, r: np.ndarray) -> tuple[np.ndarray, float]:
    """|field| ≤ K·‖Lu‖ at each of these radii and beyond. Within the first, K grows at most as r^{−exponent}."""
    d = system.d
    if d == 1 and symbol.axis:
        constant = slope_constant() if system.classes[symbol.name].is_radial else line_slope_constant()
        return np.full(len(r), uniform(constant).values), 0.0
    if d <= 3 and not symbol.axis:
        return np.full(len(r), uniform(sup_constant(d)).values), 0.0
    exponent, logarithm = singular_exponents(d)[symbol.axis > 0], Intervals.exact(r).apply("log")

    def law(constant: arb, power: float) -> np.ndarray:
        return (Intervals.enclose(constant) * (Intervals.exact(-power) * logarithm).apply("exp")).magnitude()

    if symbol.axis:
        near, far = law(radial_slope_constant(d), exponent), law(radial_slope_constant(d) * arb(2 * d).sqrt(), d / 2)
    else:  # φ is at most the integral of χ from r outwards
        near, far = law(radial_slope_constant(d) / exponent, exponent), law(radial_decay_constant(d), d / 2 - 1)
    if d == 4 and not symbol.axis:
        far = np.minimum(
            far, (Intervals.enclose(radial_slope_constant(d)) * (Intervals.exact(1) + abs(logarithm))).magnitude()
        )
        near[1:] = far[1:]
    return np.concatenate([near[:1], np.minimum(near, far)[1:]]), exponent


class Shells:
    """The bounded shells are the pieces of a mesh's panels. `values` are ranges there, along all of its curve."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self.system, self.d = mesh, mesh.system, mesh.d
        inner, outer = shell_edges(mesh.panels, PIECES)
        with working_precision(mesh.bits):
            values = mesh.range_values(mesh.panels, PIECES)
        if not self.system.is_ordinary:
            values |= self._sharpened(values, inner, outer)
        # Where a bound is singular at 0, the first piece is cut into shells that shrink towards it.
        cuts = min(ceil(40 * self.d / 4), 75) if self.d >= 3 and self.system.is_ordinary else 0
        self.pieces = np.concatenate([np.zeros(cuts, int), np.arange(len(inner))])
        self.outer = np.concatenate([outer[0] * 2.0 ** (-4 / self.d * np.arange(cuts, 0, -1)), outer])
        self.inner = np.concatenate([[0], self.outer[:-1]])
        self.values = {symbol: x[self.pieces] if x.low.ndim == 2 else x for symbol, x in values.items()}
        self.values[R] = Intervals.between(2 * self.inner[:, None], 2 * self.outer[:, None])

    def _sharpened(
        self, values: dict[Symbol, Intervals], inner: np.ndarray, outer: np.ndarray
    ) -> dict[Symbol, Intervals]:
        """With many harmonics, the mesh knows only Mehler's bound, which is sharp far out alone."""
        fields = [symbol for symbol in self.mesh.fields.symbols if symbol.kind == "field"]
        kinds = {(symbol.name, symbol.axis > 0): self.mesh.fields.terms(symbol) for symbol in fields}
        sizes = {
            kind: series_range([sizes_on_shells(*term, kind[1], inner, outer) for term in terms])
            for kind, terms in kinds.items()
        }
        return {
            symbol: Intervals.around_zero(
                np.minimum(sizes[symbol.name, symbol.axis > 0].magnitude()[:, None], values[symbol].high)
            )
            for symbol in fields
        }

    @cached_property
    def bounds(self) -> dict[Symbol, Sizes]:
        """Of each field of a function with ‖Lu‖ = 1, where there is one."""
        radii = 2 * np.concatenate([self.outer[:1], self.outer])
        symbols = (Symbol("field", name, axis) for name in self.system.classes for axis in (0, 1))
        return {
            s: Sizes(*pointwise_bound(self.system, s, radii)) for s in symbols if is_bounded_pointwise(self.system, s)
        }

    def from_panels(self, values: np.ndarray, beyond: arb) -> Sizes:
        return Sizes(np.append(values[self.pieces // PIECES], uniform(beyond).values))

    @cached_property
    def _volumes(self) -> np.ndarray:
        weight = Ranges({R: Intervals.exact(2 * self.outer)})(density(expr(1), self.d))
        return (weight * (Intervals.exact(self.outer) - Intervals.exact(self.inner))).magnitude()

    def norm(self, sizes: Sizes, q: int) -> arb:
        """In L^q, over the bounded shells."""
        room = self.d - q * arb(sizes.exponent)
        if not room > 0:
            return arb.pos_inf()
        values = np.broadcast_to(sizes.values, len(self.outer) + 1)[:-1]
        integral = sum_up(self._volumes[1:], *[values[1:]] * q) + sum_up(self._volumes[:1], *[values[:1]] * q) / room
        return least(integral if q == 1 else root_bound(integral))

    def gain(self, symbol: Symbol) -> arb:
        """‖field‖ ≤ gain·‖Lu‖."""
        lowest = ball(self.system.classes[symbol.name].lowest_eigenvalue)
        return lowest.rsqrt() if symbol.axis else 1 / lowest

    def operator(self, sizes: Sizes, symbol: Symbol) -> arb:
        """K with ‖m·field‖ ≤ K‖Lu‖ if |m| ≤ sizes. Up to a level, m pairs with the field in L²; above it, pointwise."""
        values = np.broadcast_to(sizes.values, len(self.outer) + 1)
        if symbol not in self.bounds:
            return least(self.gain(symbol) * float(values.max())) if not sizes.exponent else arb.pos_inf()

        def split_at(level: float) -> arb:
            excess = np.maximum((Intervals.exact(values) - Intervals.exact(level)).high, 0)
            excess[0] = values[0] if sizes.exponent else excess[0]
            return self.gain(symbol) * level + self.norm(Sizes(excess, sizes.exponent) * self.bounds[symbol], 2)

        if not np.isfinite(values).all():
            return arb.pos_inf()
        levels = np.maximum(np.quantile(values, [0, 0.5, 0.75, 0.9, 0.97, 1]), values[-1])
        return least(*map(split_at, set(levels.tolist())))
