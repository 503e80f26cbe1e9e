"""Panels in t = r/2 on which Gauss–Legendre quadrature meets some demands. docs/proofs/general.md, "Panels"."""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import compress
from math import ceil, floor, log2, sqrt
from typing import Any

import numpy as np
from flint import acb, arb

from ... import limits
from ...arithmetic.balls import root_bound, total, working_precision
from ...arithmetic.intervals import Intervals
from ...errors import Unsupported
from ...statement.curve import ELLIPSE, MAJOR, MINOR, Curve, series_disc, series_range
from ...statement.evaluation import Balls, Ranges
from ...statement.expression import Expr, R, Symbol, expr, of
from ...statement.invariance import is_polynomial, is_weighted_polynomial
from ...statement.subspaces import Group
from ...statement.system import System
from .angular_weights import AngularWeights
from .fields import AlongRays, ByHarmonics, ellipse_extent, far_rate, shell_edges
from .integrands import Demand, Enclosure, constant_factor, enclose
from .mehler import Majorant
from .tail import ABOVE_E, DIRECTIONS, Tail, far_volume, least
from .taylor import Panel

DEEPEST = 40  # halvings of a panel; also the bits from its centre to its width, so that its edges stay exact
RULE_CONSTANT = 11  # the Gauss rule errs by at most this, times half-width × peak × ELLIPSE^(−2·order)
GUARD_BITS = 96  # of the working precision, beyond the accuracy; the Taylor models get 16 of them
TABLE_BITS = 36  # the accuracy up to which ū may come from tables in float64


def density(integrand: Expr, d: int) -> Expr:
    """Against dt, what has the integral of the integrand against z^α dz."""
    return integrand * of(R) ** (d - 1) * Fraction(4, 2**d)


def sum_up(values: np.ndarray, *factors: np.ndarray) -> arb:
    """A bound on the sum of products of numbers ≥ 0."""
    product = Intervals.exact(values)
    for factor in factors:
        product = product * Intervals.exact(factor)
    return product.total()


def _short(x: float) -> float:
    """Rounded down to three bits, which keeps the edges of all panels exact."""
    unit = 2.0 ** (floor(log2(x)) - 2)
    return floor(x / unit) * unit


class Mesh:
    """`top` is the highest eigenvalue of the basis that the formulas will be tested against, if any."""

    def __init__(
        self,
        system: System,
        curve: Curve,
        demands: Sequence[Demand],
        top: Fraction | None = None,
        group: Group | None = None,
    ) -> None:
        self.system, self.curve, self.group, self.d = system, curve, group or system.group, system.d
        self.demands = list(dict.fromkeys(demands))
        if not system.is_ordinary and not all(is_weighted_polynomial(demand.expression) for demand in self.demands):
            raise Unsupported("with many harmonics, an integrand must be a polynomial in x, u and ∇u")
        self.accuracy, self.order, self.bits = self._approx_sizes()
        self.basis = None
        if top is not None:  # each of the d components of a ξ lies half a level higher
            self.basis = Majorant(self.d, Fraction(1), [(top + Fraction(1, 2), arb(self.d).sqrt())])
        symbols = {symbol: None for demand in self.demands for symbol in demand.expression.symbols("field", "image")}
        self.fields = (AlongRays if system.is_ordinary else ByHarmonics)(system, curve, symbols, self.group, self.bits)
        self.fields.is_coarse = self.accuracy <= TABLE_BITS
        self.rays = self.group.size(0, 0) if system.is_ordinary else 1
        with working_precision(self.bits):
            self.constants = curve.constants(system)
            self.constant_ranges = {s: series_range(list(map(Intervals.enclose, x))) for s, x in self.constants.items()}
            half = _short(self._approx_half(top))
            cells = self._approx_cells(2 * half)
            if cells > limits.MAX_PANELS:
                raise Unsupported(f"the integrals need more than {limits.MAX_PANELS} panels: ū or f is too oscillatory")
            self.tail = self.tail_at(2 * half * cells)
            self.fields.prepare(half, cells, self._approx_taylor_tolerance())
        self.bits = self._cancelling_bits()
        self._leaks: dict[tuple[int, bool], np.ndarray] = {}
        with working_precision(self.bits):
            panels = [Panel((2 * i + 1) * half, half) for i in range(cells)]
            self._weights = AngularWeights(self.d, self.constant_ranges)
            self.weight_degrees = self._approx_weight_degrees(panels)
            self.panels, self.enclosures = self._refined(panels)

    def _approx_weight_degrees(self, panels: list[Panel]) -> dict[Demand, int]:
        """For each demand that is no polynomial in the direction, and must be."""
        if self.system.is_ordinary or all(is_polynomial(demand.expression) for demand in self.demands):
            return {}
        ranges = Ranges(self.range_values(panels, 1), continuous=False)
        wanting = (demand for demand in self.demands if not is_polynomial(demand.expression))
        return {demand: self._weights.approx_degree(demand, panels, ranges) for demand in wanting}

    def _approx_sizes(self) -> tuple[int, int, int]:
        """The bits that the demands ask for, the order of the rule, and the working precision."""
        accuracy = ceil(-log2(min(demand.tolerance for demand in self.demands)))
        # With many harmonics only Mehler's bound holds on an ellipse. For a long ū it is large, and order saves nodes.
        degree = 0 if self.system.is_ordinary else max(u.degree for u in self.curve.terms[0].components)
        return accuracy, max(24, accuracy // 2 + 8, min(degree // 3, 48)), max(accuracy, 50) + GUARD_BITS

    def _approx_half(self, top: Fraction | None) -> float:
        return min(self.fields.widest, 0.5, 8 / sqrt(top or 1))

    def _approx_taylor_tolerance(self) -> arb:
        return arb(2) ** (GUARD_BITS - 16 - self.bits)

    def _cancelling_bits(self) -> int:
        """The working precision, with what terms that grow like a Gaussian lose as they cancel."""
        lost = max(demand.cancelling_rate for demand in self.demands) * Fraction(1.5 * self.tail.reach**2)
        return self.bits + min(int(lost), 2 * limits.MAX_PRECISION)

    def tail_at(self, reach: float) -> Tail:
        sizes = {symbol: float(self.fields.far(symbol, np.array(reach))) for symbol in self.fields.symbols}
        return Tail(self.d, reach, sizes, self.constant_ranges)

    def _approx_cells(self, width: float) -> int:
        """Up to the nearest tail that meets the demands. One that nothing brings down is left for the bounds."""
        counts = [ceil(2 * 1.05**k / width) for k in range(115)]

        @cache
        def is_enough(cells: int) -> bool:
            with working_precision():
                tail = self.tail_at(cells * width)
                return all(
                    self.beyond(demand, tail) < demand.tolerance
                    and self.far_gram_error([demand], tail) < demand.tolerance**2
                    for demand in self.demands
                )

        low = 0
        for high in range(24, len(counts), 18):
            if is_enough(counts[high]):
                return counts[bisect_left(counts, True, low, high, key=is_enough)]
            low = high + 1
        return counts[42]

    def beyond(self, demand: Demand, tail: Tail | None = None) -> arb:
        """The size of g − g̃ past the last panel, in the sense of the demand. g̃ is 0 there, or a steady part."""
        tail = tail or self.tail
        if demand.role == "multiplier":
            return arb(tail.sup(demand.expression - demand.steady_part(self.curve.is_point)))
        integrand = demand.expression / density(expr(1), self.d) if demand.role == "density" else demand.expression
        return tail.norm(integrand, demand.q)

    def far_gram_error(self, demands: Sequence[Demand], tail: Tail | None = None) -> arb:
        """What steady parts add past the last panel to an entry of a Gram matrix, of these or of their products."""
        tail = tail or self.tail
        parts = [demand.steady_part(self.curve.is_point) for demand in demands if demand.role == "multiplier"]
        if self.basis is None or not any(parts):
            return arb(0)
        reach = np.array(tail.reach)
        size = ABOVE_E * arb(float(self.basis.at(reach, 0, far_rate(reach))))
        mass = least(size * size * far_volume(self.d, tail.reach, 2 * tail.rate), arb(1))
        sup = total(arb(tail.sup(part)) for part in parts)
        return sup * (1 + sup) * mass

    def leaks(self, panels: list[Panel], q: int, tested: bool = False) -> np.ndarray:
        """The error of the rule on each panel, for an integrand of size 1 on the ellipse.

        The measure is dt for q = 1, and else z^α dz. If `tested`, there are two functions of the basis under it too.
        """
        real, imaginary, modulus = ellipse_extent(panels)
        factor = Intervals.enclose(RULE_CONSTANT * arb(ELLIPSE) ** (-2 * self.order))
        leak = Intervals.exact([panel.half for panel in panels]) * factor * self._measure(modulus, q)
        if tested:
            assert self.basis is not None
            size = Intervals.exact(self.basis.at(real, imaginary))
            leak *= size * size
        return leak.magnitude()

    def _measure(self, t: np.ndarray, q: int) -> Intervals:
        """Over dt. It does not fall as |t| grows."""
        return Ranges({R: Intervals.exact(2 * t)})(density(expr(1), self.d)) if q == 2 else Intervals.exact(1)

    def volumes(self, panels: list[Panel], q: int) -> np.ndarray:
        inner, outer = shell_edges(panels, 1)
        return (self._measure(outer, q) * Intervals.exact(outer - inner)).magnitude()

    def _positions(self, anywhere: Any, each: Any) -> dict[Symbol, Any]:
        """The direction, where the line has two rays, and otherwise any direction."""
        return dict.fromkeys(DIRECTIONS, each(np.array([1, -1])) if self.rays == 2 else anywhere)

    def range_values(self, panels: list[Panel], pieces: int) -> dict[Symbol, Intervals]:
        inner, outer = shell_edges(panels, pieces)
        fields = {symbol: self.fields.ranges(symbol, panels, pieces) for symbol in self.fields.symbols}
        position = self._positions(Intervals.around_zero(1), Intervals.exact)
        r = Intervals.between(2 * inner[:, None], 2 * outer[:, None])
        return {**self.constant_ranges, **fields, **position, R: r}

    def _constant_discs(self) -> dict[Symbol, np.ndarray]:
        return {symbol: np.array(series_disc(series)) for symbol, series in self.constants.items()}

    def _enclosures(self, panels: list[Panel]) -> list[Enclosure]:
        r = np.array([[2 * acb(arb(centre, MAJOR * half), arb(0, MINOR * half))] for centre, half in panels])
        fields = {symbol: self.fields.discs(symbol, panels) for symbol in self.fields.symbols}
        position = self._positions(np.array(arb(0, 1)), np.frompyfunc(arb, 1, 1))
        discs = Balls({**self._constant_discs(), **fields, **position, R: r})
        ranges = cache(lambda: Ranges(self.range_values(panels, 1), continuous=False))
        shape = len(panels), self.rays
        cut = {
            own: self._weights.truncations(own, k, panels, discs, ranges()) for own, k in self.weight_degrees.items()
        }
        return [enclose(own, shape, discs, ranges, self.system.is_ordinary, cut.get(own)) for own in self.demands]

    def _approx_wanting(self, panels: list[Panel], enclosures: list[Enclosure], others: int) -> np.ndarray:
        """Which panels to halve, where there are some others already. Any choice is sound."""
        coarse, narrow = self.fields.advice(panels)
        leaks, volumes = cache(partial(self.leaks, panels)), cache(partial(self.volumes, panels))
        if is_tested := self.basis is not None:
            coarse |= leaks(2, True) > 2.0**-24
        for demand, enclosure in zip(self.demands, enclosures, strict=True):
            q, allowed = demand.q, demand.tolerance**demand.q
            coarse |= ~(leaks(q, is_tested and demand.role == "multiplier") * enclosure.peak**q <= allowed)
            coarse |= ~narrow & ~(volumes(q) * enclosure.slack**q <= allowed)
        return coarse & (others + len(panels) + coarse.sum() <= limits.MAX_PANELS)

    def _refined(self, panels: list[Panel]) -> tuple[list[Panel], dict[Demand, Enclosure]]:
        done: list[Panel] = []
        kept: list[list[Enclosure]] = []
        while panels:
            enclosures = self._enclosures(panels)
            can_halve = [len(kept) < DEEPEST and half > centre * 2.0**-DEEPEST for centre, half in panels]
            wanting = self._approx_wanting(panels, enclosures, len(done)) & can_halve
            done += compress(panels, ~wanting)
            kept.append([enclosure[~wanting] for enclosure in enclosures])
            panels = [half for panel in compress(panels, wanting) for half in panel.halves()]
        order = np.argsort([panel.centre for panel in done])
        joined = (Enclosure.join(list(rounds))[order] for rounds in zip(*kept, strict=True))
        return sorted(done), dict(zip(self.demands, joined, strict=True))

    def rule_error(self, q: int, *peaks: np.ndarray, tested: bool = False) -> arb:
        """Of the integral of a product of functions with these peaks."""
        if (q, tested) not in self._leaks:
            self._leaks[q, tested] = self.leaks(self.panels, q, tested)
        return sum_up(self._leaks[q, tested], *peaks)

    def projection_error(self, demand: Demand) -> arb:
        """Of the inner product of a function with any one of the basis, by Cauchy–Schwarz over the panels."""
        return root_bound(self.rule_error(2, *[self.enclosures[demand].peak] * 2) * self.rule_error(2, tested=True))

    def _norm(self, demand: Demand, sizes: np.ndarray) -> arb:
        integral = sum_up(self.volumes(self.panels, demand.q), *[sizes] * demand.q)
        return integral if demand.q == 1 else root_bound(integral)

    def slack(self, demand: Demand) -> arb:
        """‖g − g̃‖, in L² for a function and in L¹ for a density."""
        return self._norm(demand, self.enclosures[demand].slack) + self.beyond(demand)

    def peak(self, demand: Demand) -> arb:
        """‖g̃‖ in the same norm, or for a multiplier sup|g̃|, for all σ in the ellipse."""
        if demand.role != "multiplier":
            return self._norm(demand, self.enclosures[demand].peak)
        constants, far = Balls(self._constant_discs()), arb(0)
        for term in demand.steady_part(self.curve.is_point).terms:
            factor = constant_factor(term)
            far += constants.scalar(factor).abs_upper() * self.tail.sup(term / factor)
        return far + float(self.enclosures[demand].peak.max())
