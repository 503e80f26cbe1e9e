"""Newton's method for the Galerkin problem, in float64."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from ..kernel.statement.problem import Problem
from ..kernel.statement.terms import Monomial, Term
from .angular_space import AngularSpace
from .half_line import HalfLineSpace
from .spaces import Array, RadialSpace, Solver, Space


def make_space(problem: Problem, n: int, scale: Fraction) -> Space:
    if problem.has_kink:
        return HalfLineSpace(problem, n, scale)
    return (RadialSpace if problem.subspace.is_single else AngularSpace)(problem, n, scale)


@dataclass(frozen=True)
class State:
    """An approximate solution of L u = f(u) + offset·u."""

    space: Space
    c: Array
    offset: float = 0.0

    @cached_property
    def values(self) -> Array:
        return self.space.values(self.c)

    @cached_property
    def image(self) -> Array:
        return self.space.image(self.c)

    @cached_property
    def norm(self) -> float:
        return self.space.length(self.image)

    def _sum(self, monomials: Iterable[tuple[Monomial, bool]]) -> Array:
        """Each monomial comes with whether its power of φ takes the sign of φ."""
        z, total = self.space.t[:, None] ** 2, np.zeros_like(self.values)
        for monomial, signed in monomials:
            factor = float(monomial.coefficient) * np.exp(-float(monomial.damping) * z)
            product = factor * np.abs(self.values) ** float(monomial.power)
            if monomial.slopes:
                product *= self.space.slopes(self.c)
            total += product * np.sign(self.values) if signed else product
        return total

    @cached_property
    def residual(self) -> Array:
        f, t = self.space.problem.right_side, self.space.t[:, None]
        source = sum(float(s.coefficient) * (2 * t) ** s.degree * np.exp(-float(s.damping) * t * t) for s in f.sources)
        terms = self._sum((term.monomial, _is_signed(term)) for term in f.terms)
        return self.image - terms - source - self.offset * self.values

    @cached_property
    def error(self) -> float:
        """‖R‖."""
        return self.space.length(self.residual)

    @cached_property
    def multipliers(self) -> tuple[Array, Array]:
        """a + offset + W₀ and W₁ on the grid."""
        terms = self.space.problem.right_side.terms
        potential = self._sum((term.monomial.by_value(), not _is_signed(term)) for term in terms if term.power)
        drift = self._sum((term.monomial.by_slope(), _is_signed(term)) for term in terms if term.slopes)
        return potential + self.offset, drift

    def linearised(self, step: Array) -> Array:
        """The change of the residual on the grid, to first order."""
        (potential, drift), space = self.multipliers, self.space
        return space.image(step) - potential * space.values(step) - drift * space.slopes(step)

    @cached_property
    def solver(self) -> Solver:
        return self.space.jacobian(*self.multipliers)

    @property
    def peak(self) -> float:
        """The value of largest modulus of the reported profile: u, or φ for Schrödinger."""
        weight = 1 if self.space.problem.equation == "schrodinger" else np.exp(-(self.space.t[:, None] ** 2) / 2)
        return float(max((weight * self.values).flat, key=abs))

    @property
    def zeros(self) -> int:
        """Sign changes along the first direction, above the noise."""
        values = self.values[:, 0]
        noise = min(max(3 * self.error / self.norm, 1e-9), 0.01) * np.abs(values).max()
        return int(np.count_nonzero(np.diff(np.sign(values[np.abs(values) > noise]))))

    def moved_to(self, n: int, scale: Fraction) -> "State":
        space = make_space(self.space.problem, n, scale)
        return replace(self, space=space, c=space.transfer(self.space, self.c))


def _is_signed(term: Term) -> bool:
    return term.absolute or term.power % 2 == 1


def newton(state: State, tolerance: float = 1e-9, hold_norm: bool = False, steps: int = 12) -> State | None:
    """Iterate until a step is below `tolerance`, relatively. With `hold_norm`, ‖Lu‖ stays and the offset moves."""
    space, anchor, solver, last = state.space, state.image * state.space.weights, None, np.inf
    for _ in range(steps):
        if not (np.isfinite(state.error) and np.isfinite(state.norm)):
            return None
        try:
            solver = state.solver if solver is None or last > 1e-4 else solver
        except np.linalg.LinAlgError:
            return None
        step, offset_step = -solver(space.project(state.residual)), 0.0
        if hold_norm:
            tangent = solver(state.c)
            offset_step = -np.sum(anchor * space.image(step)) / np.sum(anchor * space.image(tangent))
            step = step + offset_step * tangent
        size = float(np.linalg.norm(step) / (np.linalg.norm(state.c) or np.linalg.norm(step) or 1))
        state = State(space, state.c + step * (0.5 / size if 0.5 < size != 1 else 1), state.offset + offset_step)
        if size < tolerance or last / 2 < size < 1e-7:  # the second is the floor of rounding
            return state
        last = size
    return None
