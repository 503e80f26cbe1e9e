"""Coefficients from a guess that is a function: a formula, or the solution of another certificate."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from ....inputs.sketches import Sketch
from ..galerkin.approx_evaluation import approx_number
from ..galerkin.grids import Array
from ..galerkin.trial_space import Space

SCALES = tuple(map(Fraction, (2, 6, 18, 54)))  # a narrow profile needs a large one
CLOSE = 0.01  # a misfit at which no larger scale is tried


def _on_grid(space: Space, sketches: Mapping[str, Sketch]) -> Array:
    problem, units = space.problem, space.problem.reading.units
    stretches = [units.length * approx_number(rate) ** 0.5 for rate in units.rates]
    x = [np.outer(2 * space.t, own / s) for own, s in zip(space.sphere.frames["r"], stretches, strict=False)]
    return np.array([sketches[name].phi(problem, x) if name in sketches else 0 * x[0] for name in problem.names])


def projected(space: Space, sketches: Mapping[str, Sketch]) -> Array:
    return space.project(_on_grid(space, sketches)) if sketches else np.zeros(space.size)


def fitted(first: Space, n: int, sketches: Mapping[str, Sketch]) -> tuple[Space, Array]:
    """The space of n levels whose scale suits the guess, and its coefficients there."""
    fits = []
    for scale in SCALES:
        space = Space(first.problem, n, scale)
        c = space.project(values := _on_grid(space, sketches))
        fits.append((float(abs(space.values(c) - values).max() / (abs(values).max() or 1)), space, c))
        if fits[-1][0] < CLOSE:
            break
    return min(fits, key=lambda fit: fit[0])[1:]
