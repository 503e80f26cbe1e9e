"""Continuation from a bifurcation point. docs/search.md.

L u = f(u) + offset·u has a branch of solutions out of each simple eigenfunction, and the number of zeros is constant
along it. We follow it in ‖Lu‖ until the offset passes 0.
"""

from collections.abc import Iterator

import numpy as np

from ..kernel.statement.problem import Problem
from .inverse_size import refuse_if_too_tall
from .newton import State, newton
from .resolution import largest_n, resolve
from .spaces import Array, Space

ROUGH = 2e-3  # the ‖R‖/‖Lu‖ that is enough to stay on a branch
MAX_STEPS = 150


def rough_budget(problem: Problem) -> int:
    return min(largest_n(problem), 300 if problem.subspace.is_single else 50)


def _balancing_offset(space: Space, c: Array) -> float:
    return float(c @ space.project(State(space, c).residual) / (c @ c))


def _leave_zero(space: Space, seed: Array, lowest_power: float) -> State | None:
    """A point near the eigenfunction, where the nonlinearity has not yet moved the offset far."""
    offsets = {
        k: _balancing_offset(space, seed * 2.0 ** (k / lowest_power)) for k in range(-36, 12) if k > -300 * lowest_power
    }
    linear = next(iter(offsets.values()))
    reach = min(0.05, abs(linear) / 3) or 0.05
    k = next((k - 1 for k, offset in offsets.items() if not abs(offset - linear) <= reach), max(offsets))
    return newton(State(space, seed * 2.0 ** (k / lowest_power), offsets.get(k, linear)), hold_norm=True)


def _predict(before: State | None, state: State, step: float) -> State:
    """Grow the norm by e^step, and extrapolate the shape and the offset."""
    shape, offset = state.c / state.norm, state.offset
    if before is not None:
        ratio = step / np.log(state.norm / before.norm)
        old = state.space.transfer(before.space, before.c)
        shape, offset = shape + ratio * (shape - old / before.norm), offset + ratio * (offset - before.offset)
    return State(state.space, shape * state.norm * np.exp(step) / State(state.space, shape).norm, offset)


def _near(state: State, other: State, distance: float) -> bool:
    return bool(np.linalg.norm(state.c - other.c) < distance * np.linalg.norm(other.c))


def _crossing(state: State, following: State) -> State | None:
    share = state.offset / (state.offset - following.offset)
    start = State(following.space, (1 - share) * following.space.transfer(state.space, state.c) + share * following.c)
    solved = newton(start)
    return solved if solved and _near(solved, start, 0.2) else None


def follow_branch(space: Space, seed: Array, peak: float | None) -> Iterator[State]:
    """The first solution on the branch; with `peak`, all of them until the profile is well past that height."""
    problem = space.problem
    lowest_power = float(min(term.degree - 1 for term in problem.right_side.terms if term.degree > 1))
    state, before, step = _leave_zero(space, seed, lowest_power), None, 0.5 / lowest_power
    if state is None:
        return
    farthest, found, budget = 4 * abs(state.offset) + 100, False, rough_budget(problem)
    for _ in range(MAX_STEPS):
        start = _predict(before, state, step)
        corrected = newton(start, 1e-5, hold_norm=True, steps=6)
        if corrected is not None and _near(corrected, start, 0.15):
            following = resolve(corrected, ROUGH, budget, (1.5,), hold_norm=True)
            crosses = following.offset * state.offset <= 0
            solution = _crossing(state, following) if crosses else None
            if solution is not None:
                yield resolve(solution, ROUGH, budget, (1.5,))
                found = True
            if solution is not None or not crosses:
                if not found and abs(following.offset) < abs(state.offset):
                    refuse_if_too_tall(problem, float(np.abs(following.multipliers[0]).max()) / 2)
                lost = abs(following.offset) > farthest or following.error > 30 * ROUGH * following.norm
                if lost or (found and (peak is None or abs(following.peak) > 2 * abs(peak))):
                    return
                before, state = state, following
                step = min(1.5 * step, 1 / lowest_power) if _near(corrected, start, 0.04) else step
                continue
        step /= 2
        if step < 1e-3 / lowest_power:
            return
