"""The Galerkin space of a problem in float64: an expansion for each component, on one grid."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property

import numpy as np

from ....kernel.spectral.problem import Problem
from ....kernel.spectral.profile import approx_radial_factors
from ....kernel.statement.approximation import Approximation
from .expansions import IMAGE, Expansion
from .form_of_f import needs_odd_powers
from .grids import Array, Grid
from .half_line import HalfLineExpansion
from .trap_operator import TrapOperator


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

    @cached_property
    def operator(self) -> TrapOperator | None:
        """What takes the place of L, in a trap that is not round."""
        system = self.problem.system
        return None if system.trap is None or system.is_round else TrapOperator(system.trap, self, self.expansions)

    def split(self, c: Array) -> Iterable[tuple[Expansion, Array]]:
        return ((own, c[self.slices[name]]) for name, own in self.expansions.items())

    def joined(self, parts: dict[str, Array]) -> Array:
        """A vector in which the components that are not named are 0."""
        return np.concatenate([parts.get(name, np.zeros(own.size)) for name, own in self.expansions.items()])

    def values(self, c: Array, axis: int = 0) -> Array:
        if axis == IMAGE and self.operator:
            return self.values(self.operator.within_levels @ c) + self.operator.multiplier * self.values(c)
        return np.array([own.values(part, axis) for own, part in self.split(c)])

    def project(self, values: Iterable[Array], axis: int = 0) -> Array:
        if axis == IMAGE and self.operator:
            whole = np.array(list(values))
            return self.operator.within_levels @ self.project(whole) + self.project(self.operator.multiplier * whole)
        parts = [own.project(v, axis) for own, v in zip(self.expansions.values(), values, strict=True)]
        return self._within_class(np.concatenate(parts))

    @cached_property
    def _ties(self) -> Array:
        """For each sine of a lattice. They have the order of its cosines, less those with l = 0."""
        lattice, own = self.problem.symmetry.lattice, list(self.expansions.values())[-1]
        return np.array([lattice.tie(l) if lattice else 0 for l in own.degrees.tolist()])[np.nonzero(own.present)[0]]

    def _within_class(self, c: Array) -> Array:
        """The orthogonal projection, which only a lattice needs."""
        if not self.problem.is_complex:
            return c
        ties = self._ties
        first, cosines, sines = np.split(c, [self.size - 2 * len(ties), self.size - len(ties)])
        mean = (cosines + ties * sines) / 2
        return np.concatenate([first, np.where(ties, mean, cosines), np.where(ties, ties * mean, sines)])

    def transfer(self, other: "Space", c: Array) -> Array:
        """Coefficients here, from those of another space."""
        return np.concatenate([self.expansions[own.name].transfer(own, part) for own, part in other.split(c)])

    def adopt(self, components: dict[str, Approximation]) -> Array:
        """Coefficients here, from those in the kernel's basis."""
        factors = {name: approx_radial_factors(self.problem, own, self.t) for name, own in components.items()}
        return self.joined({name: self.expansions[name].adopt(own) for name, own in factors.items()})
