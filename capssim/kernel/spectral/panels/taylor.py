"""A polynomial times a Gaussian as Taylor polynomials on panels. docs/proofs/general.md, "Taylor models"."""

from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from math import ceil, log, sqrt
from operator import mul
from typing import NamedTuple

import numpy as np
from flint import acb, arb, arb_mat, arb_poly

from ...arithmetic.balls import ball, total, working_precision
from ...arithmetic.intervals import Intervals
from ...errors import NotProved
from ...statement.curve import MAJOR
from ..laguerre import project
from ..rays import Ray
from .mehler import Majorant

CELL_RADIANS = 12  # of the fastest Hermite function, from the centre of a cell to its edge
MAX_ORDER = 1_000
_HALF = Fraction(1, 2)


class Panel(NamedTuple):
    """centre ± half in t. Both are short binary fractions, so halving is exact."""

    centre: float
    half: float

    def halves(self) -> list["Panel"]:
        return [Panel(self.centre + side * self.half / 2, self.half / 2) for side in (-1, 1)]


class Local:
    """On the disc |x| ≤ MAJOR, the function at t = centre + half·x is within `error` of the polynomial."""

    def __init__(self, polynomial: arb_poly, error: arb) -> None:
        self.polynomial, self.error = polynomial, arb(0, error.abs_upper())
        sizes = arb_poly([c.abs_upper() for c in polynomial.coeffs()[1:]]).left_shift(1)
        self.spread = sizes(arb(MAJOR)) + error  # of the function about polynomial[0], on the disc
        self.curvature = sizes.derivative().derivative()(arb(1))  # of the polynomial, for −1 ≤ x ≤ 1

    def values(self, points: list[arb]) -> list[arb]:
        return [self.polynomial(x) + self.error for x in points]

    def disc(self) -> acb:
        spread = arb(0, self.spread.abs_upper())
        return self.polynomial[0] + acb(spread, spread)


def piece_ranges(locals_: list[Local], pieces: int) -> Intervals:
    """On equal pieces of each panel, in order. A function is within width²·sup|g″|/8 of its chord."""
    edges = [arb(2 * i) / pieces - 1 for i in range(pieces + 1)]
    ends = Intervals.enclose([local.values(edges) for local in locals_])
    sag = Intervals.enclose([[local.curvature / (2 * pieces**2)] for local in locals_]).magnitude()
    found = ends[:, :-1].hull(ends[:, 1:]) + Intervals.around_zero(sag)
    return Intervals(found.low.ravel(), found.high.ravel())


@lru_cache(maxsize=4)
def _hermite_table(scale: Fraction, half: float, cells: int, count: int, bits: int) -> arb_mat:
    """The Hermite functions at the centres of the cells. Their recurrence widens balls by up to 1.3 bits a step."""
    with working_precision(bits + 4 * count // 3):
        t, link = np.array([arb(2 * i + 1) * half for i in range(cells)]), 2 * scale.numerator * scale.denominator
        row = np.array([(-y * y * ball(scale / 2)).exp() / arb.pi().root(4) for y in t])
        x, previous, rows = t * arb(2 * scale.numerator), np.full(cells, arb(0)), []
        for j in range(count):  # for √(link^j·j!)·h_j, whose recurrence has short exact factors
            with working_precision(bits):
                rows.append((row * (arb(link) ** j * arb.fac_ui(j)).rsqrt()).tolist())
            row, previous = x * row - previous * arb(link * j), row
    with working_precision(bits):
        return _in_fixed_point(arb_mat(rows))


def _in_fixed_point(matrix: arb_mat) -> arb_mat:
    """The same, rounded as numbers near 1 are. Arb multiplies matrices slowly if their entries differ much in size."""
    ones = arb_mat([[1]] * matrix.nrows()) * arb_mat([[1] * matrix.ncols()])
    return matrix + ones - ones


@lru_cache(maxsize=4)
def _root_factorials(count: int, bits: int) -> list[arb]:
    with working_precision(bits):
        return list(accumulate((arb(max(j, 1)).sqrt() for j in range(count)), mul))


def _rounded_up(count: int, unit: int) -> int:
    """So that like functions share a cached table."""
    return ceil(count / unit) * unit


def _approx_table_length(needed: int, known: int) -> int:
    return known if needed <= known <= needed + 128 else _rounded_up(needed + 16, 64)


def _approx_is_checked(k: int, ratio: arb) -> bool:
    """Whether the remainder after k terms is worth computing."""
    return k % 8 == 0 and ratio < 0.75


class Expansion:
    """A ray with the Gaussian e^{−scale·z/2}, as Σ c_j h_j(√scale·t) in Hermite functions, which d/dt shifts."""

    def __init__(self, ray: Ray, scale: Fraction) -> None:
        """At a working precision that covers the cancellation in the ray and in a projection."""
        length = max((polynomial.length() for polynomial in ray.pieces.values()), default=1)
        self.scale, self.coefficients = scale, np.full(2 * length, arb(0))
        for (_, parity), polynomial in ray.pieces.items():
            stretched = [c * ball(scale) ** (-k - arb(parity) / 2) for k, c in enumerate(polynomial.coeffs())]
            products = project(Ray([((_HALF, parity), arb_poly(stretched))]), parity, -_HALF, length)
            self.coefficients[parity::2] = [c * (-1) ** m for m, c in enumerate(products)]
        self.majorant = Majorant(1, scale, ((Fraction(j + 1, 2), c) for j, c in enumerate(self.coefficients)))
        self.widest = self._approx_widest()

    def _approx_widest(self) -> float:
        return CELL_RADIANS / sqrt(2 * len(self.coefficients) * self.scale)

    def working_bits(self, bits: int) -> int:
        """On the half line a ray may be huge for t < 0, and so are its coefficients."""
        size = float((total(c.abs_upper() for c in self.coefficients) + 1).log()) / log(2)
        return bits + _rounded_up(max(ceil(size) - 16, 0), 64)

    def prepare(self, half: float, cells: int, tolerance: arb, bits: int, known: int = 0) -> int:
        """Expand about the centres of the cells, to an order that leaves about the tolerance.

        Returns the length of the table that it took: one that is `known` from a like function, if that fits.
        """
        bits = self.working_bits(bits)
        with working_precision(bits):
            rows, self.error = self._derivatives(half, tolerance, bits)
            count = max(needed := len(self.coefficients) + len(rows), _approx_table_length(needed, known))
            series = _in_fixed_point(arb_mat([row + [0] * (count - len(row)) for row in rows]))
            taylor = series * _hermite_table(self.scale, half, cells, count, bits)
        self.half, self.cells = half, list(map(arb_poly, taylor.transpose().tolist()))
        self._locals: dict[Panel, Local] = {}
        return count

    def _derivatives(self, half: float, tolerance: arb, bits: int) -> tuple[list[list[arb]], arb]:
        """Row k is the k-th derivative in x, over k!, in Hermite functions. The bound is on all later terms.

        With B(w) = Σ c_j w^j/√j!, the derivative of Σ c_j h_j has the polynomial (B′ − wB)/√2. On the axis |h_j| ≤ 1.
        """
        length, step = len(self.coefficients), ball(self.scale / 2).sqrt() * half
        roots = _root_factorials(_rounded_up(length + MAX_ORDER, 1024), bits)
        polynomial = arb_poly([c / roots[j] for j, c in enumerate(self.coefficients)])
        rows = [self.coefficients.tolist()]
        for k in range(1, MAX_ORDER):
            polynomial = (polynomial.derivative() - polynomial.left_shift(1)) * (step / k)
            row = [c * roots[j] for j, c in enumerate(polynomial.coeffs())]
            ratio = 2 * arb(length + k).sqrt() * step * MAJOR / (k + 1)  # of each later term to the one before
            if ratio < 1 and _approx_is_checked(k, ratio):
                error = total(map(abs, row)) * arb(MAJOR) ** k / (1 - ratio)
                if error < tolerance:
                    return rows, error
            rows.append(row)
        raise NotProved("ū is too large for its Taylor series to converge")

    def on(self, panel: Panel) -> Local:
        """For a panel within a cell. Its disc then lies within the cell's."""
        if panel not in self._locals:
            index = int(panel.centre // (2 * self.half))
            polynomial = self.cells[index]
            if panel.half != self.half:
                offset, stretch = arb(panel.centre) / self.half - (2 * index + 1), arb(panel.half) / self.half
                polynomial = polynomial(arb_poly([offset, stretch]))
            self._locals[panel] = Local(polynomial, self.error)
        return self._locals[panel]
