"""Pseudo-arclength continuation in `system.parameter`, through folds, at a resolution that adapts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..galerkin.grids import Array
from ..galerkin.inverse_size import is_out_of_reach
from ..galerkin.iterate import State
from ..galerkin.jacobians import solver
from ..galerkin.newton import newton
from ..galerkin.resolution import is_lost, resolve_roughly

# Lengths are relative changes of u and the constants. Longer steps are fewer, and may jump to another curve.
FIRST_STEP, LONGEST_STEP, SHORTEST_STEP = 0.2, 0.5, 1e-7
FOLD_STEP = 0.01  # the longest across a fold, which might otherwise hide two crossings
WORST_MISS, GOOD_MISS = 0.35, 0.12  # corrector over predictor: above the first a step halves, below the second it grows
MAX_STEPS = 200
TOLERANCE, CORRECTIONS = 1e-5, 6  # of Newton's method along the way: it only has to stay on the curve
# A curve is given up this far from the goal, or where a component has grown or dwindled by these factors.
FARTHEST, GROWTH, DWINDLING = 100, 1e8, 1e-4


@dataclass(frozen=True)
class Point:
    """A solution, with the tangent there. Lengths are those of a vector divided by `units`."""

    state: State
    tangent: Array
    units: Array

    def plane(self, state: State) -> Array:
        """Normal to the curve, in the space of another state."""
        return self.state.at(self.tangent / self.units**2).moved_into(state.space).vector


def point_at(state: State, plane: Array) -> Point:
    """The tangent is on the side that the plane gives."""
    tangent = solver(state, plane)(np.append(np.zeros(len(state.defect)), 1))
    size = np.linalg.norm(state.c) or np.linalg.norm(tangent[: state.space.size]) or 1
    units = np.concatenate([np.full(state.space.size, size), 1 + np.abs(state.vector[state.space.size :])])
    return Point(state, tangent / np.linalg.norm(tangent / units), units)


def _landing(state: State, following: State, goal: float) -> State | None:
    share = (goal - state.parameter) / (following.parameter - state.parameter)
    start = replace(state.at((1 - share) * state.vector + share * following.vector), parameter=goal)
    solved = newton(start)
    reach = np.linalg.norm(following.c - state.c) + TOLERANCE * np.linalg.norm(following.c)
    return solved if solved and np.linalg.norm(solved.c - start.c) <= reach else None


def follow(start: State, goal: float = 1.0, backwards: bool = False) -> Iterator[State]:
    """Solutions along the curve from `start`, which sets out towards `goal`. They include each passage of it."""
    try:
        yield from _follow(start, goal, np.sign(goal - start.parameter) * (-1 if backwards else 1))
    except np.linalg.LinAlgError:
        return


def _follow(start: State, goal: float, direction: float) -> Iterator[State]:
    point, step, sizes = point_at(start, np.append(np.zeros(len(start.defect)), direction)), FIRST_STEP, start.norms
    for _ in range(MAX_STEPS):
        if not step > SHORTEST_STEP:
            return
        state, predicted = point.state, point.state.at(point.state.vector + step * point.tangent)
        corrected = newton(predicted, TOLERANCE, point.plane, CORRECTIONS)
        miss = np.linalg.norm((corrected.vector - predicted.vector) / point.units) / step if corrected else np.inf
        if corrected is None or not miss < WORST_MISS:
            step /= 2
            continue
        crosses = (state.parameter - goal) * (corrected.parameter - goal) <= 0 and state.parameter != goal
        landed = _landing(state, corrected, goal) if crosses else None
        following = resolve_roughly(corrected, point.plane)
        reached = point_at(following, point.plane(following))
        if (crosses and landed is None) or (reached.tangent[-1] * point.tangent[-1] < 0 and step > FOLD_STEP):
            step /= 2
            continue
        if not crosses and (state.parameter - goal) * (following.parameter - goal) < 0:  # moved by the new resolution
            landed = newton(replace(following, parameter=goal))
        if landed is not None:
            yield resolve_roughly(landed)
        yield following
        sizes = [size or now for size, now in zip(sizes, following.norms, strict=True)]
        is_far = abs(following.parameter - goal) > FARTHEST or following.norm > GROWTH * max(sizes)
        is_far |= any(now < DWINDLING * size for size, now in zip(sizes, following.norms, strict=True))
        if is_far or is_lost(following) or is_out_of_reach(following):
            return
        point, step = reached, min(2 * step, LONGEST_STEP) if miss < GOOD_MISS else step
