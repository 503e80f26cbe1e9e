"""A model with one mode for each component. Its solutions say how tall the components are, and of which signs."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from ..galerkin.grids import Array
from ..galerkin.iterate import State

LOG_SIZES = np.arange(-28.0, 29.0, 2.0)  # tried for all components at once, since u has no natural scale
RESTARTS = 12  # from random sizes and signs: each costs a few hundredths of a second, and may find another solution
POSITIVE_RESTARTS = 4  # the first keep every sign positive, which users mostly mean
SPREAD = 1.5  # of their logarithms
STAY = 1e-3  # the weight that holds a size or a constant at its start, where the model leaves it free
EVALUATIONS = 40  # for each start
SOLVED = 0.05  # a smaller misfit counts as a solution
SAME = 0.2  # solutions whose logarithms differ by less are one
WORST = 50.0  # the misfit of an equation that overflows


def scaled(shapes: State, amplitudes: Array) -> State:
    sizes = [own.size for own in shapes.space.expansions.values()]
    return replace(shapes, c=shapes.c * np.repeat(amplitudes, sizes))


def one_mode_solutions(shapes: State, given: Mapping[str, float]) -> Iterator[State]:
    """Multiples of the shapes, with constants. Amplitudes that are given stay. The nearest miss comes last."""
    from scipy.optimize import least_squares

    names, slices = list(shapes.space.slices), shapes.space.slices.values()
    free = np.array([name not in given for name in names])
    known, count = np.array([given.get(name, 1.0) for name in names]), int(free.sum())
    units = np.abs(scaled(shapes, 0 * known).defect[shapes.space.size :])
    units = np.where(np.isfinite(units) & (units > 0), units, 1)

    def state_at(x: Array, signs: Array) -> State:
        amplitudes = known.copy()
        amplitudes[free] = signs * np.exp(x[:count])
        return replace(scaled(shapes, amplitudes), constants=x[count:])

    def misfit(x: Array, signs: Array, start: Array) -> Array:
        state = state_at(x, signs)
        offsets = [state.defect[own] @ state.c[own] / (state.c[own] @ state.c[own]) for own in slices]
        errors = np.arcsinh(np.concatenate([offsets, state.defect[shapes.space.size :] / units]))
        return np.concatenate([np.nan_to_num(errors, nan=WORST, posinf=WORST, neginf=-WORST), STAY * (x - start)])

    rng, positive = np.random.default_rng(0), np.ones(count)
    starts = [np.concatenate([np.full(count, size), shapes.constants]) for size in sorted(LOG_SIZES, key=abs)]
    best = min(starts, key=lambda x: np.linalg.norm(misfit(x, positive, starts[0])))
    tries = [(best, positive), (starts[0], positive), (starts[0], -positive)]
    for i in range(RESTARTS):
        jump = np.concatenate([rng.normal(0, SPREAD, count), np.zeros(len(shapes.constants))])
        tries.append(
            ((best, starts[0])[i % 2] + jump, rng.choice([1.0, -1.0], count) if i >= POSITIVE_RESTARTS else positive)
        )
    seen: list[tuple[Array, Array]] = []
    misses = []
    for start, signs in tries:
        fit = least_squares(misfit, start, args=(signs, start), max_nfev=EVALUATIONS)
        if not np.linalg.norm(fit.fun) < SOLVED:
            misses.append((fit.cost, state_at(fit.x, signs)))
        elif not any((signs == other).all() and np.abs(fit.x - x)[:count].max(initial=0) < SAME for x, other in seen):
            seen.append((fit.x, signs))
            yield state_at(fit.x, signs)
    if misses:
        yield min(misses, key=lambda miss: miss[0])[1]
