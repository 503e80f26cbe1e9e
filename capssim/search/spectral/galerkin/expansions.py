"""One component in the scaled, orthonormal basis, on a grid. Values are those of φ = e^{z/2}u."""

from functools import cached_property
from math import lgamma

import numpy as np
from flint import arb

from ....kernel.arithmetic.balls import working_precision
from ....kernel.statement.approximation import Mode
from ....kernel.statement.expression import Value
from ....kernel.statement.subspaces import Harmonic
from ....kernel.statement.traps import position
from .grids import Array, Grid, Harmonics

IMAGE = -1
"""In the place of an axis: e^{z/2}Lu. The axis 0 is φ itself, and 1 to 3 are the components of χ = e^{z/2}∇u."""

Part = tuple[Array, Harmonics, Array]
"""A field is a sum of such parts: a radial table, times an angular one, times a function of the direction."""


def laguerre_functions(d: int, degrees: list[int], count: int, scale: float, t: Array) -> Array:
    """The orthonormal scaled basis: degrees × indices × radii. The Gaussian stays a logarithm, lest it underflow."""
    y, l = scale * t * t, np.array(degrees)[:, None]
    a = l + d / 2 - 1
    log_size = l / 2 * np.log(y) - y / 2 - np.vectorize(lgamma)(a + 1) / 2 + d / 4 * np.log(scale)
    table = np.empty((len(degrees), count, len(t)))
    previous, current = np.zeros_like(log_size), np.ones_like(log_size)
    for m in range(count):
        if m % 8 == 0:
            size = np.abs(previous) + np.abs(current)
            previous, current, log_size = previous / size, current / size, log_size + np.log(size)
            factor = np.where(log_size < -300, 0.0, np.exp(np.maximum(log_size, -300)))
        table[:, m] = current * factor
        following = ((2 * m + 1 + a - y) * current - np.sqrt(m * (m + a)) * previous) / np.sqrt((m + 1) * (m + 1 + a))
        previous, current = current, following
    return table


def operator_bands(d: int, scale: float, l: Array | int, m: Array) -> Array:
    """L, which is tridiagonal in m, in LAPACK's upper band form."""
    a = l + d / 2 - 1
    return np.array([(scale - 1 / scale) / 4 * np.sqrt(m * (m + a)), (scale + 1 / scale) * (2 * m + a + 1) / 4 + d / 4])


class Expansion:
    """Coefficients are a vector. Radial tables are harmonics × indices × radii, and values radii × directions."""

    def __init__(self, grid: Grid, name: str) -> None:
        self.grid, self.name, self.subspace = grid, name, grid.problem.classes[name]
        counts = self._counts()
        self.harmonics, self.size = list(counts), sum(counts.values())
        self.present = np.arange(max(grid.n + 1, *counts.values())) < np.array(list(counts.values()))[:, None]
        self.degrees = np.array([harmonic.l for harmonic in counts])
        self._parts: dict[int, list[Part]] = {}

    def _counts(self) -> dict[Harmonic, int]:
        return self.subspace.basis(self.grid.n, self.grid.highest)

    def tabulate(self, t: Array) -> Array:
        degrees, rows = np.unique(self.degrees, return_inverse=True)
        return laguerre_functions(self.subspace.d, degrees.tolist(), self.grid.n + 1, float(self.grid.scale), t)[rows]

    @cached_property
    def table(self) -> Array:
        return self.tabulate(self.grid.t)

    @cached_property
    def image_table(self) -> Array:
        """L on a scaled function is a multiplier by mode plus one by radius."""
        s, d, levels = float(self.grid.scale), self.subspace.d, self.degrees[:, None] / 2 + np.arange(self.grid.n + 1)
        return self.table * (s * (levels[:, :, None] + d / 4) + (d / 4 + (1 - s * s) * self.grid.t * self.grid.t / 4))

    @cached_property
    def slope_table(self) -> Array:
        """(dφ/dt − tφ)/2, from y·L_m′ = m·L_m − (m + a)·L_{m−1}."""
        t, l, m = self.grid.t, self.degrees[:, None, None], np.arange(self.grid.n + 1)[:, None]
        slopes = (l + 2 * m - (float(self.grid.scale) + 1) * t * t) * self.table
        slopes[:, 1:] -= 2 * np.sqrt(m * (m + l + self.subspace.d / 2 - 1))[:, 1:] * self.table[:, :-1]
        return slopes / (2 * t)

    @cached_property
    def _over_radius(self) -> Array:
        return self.table / (2 * self.grid.t)

    def parts(self, axis: int) -> list[Part]:
        if axis not in self._parts:
            sphere = self.grid.sphere
            with working_precision():
                if axis <= 0:
                    self._parts[axis] = [
                        (self.image_table if axis else self.table, sphere.table(self.name), np.ones(1))
                    ]
                else:
                    self._parts[axis] = [
                        (self.slope_table if along == "r" else self._over_radius, angular, share)
                        for along, angular, share in sphere.slopes(self.name, axis)
                    ]
        return self._parts[axis]

    def radial(self, c: Array, table: Array) -> Array:
        """The radial factors, harmonics × radii."""
        padded = np.zeros(self.present.shape)
        padded[self.present] = c
        return (padded[:, None, :] @ table)[:, 0]

    def values(self, c: Array, axis: int = 0) -> Array:
        first, *others = (angular.spread(self.radial(c, radial)) * share for radial, angular, share in self.parts(axis))
        return sum(others, first)

    def _project_radial(self, factors: Array, table: Array) -> Array:
        return (table @ (factors * self.grid.radial_weights)[:, :, None])[:, :, 0][self.present]

    def project(self, values: Array, axis: int = 0) -> Array:
        """The adjoint of `values`: for the axis 0, the coefficients of a function."""
        values, weights = np.broadcast_to(values, self.grid.weights.shape), self.grid.sphere.weights
        first, *others = (
            self._project_radial(angular.gather(values * (share * weights)), radial)
            for radial, angular, share in self.parts(axis)
        )
        return sum(others, first)

    def dense(self, axis: int = 0) -> Array:
        """`values` as a matrix, of modes × points of the grid."""
        parts = [(radial, angular.dense * share) for radial, angular, share in self.parts(axis)]
        if len(parts) == 1 and np.array_equal(parts[0][1], [[1]]):  # a long table is not copied
            return parts[0][0][0, : self.size]
        first, *others = ((radial[..., None] * angular[:, None, None, :])[self.present] for radial, angular in parts)
        return sum(others, first).reshape(self.size, -1)

    def at(self, value: Value) -> Array:
        """Each mode at the point of this value."""
        with working_precision():
            point = position(value)
            t = max(float(sum(x * x for x in point)) ** 0.5 / 2, 1e-100)  # the table takes a logarithm
            angular = np.array([float(self.subspace.value(harmonic, point)) for harmonic in self.harmonics])
        return (self.tabulate(np.array([t]))[:, :, 0] * angular[:, None])[self.present]

    def adopt(self, factors: dict[Harmonic, Array]) -> Array:
        """Coefficients, from the radial factors of some harmonics on this grid."""
        absent = np.zeros_like(self.grid.t)
        return self._project_radial(np.array([factors.get(h, absent) for h in self.harmonics]), self.table)

    def transfer(self, other: "Expansion", c: Array) -> Array:
        """Coefficients here, from those of another expansion."""
        if other is self:
            return c
        return self.adopt(dict(zip(other.harmonics, other.radial(c, other.tabulate(self.grid.t)), strict=True)))

    def eigenfunction(self, mode: Mode) -> Array:
        """Of L."""
        return self.adopt(
            {mode.harmonic: laguerre_functions(self.subspace.d, [mode.l], mode.m + 1, 1, self.grid.t)[0, -1]}
        )

    @property
    def bands(self) -> Array:
        harmonic, m = np.nonzero(self.present)
        return operator_bands(self.subspace.d, float(self.grid.scale), self.degrees[harmonic], m)

    def modes(self, c: Array) -> dict[Mode, arb]:
        """The same function in the kernel's basis, which lacks the factor scale^{d/4} of this orthonormal one."""
        modes = (Mode(*self.harmonics[i], m) for i, m in np.argwhere(self.present).tolist())
        values = (c * float(self.grid.scale) ** (self.subspace.d / 4)).tolist()
        return {mode: arb(value) for mode, value in zip(modes, values, strict=True)}
