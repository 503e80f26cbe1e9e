"""The Galerkin space of a problem in float64: an expansion for each component, on one grid."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from ....kernel.spectral.problem import Problem
from ....kernel.spectral.profile import approx_radial_factors
from ....kernel.statement.approximation import Approximation
from .expansions import Expansion
from .form_of_f import needs_odd_powers
from .grids import Array, Grid
from .half_line import HalfLineExpansion


class Space(Grid):
    """A vector holds the components' coefficients one after another. Values are components × radii × directions."""

    def __init__(self, problem: Problem, n: int, scale: Fraction, highest: int | None = None) -> None:
        super().__init__(problem, n, scale, highest)
        kind = HalfLineExpansion if needs_odd_powers(problem) else Expansion
        # Each has a grid of its own to refer to: a cycle would keep large tables alive until the next collection.
        grid = Grid(problem, n, scale, highest)
        self.expansions: dict[str, Expansion] = {name: kind(grid, name) for name in problem.names}
        ends = np.cumsum([0, *(own.size for own in self.expansions.values())]).tolist()
        self.slices = {name: slice(ends[i], ends[i + 1]) for i, name in enumerate(self.expansions)}
        self.size: int = ends[-1]

    def split(self, c: Array) -> Iterable[tuple[Expansion, Array]]:
        return ((own, c[self.slices[name]]) for name, own in self.expansions.items())

    def joined(self, parts: dict[str, Array]) -> Array:
        """A vector in which the components that are not named are 0."""
        return np.concatenate([parts.get(name, np.zeros(own.size)) for name, own in self.expansions.items()])

    def values(self, c: Array, axis: int = 0) -> Array:
        return np.array([own.values(part, axis) for own, part in self.split(c)])

    def project(self, values: Iterable[Array], axis: int = 0) -> Array:
        return np.concatenate([own.project(v, axis) for own, v in zip(self.expansions.values(), values, strict=True)])

    def transfer(self, other: "Space", c: Array) -> Array:
        """Coefficients here, from those of another space."""
        return np.concatenate([self.expansions[own.name].transfer(own, part) for own, part in other.split(c)])

    def adopt(self, components: dict[str, Approximation]) -> Array:
        """Coefficients here, from those in the kernel's basis."""
        factors = {name: approx_radial_factors(self.problem, own, self.t) for name, own in components.items()}
        return self.joined({name: self.expansions[name].adopt(own) for name, own in factors.items()})
