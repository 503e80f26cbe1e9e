"""Galerkin spaces in float64: the scaled basis on a grid of radii × directions. Values are those of φ = e^{z/2}u."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import cache, cached_property
from math import lgamma

import numpy as np
from flint import arb

from ..kernel.arithmetic.balls import working_precision
from ..kernel.statement.approximation import Mode
from ..kernel.statement.problem import Problem
from ..kernel.statement.subspaces import Harmonic

Array = np.ndarray
Solver = Callable[[Array], Array]
PANEL = 32


@cache
def _panel() -> tuple[Array, Array]:
    with working_precision():
        nodes, weights = np.array([arb.legendre_p_root(PANEL, i, weight=True) for i in range(PANEL)], dtype=float).T
    return -nodes, weights  # ascending


def radial_grid(problem: Problem, n: int, scale: float, density: float) -> tuple[Array, Array]:
    """Gauss–Legendre panels in t = r/2 over the support of n levels, with weights for z^α dz."""
    turning = 4 * n + 2 * problem.subspace.lowest_degree + problem.d
    panels = int(density * turning / (4 * PANEL)) + 2
    width = np.sqrt((turning + 12 * turning ** (1 / 3) + 30) / scale) / panels
    nodes, weights = _panel()
    t = ((np.arange(panels)[:, None] + (nodes + 1) / 2) * width).ravel()
    mantissa, exponent = np.frexp(t)
    t = np.ldexp(np.round(mantissa * 2.0**32), exponent - 32)  # so that z = t² fits one word in Arb
    return t, np.tile(weights, panels) * width * t ** (problem.d - 1)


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


class Space(ABC):
    """Coefficients are vectors in an orthonormal basis; grid values are arrays of radii × directions."""

    size: int
    harmonics: list[Harmonic]
    angular: Array  # harmonics × directions
    direction_weights: Array

    def __init__(self, problem: Problem, n: int, scale: Fraction, density: float) -> None:
        self.problem, self.n, self.scale = problem, n, scale
        self.t, self.radial_weights = radial_grid(problem, n, float(scale), density)

    @abstractmethod
    def radial(self, c: Array, t: Array | None = None) -> Array:
        """The radial factors, harmonics × radii, on the grid or at other radii."""

    @abstractmethod
    def project_radial(self, factors: Array) -> Array:
        """Coefficients, from radial factors on the grid."""

    @abstractmethod
    def image(self, c: Array) -> Array:
        """e^{z/2}Lu on the grid."""

    @abstractmethod
    def jacobian(self, potential: Array, drift: Array) -> Solver:
        """A solver for the Galerkin matrix of L − potential − drift·∂."""

    @abstractmethod
    def modes(self, c: Array) -> dict[Mode, arb]:
        """The same function in the kernel's basis, at the working precision."""

    def slopes(self, c: Array) -> Array:
        """χ on the grid; only the half line has terms that use it."""
        return np.zeros((1, 1))

    def exact_angular(self) -> Array:
        """`angular` in balls, at the working precision."""
        return np.full((1, 1), arb(1))

    @cached_property
    def weights(self) -> Array:
        return np.outer(self.radial_weights, self.direction_weights)

    def values(self, c: Array) -> Array:
        return self.radial(c).T @ self.angular

    def project(self, values: Array) -> Array:
        return self.project_radial((self.angular * self.direction_weights) @ values.T)

    def length(self, values: Array) -> float:
        """The norm in L²(μ)."""
        return float(np.sqrt(np.sum(self.weights * values * values)))

    def adopt(self, factors: dict[Harmonic, Array]) -> Array:
        """Coefficients, from the radial factors of some harmonics on this grid."""
        return self.project_radial(np.array([factors.get(h, np.zeros_like(self.t)) for h in self.harmonics]))

    def transfer(self, other: "Space", c: Array) -> Array:
        """Coefficients here, from those of another space."""
        if other is self:
            return c
        return self.adopt(dict(zip(other.harmonics, other.radial(c, self.t), strict=True)))


class DenseSpace(Space):
    """One harmonic, with dense tables of basis × radii."""

    table: Array
    image_table: Array
    slope_table: Array | None = None

    def __init__(self, problem: Problem, n: int, scale: Fraction, density: float = 3.2) -> None:
        super().__init__(problem, n, scale, density)
        self.harmonics = [Harmonic(problem.subspace.lowest_degree)]
        self.angular, self.direction_weights = np.ones((1, 1)), np.ones(1)

    @abstractmethod
    def tabulate(self, t: Array) -> Array:
        """The basis at any radii."""

    def radial(self, c: Array, t: Array | None = None) -> Array:
        return (c @ (self.table if t is None else self.tabulate(t)))[None, :]

    def project_radial(self, factors: Array) -> Array:
        return self.table @ (factors[0] * self.radial_weights)

    def image(self, c: Array) -> Array:
        return (c @ self.image_table)[:, None]

    def slopes(self, c: Array) -> Array:
        return super().slopes(c) if self.slope_table is None else (c @ self.slope_table)[:, None]

    def matrix(self, potential: Array, drift: Array) -> Array:
        applied = self.image_table - self.table * potential.T
        if self.slope_table is not None:
            applied -= self.slope_table * drift.T
        return self.table @ (applied * self.radial_weights).T

    def jacobian(self, potential: Array, drift: Array) -> Solver:
        inverse = np.linalg.inv(self.matrix(potential, drift))
        return lambda rhs: inverse @ rhs


def scaled_operator(d: int, scale: float, levels: Array, t: Array) -> tuple[Array, Array]:
    """L on a scaled function of level l/2 + m is the sum of these two multipliers: one by mode, one by radius."""
    return scale * (levels + d / 4), d / 4 + (1 - scale * scale) * t * t / 4


def kernel_coefficients(d: int, scale: Fraction, modes: list[Mode], c: Array) -> dict[Mode, arb]:
    """The kernel's basis lacks the factor scale^{d/4} that makes this one orthonormal."""
    return {mode: arb(value) for mode, value in zip(modes, (c * float(scale) ** (d / 4)).tolist(), strict=True)}


class RadialSpace(DenseSpace):
    """Radial, odd and vortex profiles."""

    def __init__(self, problem: Problem, n: int, scale: Fraction) -> None:
        super().__init__(problem, n, scale)
        self.size, self.table = n + 1, self.tabulate(self.t)
        by_mode, by_radius = scaled_operator(
            problem.d, float(scale), np.arange(n + 1) + self.harmonics[0].l / 2, self.t
        )
        self.image_table = self.table * (by_mode[:, None] + by_radius)

    def tabulate(self, t: Array) -> Array:
        return laguerre_functions(self.problem.d, [self.harmonics[0].l], self.n + 1, float(self.scale), t)[0]

    def modes(self, c: Array) -> dict[Mode, arb]:
        modes = [Mode(self.harmonics[0].l, 0, m) for m in range(self.size)]
        return kernel_coefficients(self.problem.d, self.scale, modes, c)
