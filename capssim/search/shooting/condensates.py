"""A rough condensate, by finite differences: followed from the oscillator's own state with as many zeros.

Shots from the origin do not find a wide one, since they leave its flat top exponentially fast.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...kernel.shooting.equation.ode import sphere
from ...kernel.shooting.equation.rescaling import rescaled
from ...kernel.shooting.reduced import ReducedProblem
from ...kernel.statement.expression import R, Symbol, expr
from ...kernel.statement.system import constant
from .floats import compiled

POINTS, MOST_SOLVES, MOST_ITERATIONS = 500, 200, 8
FAINT, ROOM = 1e-4, 1.35  # of the peak; and the interval over the radius at which the profile is so faint


class State(NamedTuple):
    """ψ/r^l for each component, in the middles of even cells up to `length`; and what is added to each μ."""

    length: float
    values: np.ndarray
    shifts: np.ndarray

    @property
    def radii(self) -> np.ndarray:
        return (np.arange(POINTS) + 0.5) * self.length / POINTS


class Condensate:
    """From t = 0 to 1 the equation turns into the problem's, at fixed masses. Up to 2, each μ that is given is met."""

    def __init__(self, problem: ReducedProblem, starts: Mapping[Symbol, float]) -> None:
        ode, reading = problem.radial, problem.reading
        self.problem, self.n = problem, len(ode.sides)
        self.degrees = np.array([[subspace.lowest_degree] for subspace in problem.classes.values()])
        self.potentials = [constant("mu" + reading.suffix(name)) for name in problem.names]
        self.has_mass = np.array([symbol.name in reading.potentials for symbol in self.potentials])
        self.constants = [starts.get(symbol, 1.0) * (symbol.name not in reading.potentials) for symbol in ode.constants]
        masses = (problem.constants.get("mass" + reading.suffix(name), expr(1)) for name in problem.names)
        self.masses = np.array([compiled(mass, ode.constants)(self.constants) for mass in masses])
        self.area = 1.0 if reading.half_line else compiled(sphere(problem.d), [R])([1.0])
        symbols, sides = [R, *ode.constants, *ode.variables], rescaled(ode, Fraction(1)).sides.values()
        self.sides = [compiled(side, symbols) for side in sides]
        self.slopes = [[compiled(side.derivative(v), symbols) for v in ode.variables] for side in sides]
        self.last_shifts = np.zeros(self.n)

    def _weights(self, state: State) -> np.ndarray:
        return self.area * state.length / POINTS * state.radii ** (2 * self.degrees + self.problem.d - 1)

    def _linear_state(self) -> State:
        from scipy.special import eval_genlaguerre

        k, orders = self.problem.zeros or 0, self.degrees + self.problem.d / 2
        state = State(float(np.sqrt(4 * k + 2 * orders.max()) + 4), np.zeros(0), 2 * k + orders[:, 0])
        values = eval_genlaguerre(k, orders - 1, state.radii**2) * np.exp(-(state.radii**2) / 2)
        factors = np.sqrt(self.masses / (self._weights(state) * values**2).sum(axis=1))
        return state._replace(values=values * factors[:, None])

    def _newton_step(self, state: State, t: float) -> np.ndarray:
        from scipy.sparse import bmat, diags
        from scipy.sparse.linalg import spsolve

        r, v, n, share, h = state.radii, state.values, self.n, min(t, 1), state.length / POINTS
        ghost = np.eye(1, POINTS)[0]  # v is even at 0, and 0 past the end
        theta = diags(r / (2 * h)) @ diags([-1, -ghost, 1], [-1, 0, 1], (POINTS, POINTS), dtype=float)
        second = diags((r / h) ** 2) @ diags([1, ghost - 2, 1], [-1, 0, 1], (POINTS, POINTS), dtype=float) + theta
        arguments, weights = [r, *self.constants, *v, *(theta @ own for own in v)], self._weights(state)
        blocks, rows, ends = np.full((2 * n, 2 * n), None), [], []
        for j, (side, slopes) in enumerate(zip(self.sides, self.slopes, strict=True)):
            oscillator = diags(r**4) - (2 * self.degrees[j, 0] + self.problem.d - 2) * theta
            linear = second - (1 - share) * oscillator + diags(2 * state.shifts[j] * r**2)
            rows.append(linear @ v[j] - share * side(arguments))
            for k in range(n):
                by_value, by_slope = (diags(share * slopes[k + axis * n](arguments) + 0 * r) for axis in (0, 1))
                blocks[j, k] = linear * (j == k) - by_value - by_slope @ theta
            blocks[j, n + j] = (2 * r**2 * v[j])[:, None]
            if self.has_mass[j] or t <= 1:
                blocks[n + j, j] = (2 * weights[j] * v[j])[None, :]
                ends.append(weights[j] @ v[j] ** 2 - self.masses[j])
            else:
                blocks[n + j, n + j] = np.ones((1, 1))
                ends.append(state.shifts[j] - (2 - t) * self.last_shifts[j])
        return spsolve(bmat(blocks, "csc"), -np.concatenate([*rows, ends]), permc_spec="NATURAL")

    def _solved(self, state: State, t: float) -> State | None:
        """None if Newton's method strays, since it might end at another state."""
        for _ in range(MOST_ITERATIONS):
            step = self._newton_step(state, t)
            change, scale = step[: -self.n].reshape(self.n, -1), state.radii**self.degrees
            moved = (abs(change * scale).max(axis=1) / abs(state.values * scale).max(axis=1)).max()
            if not moved < 0.4:
                return None
            state = State(state.length, state.values + change, state.shifts + step[-self.n :])
            if moved < 1e-3:
                return state
        return None

    def _refitted(self, state: State) -> State:
        """On an interval that suits its width."""
        sizes = abs(state.values * state.radii**self.degrees)
        length = ROOM * state.radii[(sizes > FAINT * sizes.max(axis=1, keepdims=True)).any(axis=0)].max()
        if abs(length / state.length - 1) < 0.1:
            return state
        radii = state.radii * length / state.length
        return State(length, np.array([np.interp(radii, state.radii, v, right=0) for v in state.values]), state.shifts)

    def state(self) -> State | None:
        state, t, stride, end = self._linear_state(), 0.0, 1 / 16, 1.0 if self.has_mass.all() else 2.0
        for _ in range(MOST_SOLVES):
            goal = min(t + stride, 1 if t < 1 else end)
            if (found := self._solved(state, goal)) is None:
                if (stride := stride / 6) < 1e-4 * t:
                    break
                continue
            state, t, stride = self._refitted(found), goal, 2 * stride
            if t == end and state is found:
                return state
            if t == 1:
                self.last_shifts, stride = state.shifts, 1 / 16
        return None
