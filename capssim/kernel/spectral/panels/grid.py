"""The nodes of a mesh in every direction, and integrals over them. docs/proofs/general.md, "Panels"."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from operator import add
from typing import Any

import numpy as np
from flint import arb

from ...arithmetic.balls import working_precision
from ...arithmetic.float_balls import FloatBalls
from ...statement.curve import chebyshev_values
from ...statement.evaluation import Balls, Floats
from ...statement.expression import Expr, Monomial, R, Symbol
from ...statement.subspaces import Harmonic
from ..profile import cancellation_bits
from .angular_weights import is_angular
from .cost import check_grid
from .fields import nodes_of
from .integrands import Demand
from .mesh import Mesh

FLOAT_BITS = 44  # float64 balls serve for a tolerance this far below the size of ū


@lru_cache(maxsize=4)
def _legendre_rule(order: int, bits: int) -> tuple[list[arb], list[arb]]:
    with working_precision(bits):
        points, weights = zip(*(arb.legendre_p_root(order, i, weight=True) for i in range(order)), strict=True)
    return list(points), list(weights)


def _angular_extent(expression: Expr, extents: dict[Symbol, int], of_weights: int = 0) -> int:
    """The degree of a polynomial in the fields and the direction, given each field's; a slope has one more."""
    symbols = expression.symbols("field", "image", "direction")

    def extent(monomial: Monomial) -> int:
        own = ((monomial[s].whole or 0) * (extents.get(s, 0) + (s.axis > 0)) for s in symbols if s in monomial)
        return sum(own) + of_weights * any(map(is_angular, monomial))

    return max(map(extent, expression), default=0)


def _angular_degree(mesh: Mesh, harmonics: Sequence[Harmonic], index: int) -> int:
    """The degree, or with the index 1 the azimuthal order, of all that is integrated."""
    terms = {symbol: mesh.fields.terms(symbol) for symbol in mesh.fields.symbols}
    extents = {s: max(abs(mode[index]) for _, u in own for mode in u.coefficients) for s, own in terms.items()}
    tested = max((abs(harmonic[index]) + 1 for harmonic in harmonics), default=0)

    def degree(demand: Demand) -> int:
        """A multiplier is squared between two of the basis. A function is squared, or meets one of the basis."""
        own = _angular_extent(demand.expression, extents, mesh.weight_degrees.get(demand, 0))
        return 2 * (own + tested) if demand.role == "multiplier" else demand.q * max(own, tested)

    return max(map(degree, mesh.demands))


def _node_bits(mesh: Mesh) -> int:
    """With many harmonics, ū's polynomials are evaluated at the nodes as they are, and cancel."""
    lost = (cancellation_bits(u) for term in mesh.curve.terms for u in term.components)
    return mesh.bits + (0 if mesh.system.is_ordinary else max(lost))


class Grid:
    """`harmonics` are those of the basis that the formulas will be tested against. Arrays are nodes × directions."""

    def __init__(self, mesh: Mesh, harmonics: Sequence[Harmonic] = ()) -> None:
        self.mesh, bits = mesh, _node_bits(mesh)
        degrees = [_angular_degree(mesh, harmonics, index) for index in (0, 1)]
        terms = [u for symbol in mesh.fields.symbols for _, u in mesh.fields.terms(symbol)]
        exact = any(map(self.needs_arb, mesh.demands))
        check_grid(mesh.group, degrees, len(mesh.panels) * mesh.order, terms, bits, exact)
        self.points, weights = _legendre_rule(mesh.order, bits)
        with working_precision(mesh.bits):
            self.directions = mesh.group.rule(*degrees)
            self.t = nodes_of(mesh.panels, self.points)
            plain = np.array([panel.half * weight for panel in mesh.panels for weight in weights])
            self.weights = {1: plain, 2: plain * np.array([2 * t ** (mesh.d - 1) for t in self.t])}
            self.means = self.directions.weights
        self._values: dict[tuple[Symbol, bool], list[Any]] = {}
        self.shape = len(self.t), len(self.means)

    @cached_property
    def float_weights(self) -> tuple[dict[int, FloatBalls], FloatBalls]:
        return {q: FloatBalls.enclose(weights) for q, weights in self.weights.items()}, FloatBalls.enclose(self.means)

    @cached_property
    def _approx_size(self) -> float:
        first = self.mesh.curve.terms[0].components
        return max(float(min(abs(c), Fraction(1))) for u in first for c in u.coefficients.values())

    def needs_arb(self, demand: Demand) -> bool:
        return bool(demand.cancelling_rate) or demand.tolerance < 2.0**-FLOAT_BITS * self._approx_size

    def series(self, symbol: Symbol, exact: bool) -> list[Any]:
        """The Chebyshev coefficients of a field or a position."""
        mesh, convert = self.mesh, np.asarray if exact else FloatBalls.enclose
        if (symbol, exact) not in self._values:
            if symbol == R:
                found = [convert(2 * self.t[:, None])]
            elif symbol.kind == "direction":
                found = [convert(self.directions.frame("r")[symbol.axis - 1])]
            elif (symbol, True) in self._values:
                found = list(map(convert, self._values[symbol, True]))
            else:
                found = mesh.fields.values(symbol, mesh.panels, self.points, self.directions, exact)
            self._values[symbol, exact] = found
        return self._values[symbol, exact]


class _AtSigma(dict[Symbol, Any]):
    """The values of the symbols at one point of the curve, each computed when it is first asked for."""

    def __init__(self, grid: Grid, sigma: arb, exact: bool) -> None:
        self.grid, self.sigma, self.exact = grid, sigma, exact

    def __missing__(self, symbol: Symbol) -> Any:
        convert: Any = np.asarray if self.exact else FloatBalls.enclose
        constants = self.grid.mesh.constants
        series = list(map(convert, constants[symbol])) if symbol in constants else self.grid.series(symbol, self.exact)
        weights = chebyshev_values(self.sigma, len(series))
        self[symbol] = reduce(add, (x * convert(w) for x, w in zip(series[1:], weights[1:], strict=True)), series[0])
        return self[symbol]


class Sample:
    """The analytic stand-ins g̃ of the demands, at one σ."""

    def __init__(self, grid: Grid, sigma: arb) -> None:
        self.grid, self.mesh, self.sigma = grid, grid.mesh, sigma
        self._evaluators = {True: Balls(_AtSigma(grid, sigma, True)), False: Floats(_AtSigma(grid, sigma, False))}
        self._values: dict[Demand, Any] = {}

    def values(self, demand: Demand) -> Any:
        """Arb balls, or FloatBalls where those are accurate enough."""
        if demand not in self._values:
            with working_precision(self.mesh.bits):
                self._values[demand] = reduce(add, (self._part(demand, i) for i in range(len(demand.parts))))
                if (blur := self.mesh.enclosures[demand].blur).any():
                    errors = FloatBalls(np.zeros(len(self.grid.t)), np.repeat(blur, self.mesh.order))[:, None]
                    self._values[demand] += errors.balls() if self.grid.needs_arb(demand) else errors
        return self._values[demand]

    def _part(self, demand: Demand, index: int) -> Any:
        exact = self.grid.needs_arb(demand)
        value = self._evaluators[exact](demand.parts[index])
        stand_in = np.repeat(self.mesh.enclosures[demand].stand_ins[:, index], self.mesh.order, axis=0)
        kept = np.broadcast_to(np.isnan(stand_in), self.grid.shape)
        if exact:
            return np.where(kept, value, np.frompyfunc(arb, 1, 1)(np.nan_to_num(stand_in)))
        return FloatBalls(np.where(kept, value.mid, stand_in), np.where(kept, value.rad, 0))

    def floats(self, demand: Demand, size: arb | None = None) -> FloatBalls:
        """Divided by `size`, where the values may lie far below the range of float64 balls."""
        values = self.values(demand)
        if isinstance(values, FloatBalls):
            return values if size is None else values * FloatBalls.enclose(1 / size)
        return FloatBalls.enclose(values if size is None else values * (1 / size))

    def integral(self, demand: Demand) -> arb:
        """Of a density, or of the square of a function, with the mean over the directions."""
        values, q = self.values(demand), demand.q
        with working_precision(self.mesh.bits):
            values = values * values if q == 2 else values
            if isinstance(values, FloatBalls):
                weights, means = self.grid.float_weights
                by_node = ((values @ means[:, None])[:, 0] * weights[q]).balls()
            else:
                by_node = (values * self.grid.means).sum(axis=1) * self.grid.weights[q]
            return by_node.sum() + arb(0, self.mesh.rule_error(q, *[self.mesh.enclosures[demand].peak] * q))
