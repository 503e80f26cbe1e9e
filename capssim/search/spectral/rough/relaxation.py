"""A stable positive solution on a ray or the line, by the flow u_τ = f − Lu within the constraints. docs/search.md.

A curve of solutions may all but cross a nodal one, as when a condensate spills into a further well of its potential.
Newton's method then follows either, and the flow only the stable one.
"""

from dataclasses import replace

import numpy as np

from ..galerkin.iterate import State
from ..galerkin.jacobians import dense_matrix, solver
from ..galerkin.newton import LONGEST_STEP, newton
from ..galerkin.resolution import ROUGH, ROUGH_STEPS, is_lost, resolve, rough_budget, scale_for
from .continuation import DWINDLING

STEPS, TOLERANCE = 60, 1e-2  # in each space, and the relative step from which Newton's method takes over
EMPTY = 0.1  # the cosine between a mode and |u|, below which the mode lies in a well that u leaves empty
FINE = 1e-7  # the ‖R‖/‖Lu‖ at which the space holds every well that matters
DAMPING = 1.5  # over the fastest rate of growth: nearer 1 is quicker, and may overshoot


def _folded(state: State) -> State:
    """With no sign change along a ray. An odd component keeps its parity."""
    parts = zip(state.system.classes.values(), state.values, strict=True)
    return replace(state, c=state.space.project(u * np.sign(u[:, :1] if own.is_single else u) for own, u in parts))


def has_nodes(state: State) -> bool:
    """On the whole line, the two rays join into one."""
    parts = zip(state.system.classes.values(), state.values, strict=True)
    return any(state.sign_changes(u, whole_line=not own.is_single) for own, u in parts)


def _is_astray(state: State) -> bool:
    """Whether u has a node, or one too faint to see: then the mode that grows fastest lies where u is all but 0."""
    if has_nodes(state):
        return True
    rates, modes = np.linalg.eig(dense_matrix(state))
    mode = np.abs(state.space.values(modes[:, rates.real.argmin()].real))
    overlap = (mode * np.abs(state.values) * state.space.weights).sum() / state.space.length(mode)
    return bool(rates.real.min() < 0 and overlap < EMPTY * state.space.length(state.values))


def _flowed(state: State) -> State | None:
    """By linearly implicit steps, which become Newton's once no mode grows. None if some mode goes on growing."""
    size = state.space.size
    for _ in range(STEPS):
        state = _folded(state)
        growth = max(-np.linalg.eigvals(dense_matrix(state)).real.min(), 0)
        step = -solver(state, damping=DAMPING * growth)(state.defect)
        length = np.linalg.norm(step[:size]) / np.linalg.norm(state.c)
        state = state.at(state.vector + min(1, LONGEST_STEP / length) * np.append(step, 0))
        if length < TOLERANCE and not growth:
            break
    return None if growth else state


def relaxed(start: State) -> list[State]:
    """The solution that |u| flows to, if there is one. The space widens too: one that only sharpens may cut u off."""
    most = rough_budget(start.space.problem)
    try:
        state = _flowed(start)
        while state and state.error > ROUGH * state.norm and state.space.n < most:
            known, n = state.space, min(2 * state.space.n, most)
            state = _flowed(state.moved_to(n, scale_for(n, known.n, known.scale)))
    except np.linalg.LinAlgError:
        return []
    solved = state and newton(state)
    is_kept = solved and solved.norm > DWINDLING * start.norm and not (has_nodes(solved) or is_lost(solved))
    return [solved] if solved and is_kept else []


def with_wells_filled(state: State) -> State:
    """A rough space may not reach a well that is just filling. A finer one does, and may leave it empty."""
    finer = resolve(state, FINE, rough_budget(state.space.problem), ROUGH_STEPS)
    return next(iter(relaxed(finer)), state) if _is_astray(finer) else state
