"""ū, ū′ and Lū at points, from Laguerre's recurrence and the eigenvalues: none of the kernel's rays is used."""

from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb, arb_mat, arb_poly

from ...kernel.arithmetic.balls import ball
from ...kernel.statement.approximation import Approximation
from ...kernel.statement.subspaces import Harmonic, Subspace


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The product of two matrices of balls."""
    return np.array((arb_mat(left.tolist()) * arb_mat(right.tolist())).tolist())


def power(values: np.ndarray, exponent: int) -> np.ndarray:
    """By squaring, since Arb's own power of a ball around 0 is NaN."""
    if exponent <= 1:
        return values if exponent else np.full(values.shape, arb(1))
    half = power(values, exponent // 2)
    return half * half * values if exponent % 2 else half * half


def gaussian(t: np.ndarray, rate: Fraction) -> np.ndarray:
    """e^{−rate·t²}, as a column."""
    factor = ball(-rate)
    return np.array([[(x * x * factor).exp()] for x in t])


def _laguerre_sums(column: dict[int, Fraction], a: Fraction) -> tuple[arb_poly, arb_poly]:
    """Σ c_m·N_m·L_m^{(a)} and Σ m·c_m·N_m·L_m^{(a)}, where N_m normalises."""
    plain, weighted, previous, current = arb_poly(), arb_poly(), arb_poly(), arb_poly([1])
    for m in range(max(column) + 1):
        term = current * (ball(column.get(m, 0)) * (arb.fac_ui(m) / ball(m + a + 1).gamma()).sqrt())
        plain, weighted = plain + term, weighted + term * m
        following = current * ball(2 * m + 1 + a) - current.left_shift(1) - previous * ball(m + a)
        previous, current = current, following * (arb(1) / (m + 1))
    return plain, weighted


class Series:
    """The polynomials in the radial factors of Ū."""

    def __init__(self, subspace: Subspace, approximation: Approximation) -> None:
        self.d, self.scale, self.power = subspace.d, approximation.scale, approximation.power
        columns: dict[Harmonic, dict[int, Fraction]] = {}
        for mode, c in approximation.coefficients.items():
            columns.setdefault(mode.harmonic, {})[mode.m] = c
        self.sums = {h: _laguerre_sums(column, h.l + subspace.alpha) for h, column in columns.items()}


class Values:
    """Arrays of points t × directions. A negative t continues each polynomial in t past the origin."""

    def __init__(self, series: Series, t: np.ndarray, table: np.ndarray) -> None:
        self.series, self.table, self.t = series, table, t
        self.column = t[:, None]
        self.z = self.column * self.column
        self.y = self.z * ball(series.scale)
        stretched, decay = self.column * ball(series.scale).sqrt(), gaussian(t, series.scale / 2)
        self.fronts = np.hstack([power(stretched, h.l) * decay for h in series.sums])
        self.degrees = np.array([arb(h.l) for h in series.sums])
        self.radial = self._radial([plain for plain, _ in series.sums.values()])
        self.root = product(self.radial, table)

    def _radial(self, polynomials: list[arb_poly]) -> np.ndarray:
        return self.fronts * np.array([[p(y) for p in polynomials] for (y,) in self.y])

    @cached_property
    def root_slope(self) -> np.ndarray:
        """dŪ/dr."""
        inner = self._radial([plain.derivative() for plain, _ in self.series.sums.values()])
        by_t = self.radial * (self.degrees - self.y) + inner * self.y * 2
        return product(by_t / (self.column * 2), self.table)

    @cached_property
    def slope(self) -> np.ndarray:
        """e^{z/2}·dū/dr."""
        k = self.series.power
        return power(self.root, k - 1) * (self.root_slope * k - self.root * self.column / 2)

    @cached_property
    def image(self) -> np.ndarray:
        """e^{z/2}Lū = (−Δ + z/4 + d/4)Ū^k, where −Δ multiplies a scaled mode by s·(λ − d/4 − y/4)."""
        k, quarter = self.series.power, arb(self.series.d) / 4
        by_index = self._radial([weighted for _, weighted in self.series.sums.values()])
        radial = (by_index + self.radial * (self.degrees / 2 + quarter - self.y / 4)) * ball(self.series.scale)
        if self.series.d == 1:  # the modes with l = 3 have Y = 1, so the centrifugal term in their λ is taken back
            radial = radial - self.radial * (self.degrees * (self.degrees - 1)) / (self.z * 4)
        image = power(self.root, k - 1) * (product(radial, self.table) * k + self.root * (self.z / 4 + quarter))
        if k > 1:
            image = image - power(self.root, k - 2) * power(self.root_slope, 2) * (k * (k - 1))
        return image
