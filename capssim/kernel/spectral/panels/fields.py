"""φ̄, χ̄ and Hφ̄ of a curve: their values on a grid, and bounds on panels and far out.

docs/proofs/general.md, "Panels".
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property, partial, reduce
from math import sqrt
from operator import add
from typing import Any

import numpy as np
from flint import acb, arb, arb_mat

from ...arithmetic.balls import ball, root_bound, working_precision
from ...arithmetic.float_balls import FloatBalls
from ...arithmetic.intervals import Intervals
from ...statement.approximation import Approximation
from ...statement.curve import ELLIPSE, MAJOR, MINOR, Curve, series_disc, series_range
from ...statement.expression import Symbol
from ...statement.subspaces import Directions, Group, Harmonic, Subspace
from ...statement.system import System, field
from ..laguerre import BITS_PER_INDEX
from ..linear_part import Stretched, linear_part
from ..profile import Profile, cancellation_bits, over_radius, slope_of
from ..rays import Ray, combine
from .cost import check_polynomials, check_taylor_models
from .mehler import Majorant
from .sums import radial_sums
from .taylor import CELL_RADIANS, Expansion, Panel, piece_ranges

FRAMES = {1: ("r",), 2: ("r", "azimuth"), 3: ("r", "polar", "azimuth")}
PIECES = 8  # shells to a panel
SAG = 0.005  # by which a field may leave its chord on a shell, relative to its largest value


def radial_parts(profile: Profile, symbol: Symbol, along: str = "r") -> dict[Harmonic, Ray]:
    """The radial factor of each harmonic of a field, or of its gradient's component along a vector of the frame."""
    if symbol.kind == "image":
        return dict(zip(profile.roots, profile.images, strict=True))
    rays = {harmonic: root**profile.power for harmonic, root in profile.roots.items()}
    if not symbol.axis:
        return rays
    return {h: slope_of(ray) if along == "r" else over_radius(ray) if h.l else Ray() for h, ray in rays.items()}


def ellipse_extent(panels: list[Panel]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The least |Re t|, the largest |Im t| and the largest |t| on each panel's ellipse. The sums are exact."""
    centres, halves = np.array(panels).T
    return np.maximum(centres - MAJOR * halves, 0), MINOR * halves, centres + MAJOR * halves


def shell_edges(panels: list[Panel], pieces: int) -> tuple[np.ndarray, np.ndarray]:
    """The inner and the outer t of each piece, exactly, if `pieces` is a power of two."""
    centres, halves = np.array(panels).T
    edges = centres[:, None] + halves[:, None] * np.linspace(-1, 1, pieces + 1)
    return edges[:, :-1].ravel(), edges[:, 1:].ravel()


def nodes_of(panels: list[Panel], points: list[arb]) -> np.ndarray:
    """The t of these points of each panel."""
    return np.array([panel.centre + panel.half * x for panel in panels for x in points])


def far_rate(reach: np.ndarray) -> float:
    """A Majorant that falls at this rate outruns e^{−t²/T²} twice over, for each T in `reach`."""
    return float(2.001 / reach.min() ** 2)


def _ray_values(ray: Ray, z: list[arb], gaussians: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
    """`gaussians` has the ray's one Gaussian at the nodes, and t times it."""
    terms = (np.array(p.evaluate(z, "iter")) * gaussians[parity] for (_, parity), p in ray.pieces.items())
    return sum(terms, gaussians[0] * 0)


class Fields(ABC):
    """Arrays are panels, shells or nodes × directions. Bounds hold along the curve, and discs on its ellipse."""

    is_coarse = False  # whether values may be some hundred times wider than float64 allows, which is quicker

    def __init__(self, system: System, curve: Curve, symbols: Iterable[Symbol], group: Group, bits: int) -> None:
        self.system, self.curve, self.symbols, self.group, self.bits = system, curve, list(symbols), group, bits
        check_polynomials((u for term in curve.terms for u in term.components), bits)
        # Mū has coefficients of its own, and is then a field like φ̄. They miss it by `image_error` in L².
        self._images: dict[str, Approximation] = {}
        self.image_error = arb(0)
        if isinstance(operator := linear_part(system), Stretched) and any(s.kind == "image" for s in self.symbols):
            (whole,) = curve.terms
            self._images, self.image_error = operator.image(whole, bits)

    def operation(self, symbol: Symbol) -> Symbol:
        """What to do to its terms, to get this field."""
        return field(symbol.name) if self._images and symbol.kind == "image" else symbol

    def terms(self, symbol: Symbol) -> list[tuple[Subspace, Approximation]]:
        if self.operation(symbol) != symbol:
            return [(self.system.classes[symbol.name], self._images[symbol.name])]
        return [(self.system.classes[symbol.name], u) for u in self.curve.components(self.system, symbol.name)]

    def frames(self, symbol: Symbol) -> tuple[str, ...]:
        """Those along which a field may have a component."""
        if self.system.is_ordinary or not symbol.axis:
            return ("azimuth",) if symbol.axis == 2 else ("r",)
        return FRAMES[self.system.d]

    @property
    @abstractmethod
    def widest(self) -> float:
        """The half-width of a panel that about resolves ū."""

    @abstractmethod
    def far(self, symbol: Symbol, reach: np.ndarray) -> np.ndarray:
        """For each T ≥ 1, an m with |field| ≤ m·e^{1 − t²/T²} for t ≥ T."""

    def prepare(self, half: float, cells: int, tolerance: arb) -> None:  # noqa: B027
        """Called once, with the equal panels from which all others come by halving."""

    def advice(self, panels: list[Panel]) -> tuple[np.ndarray, np.ndarray]:
        """Which panels to halve for sharp ranges, and which are too narrow for halving to narrow their ranges."""
        return np.zeros(len(panels), bool), np.zeros(len(panels), bool)

    @abstractmethod
    def discs(self, symbol: Symbol, panels: list[Panel]) -> np.ndarray: ...

    @abstractmethod
    def ranges(self, symbol: Symbol, panels: list[Panel], pieces: int) -> Intervals: ...

    @abstractmethod
    def values(
        self, symbol: Symbol, panels: list[Panel], points: list[arb], directions: Directions, exact: bool
    ) -> list[Any]:
        """For each term of the curve, at these points of each panel: Arb balls if `exact`, else FloatBalls."""


class AlongRays(Fields):
    """With one harmonic, or on the line: a Taylor model along each of the one or two rays."""

    @cached_property
    def expansions(self) -> dict[Symbol, list[list[Expansion]]]:
        """Terms of the curve × directions."""
        return {symbol: [self._expand(symbol, *term) for term in self.terms(symbol)] for symbol in self.symbols}

    def _expand(self, symbol: Symbol, subspace: Subspace, u: Approximation) -> list[Expansion]:
        lost = u.power * (cancellation_bits(u) + int(BITS_PER_INDEX * u.degree))
        with working_precision(self.bits + lost + 64):
            directions, (along,) = self.group.rule(0, 0), self.frames(symbol)
            parts = radial_parts(Profile(subspace, u), symbol, along)
            table = subspace.table(list(parts), directions, along)
            table = table * directions.frame(along)[symbol.axis - 1] if symbol.axis else table
            return [Expansion(ray, u.scale * u.power) for ray in combine(table.T, list(parts.values()))]

    @property
    def _all(self) -> list[Expansion]:
        return [expansion for terms in self.expansions.values() for rays in terms for expansion in rays]

    @property
    def widest(self) -> float:
        return min((expansion.widest for expansion in self._all), default=1.0)

    def far(self, symbol: Symbol, reach: np.ndarray) -> np.ndarray:
        rate = far_rate(reach)
        sizes = (np.max([e.majorant.at(reach, 0, rate) for e in rays], axis=0) for rays in self.expansions[symbol])
        return reduce(add, map(Intervals.exact, sizes)).magnitude()

    def prepare(self, half: float, cells: int, tolerance: arb) -> None:
        check_taylor_models(((len(e.coefficients), e.working_bits(self.bits)) for e in self._all), cells)
        known = 0
        for expansion in self._all:
            known = expansion.prepare(half, cells, tolerance, self.bits, known)

    def advice(self, panels: list[Panel]) -> tuple[np.ndarray, np.ndarray]:
        return self._approx_advice(panels)

    def _approx_advice(self, panels: list[Panel]) -> tuple[np.ndarray, np.ndarray]:
        coarse, narrow = np.zeros(len(panels), bool), np.full(len(panels), not self.curve.is_point)
        for first, *others in (terms for symbol, terms in self.expansions.items() if symbol.kind == "field"):
            for ray, expansion in enumerate(first):
                top = max(abs(float(cell[0])) + abs(float(cell[1])) for cell in expansion.cells)
                own = [expansion.on(panel) for panel in panels]
                coarse |= np.array([float(local.curvature) for local in own]) / (2 * PIECES**2) > SAG * top
                moved = [sum(abs(float(term[ray].on(panel).polynomial[0])) for term in others) for panel in panels]
                narrow &= 4 * np.array([float(local.spread) for local in own]) <= moved
        return coarse, narrow

    def discs(self, symbol: Symbol, panels: list[Panel]) -> np.ndarray:
        by_ray = list(zip(*self.expansions[symbol], strict=True))
        return np.array([[series_disc([e.on(panel).disc() for e in terms]) for terms in by_ray] for panel in panels])

    def ranges(self, symbol: Symbol, panels: list[Panel], pieces: int) -> Intervals:
        by_ray = zip(*self.expansions[symbol], strict=True)
        found = [series_range([piece_ranges(list(map(e.on, panels)), pieces) for e in terms]) for terms in by_ray]
        return Intervals(np.array([x.low for x in found]).T, np.array([x.high for x in found]).T)

    def values(
        self, symbol: Symbol, panels: list[Panel], points: list[arb], directions: Directions, exact: bool
    ) -> list[Any]:
        found = (
            np.array([[value for panel in panels for value in e.on(panel).values(points)] for e in rays]).T
            for rays in self.expansions[symbol]
        )
        return list(found if exact else map(FloatBalls.enclose, found))


class ByHarmonics(Fields):
    """For many harmonics, where f is a polynomial, so that only the size of a field matters off the grid."""

    @cached_property
    def _majorants(self) -> dict[Symbol, list[Majorant]]:
        def majorant(symbol: Symbol, subspace: Subspace, u: Approximation) -> Majorant:
            """A slope lies half a level higher and gains √λ ≤ λ; an image gains λ."""
            squares: dict[int, arb] = {}
            with working_precision():
                for (l, _, m), c in u.coefficients.items():
                    squares[l + 2 * m] = squares.get(l + 2 * m, 0) + ball(c).abs_upper() ** 2
                pairs = [(subspace.eigenvalue(level, 0), root_bound(square)) for level, square in squares.items()]
                if self.operation(symbol).kind == "image" or symbol.axis:
                    pairs = [(x + Fraction(1, 2), c * ball(x)) for x, c in pairs]
            return Majorant(subspace.d, u.scale, pairs)

        return {symbol: [majorant(symbol, *term) for term in self.terms(symbol)] for symbol in self.symbols}

    def _sizes(
        self, symbol: Symbol, real: np.ndarray, imaginary: Any, modulus: np.ndarray, rate: float = 0.0
    ) -> list[Intervals]:
        """The scale s makes χ = √s·χ_ψ + (s − 1)xψ/4, and Hφ = s(λ − d/4)ψ + (d/4 + (1 − s²)t²/4)ψ."""
        sizes = []
        for majorant, (_, u) in zip(self._majorants[symbol], self.terms(symbol), strict=True):
            size, s, t = Intervals.exact(majorant.at(real, imaginary, rate)), ball(u.scale), Intervals.exact(modulus)
            if self.operation(symbol).kind == "image":
                size *= Intervals.enclose(s + 1) + Intervals.enclose(abs(1 - s * s) / 4) * t * t
            elif symbol.axis:
                size *= Intervals.enclose(s.sqrt()) + Intervals.enclose(abs(s - 1) / 2) * t
            sizes.append(size)
        return sizes

    @property
    def widest(self) -> float:
        return self._approx_widest()

    def _approx_widest(self) -> float:
        terms = [u for symbol in self.symbols for _, u in self.terms(symbol)]
        return min((CELL_RADIANS / sqrt((2 * u.degree + 3) * u.scale) for u in terms), default=1.0)

    def far(self, symbol: Symbol, reach: np.ndarray) -> np.ndarray:
        """The factor t²/T² costs at most e^{t²/T² − 1}."""
        return reduce(add, self._sizes(symbol, reach, 0, reach, far_rate(reach))).magnitude()

    def discs(self, symbol: Symbol, panels: list[Panel]) -> np.ndarray:
        sizes = enumerate(self._sizes(symbol, *ellipse_extent(panels)))
        radii = reduce(add, (size * Intervals.exact(float(ELLIPSE) ** k) for k, size in sizes)).magnitude()
        return np.array([[acb(arb(0, radius), arb(0, radius))] for radius in radii.tolist()])

    def ranges(self, symbol: Symbol, panels: list[Panel], pieces: int) -> Intervals:
        edges = shell_edges(panels, pieces)
        return Intervals.around_zero(reduce(add, self._sizes(symbol, edges[0], 0, edges[1])).magnitude()[:, None])

    def values(
        self, symbol: Symbol, panels: list[Panel], points: list[arb], directions: Directions, exact: bool
    ) -> list[Any]:
        convert: Any = np.asarray if exact else FloatBalls.enclose
        if self.is_coarse and not exact and not symbol.axis:
            operation = self.operation(symbol)
            if (key := (symbol.name, operation == symbol, *panels, *(x.repr() for x in points))) not in self._coarse:
                self._coarse[key] = radial_sums(self.terms(symbol), nodes_of(panels, points))
            table = partial(self.system.classes[symbol.name].table, directions=directions, convert=convert)
            return [sums[operation.kind == "image"].T @ table(harmonics) for harmonics, sums in self._coarse[key]]
        found = []
        for index, (subspace, _) in enumerate(self.terms(symbol)):
            parts = []
            for along in self.frames(symbol):
                harmonics, radial = self._radial(symbol, index, along, panels, points)
                table = subspace.table(harmonics, directions, along, convert)
                table = table * convert(directions.frame(along)[symbol.axis - 1]) if symbol.axis else table
                if exact:
                    parts.append(np.array((arb_mat(radial.tolist()) * arb_mat(table.tolist())).tolist()))
                else:
                    parts.append(FloatBalls.enclose(radial) @ table)
            found.append(reduce(add, parts))
        return found

    @cached_property
    def _coarse(self) -> dict[object, list[tuple[list[Harmonic], tuple[FloatBalls, FloatBalls]]]]:
        return {}

    @cached_property
    def _tables(self) -> dict[object, tuple[list[Harmonic], np.ndarray]]:
        return {}

    def _radial(
        self, symbol: Symbol, index: int, along: str, panels: list[Panel], points: list[arb]
    ) -> tuple[list[Harmonic], np.ndarray]:
        """Nodes × harmonics. All axes share a table, and so do the two directions across r."""
        key = symbol.kind, symbol.name, symbol.axis > 0, index, along == "r", *panels, *(x.repr() for x in points)
        if key not in self._tables:
            subspace, u = self.terms(symbol)[index]
            with working_precision(self.bits + cancellation_bits(u)):
                parts, t = radial_parts(Profile(subspace, u), self.operation(symbol), along), nodes_of(panels, points)
                z = (t * t).tolist()
                gaussian = np.array([(-y * ball(u.scale / 2)).exp() for y in z])
                gaussians = gaussian, t * gaussian
                self._tables[key] = list(parts), np.array([_ray_values(ray, z, gaussians) for ray in parts.values()]).T
        return self._tables[key]
