"""Panels in t = r/2 on which Gauss–Legendre quadrature meets some demands. docs/general.md, "Panels"."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property
from math import ceil, floor, log2, sqrt
from typing import Any

import numpy as np
from flint import acb, arb

from .. import limits
from ..arithmetic.balls import root_bound, total, working_precision
from ..arithmetic.intervals import Intervals
from ..errors import Unsupported
from ..statement.curve import ELLIPSE, MAJOR, MINOR, Curve, series_disc, series_range
from ..statement.evaluation import Balls, Ranges
from ..statement.expression import Expr, R, Symbol, of
from ..statement.subspaces import Group
from ..statement.system import System
from .fields import AlongRays, ByHarmonics, ellipse_extent, shell_edges
from .integrands import Demand, Enclosure, constant_factor, enclose
from .mehler import Majorant
from .tail import DIRECTIONS, Tail, far_volume
from .taylor import Panel

DEEPEST = 40  # halvings of a panel; also the bits from its centre to its width, so that its edges stay exact
_REACHES = [2 * 1.05**k for k in range(115)]


def density(integrand: Expr, d: int) -> Expr:
    """Against dt, what has the integral of the integrand against z^α dz."""
    return integrand * of(R) ** (d - 1) * Fraction(4, 2**d)


def sum_up(values: np.ndarray, *factors: np.ndarray) -> arb:
    """A bound on the sum of products of numbers ≥ 0."""
    product = Intervals.exact(values)
    for factor in factors:
        product = product * Intervals.exact(factor)
    return product.total()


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
        self.accuracy = ceil(-log2(min(demand.tolerance for demand in self.demands)))
        self.order, self.bits = max(24, self.accuracy // 2 + 8), max(self.accuracy, 50) + 96
        self.basis = (
            None if top is None else Majorant(self.d, Fraction(1), [(top + Fraction(1, 2), arb(self.d).sqrt())])
        )
        symbols = {symbol: None for demand in self.demands for symbol in demand.expression.symbols("field", "image")}
        self.fields = (AlongRays if system.is_ordinary else ByHarmonics)(system, curve, symbols, self.group, self.bits)
        self.rays = self.group.size(0, 0) if system.is_ordinary else 1
        with working_precision(self.bits):
            self.constants = curve.constants(system)
            self.constant_ranges = {s: series_range(list(map(Intervals.enclose, x))) for s, x in self.constants.items()}
            widest = min(self.fields.widest, 0.5, 8 / sqrt(top or 1))
            half = floor(widest * (unit := 2.0 ** (2 - floor(log2(widest))))) / unit
            self.tail = self._approx_tail(2 * half)
            cells = round(self.tail.reach / (2 * half))
            if cells > limits.MAX_PANELS:
                raise Unsupported(f"the integrals need more than {limits.MAX_PANELS} panels: ū or f is too oscillatory")
            self.fields.prepare(half, cells, arb(2) ** -(self.bits - 80))
        self.bits += int(1.5 * max(demand.cancelling_rate for demand in self.demands) * self.tail.reach**2)
        with working_precision(self.bits):
            self.panels, self.enclosures = self._refined([Panel((2 * i + 1) * half, half) for i in range(cells)])

    def tail_at(self, reach: float) -> Tail:
        sizes = {symbol: float(self.fields.far(symbol, np.array(reach))) for symbol in self.fields.symbols}
        return Tail(self.d, reach, sizes, self.constant_ranges)

    def _approx_tail(self, width: float) -> Tail:
        """The nearest tail that meets the demands. One that nothing brings down is left for the bounds to refuse."""

        def is_enough(tail: Tail) -> bool:
            with working_precision():
                return all(
                    self.beyond(demand, tail) < demand.tolerance
                    and self.far_gram_error([demand], tail) < demand.tolerance**2
                    for demand in self.demands
                )

        tail_of = cache(lambda k: self.tail_at(ceil(_REACHES[k] / width) * width))
        low, high = -1, 24
        while not is_enough(tail_of(high)):
            if high + 18 >= len(_REACHES):
                return tail_of(42)
            low, high = high, high + 18
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if is_enough(tail_of(middle)) else (middle, high)
        return tail_of(high)

    def beyond(self, demand: Demand, tail: Tail | None = None) -> arb:
        """The size of g − g̃ past the last panel, in the sense of the demand. g̃ is 0 there, or a steady part."""
        tail = tail or self.tail
        if demand.role == "multiplier":
            return arb(tail.sup(demand.expression - demand.steady_part(self.curve.is_point)))
        return tail.norm(
            demand.expression / density(of(R) ** 0, self.d) if demand.q == 1 else demand.expression, demand.q
        )

    def far_gram_error(self, demands: Sequence[Demand], tail: Tail | None = None) -> arb:
        """What steady parts add past the last panel to an entry of a Gram matrix, of these or of their products."""
        tail = tail or self.tail
        parts = [demand.steady_part(self.curve.is_point) for demand in demands if demand.role == "multiplier"]
        if self.basis is None or not any(parts):
            return arb(0)
        size = 3 * arb(float(self.basis.at(np.array(tail.reach), 0, 2 / tail.reach**2)))
        mass = size * size * far_volume(self.d, tail.reach, 2 * tail.rate)
        return (sup := total(arb(tail.sup(part)) for part in parts)) * (1 + sup) * (mass if mass < 1 else 1)

    def leaks(self, panels: list[Panel], q: int, tested: bool = False) -> np.ndarray:
        """The error of the rule on each panel, for an integrand of size 1 on the ellipse.

        The measure is dt for q = 1, and else z^α dz. If `tested`, there are two functions of the basis under it too.
        """
        real, imaginary, modulus = ellipse_extent(panels)
        leak = Intervals.exact(np.array(panels)[:, 1]) * Intervals.enclose(11 * arb(ELLIPSE) ** (-2 * self.order))
        if q == 2:
            leak *= Ranges({R: Intervals.exact(2 * modulus)})(density(of(R) ** 0, self.d))
        if tested and self.basis is not None:
            leak *= (size := Intervals.exact(self.basis.at(real, imaginary))) * size
        return leak.magnitude()

    def volumes(self, panels: list[Panel], q: int) -> np.ndarray:
        inner, outer = shell_edges(panels, 1)
        weight = Ranges({R: Intervals.exact(2 * outer)})(density(of(R) ** 0, self.d) ** (q - 1))
        return (weight * Intervals.exact(outer - inner)).magnitude()

    def _positions(self, anywhere: Any, each: Any) -> dict[Symbol, Any]:
        """The direction, where the line has two rays, and otherwise any direction."""
        return dict.fromkeys(DIRECTIONS, each(np.array([1, -1])) if self.rays == 2 else anywhere)

    def range_values(self, panels: list[Panel], pieces: int) -> dict[Symbol, Intervals]:
        inner, outer = shell_edges(panels, pieces)
        fields = {symbol: self.fields.ranges(symbol, panels, pieces) for symbol in self.fields.symbols}
        position = self._positions(Intervals.around_zero(1), Intervals.exact)
        return {
            **self.constant_ranges,
            **fields,
            **position,
            R: Intervals.between(2 * inner[:, None], 2 * outer[:, None]),
        }

    def _enclosures(self, panels: list[Panel]) -> list[Enclosure]:
        r = np.array([[2 * acb(arb(centre, MAJOR * half), arb(0, MINOR * half))] for centre, half in panels])
        values = {symbol: self.fields.discs(symbol, panels) for symbol in self.fields.symbols}
        values |= {symbol: np.array(series_disc(series)) for symbol, series in self.constants.items()}
        discs = Balls(values | self._positions(np.array(arb(0, 1)), np.frompyfunc(arb, 1, 1)) | {R: r})
        ranges = cache(lambda: Ranges(self.range_values(panels, 1), continuous=False))
        return [enclose(demand, panels, self.rays, discs, ranges) for demand in self.demands]

    def _approx_wanting(self, panels: list[Panel], enclosures: list[Enclosure]) -> np.ndarray:
        """Which panels to halve. Any choice is sound."""
        coarse, narrow = self.fields.advice(panels)
        leaks, volumes = cache(lambda *kind: self.leaks(panels, *kind)), cache(lambda q: self.volumes(panels, q))
        coarse |= (leaks(2, True) > 2.0**-24) & (self.basis is not None)
        for demand, enclosure in zip(self.demands, enclosures, strict=True):
            peak, slack = enclosure.peak, enclosure.slack
            coarse |= ~(leaks(demand.q, demand.role == "multiplier") * peak**demand.q <= demand.tolerance**demand.q)
            coarse |= ~narrow & ~(volumes(demand.q) * slack**demand.q <= demand.tolerance**demand.q)
        return coarse

    def _refined(self, panels: list[Panel]) -> tuple[list[Panel], dict[Demand, Enclosure]]:
        done: list[Panel] = []
        kept: list[list[Enclosure]] = []
        for depth in range(DEEPEST + 1):
            enclosures = self._enclosures(panels)
            wanting = self._approx_wanting(panels, enclosures) & [
                half > centre * 2.0**-DEEPEST for centre, half in panels
            ]
            if depth == DEEPEST or len(done) + len(panels) + wanting.sum() > limits.MAX_PANELS:
                wanting[:] = False
            done += [panel for panel, halve in zip(panels, wanting, strict=True) if not halve]
            kept.append([enclosure[~wanting] for enclosure in enclosures])
            if not (
                panels := [
                    half for panel, halve in zip(panels, wanting, strict=True) if halve for half in panel.halves()
                ]
            ):
                break
        order = np.argsort([panel.centre for panel in done])
        joined = (Enclosure.join(list(rounds))[order] for rounds in zip(*kept, strict=True))
        return sorted(done), dict(zip(self.demands, joined, strict=True))

    @cached_property
    def _leaks(self) -> dict[tuple[int, bool], np.ndarray]:
        return {kind: self.leaks(self.panels, *kind) for kind in ((1, False), (2, False), (2, True))}

    def rule_error(self, q: int, *peaks: np.ndarray, tested: bool = False) -> arb:
        """Of the integral of a product of functions with these peaks."""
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
        constants, far = Balls({symbol: np.array(series_disc(x)) for symbol, x in self.constants.items()}), arb(0)
        for term in demand.steady_part(self.curve.is_point).terms:
            factor = constant_factor(term)
            far += constants.scalar(factor).abs_upper() * self.tail.sup(term / factor)
        return far + float(self.enclosures[demand].peak.max())
