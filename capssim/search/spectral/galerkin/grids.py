"""The grid of radii × directions that all components share. Radii are t = r/2, so that z = t²."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from itertools import pairwise
from math import gamma, pi
from typing import Any

import numpy as np
from flint import arb

from ....kernel.arithmetic.balls import working_precision
from ....kernel.spectral.problem import Problem
from ....kernel.statement.expression import R, Symbol
from ....kernel.statement.subspaces import Directions, Group
from ....kernel.statement.subspaces.directions import outer
from .form_of_f import integrals, needs_odd_powers, whole_degree

Array = np.ndarray
PANEL = 32
# Radii for each level of the basis: more cost time, and fewer alias f(ū).
HALF_LINE_DENSITY, RAY_DENSITY, HARMONICS_DENSITY = 5, 3.2, 2.5
ANGULAR_DENSITY = 3  # the same for directions, against the highest harmonic
GRADING = (0, 1 / 64, 1 / 8, 1 / 2, 1)  # of the first panel on the half line, where the basis crowds at 0


def _floats(balls: Array) -> Array:
    return balls.astype(float)


@cache
def _panel() -> tuple[Array, Array]:
    with working_precision():
        nodes, weights = np.array([arb.legendre_p_root(PANEL, i, weight=True) for i in range(PANEL)], dtype=float).T
    return -nodes, weights  # ascending


def panel_edges(problem: Problem, n: int, scale: float, density: float) -> Array:
    """Over the support of n levels: the turning point, and the Airy layer beyond it."""
    turning = 4 * n + 2 * max(subspace.lowest_degree for subspace in problem.classes.values()) + problem.d
    panels = int(density * turning / (4 * PANEL)) + 2
    return np.arange(panels + 1) * np.sqrt((turning + 12 * turning ** (1 / 3) + 30) / scale) / panels


def radial_rule(problem: Problem, edges: Array) -> tuple[Array, Array]:
    """Gauss–Legendre panels, with weights for z^α dz."""
    nodes, weights = _panel()
    t = np.concatenate([a + (b - a) * (nodes + 1) / 2 for a, b in pairwise(edges)])
    if not problem.system.constraints:  # z = t² then fits one word in Arb; an integral needs all the digits
        mantissa, exponent = np.frexp(t)
        t = np.ldexp(np.round(mantissa * 2.0**32), exponent - 32)
    return t, np.outer(np.diff(edges), weights).ravel() * t ** (problem.d - 1)


class Harmonics:
    """A table of harmonics × directions, as its factors in latitude and in azimuth."""

    def __init__(self, latitudes: Array, azimuths: Array) -> None:
        self.latitudes, self.azimuths = latitudes, azimuths
        self.is_product = min(latitudes.shape[1], azimuths.shape[1]) > 1  # then two small sums beat one large one

    @cached_property
    def dense(self) -> Array:
        return outer(self.latitudes, self.azimuths)

    @cached_property
    def _waves(self) -> tuple[Array, list[Array]]:
        """The distinct factors in azimuth, and the harmonics that have each."""
        waves, kinds = np.unique(self.azimuths, axis=0, return_inverse=True)
        return waves, [np.flatnonzero(kinds.ravel() == kind) for kind in range(len(waves))]

    def spread(self, factors: Array) -> Array:
        """From harmonics × radii to radii × directions."""
        if not self.is_product:
            return factors.T @ self.dense
        waves, groups = self._waves
        by_wave = np.array([(factors[rows].T @ self.latitudes[rows]).ravel() for rows in groups])
        return (by_wave.T @ waves).reshape(factors.shape[1], -1)

    def gather(self, values: Array) -> Array:
        """The adjoint."""
        if not self.is_product:
            return self.dense @ values.T
        (waves, groups), factors = self._waves, np.empty((len(self.latitudes), len(values)))
        for rows, part in zip(groups, waves @ values.reshape(-1, waves.shape[1]).T, strict=True):
            factors[rows] = self.latitudes[rows] @ part.reshape(len(values), -1).T
        return factors


class Sphere:
    """Directions, and each component's harmonics on them, in the arithmetic that `convert` gives."""

    def __init__(
        self, problem: Problem, n: int, convert: Callable[[Array], Array] = _floats, highest: int | None = None
    ) -> None:
        system, self.convert = problem.system, convert
        self.classes, self.group = system.classes, system.group
        if not all(integral.symmetric for integral in integrals(system)):
            self.group = Group(problem.d)
        self.harmonics = {name: list(subspace.basis(n, highest)) for name, subspace in self.classes.items()}
        every = [harmonic for own in self.harmonics.values() for harmonic in own]
        margin = 2 * whole_degree(system, "field") * max(own.lowest_degree for own in self.classes.values())
        margin += 2 * whole_degree(system, "direction")
        degree, order = (ANGULAR_DENSITY * max(map(abs, index)) + margin for index in zip(*every, strict=True))
        self.directions: Directions = self.group.rule(degree, order)
        self.weights = convert(self.directions.weights)
        self.frames = {along: convert(self.directions.frame(along)) for along in ("r", "polar", "azimuth")}
        self._tables: dict[tuple[str, str], Harmonics] = {}

    def table(self, name: str, along: str = "r") -> Harmonics:
        """Y, or its gradient on the sphere along "polar" or "azimuth"."""
        if (name, along) not in self._tables:
            factors = self.classes[name].factors(self.harmonics[name], self.directions, along)
            self._tables[name, along] = Harmonics(*map(self.convert, factors))
        return self._tables[name, along]

    def slopes(self, name: str, axis: int) -> Iterator[tuple[str, Harmonics, Array]]:
        """The parts of a derivative along an axis: a unit vector, its table, and its share of the axis."""
        for along, frame in self.frames.items():
            if along == "r" or (_floats(frame[axis - 1]).any() and _floats(self.table(name, along).azimuths).any()):
                yield along, self.table(name, along), frame[axis - 1]

    def position(self, t: Array) -> dict[Any, Any]:
        """The value of r and of each direction, on radii × directions."""
        return {R: 2 * t[:, None]} | {Symbol("direction", axis=i + 1): x for i, x in enumerate(self.frames["r"])}


@lru_cache(maxsize=4)
def _float_sphere(problem: Problem, n: int, highest: int | None) -> Sphere:
    with working_precision():
        return Sphere(problem, n, highest=highest)


class Grid:
    """For n levels, and harmonics up to the `highest` degree if one is given."""

    def __init__(self, problem: Problem, n: int, scale: Fraction, highest: int | None = None) -> None:
        self.problem, self.n, self.scale, self.highest = problem, n, scale, highest
        is_ordinary = problem.system.is_ordinary
        if needs_odd_powers(problem):  # its polynomials reach farther than Laguerre's of equal degree
            edges = panel_edges(problem, 4 * n // 3 + 1, float(scale), HALF_LINE_DENSITY)
            self.edges = np.concatenate([np.array(GRADING) * edges[1], edges[2:]])
        else:
            self.edges = panel_edges(problem, n, float(scale), RAY_DENSITY if is_ordinary else HARMONICS_DENSITY)
        self.t, self.radial_weights = radial_rule(problem, self.edges)
        self.sphere = _float_sphere(problem, 0 if problem.system.group.isotropic else n, highest)
        self.position = self.sphere.position(self.t)

    @cached_property
    def weights(self) -> Array:
        return np.outer(self.radial_weights, self.sphere.weights)

    @property
    def measure(self) -> float:
        """dx over the weights."""
        d = self.problem.d
        return (4 * pi) ** (d / 2) / gamma(d / 2) / (2 if self.problem.system.half_line else 1)

    def length(self, values: Array) -> float:
        """The norm in L²(μ), of one function or of several together."""
        size = float(np.abs(values).max()) or 1.0  # lest the square of a small profile underflow
        return size * float(np.sqrt(np.sum(self.weights * (values / size) ** 2)))
