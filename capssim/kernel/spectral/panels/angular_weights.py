"""Coefficients such as exp(2r·n₁), which are no polynomials in the direction n. docs/proofs/traps.md, "Potentials".

The stand-in for one is its expansion in spherical harmonics up to a degree, for which the angular rule is exact. That
expansion is never formed: it is known to lie near the coefficient itself.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import product
from operator import add

import numpy as np
from flint import acb, arb

from ...arithmetic.balls import ball, working_precision
from ...arithmetic.intervals import Intervals
from ...errors import Unsupported
from ...limits import MAX_WEIGHT_DEGREE
from ...statement.evaluation import Balls, Ranges
from ...statement.expression import Base, Call, Expr, Monomial, R, Symbol, expr
from .integrands import Demand, Truncation
from .taylor import Panel

CELLS = 4  # of the cubes that cover the sphere, to a unit of length
STRIPS = tuple(map(Fraction, ("17/16", "9/8", "5/4", "3/2", "2", "3", "6", "16")))  # each ρ gives a bound
SHARE = 1 / 16  # of a demand's tolerance, that the degree is chosen to meet


def is_angular(base: Base) -> bool:
    return isinstance(base, Call) and bool(base.argument.symbols("direction"))


def _by_weight(part: Expr) -> dict[Expr, Expr]:
    """The part as Σ w·p, where p is a polynomial in the direction and the fields, and w holds no field."""
    groups: dict[Monomial, dict[Monomial, Fraction]] = {}
    for monomial, c in part.items():
        groups.setdefault(monomial.only(is_angular), {})[monomial.only(lambda base: not is_angular(base))] = c
    return {Expr({weight: Fraction(1)}): Expr(rest) for weight, rest in groups.items()}


def _angular_parts(demand: Demand) -> dict[int, dict[Expr, Expr]]:
    return {i: own for i, own in enumerate(map(_by_weight, demand.parts)) if own.keys() - {expr(1)}}


@cache
def sphere_cells(d: int, axes: tuple[int, ...]) -> list[tuple[int, ...]]:
    """Along these axes, the lower corners of the cubes that meet the unit sphere, in units of 1/CELLS."""

    def meets(corner: tuple[int, ...]) -> bool:
        nearest, farthest = (sum(end(i * i, (i + 1) ** 2) for i in corner) for end in (min, max))
        return nearest <= CELLS**2 <= farthest

    corners = filter(meets, product(range(-CELLS, CELLS), repeat=d))
    return sorted({tuple(corner[axis - 1] for axis in axes) for corner in corners})


@cache
def tail_factors(rho: Fraction) -> Intervals:
    """For each degree K: Σ_{l>K} (2l + 1)·2ρ^{−l}/(1 − 1/ρ), or more."""
    with working_precision():
        q = ball(1 / rho)
        degrees = range(MAX_WEIGHT_DEGREE + 1)
        return Intervals.enclose([2 * (2 * k + 3) * q ** (k + 1) * (1 + q) / (1 - q) ** 3 for k in degrees])


def _sizes(values: np.ndarray) -> Intervals:
    """Of complex balls; ∞ where one is not finite."""
    sizes = Intervals.enclose(np.frompyfunc(lambda x: x.abs_upper(), 1, 1)(values)).magnitude()
    return Intervals.exact(np.where(np.isfinite(sizes), sizes, np.inf))


class AngularWeights:
    """`constants` are the ranges of the constants along the curve."""

    def __init__(self, d: int, constants: Mapping[Symbol, Intervals]) -> None:
        self.d, self.constants = d, constants
        self._errors: dict[tuple[Expr, Panel], np.ndarray] = {}

    def _on_cells(self, weight: Expr, values: Mapping[Symbol, np.ndarray], rho: Fraction) -> Intervals:
        """For each row of the values: sup|w| along every great circle, with its angle up to log ρ off the real axis.

        It is ∞ unless w is analytic there.
        """
        directions = weight.symbols("direction")
        cells = sphere_cells(self.d, tuple(symbol.axis for symbol in directions))
        cosh, sinh = ball((rho + 1 / rho) / 2).union(arb(1)), arb(0, ball((rho - 1 / rho) / 2).abs_upper())
        entries = {
            symbol: np.array([acb(cosh * arb(i + 0.5, 0.5) / CELLS, sinh) for i in corners])
            for symbol, corners in zip(directions, zip(*cells, strict=True), strict=True)
        }
        sizes = _sizes(Balls({**values, **entries})(weight)).magnitude()
        return Intervals.exact(np.atleast_2d(sizes).max(axis=1, keepdims=True))

    def _on_strip(self, weight: Expr, panel: Panel, rho: Fraction) -> Intervals:
        """For real r and σ."""
        values = {s: np.array(arb(float(x.low)).union(arb(float(x.high)))) for s, x in self.constants.items()}
        return self._on_cells(weight, values | {R: np.array(2 * arb(panel.centre, panel.half))}, rho)[0]

    def errors(self, weight: Expr, panels: Sequence[Panel]) -> Intervals:
        """Panels × degrees: the distance between w and its expansion up to that degree, for real r and σ."""
        for panel in panels:
            if (weight, panel) not in self._errors:
                with working_precision():
                    bounds = [(self._on_strip(weight, panel, rho) * tail_factors(rho)).magnitude() for rho in STRIPS]
                self._errors[weight, panel] = np.fmin.reduce([*bounds, np.full(MAX_WEIGHT_DEGREE + 1, np.inf)])
        return Intervals.exact(np.array([self._errors[weight, panel] for panel in panels]))

    def _blurs(self, terms: Mapping[Expr, Expr], panels: Sequence[Panel], ranges: Ranges) -> np.ndarray:
        """The same for Σ w·p."""
        blurs = (
            self.errors(w, panels) * Intervals.exact(ranges(p).magnitude()) for w, p in terms.items() if w != expr(1)
        )
        return reduce(add, blurs).magnitude()

    def approx_degree(self, demand: Demand, panels: Sequence[Panel], ranges: Ranges) -> int:
        """The least that meets the demand. Any degree is sound."""
        parts = _angular_parts(demand).values()
        blurs = sum((self._blurs(terms, panels, ranges) for terms in parts), np.zeros((1, 1))).max(axis=0)
        if not (is_enough := blurs <= SHARE * demand.tolerance).any():
            raise Unsupported(
                f"a function of the direction is not seen to be resolved by {MAX_WEIGHT_DEGREE} harmonics, out to "
                "where the profile has decayed: it must be analytic, and not too narrow for its distance from 0"
            )
        return int(is_enough.argmax())

    def truncations(
        self, demand: Demand, degree: int, panels: Sequence[Panel], discs: Balls, ranges: Ranges
    ) -> dict[int, Truncation]:
        """By the index of a part. Harmonics up to the degree K add up to at most (K + 1)²·sup|w|."""
        found, lebesgue = {}, Intervals.exact((degree + 1) ** 2)
        for i, terms in _angular_parts(demand).items():
            peaks = (self._on_cells(w, discs.values, Fraction(1)) * _sizes(discs(p)) for w, p in terms.items())
            peak = (lebesgue * reduce(add, peaks)).magnitude()
            found[i] = Truncation(peak, self._blurs(terms, panels, ranges)[:, degree, None])
        # The group may exchange the parts, so on a panel all are kept or none.
        is_kept = reduce(np.logical_and, (np.isfinite(own.peak + own.blur) for own in found.values()), np.array(True))
        return {i: own._replace(peak=np.where(is_kept, own.peak, np.inf)) for i, own in found.items()}
