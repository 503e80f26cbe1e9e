"""The nodes of a mesh in every direction, and integrals over them. docs/general.md, "Panels"."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from operator import add
from typing import Any

import numpy as np
from flint import arb

from .. import limits
from ..arithmetic.balls import working_precision
from ..arithmetic.float_balls import FloatBalls
from ..errors import Unsupported
from ..statement.curve import chebyshev_values
from ..statement.evaluation import Balls, Floats
from ..statement.expression import Expr, R, Symbol
from ..statement.subspaces import Harmonic
from .integrands import Demand
from .mesh import Mesh
from .profile import cancellation_bits

FLOAT_BITS = 44  # float64 balls serve for a tolerance this far below the size of ū


@lru_cache(maxsize=4)
def _legendre_rule(order: int, bits: int) -> tuple[list[arb], list[arb]]:
    with working_precision(bits):
        points, weights = zip(*(arb.legendre_p_root(order, i, weight=True) for i in range(order)), strict=True)
    return list(points), list(weights)


def _angular_extent(expression: Expr, extents: dict[str, int]) -> int:
    """The degree of a polynomial in the fields and the direction, given each field's; a slope has one more."""

    def extent(symbol: Symbol) -> int:
        return extents.get(symbol.name, 0) + (symbol.axis > 0)

    symbols = expression.symbols("field", "image", "direction")
    return max((sum((m[s].whole or 0) * extent(s) for s in symbols if s in m) for m in expression), default=0)


class Grid:
    """`harmonics` are those of the basis that the formulas will be tested against. Arrays are nodes × directions."""

    def __init__(self, mesh: Mesh, harmonics: Sequence[Harmonic] = ()) -> None:
        self.mesh, system = mesh, mesh.system
        modes = {
            name: [m for u in mesh.curve.components(system, name) for m in u.coefficients] for name in system.classes
        }
        degrees = []
        for index in (0, 1):  # the degree, and the azimuthal order
            extents = {name: max(abs(mode[index]) for mode in own) for name, own in modes.items()}
            tested = max((abs(harmonic[index]) + 1 for harmonic in harmonics), default=0)
            own = [(demand, _angular_extent(demand.expression, extents)) for demand in mesh.demands]
            degrees.append(max(2 * (e + tested) if x.role == "multiplier" else x.q * max(e, tested) for x, e in own))
        if (size := len(mesh.panels) * mesh.order * mesh.group.size(*degrees)) > limits.MAX_GRID_POINTS:
            raise Unsupported(
                f"the integrals need {size:,} points, and the limit is {limits.MAX_GRID_POINTS:,}: "
                "lower n, or ask for a larger delta"
            )
        lost = (
            0 if system.is_ordinary else max(cancellation_bits(u) for term in mesh.curve.terms for u in term.components)
        )
        self.points, weights = _legendre_rule(mesh.order, mesh.bits + lost)
        with working_precision(mesh.bits):
            self.directions = mesh.group.rule(*degrees)
            self.t = np.array([panel.centre + panel.half * x for panel in mesh.panels for x in self.points])
            plain = np.array([panel.half * weight for panel in mesh.panels for weight in weights])
            self.weights = {1: plain, 2: plain * np.array([2 * t ** (mesh.d - 1) for t in self.t])}
            self.means = self.directions.weights
        self._values: dict[tuple[Symbol, bool], list[Any]] = {}
        self.shape = len(self.t), len(self.means)

    @cached_property
    def float_weights(self) -> tuple[dict[int, FloatBalls], FloatBalls]:
        return {q: FloatBalls.enclose(weights) for q, weights in self.weights.items()}, FloatBalls.enclose(self.means)

    @cached_property
    def _size(self) -> float:
        first = self.mesh.curve.terms[0].components
        return max(float(min(abs(c), Fraction(1))) for u in first for c in u.coefficients.values())

    def needs_arb(self, demand: Demand) -> bool:
        return bool(demand.cancelling_rate) or demand.tolerance < 2.0**-FLOAT_BITS * self._size

    def series(self, symbol: Symbol, exact: bool) -> list[Any]:
        """The Chebyshev coefficients of a field or a position."""
        mesh, convert = self.mesh, np.asarray if exact else FloatBalls.enclose
        if (symbol, exact) not in self._values:
            if symbol == R or symbol.kind == "direction":
                found = [convert(2 * self.t[:, None] if symbol == R else self.directions.frame("r")[symbol.axis - 1])]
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
            exact, shape, parts = self.grid.needs_arb(demand), self.grid.shape, []
            with working_precision(self.mesh.bits):
                for i, part in enumerate(demand.parts):
                    value = self._evaluators[exact](part)
                    stand_in = np.repeat(self.mesh.enclosures[demand].stand_ins[:, i], self.mesh.order, axis=0)
                    kept = np.broadcast_to(np.isnan(stand_in), shape)
                    if exact:
                        parts.append(np.where(kept, value, np.frompyfunc(arb, 1, 1)(np.nan_to_num(stand_in))))
                    else:
                        parts.append(FloatBalls(np.where(kept, value.mid, stand_in), np.where(kept, value.rad, 0)))
                self._values[demand] = reduce(add, parts)
        return self._values[demand]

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
