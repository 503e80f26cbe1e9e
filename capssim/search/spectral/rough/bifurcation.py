"""Continuation from a bifurcation point. docs/search.md.

L u = f(u) + offset·u has a branch of solutions out of each simple eigenfunction, and the number of zeros is constant
along it. We follow it in ‖Lu‖ until the offset, which is the parameter of each state here, passes 0.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....kernel.statement.expression import of
from ....kernel.statement.system import System, constant, field
from ..galerkin.form_of_f import least_excess
from ..galerkin.grids import Array
from ..galerkin.inverse_size import is_out_of_reach
from ..galerkin.iterate import State
from ..galerkin.newton import hold_norm, newton
from ..galerkin.resolution import is_lost, resolve_roughly
from ..galerkin.trial_space import Space
from .continuation import CORRECTIONS, TOLERANCE

OFFSET = "@offset"
# A step multiplies u^{p−1} by its exponential. Longer steps are fewer, and may jump to another branch.
FIRST_STEP, LONGEST_STEP, SHORTEST_STEP, STEP_GROWTH = 0.5, 1.0, 1e-3, 1.5
WORST_MISS, GOOD_MISS = 0.15, 0.04  # of the predictor, relative to u: above one a step halves, below the other it grows
CROSSING_MISS = 0.2  # the same for the solution between two points
MAX_STEPS = 150
FIRST_OFFSET = 0.05  # how far the nonlinearity may move the offset at the first point
AMPLITUDE_BITS = 300  # the first point has an amplitude within 2^±this, where products of floats still fit
FARTHEST = 100  # of the offset, beyond four times its first value


def _leave_zero(system: System, space: Space, seed: Array, excess: float) -> State | None:
    """A point near the eigenfunction, where the nonlinearity has not yet moved the offset far."""

    def balanced(k: int) -> State:
        state = State(system, space, seed * 2.0 ** (k / excess))
        return replace(state, parameter=float(seed @ state.defect / (seed @ state.c)))

    linear = float(seed @ space.project(State(system, space, 0 * seed).linearised(seed)) / (seed @ seed))
    reach = min(FIRST_OFFSET, abs(linear) / 3) or FIRST_OFFSET

    def is_near(k: int) -> bool:
        return abs(balanced(k).parameter - linear) <= reach

    k, most = 0, AMPLITUDE_BITS * excess
    while k > -most and not (is_near(k) and is_near(k - 1) and is_near(k - 3)):  # one alone may be chance
        k -= 1
    while k + 1 < most and is_near(k + 1):
        k += 1
    return newton(balanced(k), hold=hold_norm)


def _predict(before: State | None, state: State, step: float) -> State:
    """Grow the norm by e^step, and extrapolate the shape and the offset."""
    shape, offset = state.c / state.norm, state.parameter
    if before is not None:
        ratio = step / np.log(state.norm / before.norm)
        old = before.moved_into(state.space).c
        shape, offset = shape + ratio * (shape - old / before.norm), offset + ratio * (offset - before.parameter)
    return replace(state, c=shape * state.norm * np.exp(step) / replace(state, c=shape).norm, parameter=offset)


def _near(state: State, other: State, distance: float) -> bool:
    return bool(np.linalg.norm(state.c - other.c) < distance * np.linalg.norm(other.c))


def _crossing(state: State, following: State) -> State | None:
    share = state.parameter / (state.parameter - following.parameter)
    start = replace(following, c=(1 - share) * state.moved_into(following.space).c + share * following.c, parameter=0.0)
    solved = newton(start)
    return solved if solved and _near(solved, start, CROSSING_MISS) else None


def follow_branch(frozen: System, space: Space, seed: Array) -> Iterator[State]:
    """Points on the branch, with growing norms. They include each solution, where the offset is 0."""
    sides = {name: side + of(constant(OFFSET)) * of(field(name)) for name, side in frozen.sides.items()}
    excess = least_excess(frozen, {})
    state = _leave_zero(replace(frozen, sides=sides, parameter=OFFSET), space, seed, excess)
    if state is None:
        return
    before, step, farthest = None, FIRST_STEP, 4 * abs(state.parameter) + FARTHEST
    for _ in range(MAX_STEPS):
        start = _predict(before, state, step / excess)
        corrected = newton(start, TOLERANCE, hold_norm, CORRECTIONS)
        if corrected is not None and _near(corrected, start, WORST_MISS):
            following = resolve_roughly(corrected, hold_norm)
            crosses = following.parameter * state.parameter <= 0
            solution = _crossing(state, following) if crosses else None
            if solution is not None:
                yield resolve_roughly(replace(solution, system=frozen))
            if solution is not None or not crosses:
                yield following
                if abs(following.parameter) > farthest or is_lost(following) or is_out_of_reach(following):
                    return
                before, state = state, following
                step = min(STEP_GROWTH * step, LONGEST_STEP) if _near(corrected, start, GOOD_MISS) else step
                continue
        step /= 2
        if step < SHORTEST_STEP:
            return
