"""A polynomial times a Gaussian as Taylor polynomials on panels. docs/general.md, "Taylor models"."""

from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from math import ceil, log, sqrt
from operator import mul
from typing import NamedTuple

import numpy as np
from flint import acb, arb, arb_mat, arb_poly

from ..arithmetic.balls import ball, total, working_precision
from ..arithmetic.intervals import Intervals
from ..errors import NotProved
from ..statement.curve import MAJOR
from .laguerre import project
from .mehler import Majorant
from .rays import Ray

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
        self.spread, self.curvature = sizes(arb(MAJOR)) + error, sizes.derivative().derivative()(arb(1))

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
        x = np.array([ball(2 * scale).sqrt() * (2 * i + 1) * half for i in range(cells)])
        rows = [np.full(cells, arb(0)), np.array([(-y * y / 4).exp() / arb.pi().root(4) for y in x])]
        for j in range(count - 1):  # for √j!·h_j
            rows.append(x * rows[-1] - rows[-2] * arb(j))
    with working_precision(bits):
        roots = _root_factorials(count, bits)
        return _in_fixed_point(
            arb_mat([(row * (1 / root)).tolist() for row, root in zip(rows[1:], roots, strict=True)])
        )


def _in_fixed_point(matrix: arb_mat) -> arb_mat:
    """The same, rounded as numbers near 1 are. Arb multiplies matrices slowly if their entries differ much in size."""
    ones = arb_mat([[1]] * matrix.nrows()) * arb_mat([[1] * matrix.ncols()])
    return matrix + ones - ones


@lru_cache(maxsize=4)
def _root_factorials(count: int, bits: int) -> list[arb]:
    with working_precision(bits):
        return list(accumulate((arb(max(j, 1)).sqrt() for j in range(count)), mul))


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
        self.widest = CELL_RADIANS / sqrt(2 * len(self.coefficients) * scale)
        self._locals: dict[Panel, Local] = {}

    def prepare(self, half: float, cells: int, tolerance: arb, bits: int) -> None:
        """Expand about the centres of the cells, to an order that leaves about the tolerance. |h_j| ≤ 1 on the axis."""
        # On the half line a ray may be huge for t < 0, and so are its coefficients.
        excess = max(float((total(c.abs_upper() for c in self.coefficients) + 1).log()) / log(2) - 16, 0)
        with working_precision(bits := bits + ceil(excess / 64) * 64):
            self._prepare(half, cells, tolerance, bits)

    def _prepare(self, half: float, cells: int, tolerance: arb, bits: int) -> None:
        """With B(w) = Σ c_j w^j/√j!, the derivative of Σ c_j h_j has the polynomial (B′ − wB)/√2."""
        length, step = len(self.coefficients), ball(self.scale / 2).sqrt() * half
        roots = _root_factorials(-(-(length + MAX_ORDER) // 1024) * 1024, bits)
        rows = [arb_poly([c / root for c, root in zip(self.coefficients, roots, strict=False)])]
        for k in range(1, MAX_ORDER):  # row k holds the k-th derivative in x, over k!
            rows.append((rows[-1].derivative() - rows[-1].left_shift(1)) * (step / k))
            ratio = 2 * arb(length + k).sqrt() * step * MAJOR / (k + 1)  # of each later term to the one before
            if k % 8 == 0 and ratio < 0.75:
                error = total(map(abs, map(mul, rows[-1].coeffs(), roots))) * arb(MAJOR) ** k / (1 - ratio)
                if error < tolerance:
                    break
        else:
            raise NotProved("ū is too large for its Taylor series to converge")
        count = -(-(length + k) // 64) * 64  # so that like functions share a table
        series = _in_fixed_point(
            arb_mat([[*map(mul, row.coeffs(), roots), *[0] * (count - row.length())] for row in rows[:-1]])
        )
        self.half, self.error = half, error
        self.cells = list(
            map(arb_poly, (series * _hermite_table(self.scale, half, cells, count, bits)).transpose().tolist())
        )

    def on(self, panel: Panel) -> Local:
        """For a panel within a cell. Its disc then lies within the cell's."""
        if panel not in self._locals:
            index = int(panel.centre // (2 * self.half))
            offset, stretch = arb(panel.centre) / self.half - (2 * index + 1), arb(panel.half) / self.half
            whole = self.cells[index]
            self._locals[panel] = Local(
                whole if panel.half == self.half else whole(arb_poly([offset, stretch])), self.error
            )
        return self._locals[panel]
