"""Newton's method for the Galerkin problem of any system, in float64."""

from collections.abc import Callable

import numpy as np

from .expansions import IMAGE
from .grids import Array
from .iterate import State
from .jacobians import solver

Hold = Callable[[State], Array]
"""Gives a plane through a state, as a vector like `state.vector`. Steps stay in it, and the parameter moves."""

LONGEST_STEP = 0.5  # relative to u: longer ones are cut, lest they leave for another solution
REUSE_BELOW = 1e-4  # after a step this short the Jacobian is kept, which saves a factorisation and costs a step
STALL_BELOW = 1e-7  # a step this short that does not halve is rounding
ROUNDING = 1e-14  # of ‖Lu‖. With a defect this small, a nearly singular problem may stall at the root of STALL_BELOW


def hold_norm(state: State) -> Array:
    """‖Lu‖ stays, to first order."""
    return np.concatenate([state.space.project(state.image, IMAGE), np.zeros(len(state.constants) + 1)])


def newton(state: State, tolerance: float = 1e-9, hold: Hold | None = None, steps: int = 12) -> State | None:
    """Solve `state.system` at `state.parameter`, until a step is below `tolerance`, relatively. None if that fails."""
    plane, solve, last, count = hold and hold(state), None, np.inf, state.space.size
    for _ in range(steps):
        if not (np.isfinite(state.defect).all() and np.isfinite(state.norm)):
            return None
        try:
            solve = solver(state, plane) if solve is None or last > REUSE_BELOW else solve
        except np.linalg.LinAlgError:
            return None
        step = np.append(-solve(state.defect), 0) if plane is None else -solve(np.append(state.defect, 0))
        moved, reach = np.linalg.norm(step[:count]), np.linalg.norm(state.c)
        size = float(moved / (reach or moved or 1))
        cut = LONGEST_STEP / size if reach and size > LONGEST_STEP else 1
        size = max([size, *np.abs(step[count:-1]) / (1 + np.abs(state.constants))])
        is_rounding = np.linalg.norm(state.defect) < ROUNDING * state.norm
        state = state.at(state.vector + cut * step)
        if size < tolerance or last / 2 < size < (STALL_BELOW**0.5 if is_rounding else STALL_BELOW):
            return state
        last = size
    return None
