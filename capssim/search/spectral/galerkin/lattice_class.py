"""A complex ψ as two real components: putting ū in its class, and its values in the user's plane."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from ....kernel.statement.approximation import Approximation, Mode
from ....kernel.statement.subspaces import Lattice
from .approx_evaluation import approx_number
from .grids import Array
from .iterate import State
from .trial_space import Space


def tied(lattice: Lattice | None, u: Approximation) -> Approximation:
    """Exactly in its class, from one that rounding has moved off it."""
    if lattice is None:
        return u
    (own,), cosines = u.further, u.coefficients.items()
    sines = {mode: c for mode, c in own.coefficients.items() if not lattice.tie(mode.l)}
    sines |= {Mode(l, -1, m): tie * c for (l, _, m), c in cosines if (tie := lattice.tie(l))}
    return replace(u, further=(replace(own, coefficients=sines or {min(own.coefficients): Fraction(0)}),))


def stretches(space: Space) -> Array:
    """t over the user's x, along each axis."""
    return np.sqrt(list(map(approx_number, space.problem.reading.units.rates)))


def complex_values(state: State, points: Array) -> Array:
    """χ at the user's points x₁ + ix₂."""
    first, second = stretches(state.space)
    y = first * points.real + 1j * second * points.imag
    radii, places = np.unique(np.maximum(np.abs(y.ravel()), 1e-30).round(30), return_inverse=True)
    parts = []
    for (own, c), wave in zip(state.space.split(state.c), (np.cos, np.sin), strict=True):
        waves = wave(np.outer(own.degrees, np.angle(y))) * np.where(own.degrees, np.sqrt(2), 1)[:, None]
        parts.append((own.radial(c, own.tabulate(radii))[:, places] * waves).sum(axis=0))
    return np.reshape(parts[0] + 1j * parts[1], points.shape)
